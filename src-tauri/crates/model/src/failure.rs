use serde::Serialize;

use crate::FieldError;

/// Why something that the admin asked for did not happen. The window maps each kind to advice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub enum FailureKind {
    /// Input was refused, here or by the server, and nothing changed.
    Invalid,
    NotFound,
    /// The token's state, or an id already in use, forbids the change.
    Conflict,
    /// The same change is already on its way.
    Busy,
    Cancelled,
    /// No JWT, or one that has expired or was refused.
    SignInRequired,
    Forbidden,
    ReadOnly,
    LocalOnly,
    WrongClient,
    NotTgm,
    Redirected,
    Dns,
    Refused,
    Tls,
    Proxy,
    Timeout,
    Network,
    RateLimited,
    ReplyTooLarge,
    /// A write was sent and no verdict came back: it may or may not have been made.
    OutcomeUnknown,
    ServerError,
    ServerStopped,
    PortTaken,
    FolderHeld,
    TenantUnavailable,
    /// A file or folder on this computer could not be read or written.
    Storage,
    Clipboard,
    Internal,
}

/// An error as it reaches the window. The message says what happened and never holds a secret.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Serialize, specta::Type)]
#[error("{message}")]
pub struct Failure {
    pub kind: FailureKind,
    pub message: String,
    /// The form field to show the message beside.
    pub field: Option<String>,
}

impl Failure {
    pub fn new(kind: FailureKind, message: impl std::fmt::Display) -> Self {
        Self {
            kind,
            message: crate::redact(&message.to_string()).into_owned(),
            field: None,
        }
    }

    pub fn invalid(field: &str, message: impl std::fmt::Display) -> Self {
        Self::new(FailureKind::Invalid, message).beside(field)
    }

    pub fn beside(self, field: &str) -> Self {
        Self {
            field: Some(field.to_owned()),
            ..self
        }
    }
}

impl From<FieldError> for Failure {
    fn from(error: FieldError) -> Self {
        Self::invalid(&error.field, error.message)
    }
}
