//! The data routes that the vendor's page shows, which an API token opens.

use chrono::SubsecRound;
use serde_json::{Value, json};

use crate::routes::{Reply, refusal};
use crate::{Exchange, World};

/// The resource and any id in `/api/{resource}/{id}`, whatever the query.
pub(crate) fn route(path: &str) -> Option<(&str, Option<&str>)> {
    let route = path.split('?').next()?.strip_prefix("/api/")?;
    Some(match route.split_once('/') {
        Some((resource, id)) => (resource, Some(id)),
        None => (route, None),
    })
}

pub(crate) fn answer(
    world: &mut World,
    request: &Exchange,
    (resource, id): (&str, Option<&str>),
) -> Result<Value, Reply> {
    let not_found = || refusal(404, "NOT_FOUND", "Not found");
    let action = match (request.method.as_str(), id) {
        ("GET", None) => ('R', "read"),
        ("POST", None) => ('C', "create"),
        ("PUT", Some(_)) => ('U', "update"),
        _ => return Err(not_found()),
    };
    authorise(world, request, resource, action)?;
    if request.method == "GET" {
        return Ok(world
            .data
            .get(resource)
            .into_iter()
            .flatten()
            .cloned()
            .collect());
    }
    let fields = request.body.as_object();
    let fields = fields.ok_or_else(|| refusal(400, "VALIDATION_ERROR", "Malformed body"))?;
    let rows = world.data.entry(resource.to_owned()).or_default();
    let row = match id {
        Some(id) => {
            let has_id = |row: &&mut Value| row["id"] == id || row["id"].to_string().as_str() == id;
            rows.iter_mut().find(has_id).ok_or_else(not_found)?
        }
        None => {
            let last = rows.iter().filter_map(|row| row["id"].as_u64()).max();
            rows.push_mut(json!({ "id": last.unwrap_or(0) + 1 }))
        }
    };
    for (name, value) in fields.iter().filter(|(name, _)| *name != "id") {
        row[name] = value.clone();
    }
    Ok(row.clone())
}

fn authorise(
    world: &mut World,
    request: &Exchange,
    resource: &str,
    (letter, verb): (char, &str),
) -> Result<(), Reply> {
    let value = (request.header("authorization")).and_then(|sent| sent.strip_prefix("Bearer "));
    let now = world.now();
    let mut records = world.records.iter_mut();
    let Some(record) = records.find(|record| Some(record.value.as_str()) == value) else {
        return Err(refusal(
            401,
            "INVALID_TOKEN",
            "Token not found or malformed",
        ));
    };
    match record.status_at(now) {
        "REVOKED" => return Err(refusal(401, "TOKEN_REVOKED", "Token was revoked")),
        "EXPIRED" => return Err(refusal(401, "TOKEN_EXPIRED", "Token has expired")),
        _ => record.last_used_at = Some(now.trunc_subsecs(0)),
    }
    let is_granted = (record.settings.grants.iter())
        .any(|(name, granted)| *granted == letter && singular(name) == singular(resource));
    if is_granted || record.settings.is_full_access {
        return Ok(());
    }
    let message = format!("Token does not have '{resource}:{verb}' permission");
    Err(refusal(403, "INSUFFICIENT_PERMISSIONS", &message))
}

/// The page writes both `inspection` and `inspections`.
fn singular(name: &str) -> String {
    name.trim_end_matches('s').replace('-', "_")
}
