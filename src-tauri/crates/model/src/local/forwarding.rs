//! Passing a local tenant's data calls on to a real server.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

/// The `data` of `GET /_local/forwarding` while it is on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Forwarding {
    /// "Acme (Production)"
    pub server: String,
    pub url: String,
    /// Empty if none is sent, like the sandbox.
    pub client_id: String,
    pub sandbox: String,
    pub allows_writes: bool,
    /// Why the last call got no reply of use, until one does.
    pub problem: Option<String>,
}

/// A call on its way to the real server. It has no `Debug`, because anything may be in it.
pub struct ForwardedCall {
    pub method: &'static str,
    /// The path and query, as the integration sent them.
    pub target: String,
    pub headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

/// The real server's reply, unpacked, and without the real token.
pub struct ForwardedReply {
    pub status: u16,
    pub headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

/// What answered a call, where that was not one of the 26 resources of the tenant.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema,
)]
#[serde(rename_all = "camelCase")]
pub enum AnsweredBy {
    /// The real server that the tenant forwards to.
    Server,
    Recording,
    /// One of the tenant's own routes.
    Route,
}

impl AnsweredBy {
    pub fn name(self) -> &'static str {
        match self {
            Self::Server => "server",
            Self::Recording => "recording",
            Self::Route => "route",
        }
    }
}

/// A route that a token called and whose permission is unknown, so that only full access opens it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct UnknownRoute {
    pub method: String,
    pub path: String,
    #[specta(type = u32)]
    pub count: u64,
    pub last_at: DateTime<Utc>,
}
