//! The body of a request that creates or updates a record.

use serde_json::Value;
use tgm_model::Resource;
use tgm_model::local::{SERVER_FIELDS, quoted};
use tgm_store::Fields;

use crate::error::ApiError;
use crate::exchange::Exchange;
use crate::request::json::{self, Names};

/// What other APIs wrap a record in. Some use the resource's name instead.
#[rustfmt::skip]
const WRAPPERS: [&str; 11] = [
    "data", "attributes", "fields", "record", "records", "payload", "body", "input", "item", "values", "$set",
];
/// What may stand beside a wrapper, as in a whole reply that is sent back.
const BESIDE_WRAPPER: [&str; 6] = ["meta", "links", "id", "success", "ok", "error"];

/// `id` is that of the record to be updated.
pub(super) async fn read(
    exchange: &mut Exchange<'_>,
    resource: Resource,
    id: Option<i64>,
) -> Result<Fields, ApiError> {
    let text = exchange.json_text().await?;
    let fields: Fields = json::object(&text)?;
    exchange.warn(json::repeated_name(&text, &[Names::MustDiffer]));
    let wrapper = wrapper(&fields, resource);
    let mut stored = Fields::new();
    if let Some(id) = id
        && (wrapper.is_some() || SERVER_FIELDS.iter().any(|name| fields.contains_key(*name)))
    {
        let json = (exchange.tenant.store).read(move |reader| reader.record(resource, id));
        stored = serde_json::from_str(&json.await?)?;
    }
    // A field that the record has is being changed. A stored `data` more likely came by this slip.
    let wrapper = wrapper.filter(|name| *name == "data" || !stored.contains_key(*name));
    exchange.warn(wrapper.map(quoted).map(|name| {
        format!(
            "The body looks wrapped in {name}, which was stored as one field. \
             Send a record's fields at the top level."
        )
    }));
    exchange.warn(ignored_changes(&fields, &stored));
    Ok(fields)
}

fn wrapper(fields: &Fields, resource: Resource) -> Option<&str> {
    let is_beside = |name: &str, json: &str| match name {
        "type" => fields.contains_key("attributes"),
        "status" | "code" | "message" => {
            ["200", "201", r#""ok""#, r#""OK""#, r#""success""#].contains(&json)
        }
        _ => BESIDE_WRAPPER.contains(&name),
    };
    let mut own = (fields.iter()).filter(|(name, value)| !is_beside(name, value.get()));
    let (name, value) = own.next().filter(|_| own.next().is_none())?;
    let letters = |name: &str| name.replace(['_', '-'], "").to_lowercase();
    let is_wrapper = WRAPPERS.contains(&letters(name).as_str())
        || [resource.singular(), resource.plural()]
            .map(letters)
            .contains(&letters(name));
    let opening = ['[', '"', ' ', '\r', '\n', '\t'];
    (is_wrapper && value.get().trim_start_matches(opening).starts_with('{')).then_some(name)
}

/// A value that the record has, or had, is no attempt to change it, so GET, edit, PUT is not warned.
/// Nor is the null of a client that sends every member of its type.
fn ignored_changes(sent: &Fields, stored: &Fields) -> Vec<String> {
    let value = |fields: &Fields, name: &str| match fields.get(name) {
        Some(json) => serde_json::from_str(json.get()).unwrap_or_else(|_| json.get().into()),
        None => Value::Null,
    };
    let warning = |name| {
        let (sent, held) = (value(sent, name), value(stored, name));
        let (is_harmless, advice) = match name {
            "publishedAt" => (false, " Only /publish sets it."),
            _ if sent.is_null() => (true, ""),
            "updatedAt" => (
                json::is_earlier_echo(&sent, &value(stored, "createdAt"), &held),
                "",
            ),
            _ => (false, ""),
        };
        (!is_harmless && !json::is_echo(&sent, &held)).then(|| json::server_owned(name) + advice)
    };
    let names = SERVER_FIELDS
        .into_iter()
        .filter(|name| sent.contains_key(*name));
    names.filter_map(warning).collect()
}
