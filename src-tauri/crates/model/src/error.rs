use serde::{Deserialize, Serialize};

/// The `code` of a refusal by the local server.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, specta::Type, utoipa::ToSchema,
)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum ErrorCode {
    InvalidToken,
    TokenExpired,
    TokenRevoked,
    InsufficientPermissions,
    ClientIdRequired,
    ClientIdInvalid,
    ClientIdMismatch,
    ClientNotFound,
    NotFound,
    ValidationError,
    MethodNotAllowed,
    PayloadTooLarge,
    InternalError,
    TenantUnavailable,
    InjectedFault,
}

/// A value that was refused, and the field that held it. The message names the field too.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Serialize, specta::Type)]
#[error("{message}")]
pub struct FieldError {
    pub field: String,
    pub message: String,
}

impl FieldError {
    /// `problem` continues a sentence that starts with the field: "must not be empty".
    pub fn new(field: impl Into<String>, problem: impl std::fmt::Display) -> Self {
        let field = field.into();
        let message = format!("{field} {problem}");
        Self { field, message }
    }
}
