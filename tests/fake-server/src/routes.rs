//! The seven admin routes that act on tokens.

use serde_json::{Value, json};

use crate::record::ACTIONS;
use crate::{Exchange, Put, Settings, World};

/// A status, and a body unless that is null.
pub(crate) type Reply = (u16, Value);

pub(crate) fn refusal(status: u16, code: &str, message: &str) -> Reply {
    (
        status,
        json!({ "error": { "status": status, "code": code, "message": message } }),
    )
}

pub(crate) fn id_in(path: &str) -> Option<u32> {
    path.split('/').nth(1)?.parse().ok()
}

pub(crate) fn answer(world: &mut World, request: &Exchange) -> Reply {
    let found = match (request.method.as_str(), request.path.as_str()) {
        ("GET", "") => Ok(world
            .records
            .iter()
            .map(|record| record.list_row(world.now()))
            .collect()),
        ("POST", "") => create(world, &request.body),
        _ => answer_about_one(world, request),
    };
    match found {
        Ok(Value::Null) => (204, Value::Null),
        Ok(data) => (200, json!({ "data": data })),
        Err(refusal) => refusal,
    }
}

fn answer_about_one(world: &mut World, request: &Exchange) -> Result<Value, Reply> {
    let not_found = || refusal(404, "NOT_FOUND", "Not found");
    let id = id_in(&request.path);
    let at = world
        .records
        .iter()
        .position(|record| Some(record.id) == id);
    let at = at.ok_or_else(not_found)?;
    let (is_short, now) = (world.habits.has_short_replies, world.now());
    match (request.method.as_str(), request.path.split('/').nth(2)) {
        ("GET", None) => return Ok(world.records[at].details(now)),
        ("DELETE", None) => {
            world.records.remove(at);
            return Ok(Value::Null);
        }
        ("POST", Some("revoke")) => world.records[at].is_revoked = true,
        _ if world.records[at].is_revoked => {
            return Err(refusal(400, "TOKEN_REVOKED", "Token was revoked"));
        }
        ("PUT", None) => world.records[at].settings = updated(world, at, &request.body)?,
        ("POST", Some("regenerate")) => {
            world.records[at].value = world.new_value();
            let record = &world.records[at];
            let mut data = match is_short {
                true => json!({ "id": record.id, "name": record.settings.name }),
                false => record.details(now),
            };
            data["token"] = json!(record.value);
            return Ok(data);
        }
        _ => return Err(not_found()),
    }
    Ok(if is_short {
        Value::Null
    } else {
        world.records[at].details(now)
    })
}

fn create(world: &mut World, body: &Value) -> Result<Value, Reply> {
    let settings = read(world, body, Settings::default())?;
    let (is_short, now) = (world.habits.has_short_replies, world.now());
    let record = world.add(settings);
    let mut data = record.details(now);
    data["token"] = json!(record.value);
    if let Some(permissions) = data["permissions"].as_array_mut().filter(|_| is_short) {
        permissions.truncate(1);
    }
    Ok(data)
}

fn updated(world: &World, at: usize, body: &Value) -> Result<Settings, Reply> {
    let stored = world.records[at].settings.clone();
    match world.habits.put {
        Put::Merges => read(world, body, stored),
        Put::Replaces => read(world, body, Settings::default()),
        Put::ChangesPermissionsAlone => Ok(Settings {
            grants: read(world, body, stored.clone())?.grants,
            ..stored
        }),
    }
}

/// `settings`, with each field that `body` has.
fn read(world: &World, body: &Value, mut settings: Settings) -> Result<Settings, Reply> {
    let invalid = |message: &str| refusal(400, "VALIDATION_ERROR", message);
    for (field, sent) in body.as_object().ok_or_else(|| invalid("Malformed body"))? {
        let text = sent.as_str().map(str::to_owned);
        match field.as_str() {
            "name" => {
                let is_taken = world
                    .records
                    .iter()
                    .any(|other| other.settings.name == text);
                if is_taken && world.habits.has_unique_names {
                    return Err(refusal(
                        409,
                        "CONFLICT",
                        "A token with this name already exists",
                    ));
                }
                settings.name = text;
            }
            "description" => settings.description = text,
            "expiresAt" => {
                let time = text.map(|text| text.parse()).transpose();
                settings.expires_at = time.map_err(|_| invalid("expiresAt is not a time"))?;
                if settings
                    .expires_at
                    .is_some_and(|expiry| expiry <= world.now())
                {
                    return Err(invalid("expiresAt must be in the future"));
                }
            }
            "isFullAccess" => settings.is_full_access = sent == true,
            "permissions" => {
                settings.grants.clear();
                for row in sent.as_array().into_iter().flatten() {
                    let resource = row["resourceName"].as_str().unwrap_or_default();
                    let granted = ACTIONS.iter().filter(|(_, flag)| row[flag] == true);
                    (settings.grants)
                        .extend(granted.map(|(letter, _)| (resource.to_owned(), *letter)));
                }
            }
            unknown => return Err(invalid(&format!("Unrecognized field {unknown}"))),
        }
    }
    Ok(settings)
}
