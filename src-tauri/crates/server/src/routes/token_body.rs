//! The body of a request that creates or changes a token, set against the token as it is.

use serde_json::{Map, Value};
use tgm_model::time::Time;
use tgm_model::{FieldError, READ_ONLY_FIELDS, Secret, Status};
use tgm_store::{StoredToken, TokenEdit};

use super::token_view::TokenView;
use crate::error::ApiError;
use crate::exchange::Exchange;
use crate::request::json::{self, Names};
use crate::request::token_edit;

/// The body, its `permissions`, and each of those.
const LEVELS: [Names; 3] = [Names::MustDiffer; 3];

/// `id` is that of the token to be changed. The inner error is reported only if the token exists and
/// may be changed.
pub(super) async fn read(
    exchange: &mut Exchange<'_>,
    id: Option<i64>,
) -> Result<Result<TokenEdit, FieldError>, ApiError> {
    exchange.body.read().await?;
    let text = match exchange.json_text().await {
        Ok(text) => text,
        Err(error) => return error.into_field_error().map(Err),
    };
    let parsed = json::object(&text).and_then(|fields| Ok((token_edit::parse(&fields)?, fields)));
    let (edit, fields) = match parsed {
        Ok(parsed) => parsed,
        Err(error) => return Ok(Err(error)),
    };
    let mut held = None;
    if let Some(id) = id {
        let token = (exchange.tenant.store).read_flushed(move |reader| reader.token(id));
        held = Some(token.await?);
    }
    let now = exchange.tenant.simulation.now();
    let status_warning = match check_status(&fields, &edit, held.as_ref(), now) {
        Ok(warning) => warning,
        Err(error) => return Ok(Err(error)),
    };
    exchange.warn(json::repeated_name(&text, &LEVELS));
    exchange.warn(status_warning);
    exchange.warn(unused_permissions(&edit, held.as_ref()));
    let shown = serde_json::to_value(held.map(|token| TokenView::new(token, now)))?;
    exchange.warn(ignored_changes(&fields, &shown));
    Ok(Ok(edit))
}

/// A caller who sends a status that would stop the token must not be left believing that it did.
fn check_status(
    fields: &Map<String, Value>,
    edit: &TokenEdit,
    held: Option<&StoredToken>,
    now: Time,
) -> Result<Option<String>, FieldError> {
    let Some(sent) = fields.get("status").filter(|sent| !sent.is_null()) else {
        return Ok(None);
    };
    let before = held.and_then(|token| token.expires_at);
    let expiries = [before, edit.expires_at.unwrap_or(before)];
    let is_ever = |status| (expiries.iter()).any(|of| Status::at(now, false, *of) == status);
    let problem = match sent.as_str().map(str::to_ascii_uppercase).as_deref() {
        Some("ACTIVE") if is_ever(Status::Active) => return Ok(None),
        Some("EXPIRED") if is_ever(Status::Expired) => return Ok(None),
        Some("ACTIVE") => {
            let warning = json::server_owned("status");
            return Ok(Some(format!(
                "{warning} The token stays expired until it has a later expiresAt."
            )));
        }
        Some("EXPIRED") => "cannot be set: it follows from expiresAt",
        _ => "cannot be set",
    };
    let id = held.map_or("{id}".to_owned(), |token| token.id.to_string());
    let problem = format!("{problem}. To stop a token, POST /api/admin/tokens/{id}/revoke");
    Err(FieldError::new("status", problem))
}

fn unused_permissions(edit: &TokenEdit, held: Option<&StoredToken>) -> Option<String> {
    let sent = edit.permissions.as_ref()?;
    let is_full = (edit.is_full_access).unwrap_or(held.is_some_and(|token| token.is_full_access));
    // Sent alone, even the list that it has already is meant to narrow the token.
    let is_meant = edit.is_full_access.is_none()
        || !sent.is_empty() && held.is_none_or(|token| token.permissions != *sent);
    (is_full && is_meant).then(|| {
        "The token has full access, so 'permissions' is stored but has no effect. \
         Send isFullAccess: false to narrow it."
            .to_owned()
    })
}

/// `shown` is the token as a reply has it, or null for a new one.
fn ignored_changes(fields: &Map<String, Value>, shown: &Value) -> Vec<String> {
    let is_changed = |name: &&str| match (*name, fields.get(*name)) {
        ("status", _) | (_, None | Some(Value::Null)) => false,
        ("token", Some(Value::String(value))) => {
            shown["tokenPreview"] != Secret::new(value.clone()).preview()
        }
        ("lastUsedAt", Some(sent)) => {
            !json::is_earlier_echo(sent, &shown["createdAt"], &shown[name])
        }
        (_, Some(sent)) => !json::is_echo(sent, &shown[name]),
    };
    let changed = READ_ONLY_FIELDS.into_iter().filter(is_changed);
    changed.map(json::server_owned).collect()
}
