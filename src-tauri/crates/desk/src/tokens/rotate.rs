//! Rotation with overlap. The window creates the planned successor and reveals it between the
//! two calls here, so that no later failure can cost the secret.

use serde::Serialize;
use tgm_model::rotation::{self, Overlap};
use tgm_model::time::{self, Time};
use tgm_model::{Failure, FailureKind, Status, TokenDraft, TokenId, change};

use super::settings_unknown;
use crate::{Desk, Target};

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
    pub async fn plan_rotation(
        &self,
        target: &Target,
        id: &TokenId,
    ) -> Result<RotationPlan, Failure> {
        let client = self.client(target).await?;
        let (old, list) = tokio::try_join!(client.get(id), client.list())?;
        if old.status != Status::Active {
            return Err(Failure::new(
                FailureKind::Conflict,
                "Only an active token can be rotated",
            ));
        }
        let taken: Vec<_> = list
            .tokens
            .iter()
            .map(|token| token.name.as_str())
            .collect();
        let now = time::now();
        Ok(RotationPlan {
            successor: rotation::successor(&old, &taken, now)
                .ok_or_else(|| settings_unknown(&old))?,
            hour_ends: Overlap::Hour.end(old.expires_at, now),
            day_ends: Overlap::Day.end(old.expires_at, now),
            week_ends: Overlap::Week.end(old.expires_at, now),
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
        let client = self.client(target).await?;
        let successor = client.get(successor).await?;
        let mut faults = change::discrepancies(planned, &successor);
        if successor.status != Status::Active {
            faults.push(format!("Its status is {}.", successor.status_label));
        }
        if !faults.is_empty() {
            let message = format!("The new token is not as planned. {}", faults.join(" "));
            return Err(Failure::new(FailureKind::ServerError, message));
        }
        let expires_at = client.get(old).await?.expires_at;
        let end = overlap.end(expires_at, time::now());
        if expires_at != Some(end) {
            self.set_expiry(target, old, Some(end)).await?;
        }
        Ok(end)
    }
}
