//! Who can do what, by the last look at a server.

use tgm_model::access::{self, AccessTable};
use tgm_model::{Action, Failure, TokenId};

use crate::{Desk, Target};

impl Desk {
    pub async fn access_table(&self, target: &Target) -> Result<AccessTable, Failure> {
        Ok(access::table(self.some_look(target).await?.plain_tokens()))
    }

    /// The tokens that are counted in one cell of the table.
    pub async fn holders(
        &self,
        target: &Target,
        resource: &str,
        action: Action,
    ) -> Result<Vec<TokenId>, Failure> {
        let seen = self.some_look(target).await?;
        let holders = (seen.plain_tokens()).filter(|token| access::holds(token, resource, action));
        Ok(holders.map(|token| token.id.clone()).collect())
    }
}
