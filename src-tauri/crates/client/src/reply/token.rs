use serde_json::Value;
use tgm_model::time::{self, Time};
use tgm_model::{Action, Actions, Permission, Secret, Status, Token, TokenId, redact};

use super::value::{field, flag, instant, text};

const MAX_QUOTED_CHARS: usize = 60;

/// `None` unless the value has an id and one of the fields that make it a token.
pub fn read(value: &Value, is_local: bool) -> Option<Token> {
    field(value, &["name", "tokenPreview"])?;
    Some(read_as(id(value)?, value, is_local))
}

pub fn id(value: &Value) -> Option<TokenId> {
    let id = text(field(value, &["id"])?)?;
    (!id.is_empty()).then_some(TokenId(id))
}

/// Whatever can be read of a token whose id is known.
pub fn read_as(id: TokenId, value: &Value, is_local: bool) -> Token {
    let words = |names| field(value, names).and_then(text);
    let (expires_at, unreadable_expiry) = time_or_text(value, &["expiresAt", "expires_at"]);
    let (last_used_at, unreadable_last_use) = time_or_text(value, &["lastUsedAt", "last_used_at"]);
    let (status, status_label) = status(value, expires_at, is_local);
    Token {
        id,
        name: words(&["name"]).unwrap_or_default(),
        description: words(&["description"]),
        token_preview: words(&["tokenPreview", "token_preview"])
            .map(masked)
            .unwrap_or_default(),
        status,
        status_label,
        is_full_access: field(value, &["isFullAccess", "fullAccess", "is_full_access"])
            // What cannot be read must not look harmless.
            .is_some_and(|sent| flag(sent).unwrap_or(true)),
        expires_at,
        unreadable_expiry,
        permissions: field(value, &["permissions"]).and_then(permissions),
        permissions_summary: words(&["permissionsSummary", "permissions_summary"]),
        created_at: field(value, &["createdAt", "created_at"]).and_then(instant),
        last_used_at,
        unreadable_last_use,
    }
}

/// A time, or else what was sent in its place, which must not pass for "never".
fn time_or_text(value: &Value, names: &[&str]) -> (Option<Time>, Option<String>) {
    let sent = field(value, names);
    let time = sent.and_then(instant);
    (time, sent.filter(|_| time.is_none()).map(quoted))
}

/// Keeps a whole value out of the list, should a server send one as the preview.
fn masked(preview: String) -> String {
    match redact(&preview) == preview || preview.contains("xxxxxxxx") {
        true => preview,
        false => Secret::new(preview).preview(),
    }
}

fn quoted(value: &Value) -> String {
    let sent = value.as_str().filter(|sent| !sent.trim().is_empty());
    let sent = sent.map_or_else(|| value.to_string(), str::to_owned);
    sent.chars().take(MAX_QUOTED_CHARS).collect()
}

/// A remote server's stored status can lag the clock. The local server's clock can be shifted,
/// so its word is final.
fn status(value: &Value, expires_at: Option<Time>, is_local: bool) -> (Status, String) {
    let sent = field(value, &["status"]).map(quoted);
    let status = match sent.as_deref().map(str::to_ascii_uppercase).as_deref() {
        Some("ACTIVE") if is_local => Status::Active,
        Some("ACTIVE") => Status::at(time::now(), false, expires_at),
        Some("EXPIRED") => Status::Expired,
        Some("REVOKED") => Status::Revoked,
        Some(_) => return (Status::Other, sent.unwrap_or_default()),
        None => Status::Other,
    };
    (status, status.label().to_owned())
}

/// All or nothing: an edit of a list that was read in part would drop the rest.
fn permissions(list: &Value) -> Option<Vec<Permission>> {
    list.as_array()?.iter().map(permission).collect()
}

fn permission(entry: &Value) -> Option<Permission> {
    let name = field(entry, &["resourceName", "resource_name"])?.as_str()?;
    let mut actions = Actions::default();
    for (key, value) in entry.as_object()? {
        let is_word_start = |c: char| c == '_' || c.is_uppercase();
        let Some(verb) = key
            .strip_prefix("can")
            .filter(|verb| verb.starts_with(is_word_start))
        else {
            continue;
        };
        if !value.is_null() && flag(value)? {
            // A grant that this app cannot express counts as unread too.
            actions = actions.with(Action::parse(&verb.trim_start_matches('_').to_lowercase())?);
        }
    }
    Some(Permission::new(name, actions))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_mask_of_letters_is_kept_so_that_its_value_still_fits() {
        let value = format!("tgm_{}abcd", "k3d9".repeat(15));
        let preview = masked(format!("tgm_{}abcd", "x".repeat(60)));
        assert!(Secret::new(value).fits_preview(&preview), "{preview}");
    }
}
