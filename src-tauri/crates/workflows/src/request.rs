use serde::{Deserialize, Serialize};
use tgm_model::rotation::Overlap;
use tgm_model::time::Time;
use tgm_model::{Permission, Token, TokenDraft, TokenId};

/// What an admin asks for. An `expires_at` of `None` is never.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, specta::Type)]
#[serde(
    tag = "kind",
    rename_all = "camelCase",
    rename_all_fields = "camelCase"
)]
#[non_exhaustive]
#[serde(rename = "ChangeRequest")]
pub enum Request {
    Create {
        draft: TokenDraft,
    },
    /// `base` is the token, with its details, that the edit started from.
    Edit {
        base: Box<Token>,
        draft: TokenDraft,
    },
    SetExpiry {
        id: TokenId,
        expires_at: Option<Time>,
    },
    Regenerate {
        id: TokenId,
    },
    Revoke {
        id: TokenId,
    },
    Delete {
        id: TokenId,
    },
    /// Creates a successor. The old token is shortened once the new value is saved.
    Rotate {
        id: TokenId,
        overlap: Overlap,
        life: Life,
    },
    /// Shortens a token whose successor exists.
    FinishRotation {
        id: TokenId,
        successor: TokenId,
        overlap: Overlap,
        /// Nobody has the successor's value, so it is regenerated first.
        needs_value: bool,
        /// The settings that the successor must have. Without them, differences are warnings.
        planned: Option<TokenDraft>,
    },
    /// Gives a replaced token more time.
    ExtendOverlap {
        id: TokenId,
        by: Overlap,
    },
    Bulk {
        ids: Vec<TokenId>,
        action: BulkAction,
    },
    /// The decisions of an access review, which only ever take access away.
    Review {
        cuts: Vec<Cut>,
    },
}

/// What a review takes from one token.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, specta::Type)]
pub struct Cut {
    /// With its details, as the plan is to assume it.
    pub token: Token,
    /// The permissions that it is narrowed to. `None` revokes it.
    pub keeps: Option<Vec<Permission>>,
}

/// How long a successor lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type)]
#[serde(
    tag = "kind",
    rename_all = "camelCase",
    rename_all_fields = "camelCase"
)]
#[non_exhaustive]
pub enum Life {
    /// As long as the old token was given, and at most a year. A plan turns it into `Chosen`.
    Usual,
    Chosen {
        expires_at: Option<Time>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type)]
#[serde(
    tag = "kind",
    rename_all = "camelCase",
    rename_all_fields = "camelCase"
)]
#[non_exhaustive]
pub enum BulkAction {
    SetExpiry { expires_at: Option<Time> },
    Revoke,
    Delete,
}

impl Request {
    /// The existing tokens that it may change.
    pub fn token_ids(&self) -> Vec<&TokenId> {
        match self {
            Self::Create { .. } => Vec::new(),
            Self::Edit { base, .. } => vec![&base.id],
            Self::SetExpiry { id, .. }
            | Self::Regenerate { id }
            | Self::Revoke { id }
            | Self::Delete { id }
            | Self::Rotate { id, .. }
            | Self::ExtendOverlap { id, .. } => vec![id],
            Self::FinishRotation { id, successor, .. } => vec![id, successor],
            Self::Bulk { ids, .. } => ids.iter().collect(),
            Self::Review { cuts } => cuts.iter().map(|cut| &cut.token.id).collect(),
        }
    }
}
