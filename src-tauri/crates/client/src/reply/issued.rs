//! Finds the new value in the reply to create or regenerate. It is sent once, so no other fault
//! in the reply may hide it.

use serde_json::Value;
use tgm_model::{Secret, redact};

/// Fields that an admin writes, which could hold some other token's value.
const FREE_TEXT: [&str; 2] = ["name", "description"];

pub fn secret(body: &Value) -> Option<Secret> {
    ["/data/token", "/token"]
        .iter()
        .filter_map(|place| body.pointer(place)?.as_str())
        .find(|value| !is_masked(value))
        .or_else(|| search(body))
        .map(Secret::new)
}

fn is_masked(value: &str) -> bool {
    value.trim().is_empty() || value.contains("...") || value.contains(['*', '…', '•'])
}

fn search(value: &Value) -> Option<&str> {
    match value {
        Value::String(text) => {
            let is_value = text.starts_with("tgm_")
                && !is_masked(text)
                && !text.contains(char::is_whitespace)
                && redact(text) != *text;
            is_value.then_some(text)
        }
        Value::Array(items) => items.iter().find_map(search),
        Value::Object(fields) => fields
            .iter()
            .filter(|(name, _)| !FREE_TEXT.contains(&name.as_str()))
            .find_map(|(_, value)| search(value)),
        _ => None,
    }
}
