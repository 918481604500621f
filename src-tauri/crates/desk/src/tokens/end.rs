//! Revoking and deleting. Neither is reported done on the strength of a status code alone.

use tgm_model::{Failure, FailureKind, Status, TokenId};

use crate::{Desk, Target};

impl Desk {
    pub async fn revoke_token(&self, target: &Target, id: &TokenId) -> Result<(), Failure> {
        let _claim = self.ledger.claim(target, Some(id))?;
        let client = self.client(target).await?;
        match client.revoke(id).await {
            Ok(token) if token.status == Status::Revoked => Ok(()),
            Ok(token) => Err(Failure::new(
                FailureKind::ServerError,
                format!(
                    "The server accepted the revocation, but still shows the token as {}",
                    token.status_label
                ),
            )),
            Err(failure) if failure.kind == FailureKind::OutcomeUnknown => {
                match client.get(id).await {
                    Ok(token) if token.status == Status::Revoked => Ok(()),
                    _ => Err(failure),
                }
            }
            Err(failure) => Err(failure),
        }
    }

    pub async fn delete_token(&self, target: &Target, id: &TokenId) -> Result<(), Failure> {
        let _claim = self.ledger.claim(target, Some(id))?;
        let client = self.client(target).await?;
        let lost = match client.delete(id).await {
            Ok(()) => None,
            Err(failure) if failure.kind == FailureKind::OutcomeUnknown => Some(failure),
            Err(failure) => return Err(failure),
        };
        match (client.get(id).await, lost) {
            (Err(failure), _) if failure.kind == FailureKind::NotFound => Ok(()),
            (_, Some(lost)) => Err(lost),
            (Ok(token), None) if token.status == Status::Active => Err(Failure::new(
                FailureKind::ServerError,
                "The server accepted the deletion, but still shows the token as active",
            )),
            (_, None) => Ok(()),
        }
    }
}
