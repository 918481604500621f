//! A token in TGM's field names. What the server has not told is left out, since null means never.

use serde_json::{Value, json};
use tgm_model::time::{self, Time};
use tgm_model::{Status, Token, TokenId, permissions_summary};

/// A number, as TGM gives it, unless the server's is something else.
pub fn id_to_json(id: &TokenId) -> Value {
    let number =
        id.0.parse::<u64>()
            .ok()
            .filter(|number| number.to_string() == id.0);
    number.map_or_else(|| json!(id), Value::from)
}

pub fn to_json(token: &Token) -> Value {
    let token = token.clone().without_secrets();
    let when = |time: Option<Time>, unreadable: &Option<String>| {
        time.map(time::format).or(unreadable.clone())
    };
    let mut fields = json!({
        "id": id_to_json(&token.id),
        "name": token.name,
        "tokenPreview": token.token_preview,
        "status": match token.status {
            Status::Other => json!(token.status_label),
            status => json!(status),
        },
        "isFullAccess": token.is_full_access,
        "expiresAt": when(token.expires_at, &token.unreadable_expiry),
        "lastUsedAt": when(token.last_used_at, &token.unreadable_last_use),
    });
    let summary =
        (token.permissions.as_ref()).map(|all| permissions_summary(token.is_full_access, all));
    for (name, value) in [
        (
            "permissionsSummary",
            json!(token.permissions_summary.or(summary)),
        ),
        ("description", json!(token.description)),
        ("createdAt", json!(token.created_at.map(time::format))),
        ("permissions", json!(token.permissions)),
    ] {
        if !value.is_null() {
            fields[name] = value;
        }
    }
    fields
}
