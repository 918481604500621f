//! Test connection: trying settings that need not be saved.

use serde::Serialize;
use tgm_client::{Client, Waypoint};
use tgm_model::{Failure, FailureKind};

use super::session::{build_client, verify};
use super::{ConnectionSettings, Connections, NetworkEdit};

/// The result of a connection test that passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub enum Reach {
    AsksForSignIn,
    ListsTokens,
}

/// It has either a `reach` or a `failure`, and in both cases the way that the call took.
#[derive(Clone, Debug, PartialEq, Serialize, specta::Type)]
#[non_exhaustive]
pub struct ConnectionTest {
    pub reach: Option<Reach>,
    pub failure: Option<Failure>,
    pub way: Vec<Waypoint>,
}

impl Connections {
    /// Tries settings that need not be saved, with the proxy and certificate of connection `id`.
    /// Its JWT goes along only if they lead to its server.
    pub async fn test(
        &self,
        id: Option<&str>,
        settings: &ConnectionSettings,
    ) -> Result<Reach, Failure> {
        let client = self.trial_client(id, settings, None).await?;
        self.reach(client, id, settings).await
    }

    /// [`Connections::test`], perhaps with another proxy or certificate. An error means that no
    /// call was made.
    pub async fn trace(
        &self,
        id: Option<&str>,
        settings: &ConnectionSettings,
        edit: Option<&NetworkEdit>,
    ) -> Result<ConnectionTest, Failure> {
        let client = self.trial_client(id, settings, edit).await?;
        let outcome = self.reach(client.clone(), id, settings).await;
        Ok(ConnectionTest {
            reach: outcome.as_ref().ok().copied(),
            failure: outcome.err(),
            way: client.way(),
        })
    }

    async fn trial_client(
        &self,
        id: Option<&str>,
        settings: &ConnectionSettings,
        edit: Option<&NetworkEdit>,
    ) -> Result<Client, Failure> {
        let (endpoint, saved) = (settings.endpoint()?, self.network_record(id)?);
        let network = match edit {
            Some(edit) => self.edited(&saved, edit).await?.network,
            None => self.saved_network(&saved).await?,
        };
        build_client(endpoint, network).await
    }

    async fn reach(
        &self,
        client: Client,
        id: Option<&str>,
        settings: &ConnectionSettings,
    ) -> Result<Reach, Failure> {
        let jwt = match id {
            Some(id) => {
                let (record, held) = self.held(id).await?;
                (held.jwt()).filter(|_| record.settings.server() == settings.server())
            }
            None => None,
        };
        let Some(jwt) = jwt else {
            return match client.check_access().await {
                Ok(()) => Ok(Reach::ListsTokens),
                // Spring answers 403 to a caller with no credential.
                Err(refusal) => match refusal.kind {
                    FailureKind::SignInRequired | FailureKind::Forbidden => {
                        Ok(Reach::AsksForSignIn)
                    }
                    _ => Err(refusal),
                },
            };
        };
        verify(client, settings, &jwt).await?;
        Ok(Reach::ListsTokens)
    }
}
