//! Records in bulk.
//!
//! `GET /_local/records` gives every record as `{"inspections": […], "units": […]}`, with no `data`
//! around it. `POST /_local/records` imports such a document, all or nothing: ids and timestamps in
//! it are kept, and an id in use is a 400 that names it.

use serde::{Deserialize, Serialize};

pub const MAX_IMPORT_BYTES: usize = 256 * 1024 * 1024;
/// The fields of a record that the server owns.
pub const SERVER_FIELDS: [&str; 4] = ["id", "createdAt", "updatedAt", "publishedAt"];
/// Of a request's body or an imported record, which is itself the first level.
pub const MAX_JSON_DEPTH: usize = 64;
/// The largest integer that every JSON reader keeps exactly.
pub const MAX_RECORD_ID: i64 = (1 << 53) - 1;

/// Reads an id from plain digits. `007` and `+7` are codes, which would not read back as typed.
pub fn parse_record_id(digits: &str) -> Option<i64> {
    let id = digits.parse().ok()?;
    ((1..=MAX_RECORD_ID).contains(&id) && !digits.starts_with(['0', '+'])).then_some(id)
}

/// An element of the `data` of `GET /_local/records/counts` (each resource but
/// `api_token`), `POST /_local/records` (what was added) and `POST /_local/reset` (what was removed).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema)]
pub struct RecordCount {
    /// The singular name.
    pub resource: String,
    #[specta(type = u32)]
    pub count: u64,
}

/// The `data` of `GET /_local/records/progress`, in records. Both are 0 while no import is writing.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    specta::Type,
    utoipa::ToSchema,
)]
pub struct ImportProgress {
    #[specta(type = u32)]
    pub done: u64,
    #[specta(type = u32)]
    pub total: u64,
}
