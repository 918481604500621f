//! Changes that are planned and applied in one call. Their caller counts as having confirmed.

use serde::Serialize;
use tgm_model::change::Change;
use tgm_model::rotation::{self, Overlap};
use tgm_model::standing::Operation;
use tgm_model::time::Time;
use tgm_model::{Failure, FailureKind, Token, TokenDraft, TokenId, family};
use tgm_workflows::{
    Confirmation, KeptValue, Outcome, Report, Request, State, server_time, settings_of,
};

use crate::{Desk, SecretText, Target};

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

#[derive(Debug, Serialize, specta::Type)]
#[serde(tag = "outcome", rename_all = "camelCase")]
pub enum SaveOutcome {
    Saved {
        /// Fields that the server ignored or altered, or why that could not be checked.
        discrepancies: Vec<String>,
    },
    /// Someone else changed the token meanwhile. Nothing was sent.
    Conflict {
        /// The token as it is now, to pass as `base` next time.
        current: Box<Token>,
        /// Its settings.
        saved: TokenDraft,
        /// What they changed.
        changes: Vec<Change>,
        /// Their version with this edit made on top.
        merged: TokenDraft,
    },
}

#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct RotationPlan {
    pub successor: TokenDraft,
    /// When the old token would end after each overlap, if it began now.
    pub hour_ends: Time,
    pub day_ends: Time,
    pub week_ends: Time,
}

impl Desk {
    pub async fn create_token(
        &self,
        target: &Target,
        draft: TokenDraft,
    ) -> Result<IssueOutcome, Failure> {
        self.issue_at_once(target, Request::Create { draft }).await
    }

    pub async fn regenerate_token(
        &self,
        target: &Target,
        id: &TokenId,
    ) -> Result<IssueOutcome, Failure> {
        self.issue_at_once(target, Request::Regenerate { id: id.clone() })
            .await
    }

    /// `base` is the token, with full details, that the edit started from.
    pub async fn save_token(
        &self,
        target: &Target,
        base: &Token,
        draft: &TokenDraft,
    ) -> Result<SaveOutcome, Failure> {
        let (base, draft) = (Box::new(base.clone()), draft.clone());
        match self.at_once(target, Request::Edit { base, draft }).await?.0 {
            Outcome::Stale { changes, plan } => match plan.request {
                Request::Edit { base, draft } => Ok(SaveOutcome::Conflict {
                    saved: settings_of(&base)?,
                    current: base,
                    changes,
                    merged: draft,
                }),
                _ => Err(changed_meanwhile()),
            },
            Outcome::Applied { report } => match report.failure {
                Some(lost) if lost.kind == FailureKind::OutcomeUnknown => Err(lost),
                _ => Ok(SaveOutcome::Saved {
                    discrepancies: report.notes,
                }),
            },
        }
    }

    /// Changes the expiry alone, and fails unless the server is seen to hold the new one.
    pub async fn set_expiry(
        &self,
        target: &Target,
        id: &TokenId,
        expires_at: Option<Time>,
    ) -> Result<(), Failure> {
        self.do_at_once(
            target,
            Request::SetExpiry {
                id: id.clone(),
                expires_at,
            },
        )
        .await
    }

    pub async fn revoke_token(&self, target: &Target, id: &TokenId) -> Result<(), Failure> {
        self.do_at_once(target, Request::Revoke { id: id.clone() })
            .await
    }

    pub async fn delete_token(&self, target: &Target, id: &TokenId) -> Result<(), Failure> {
        self.do_at_once(target, Request::Delete { id: id.clone() })
            .await
    }

    /// Only reads. Create the successor, save its value, and then call [`Desk::finish_rotation`].
    pub async fn plan_rotation(
        &self,
        target: &Target,
        id: &TokenId,
    ) -> Result<RotationPlan, Failure> {
        let client = self.client(target).await?;
        let (old, list, time) =
            tokio::try_join!(client.get(id), client.list(), server_time(&client))?;
        if let Some(refusal) = Operation::Rotate.refusal(old.status) {
            return Err(Failure::new(FailureKind::Conflict, refusal));
        }
        let name = family::name_after(&old, &list.tokens, time);
        let ends = |overlap: Overlap| overlap.end(old.expires_at, time.for_expiry);
        Ok(RotationPlan {
            successor: rotation::successor_named(&old, name, time.for_expiry)
                .unwrap_or(settings_of(&old)?),
            hour_ends: ends(Overlap::Hour),
            day_ends: ends(Overlap::Day),
            week_ends: ends(Overlap::Week),
        })
    }

    /// Reads the successor back and, only if it is as planned, shortens the old token's life.
    /// Returns when the old token ends. Safe to call again after a failure.
    pub async fn finish_rotation(
        &self,
        target: &Target,
        old: &TokenId,
        successor: &TokenId,
        planned: &TokenDraft,
        overlap: Overlap,
    ) -> Result<Time, Failure> {
        let request = Request::FinishRotation {
            id: old.clone(),
            successor: successor.clone(),
            overlap,
            needs_value: false,
            planned: Some(planned.clone()),
        };
        self.do_at_once(target, request).await?;
        let end = self.client(target).await?.get(old).await?.expires_at;
        end.ok_or_else(changed_meanwhile)
    }

    async fn at_once(
        &self,
        target: &Target,
        request: Request,
    ) -> Result<(Outcome, KeptValue), Failure> {
        let _claim = self.tokens.writes.claim(target, &request)?;
        let plan = self.plan_change(target, request).await?;
        let (confirmation, mut kept) = (
            Confirmation::vouched().with_value_saved(),
            KeptValue::default(),
        );
        let outcome = self
            .apply_claimed(target, &plan, &confirmation, &mut kept)
            .await?;
        Ok((outcome, kept))
    }

    async fn do_at_once(&self, target: &Target, request: Request) -> Result<(), Failure> {
        let report = applied(self.at_once(target, request).await?.0)?;
        if report.state == State::Done && report.notes.is_empty() {
            return Ok(());
        }
        let kind = report
            .failure
            .as_ref()
            .map_or(FailureKind::ServerError, |failure| failure.kind);
        Err(Failure::new(kind, in_words(&report)))
    }

    async fn issue_at_once(
        &self,
        target: &Target,
        request: Request,
    ) -> Result<IssueOutcome, Failure> {
        let (outcome, kept) = self.at_once(target, request).await?;
        let report = applied(outcome)?;
        let message = in_words(&report);
        Ok(match (kept.value, report.token.map(|token| *token)) {
            (Some(value), Some(token)) => IssueOutcome::Issued {
                token,
                value: SecretText(value),
                discrepancies: report.notes,
            },
            (_, regenerate) => IssueOutcome::Unknown {
                message,
                regenerate,
            },
        })
    }
}

fn applied(outcome: Outcome) -> Result<Report, Failure> {
    match outcome {
        Outcome::Applied { report } => Ok(report),
        Outcome::Stale { .. } => Err(changed_meanwhile()),
    }
}

fn changed_meanwhile() -> Failure {
    Failure::new(
        FailureKind::Conflict,
        "Someone else changed the token meanwhile",
    )
}

fn in_words(report: &Report) -> String {
    format!("{} {}", report.headline, report.notes.join(" "))
}
