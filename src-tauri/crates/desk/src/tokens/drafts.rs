//! What the editor starts from, and what it shows beside a draft.

use serde::Serialize;
use tgm_model::change::{self, Change};
use tgm_model::time::{self, ServerTime};
use tgm_model::{FieldError, TokenDraft, expiry};
use tgm_workflows::server_time;

use crate::{Desk, Target};

/// What the editor shows beside a draft.
#[derive(Debug, Serialize, specta::Type)]
pub struct DraftReview {
    /// Against the saved token. Empty for a new one.
    pub changes: Vec<Change>,
    pub errors: Vec<FieldError>,
}

/// With times in UTC, and by this computer's clock.
pub fn review_draft(saved: Option<&TokenDraft>, draft: &TokenDraft) -> DraftReview {
    DraftReview {
        changes: saved.map_or_else(Vec::new, |saved| change::describe(saved, draft)),
        errors: draft.errors(saved, time::now()),
    }
}

/// [`review_draft`], with times in this computer's zone, for a clock that may be shifted. It asks
/// no server, since the editor calls it at every key.
pub fn review_draft_locally(
    saved: Option<&TokenDraft>,
    draft: &TokenDraft,
    clock_offset_seconds: i64,
) -> DraftReview {
    let time = ServerTime::shifted(time::now(), clock_offset_seconds);
    DraftReview {
        changes: saved.map_or_else(Vec::new, |saved| change::describe_locally(saved, draft)),
        errors: draft.errors(saved, time.for_expiry),
    }
}

impl Desk {
    /// The settings of a new token before any are chosen. `like` is the token that it copies.
    /// It goes by this computer's clock if the tenant's cannot be asked.
    pub async fn starting_draft(&self, target: &Target, like: Option<TokenDraft>) -> TokenDraft {
        let asked = match target {
            Target::Local { .. } => async { server_time(&self.client(target).await?).await }
                .await
                .ok(),
            Target::Remote { .. } => None,
        };
        expiry::starting_draft(like, asked.map_or_else(time::now, |time| time.for_expiry))
    }
}
