use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use crate::{Action, Permission};

/// The `data` of `GET /_local/tokens/{id}/suggested-permissions`, and a valid body for a PUT.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Suggestion {
    pub is_full_access: bool,
    pub permissions: Vec<Permission>,
}

/// The `meta` beside a [`Suggestion`]: what it rests on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
#[schema(as = Usage)]
pub struct Evidence {
    /// Calls that the token was permitted to make.
    pub used: Vec<Need>,
    /// Calls that it lacked the permission for.
    pub denied: Vec<Need>,
    /// All of those calls together, and those to routes whose permission is unknown.
    #[specta(type = u32)]
    pub request_count: u64,
    pub first_request_at: Option<DateTime<Utc>>,
    pub last_request_at: Option<DateTime<Utc>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Need {
    /// The singular name.
    pub resource_name: String,
    pub action: Action,
    #[specta(type = u32)]
    pub count: u64,
}

/// Ends the `User-Agent` of the app's own calls to the local server. They are audited like any
/// other, but are no evidence of what an integration needs.
pub const OWN_CALL_MARK: &str = "(own call)";

/// What the admin has decided about a token's advice. The `data` of
/// `GET /_local/tokens/{id}/advice-choices`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct AdviceChoices {
    /// When the evidence was last started afresh.
    pub evidence_since: Option<DateTime<Utc>>,
    /// What the window leaves out of the advice, even if the token uses it.
    pub unticked: Vec<Permission>,
}

/// The body of `POST /_local/tokens/{id}/advice-choices`. Other permissions stay as they are.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct AdviceTick {
    pub permissions: Vec<Permission>,
    pub is_ticked: bool,
}
