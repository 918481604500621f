//! Warnings: sentences about the part of a request that had no effect.

use serde::{Deserialize, Serialize};

use super::ActivityRow;
use crate::redact;

/// A longer name is left out whole: cutting it could leave part of a secret that no longer looks
/// like one.
const LONGEST_QUOTED_NAME: usize = 63;

/// A row of the audit trail, with the warnings that its request was answered with.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
#[non_exhaustive]
pub struct WarnedRow {
    #[serde(flatten)]
    pub row: ActivityRow,
    /// Absent if there were none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

impl WarnedRow {
    pub fn new(row: ActivityRow, warnings: Vec<String>) -> Self {
        Self { row, warnings }
    }
}

/// A name that a caller sent, for a sentence: in quotes, with control characters escaped.
pub fn quoted(name: &str) -> String {
    if name.chars().nth(LONGEST_QUOTED_NAME).is_some() {
        return format!("'[a name of {} characters]'", name.chars().count());
    }
    let escaped = |c: char| match c.is_control() {
        true => c.escape_default().to_string(),
        false => c.to_string(),
    };
    format!(
        "'{}'",
        redact(name).chars().map(escaped).collect::<String>()
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Secret;

    #[test]
    fn a_quoted_name_holds_neither_a_secret_nor_a_control_character() {
        assert_eq!(quoted("Größe\u{1b}[2J\r"), r"'Größe\u{1b}[2J\r'");
        let secret = Secret::generate(None);
        assert_eq!(quoted(&secret.expose()[4..]), "'[a name of 64 characters]'");
        assert_eq!(quoted(&secret.expose()[..54]), "'[redacted]'");
    }
}
