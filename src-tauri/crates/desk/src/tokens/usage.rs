//! First steps with a new token: code to start from, and a trial read.

use serde::Serialize;
use tgm_client::Trial;
use tgm_model::snippet::{self, Address, Snippet};
use tgm_model::{Action, Failure, Secret, Token};

use crate::{Desk, Target};

#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct Usage {
    pub snippets: Vec<Snippet>,
    /// False for a token that may only write: a trial never changes anything.
    pub can_try: bool,
}

impl Desk {
    pub async fn usage(&self, target: &Target, token: &Token) -> Result<Usage, Failure> {
        let client = self.client(target).await?;
        let ca_file = match target {
            Target::Local { .. } => None,
            Target::Remote { id } => self.connections.ca_file(id)?,
        };
        let address = Address {
            base_url: &client.base_url(),
            headers: &client.scope_headers(),
            ca_file: ca_file.as_deref(),
        };
        Ok(Usage {
            snippets: snippet::snippets(token, &address),
            can_try: snippet::first_use(token).0 == Action::Read,
        })
    }

    pub async fn try_token(
        &self,
        target: &Target,
        token: &Token,
        secret: &Secret,
    ) -> Result<Trial, Failure> {
        let (_, resource) = snippet::first_use(token);
        self.client(target).await?.try_read(secret, &resource).await
    }
}
