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
pub struct Usage {
    /// Calls that the token was permitted to make.
    pub used: Vec<Need>,
    /// Calls that it lacked the permission for.
    pub denied: Vec<Need>,
    /// All of those calls together.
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
