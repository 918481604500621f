use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use crate::change::Change;

use crate::{Action, ErrorCode, Permission};

pub const MAX_BUCKETS: u32 = 500;

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema,
)]
#[serde(rename_all = "camelCase")]
pub enum ActivityKind {
    Request,
    Admin,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, specta::Type, utoipa::ToSchema,
)]
#[serde(rename_all = "camelCase")]
pub enum Outcome {
    Allowed,
    /// The credential or its permissions were not good enough.
    Refused,
    /// Anything else that went wrong: bad input, an unknown record or route, an injected fault.
    Failed,
}

impl Outcome {
    pub fn of(error: Option<ErrorCode>) -> Self {
        match error {
            None => Self::Allowed,
            Some(
                ErrorCode::InvalidToken
                | ErrorCode::TokenExpired
                | ErrorCode::TokenRevoked
                | ErrorCode::InsufficientPermissions,
            ) => Self::Refused,
            Some(_) => Self::Failed,
        }
    }
}

/// Whose credential a row was made with.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema,
)]
#[serde(rename_all = "camelCase")]
pub enum Actor {
    Token,
    Admin,
    /// No credential, or one that this tenant does not know.
    Unknown,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema,
)]
#[serde(rename_all = "camelCase")]
pub enum AdminEvent {
    Created,
    Updated,
    Revoked,
    Regenerated,
    Deleted,
    RecordsImported,
    Reset,
}

/// A token's settings on one side of an admin change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct TokenSnapshot {
    pub name: String,
    pub description: String,
    pub token_preview: String,
    pub is_revoked: bool,
    pub is_full_access: bool,
    pub expires_at: Option<DateTime<Utc>>,
    pub permissions: Vec<Permission>,
}

/// One element of the `data` of `GET /_local/activity`: a request, or an admin's change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ActivityRow {
    /// Grows with each row. Pass the last one seen as `before` to get the rows after it.
    #[specta(type = u32)]
    pub id: u64,
    pub at: DateTime<Utc>,
    pub kind: ActivityKind,
    pub actor: Actor,
    /// The token that made the request, or that the admin changed.
    #[specta(type = Option<u32>)]
    pub token_id: Option<u64>,
    /// Its present name, or its last if it was deleted.
    pub token_name: Option<String>,
    pub method: String,
    /// With the query, cut to a sane length and with credentials removed.
    pub path: String,
    /// 0 if a fault rule dropped the connection.
    pub status: u16,
    /// Null on an admin row.
    pub outcome: Option<Outcome>,
    /// The singular name, on a data route.
    pub resource: Option<String>,
    pub action: Option<Action>,
    pub error_code: Option<ErrorCode>,
    /// What the caller was told.
    pub error_message: Option<String>,
    pub peer: String,
    pub user_agent: Option<String>,
    pub duration_micros: u32,
    /// This and the fields below belong to admin rows.
    pub event: Option<AdminEvent>,
    pub before: Option<TokenSnapshot>,
    pub after: Option<TokenSnapshot>,
    pub changes: Vec<Change>,
}

/// The query of `GET /_local/activity`, whose reply has [`super::PageMeta`]. Newest rows come first.
#[derive(
    Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::IntoParams,
)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
pub struct ActivityQuery {
    #[specta(type = Option<u32>)]
    #[param(minimum = 1)]
    pub token_id: Option<u64>,
    #[param(inline)]
    pub kind: Option<ActivityKind>,
    /// Matches requests only.
    #[param(inline)]
    pub outcome: Option<Outcome>,
    /// Rows from this time on.
    pub since: Option<DateTime<Utc>>,
    /// A cursor: rows with a smaller id. It does not change the total.
    #[specta(type = Option<u32>)]
    #[param(minimum = 1)]
    pub before: Option<u64>,
    #[specta(type = Option<u32>)]
    #[param(minimum = 1)]
    pub page: Option<u64>,
    /// 25 unless given; cut to 100.
    #[specta(type = Option<u32>)]
    #[param(minimum = 1)]
    pub page_size: Option<u64>,
}

/// The query of `GET /_local/activity/histogram`.
#[derive(
    Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::IntoParams,
)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
pub struct HistogramQuery {
    #[specta(type = Option<u32>)]
    #[param(minimum = 1)]
    pub token_id: Option<u64>,
    /// The oldest request unless given.
    pub since: Option<DateTime<Utc>>,
    /// The most buckets wanted: 48 unless given; cut to 500.
    #[param(minimum = 1)]
    pub buckets: Option<u32>,
}

/// The `data` of `GET /_local/activity/histogram`: equal buckets up to the present, oldest first.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Histogram {
    #[specta(type = u32)]
    pub bucket_seconds: u64,
    pub buckets: Vec<Bucket>,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema,
)]
pub struct Bucket {
    pub start: DateTime<Utc>,
    pub allowed: u32,
    pub refused: u32,
    pub failed: u32,
}
