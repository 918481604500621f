//! Test connection: trying settings that need not be saved.

use serde::Serialize;
use tgm_client::{Client, Sandbox, Waypoint};
use tgm_model::{Failure, FailureKind, Jwt};

use super::session::{build_client, expired_at, verify};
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
        let (client, jwt) = self.trial(id, settings, None).await?;
        reach(client, settings, jwt).await
    }

    /// [`Connections::test`], perhaps with another proxy or certificate. An error means that no
    /// call was made.
    pub async fn trace(
        &self,
        id: Option<&str>,
        settings: &ConnectionSettings,
        edit: Option<&NetworkEdit>,
    ) -> Result<ConnectionTest, Failure> {
        let (client, jwt) = self.trial(id, settings, edit).await?;
        let outcome = reach(client.clone(), settings, jwt).await;
        Ok(ConnectionTest {
            reach: outcome.as_ref().ok().copied(),
            failure: outcome.err(),
            way: client.way(),
        })
    }

    /// The sandboxes of the server that the settings lead to. As in a test, the JWT goes along only
    /// if that is the server of connection `id`.
    pub async fn sandboxes(
        &self,
        id: Option<&str>,
        settings: &ConnectionSettings,
        edit: Option<&NetworkEdit>,
    ) -> Result<Vec<Sandbox>, Failure> {
        let client = match self.trial(id, settings, edit).await? {
            (client, Some(jwt)) if expired_at(&jwt).is_none() => client.with_jwt(jwt),
            (client, _) => client,
        };
        client.sandboxes().await
    }

    /// A client for the settings, and the JWT that may go with it.
    async fn trial(
        &self,
        id: Option<&str>,
        settings: &ConnectionSettings,
        edit: Option<&NetworkEdit>,
    ) -> Result<(Client, Option<Jwt>), Failure> {
        let (endpoint, saved) = (settings.endpoint()?, self.network_record(id)?);
        let (network, tried) = match edit {
            Some(edit) => {
                let edited = self.edited(&saved, edit).await?;
                (edited.network, edited.record)
            }
            None => (self.saved_network(&saved).await?, saved),
        };
        let client = build_client(endpoint, network).await?;
        let Some(id) = id else {
            return Ok((client, None));
        };
        let (record, held) = self.held(id).await?;
        let is_same_server = record.server() == tried.settings.server(settings);
        Ok((client, held.jwt().filter(|_| is_same_server)))
    }
}

async fn reach(
    client: Client,
    settings: &ConnectionSettings,
    jwt: Option<Jwt>,
) -> Result<Reach, Failure> {
    let Some(jwt) = jwt else {
        return match client.check_access().await {
            Ok(()) => Ok(Reach::ListsTokens),
            // Spring answers 403 to a caller with no credential.
            Err(refusal) => match refusal.kind {
                FailureKind::SignInRequired | FailureKind::Forbidden => Ok(Reach::AsksForSignIn),
                _ => Err(refusal),
            },
        };
    };
    verify(client, settings, &jwt).await?;
    Ok(Reach::ListsTokens)
}
