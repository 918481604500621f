//! A real server's replies, as a tenant keeps them.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use super::{DataCall, Pagination, redaction};

/// Of one body.
pub const MAX_RECORDED_BYTES: usize = 16 << 20;
/// What describes a body. Any other header could hold a credential, a cookie or the real address.
const KEPT_HEADERS: [&str; 5] = [
    "content-type",
    "content-disposition",
    "retry-after",
    "x-total-count",
    "x-total-pages",
];

/// It has no `Debug`, because it holds a plant's real data.
#[derive(Clone, PartialEq, Eq)]
pub struct Recording {
    pub method: String,
    /// As [`DataCall::target`] spells it.
    pub target: String,
    pub status: u16,
    /// Names are in lower case.
    pub headers: Vec<(String, String)>,
    /// Never compressed.
    pub body: Vec<u8>,
    pub recorded_at: DateTime<Utc>,
}

/// Why a reply is no use offline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotKept {
    TooLarge,
    /// Replayed, it would tell a sound local token that it is refused.
    AboutTheCredential,
    /// Trouble that a client waits out, and offline would wait out for ever.
    Passing,
    /// A redirect, a part of a body, or no reply at all.
    NotWhole,
    /// Such as a gateway's sign-in page, whose 200 would replace the real reply.
    WebPage,
}

impl Recording {
    /// Keeps only the headers that describe the body, and takes every credential out.
    pub fn new(
        call: &DataCall,
        status: u16,
        headers: &[(String, String)],
        body: &[u8],
        recorded_at: DateTime<Utc>,
    ) -> Result<Self, NotKept> {
        let says_html = |(name, value): &(String, String)| {
            name.eq_ignore_ascii_case("content-type")
                && value.starts_with("text/html")
                && body.trim_ascii_start().starts_with(b"<")
        };
        match status {
            401 | 403 | 407 => Err(NotKept::AboutTheCredential),
            408 | 429 | 502..=504 => Err(NotKept::Passing),
            ..200 | 206 | 300..=399 | 600.. => Err(NotKept::NotWhole),
            _ if body.len() > MAX_RECORDED_BYTES => Err(NotKept::TooLarge),
            ..300 if headers.iter().any(says_html) => Err(NotKept::WebPage),
            _ => Ok(Self {
                method: call.method().to_owned(),
                target: call.target().to_owned(),
                status,
                headers: describing_headers(headers),
                body: redaction::clean_body(body),
                recorded_at,
            }),
        }
    }

    pub fn content_type(&self) -> Option<&str> {
        let found = self.headers.iter().find(|(name, _)| name == "content-type");
        found.map(|(_, value)| value.as_str())
    }

    /// `None` for a file such as a PDF, or text in another encoding than UTF-8.
    pub fn text(&self) -> Option<&str> {
        let text = str::from_utf8(&self.body).ok()?;
        let is_binary = |c: char| c < ' ' && !c.is_ascii_whitespace();
        (!text.contains(is_binary)).then_some(text)
    }
}

/// The headers of a real server's reply that are passed on and kept.
pub fn describing_headers(headers: &[(String, String)]) -> Vec<(String, String)> {
    let kept = |wanted: &str| {
        let mut all = headers.iter();
        let (_, value) = all.find(|(name, _)| name.eq_ignore_ascii_case(wanted))?;
        let value = redaction::without_tokens(value.as_bytes());
        let value = String::from_utf8_lossy(&value).into_owned();
        let is_sound = value.len() <= 1000 && !value.contains(char::is_control);
        is_sound.then(|| (wanted.to_owned(), value))
    };
    KEPT_HEADERS.into_iter().filter_map(kept).collect()
}

/// One element of the `data` of `GET /_local/recordings`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct RecordingRow {
    pub id: u32,
    pub method: String,
    /// The path, and the query in the order of its names.
    pub target: String,
    pub status: u16,
    pub content_type: Option<String>,
    /// Of the body.
    pub bytes: u32,
    pub recorded_at: DateTime<Utc>,
}

/// The `meta` of `GET /_local/recordings`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct RecordingsMeta {
    pub pagination: Pagination,
    pub space: RecordingSpace,
}

/// What a tenant's recordings take, and the most that they may.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema,
)]
#[serde(rename_all = "camelCase")]
pub struct RecordingSpace {
    pub count: u32,
    pub bytes: u32,
    pub max_count: u32,
    pub max_bytes: u32,
}

impl RecordingSpace {
    /// The bounds are such that an export stays under the limit of an import.
    pub fn new(count: u32, bytes: u32) -> Self {
        Self {
            count,
            bytes,
            max_count: 10_000,
            max_bytes: 100 << 20,
        }
    }
}

/// The query of `GET /_local/recordings`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, utoipa::IntoParams)]
#[into_params(parameter_in = Query)]
pub struct RecordingsQuery {
    /// Part of the method, path and query, in any letter case.
    pub search: Option<String>,
    /// Of 25 rows.
    #[param(minimum = 1)]
    pub page: Option<u64>,
}

/// The `data` of `GET /_local/recordings/{id}`.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct RecordedBody {
    /// Null if the body is not UTF-8 text.
    pub text: Option<String>,
}

/// The `data` of `POST /_local/recordings`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema)]
pub struct RecordingsImported {
    pub kept: u32,
    /// What was left out, and why.
    pub notes: Vec<String>,
}

impl RecordingsImported {
    /// `offered` counts what the file held after `notes` were made.
    pub fn new(offered: usize, kept: u32, mut notes: Vec<String>) -> Self {
        if let worse @ 1.. = offered.saturating_sub(kept as usize) {
            notes.push(format!(
                "Left out {worse}: calls that have a newer or a better reply already."
            ));
        }
        Self { kept, notes }
    }
}
