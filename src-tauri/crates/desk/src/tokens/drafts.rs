//! What the editor starts from, and what it shows beside a draft.

use serde::Serialize;
use tgm_model::change::{self, Change};
use tgm_model::time::{self, Time};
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

/// With times in UTC, and by this computer's clock. See [`Desk::review_draft`].
pub fn review_draft(saved: Option<&TokenDraft>, draft: &TokenDraft) -> DraftReview {
    DraftReview {
        changes: saved.map_or_else(Vec::new, |saved| change::describe(saved, draft)),
        errors: draft.errors(saved, time::now()),
    }
}

impl Desk {
    /// With times in this computer's zone, and by the clock of `target`.
    pub async fn review_draft(
        &self,
        target: &Target,
        saved: Option<&TokenDraft>,
        draft: &TokenDraft,
    ) -> DraftReview {
        DraftReview {
            changes: saved.map_or_else(Vec::new, |saved| change::describe_locally(saved, draft)),
            errors: draft.errors(saved, self.expiry_clock(target).await),
        }
    }

    /// The settings of a new token before any are chosen. `like` is the token that it copies.
    pub async fn starting_draft(&self, target: &Target, like: Option<TokenDraft>) -> TokenDraft {
        expiry::starting_draft(like, self.expiry_clock(target).await)
    }

    /// The present by which tokens expire on `target`, or this computer's if it cannot be asked.
    async fn expiry_clock(&self, target: &Target) -> Time {
        let asked = match target {
            Target::Local { .. } => async { server_time(&self.client(target).await?).await }
                .await
                .ok(),
            Target::Remote { .. } => None,
        };
        asked.map_or_else(time::now, |time| time.for_expiry)
    }
}
