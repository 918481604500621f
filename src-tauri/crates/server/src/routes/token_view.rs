use chrono::{DateTime, Utc};
use serde::Serialize;
use tgm_model::time::Time;
use tgm_model::{Permission, Status, permissions_summary};
use tgm_store::StoredToken;

/// A token's settings and state. Never its value.
#[derive(Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
#[schema(as = Token)]
pub(crate) struct TokenView {
    id: i64,
    name: String,
    #[schema(required)]
    description: Option<String>,
    token_preview: String,
    #[schema(value_type = String, pattern = "^(ACTIVE|EXPIRED|REVOKED)$")]
    status: Status,
    is_full_access: bool,
    #[schema(required)]
    expires_at: Option<DateTime<Utc>>,
    permissions: Vec<Permission>,
    permissions_summary: String,
    created_at: DateTime<Utc>,
    #[schema(required)]
    last_used_at: Option<DateTime<Utc>>,
}

impl TokenView {
    pub fn new(token: StoredToken, now: Time) -> Self {
        Self {
            id: token.id,
            status: token.status(now),
            permissions_summary: permissions_summary(token.is_full_access, &token.permissions),
            name: token.name,
            description: token.description,
            token_preview: token.preview,
            is_full_access: token.is_full_access,
            expires_at: token.expires_at,
            permissions: token.permissions,
            created_at: token.created_at,
            last_used_at: token.last_used_at,
        }
    }
}

/// A token with its value, which is shown this once.
#[derive(Serialize, utoipa::ToSchema)]
pub(crate) struct IssuedToken<'a> {
    #[serde(flatten)]
    pub view: TokenView,
    pub token: &'a str,
}

#[derive(Serialize, utoipa::ToSchema)]
pub(crate) struct Notice {
    pub message: String,
}
