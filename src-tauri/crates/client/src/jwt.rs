//! A JWT as the admin pastes it. Only the server can verify one; this reads what it claims.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde_json::Value;
use tgm_model::time::Time;
use tgm_model::{Failure, Jwt};

use crate::reply::value::{field, instant};

/// More than servers accept in a header.
pub const MAX_CHARS: usize = 16_000;
const QUOTES: &str = "\"'`“”‘’\u{200b}\u{feff}";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Claims {
    pub expires_at: Option<Time>,
    pub account: Option<String>,
    /// The client that it is for, on the local server at least.
    pub audience: Option<String>,
}

/// Strips `Authorization:`, `Bearer`, quotes and line breaks.
pub fn from_pasted(pasted: &str) -> Result<Jwt, Failure> {
    let refuse = |message: &str| Err(Failure::invalid("jwt", message));
    let too_long = format!("A JWT can have at most {MAX_CHARS} characters");
    if pasted.len() > 2 * MAX_CHARS {
        return refuse(&too_long);
    }
    let compact: String = pasted
        .chars()
        .filter(|c| !c.is_whitespace() && !QUOTES.contains(*c))
        .collect();
    let value = ["authorization:", "bearer"]
        .into_iter()
        .fold(compact.trim_end_matches([',', ';']), strip_label);
    if value.is_empty() {
        refuse("Paste the JWT")
    } else if value.starts_with("tgm_") {
        refuse(
            "This is an API token, and an API token cannot manage tokens. Paste the JWT of an admin’s session, which starts with eyJ",
        )
    } else if value.len() > MAX_CHARS {
        refuse(&too_long)
    } else if !is_well_formed(value) {
        refuse("This is not a whole JWT. One starts with eyJ and has three parts joined by dots")
    } else {
        Ok(Jwt::new(value))
    }
}

fn strip_label<'a>(text: &'a str, label: &str) -> &'a str {
    match text.split_at_checked(label.len()) {
        Some((start, rest)) if start.eq_ignore_ascii_case(label) => rest,
        _ => text,
    }
}

/// Signed in three parts, or encrypted in five.
fn is_well_formed(value: &str) -> bool {
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.=".contains(&byte);
    value.bytes().all(is_allowed)
        && matches!(value.split('.').count(), 3 | 5)
        && !value.ends_with('.')
        && part(value, 0).is_some_and(|header| header.is_object())
}

fn part(value: &str, index: usize) -> Option<Value> {
    let encoded = value.split('.').nth(index)?.trim_end_matches('=');
    serde_json::from_slice(&URL_SAFE_NO_PAD.decode(encoded).ok()?).ok()
}

pub fn claims(jwt: &Jwt) -> Claims {
    let Some(payload) = part(jwt.expose(), 1) else {
        return Claims::default();
    };
    let words = |names| Some(field(&payload, names)?.as_str()?.to_owned());
    Claims {
        expires_at: field(&payload, &["exp"]).and_then(instant),
        account: words(&["email", "preferred_username", "username", "sub"]),
        audience: words(&["aud"]),
    }
}
