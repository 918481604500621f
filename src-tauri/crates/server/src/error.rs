//! The error type of every route, and its JSON form.

use hyper::header::{HeaderName, HeaderValue};
use serde::Serialize;
use tgm_model::{ErrorCode, FieldError};
use tgm_store::{Call, StoreError};

use crate::scrub;

/// Messages are cut to this, because they may quote input of any length.
const MAX_MESSAGE_BYTES: usize = 400;

#[derive(Serialize, utoipa::ToSchema)]
pub(crate) struct Refusal {
    error: ApiError,
}

#[derive(Debug, Serialize, utoipa::ToSchema)]
pub(crate) struct ApiError {
    pub status: u16,
    pub code: ErrorCode,
    pub message: String,
    /// The field or query parameter at fault, in a `VALIDATION_ERROR`.
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<String>,
    #[serde(skip)]
    pub header: Option<Box<(HeaderName, HeaderValue)>>,
}

impl ApiError {
    /// The status of a request whose connection is closed without a reply.
    pub const NO_REPLY: u16 = 0;

    pub fn new(code: ErrorCode, message: impl AsRef<str>) -> Self {
        use ErrorCode as C;
        let status = match code {
            C::ClientIdRequired | C::ClientIdInvalid | C::ClientIdMismatch => 400,
            C::ValidationError => 400,
            C::InvalidToken | C::TokenExpired | C::TokenRevoked => 401,
            C::InsufficientPermissions => 403,
            C::ClientNotFound | C::NotFound => 404,
            C::MethodNotAllowed => 405,
            C::PayloadTooLarge => 413,
            C::InternalError | C::InjectedFault => 500,
            C::TenantUnavailable => 503,
        };
        Self {
            status,
            code,
            message: scrub::text(message.as_ref(), MAX_MESSAGE_BYTES),
            field: None,
            header: None,
        }
    }

    pub fn invalid_token() -> Self {
        Self::new(ErrorCode::InvalidToken, "Token not found or malformed")
    }

    pub fn with_status(self, status: u16) -> Self {
        Self { status, ..self }
    }

    /// A refusal has no `meta`, so warnings that help to explain it go into its message.
    pub fn adding(mut self, sentences: &[String]) -> Self {
        for sentence in sentences {
            self.message += &format!(". {}", sentence.trim_end_matches('.'));
        }
        self
    }

    pub fn with_header(self, name: HeaderName, value: HeaderValue) -> Self {
        let header = Some(Box::new((name, value)));
        Self { header, ..self }
    }

    pub fn note_in(&self, call: &mut Call) {
        call.status = self.status;
        call.error = Some((self.code, self.message.clone()));
    }

    /// Gives itself back unless it is about a field.
    pub fn into_field_error(mut self) -> Result<FieldError, Self> {
        let Some(field) = self.field.take() else {
            return Err(self);
        };
        let message = self.message;
        Ok(FieldError { field, message })
    }

    pub fn into_json(self) -> String {
        serde_json::to_string(&Refusal { error: self }).unwrap_or_default()
    }

    /// Logs the cause and keeps it out of the reply, since it may hold paths or SQL.
    fn internal(cause: impl std::fmt::Display) -> Self {
        tracing::error!("{}", tgm_model::redact(&cause.to_string()));
        let message = "The server met an unexpected error. Its log has the details";
        Self::new(ErrorCode::InternalError, message)
    }
}

impl From<FieldError> for ApiError {
    fn from(error: FieldError) -> Self {
        Self {
            field: Some(scrub::text(&error.field, MAX_MESSAGE_BYTES)),
            ..Self::new(ErrorCode::ValidationError, error.message)
        }
    }
}

impl From<serde_json::Error> for ApiError {
    fn from(error: serde_json::Error) -> Self {
        Self::internal(error)
    }
}

impl From<StoreError> for ApiError {
    fn from(error: StoreError) -> Self {
        use StoreError as E;
        let told = |code| Self::new(code, error.to_string());
        match error {
            E::Invalid(error) => error.into(),
            E::NoTenant(_) => told(ErrorCode::ClientNotFound),
            E::NoToken | E::NoRecord => told(ErrorCode::NotFound),
            E::Revoked => told(ErrorCode::TokenRevoked).with_status(409),
            E::Expired => told(ErrorCode::TokenExpired).with_status(409),
            E::Damaged
            | E::TooNew
            | E::Closed
            | E::DiskFull
            | E::Inaccessible
            | E::ReadOnly
            | E::Locked => told(ErrorCode::TenantUnavailable),
            _ => Self::internal(error),
        }
    }
}
