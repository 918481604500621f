//! Warnings: sentences about the part of a request that had no effect.

use serde::{Deserialize, Serialize};

use super::{ActivityRow, AnsweredBy, DataCall, RouteName};
use crate::{ErrorCode, redact};

/// A longer name is left out whole: cutting it could leave part of a secret that no longer looks
/// like one.
const LONGEST_QUOTED_NAME: usize = 63;

/// A row of the audit trail, with the warnings that its request was answered with.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct WarnedRow {
    #[serde(flatten)]
    pub row: ActivityRow,
    /// Absent if there were none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// Absent if one of the server's fixed routes answered.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub answered_by: Option<AnsweredBy>,
}

impl WarnedRow {
    pub fn new(row: ActivityRow, warnings: Vec<String>) -> Self {
        Self {
            row,
            warnings,
            answered_by: None,
        }
    }

    /// The route that the request found missing, if the tenant could have it as its own.
    pub fn missing_route(&self) -> Option<RouteName> {
        let row = &self.row;
        let is_missing = matches!(
            row.error_code,
            Some(ErrorCode::NotFound | ErrorCode::MethodNotAllowed)
        );
        let call = DataCall::new(&row.method, &row.path).ok();
        call.filter(|_| is_missing && row.resource.is_none() && self.answered_by.is_none())
            .map(|call| call.route_name())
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
