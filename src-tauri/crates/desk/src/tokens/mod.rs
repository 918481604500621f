//! What an admin does to tokens, the same way on every server.

mod edit;
mod end;
mod issue;
mod ledger;
mod rotate;
mod usage;

use serde::Serialize;
use tgm_model::finding::findings;
use tgm_model::row::{TokenDetails, TokenRow};
use tgm_model::{Failure, FailureKind, Token, TokenDraft, TokenId, time};

use crate::{Desk, Target};

pub use edit::{DraftReview, SaveOutcome, review_draft};
pub use issue::IssueOutcome;
pub(crate) use ledger::Ledger;
pub use rotate::RotationPlan;
pub use usage::Usage;

#[derive(Debug, Serialize, specta::Type)]
pub struct TokenListing {
    pub rows: Vec<TokenRow>,
    /// Why the server's list could not be read to its end.
    pub incomplete: Option<String>,
}

impl Desk {
    pub async fn list_tokens(&self, target: &Target) -> Result<TokenListing, Failure> {
        let list = self.client(target).await?.list().await?;
        self.ledger.saw(target, &list.tokens);
        let now = time::now();
        Ok(TokenListing {
            rows: list
                .tokens
                .into_iter()
                .map(|token| TokenRow::new(token, now))
                .collect(),
            incomplete: list.incomplete,
        })
    }

    /// How many tokens need attention, without sending the list to the window.
    pub async fn attention_count(&self, target: &Target) -> Result<usize, Failure> {
        let list = self.client(target).await?.list().await?;
        let now = time::now();
        Ok(list
            .tokens
            .iter()
            .filter(|token| !findings(token, now).is_empty())
            .count())
    }

    pub async fn token_details(
        &self,
        target: &Target,
        id: &TokenId,
    ) -> Result<TokenDetails, Failure> {
        let mut token = self.client(target).await?.get(id).await?;
        self.ledger.recall_last_use(target, &mut token);
        Ok(TokenDetails::new(token, time::now()))
    }
}

pub(crate) fn settings_unknown(token: &Token) -> Failure {
    let name = &token.name;
    let message = match &token.unreadable_expiry {
        Some(text) => {
            format!("The server gives the expiry of “{name}” as “{text}”, which is not a time")
        }
        None => format!("The server did not send the permissions of “{name}”"),
    };
    Failure::new(FailureKind::ServerError, message)
}

pub(crate) fn settings_of(token: &Token) -> Result<TokenDraft, Failure> {
    token.draft().ok_or_else(|| settings_unknown(token))
}

fn refuse_errors(draft: &TokenDraft, saved: Option<&TokenDraft>) -> Result<(), Failure> {
    match draft.errors(saved, time::now()).into_iter().next() {
        Some(error) => Err(error.into()),
        None => Ok(()),
    }
}
