//! What the routes under `/_local` take and give.
//!
//! Every reply is `{"data": …}`, with `meta` where a type says so. Counts and ids are 64-bit here
//! and plain numbers in the window, which is what `specta(type = u32)` says.

mod activity;
mod data_call;
mod entry;
mod forwarding;
mod recording;
mod records;
mod redaction;
mod reliance;
mod route;
mod simulation;
mod suggestion;
mod warning;

use serde::{Deserialize, Serialize};

pub use activity::{
    ActivityKind, ActivityQuery, ActivityRow, Actor, AdminEvent, Bucket, Histogram, HistogramQuery,
    MAX_BUCKETS, Outcome, TokenSnapshot,
};
pub use data_call::{DataCall, NoDataCall, RouteName};
pub use entry::ActivityEntry;
pub use forwarding::{AnsweredBy, ForwardedCall, ForwardedReply, Forwarding, UnknownRoute};
pub use recording::{
    MAX_RECORDED_BYTES, NotKept, RecordedBody, Recording, RecordingRow, RecordingSpace,
    RecordingsImported, RecordingsMeta, RecordingsQuery, describing_headers,
};
pub use records::{
    ImportProgress, MAX_IMPORT_BYTES, MAX_JSON_DEPTH, MAX_RECORD_ID, RecordCount, SERVER_FIELDS,
    parse_record_id,
};
pub use redaction::names_credential;
pub use reliance::{Behaviour, Reliance, SuggestionMeta};
pub use route::{FixedReply, RouteNeed, RoutePattern, Routes, TenantRoute};
pub use simulation::{Clock, FaultRule, Faults};
/// The released name of [`Evidence`].
pub use suggestion::Evidence as Usage;
pub use suggestion::{AdviceChoices, AdviceTick, Evidence, Need, OWN_CALL_MARK, Suggestion};
pub use warning::{WarnedRow, quoted};

/// Of a list of records or of activity. A larger `pageSize` is cut to this.
pub const MAX_PAGE_SIZE: u32 = 100;

/// The `data` of `GET /_local/health`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct Health {
    pub status: String,
    pub version: String,
}

/// The body of `POST /_local/identify`, which answers with the matching token or 404.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Identify {
    /// The SHA-256 of a token's value, in hexadecimal.
    #[schema(pattern = "^[0-9a-fA-F]{64}$")]
    pub sha256: String,
}

/// The `meta` of a list of records or of activity.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema,
)]
pub struct PageMeta {
    pub pagination: Pagination,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema,
)]
#[serde(rename_all = "camelCase")]
pub struct Pagination {
    #[specta(type = u32)]
    pub page: u64,
    #[specta(type = u32)]
    pub page_size: u64,
    #[specta(type = u32)]
    pub page_count: u64,
    #[specta(type = u32)]
    pub total: u64,
}
