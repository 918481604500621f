//! Changing a token without silent damage: check first, send the difference, read back.

use serde::Serialize;
use tgm_client::Client;
use tgm_model::change::{self, Change, ChangeKind};
use tgm_model::time::{self, Time};
use tgm_model::{
    Failure, FailureKind, FieldError, Status, Token, TokenDraft, TokenId, TokenPatch, check_expiry,
};

use super::{refuse_errors, settings_of};
use crate::{Desk, Target};

/// What the editor shows beside a draft.
#[derive(Debug, Serialize, specta::Type)]
pub struct DraftReview {
    /// Against the saved token. Empty for a new one.
    pub changes: Vec<Change>,
    pub errors: Vec<FieldError>,
}

pub fn review_draft(saved: Option<&TokenDraft>, draft: &TokenDraft) -> DraftReview {
    DraftReview {
        changes: saved
            .map(|saved| change::describe(saved, draft))
            .unwrap_or_default(),
        errors: draft.errors(saved, time::now()),
    }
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

impl Desk {
    /// `base` is the token, with full details, that the edit started from.
    pub async fn save_token(
        &self,
        target: &Target,
        base: &Token,
        draft: &TokenDraft,
    ) -> Result<SaveOutcome, Failure> {
        let before = settings_of(base)?;
        refuse_errors(draft, Some(&before))?;
        let _claim = self.ledger.claim(target, Some(&base.id))?;
        let client = self.client(target).await?;
        let current = client.get(&base.id).await?;
        refuse_revoked(&current)?;
        let saved = settings_of(&current)?;
        let mut changes = change::describe(&before, &saved);
        if current.token_preview != base.token_preview {
            let text = format!("Regenerated: now {}", current.token_preview);
            changes.push(Change {
                kind: ChangeKind::Altered,
                text,
            });
        }
        if !changes.is_empty() {
            let merged = change::merge(&before, draft, &saved);
            return Ok(SaveOutcome::Conflict {
                current: Box::new(current),
                saved,
                changes,
                merged,
            });
        }

        let mut patch = change::patch(&before, draft);
        if patch.is_full_access == Some(false) && current.permissions.is_none() {
            // The server may keep a list that it did not show, and that would now come into force.
            patch.permissions = Some(draft.permissions.clone());
        }
        if patch == TokenPatch::default() {
            return Ok(SaveOutcome::Saved {
                discrepancies: Vec::new(),
            });
        }
        let discrepancies = update(&client, &base.id, &patch, |held| {
            let mut found = change::discrepancies(draft, held);
            if held.description.is_none()
                && patch
                    .description
                    .as_ref()
                    .is_some_and(|text| !text.is_empty())
            {
                found.push("The description was not kept.".to_owned());
            }
            if held.draft().is_none() {
                found.push("The server no longer lists any permissions for it.".to_owned());
            }
            found
        });
        Ok(SaveOutcome::Saved {
            discrepancies: discrepancies.await?,
        })
    }

    /// Changes the expiry alone, and fails unless the server is seen to hold the new one.
    pub async fn set_expiry(
        &self,
        target: &Target,
        id: &TokenId,
        expires_at: Option<Time>,
    ) -> Result<(), Failure> {
        let expires_at = expires_at.map(|expiry| chrono::SubsecRound::trunc_subsecs(expiry, 0));
        check_expiry(expires_at, time::now())?;
        let _claim = self.ledger.claim(target, Some(id))?;
        let client = self.client(target).await?;
        let before = client.get(id).await?;
        refuse_revoked(&before)?;
        let asked = TokenDraft {
            name: before.name.clone(),
            description: before.description.clone().unwrap_or_default(),
            environment: None,
            expires_at,
            is_full_access: before.is_full_access,
            permissions: before.apparent_permissions(),
        };
        let patch = TokenPatch {
            expires_at: Some(expires_at),
            ..TokenPatch::default()
        };
        match &update(&client, id, &patch, |held| {
            change::discrepancies(&asked, held)
        })
        .await?[..]
        {
            [] => Ok(()),
            found => Err(Failure::new(FailureKind::ServerError, found.join(" "))),
        }
    }
}

/// Sends the patch once and reads the token back. A lost reply is no failure if the change is there.
async fn update(
    client: &Client,
    id: &TokenId,
    patch: &TokenPatch,
    discrepancies: impl FnOnce(&Token) -> Vec<String>,
) -> Result<Vec<String>, Failure> {
    let lost = match client.update(id, patch).await {
        Ok(_) => None,
        Err(failure) if failure.kind == FailureKind::OutcomeUnknown => Some(failure),
        Err(failure) => return Err(failure),
    };
    let found = match client.get(id).await {
        Ok(held) => discrepancies(&held),
        Err(failure) => vec![format!(
            "The server took the change, but it could not be read back: {failure}"
        )],
    };
    match lost {
        Some(failure) if !found.is_empty() => Err(failure),
        _ => Ok(found),
    }
}

fn refuse_revoked(token: &Token) -> Result<(), Failure> {
    if token.status == Status::Revoked {
        return Err(Failure::new(
            FailureKind::Conflict,
            "The token has been revoked, and can no longer be changed",
        ));
    }
    Ok(())
}
