//! The two calls that yield a secret. Nothing stands between the reply and the reveal.

use std::collections::HashSet;

use chrono::TimeDelta;
use serde::Serialize;
use tgm_model::time::{self, Time};
use tgm_model::{Failure, FailureKind, Issued, Token, TokenDraft, TokenId, change};

use super::refuse_errors;
use crate::{Desk, SecretText, Target};

/// How far a server's clock may run behind this computer's, zones misread included.
const CLOCK_SKEW: TimeDelta = TimeDelta::hours(14);

#[derive(Debug, Serialize, specta::Type)]
#[serde(tag = "outcome", rename_all = "camelCase")]
pub enum IssueOutcome {
    Issued {
        token: Token,
        value: SecretText,
        /// Fields that the server ignored or altered, in sentences.
        discrepancies: Vec<String>,
    },
    /// The reply was lost. Nothing was retried.
    Unknown {
        /// What happened, and what a look at the server showed.
        message: String,
        /// The token whose value nobody has now. Regenerating it gives one.
        regenerate: Option<Token>,
    },
}

impl IssueOutcome {
    fn issued(Issued { token, secret }: Issued, discrepancies: Vec<String>) -> Self {
        Self::Issued {
            token,
            value: SecretText(secret),
            discrepancies,
        }
    }

    fn unknown(failure: &Failure, finding: &str, regenerate: Option<Token>) -> Self {
        let message = format!("{}. {finding}", failure.message.trim_end_matches('.'));
        Self::Unknown {
            message,
            regenerate,
        }
    }
}

impl Desk {
    pub async fn create_token(
        &self,
        target: &Target,
        mut draft: TokenDraft,
    ) -> Result<IssueOutcome, Failure> {
        refuse_errors(&draft, None)?;
        draft.name = draft.name.trim().to_owned();
        let _claim = self.ledger.claim(target, None)?;
        let client = self.client(target).await?;
        // After a lost reply, only this tells the new token from an older one of the same name.
        if self.ledger.seen(target).is_none()
            && let Ok(list) = client.list().await
        {
            self.ledger.saw(target, &list.tokens);
        }
        let (known, asked_at) = (self.ledger.seen(target), time::now());
        let failure = match client.create(&draft).await {
            Ok(issued) => {
                self.ledger.saw(target, std::slice::from_ref(&issued.token));
                let discrepancies = change::discrepancies(&draft, &issued.token);
                return Ok(IssueOutcome::issued(issued, discrepancies));
            }
            Err(failure) if failure.kind == FailureKind::OutcomeUnknown => failure,
            Err(failure) => return Err(failure),
        };
        let look = client
            .list()
            .await
            .ok()
            .filter(|list| list.incomplete.is_none());
        let (finding, token) = match look.zip(known) {
            None => (
                "The list could not be checked either. Look for the token there before you try again.",
                None,
            ),
            Some((list, known)) => match &newcomers(list.tokens, &known, &draft.name, asked_at)[..]
            {
                [] => (
                    "The token is not in the list, so it has not been created so far.",
                    None,
                ),
                [token] => (
                    "The token exists, but its value never arrived. Regenerate it to get one.",
                    Some(token.clone()),
                ),
                _ => (
                    "Several new tokens have this name. Check the list before you try again.",
                    None,
                ),
            },
        };
        Ok(IssueOutcome::unknown(&failure, finding, token))
    }

    pub async fn regenerate_token(
        &self,
        target: &Target,
        id: &TokenId,
    ) -> Result<IssueOutcome, Failure> {
        let _claim = self.ledger.claim(target, Some(id))?;
        let client = self.client(target).await?;
        let before = client.get(id).await?;
        let failure = match client.regenerate(id).await {
            Ok(issued) => return Ok(IssueOutcome::issued(issued, Vec::new())),
            Err(failure) if failure.kind == FailureKind::OutcomeUnknown => failure,
            Err(failure) => return Err(failure),
        };
        let (finding, token) = match client.get(id).await {
            Ok(token) if token.token_preview != before.token_preview => (
                "The old value has stopped, and the new one never arrived. Regenerate again to get one.",
                token,
            ),
            Ok(token) => (
                "The token's preview is unchanged, so its old value works so far.",
                token,
            ),
            Err(_) => (
                "The token could not be checked either, so its old value may have stopped.",
                before,
            ),
        };
        Ok(IssueOutcome::unknown(&failure, finding, Some(token)))
    }
}

/// The tokens that a lost create could have made. One that is in use belongs to someone else.
fn newcomers(
    tokens: Vec<Token>,
    known: &HashSet<TokenId>,
    name: &str,
    asked_at: Time,
) -> Vec<Token> {
    tokens
        .into_iter()
        .filter(|token| token.name == name && !known.contains(&token.id) && token.seems_unused())
        .filter(|token| {
            token
                .created_at
                .is_none_or(|created| created >= asked_at - CLOCK_SKEW)
        })
        .collect()
}
