//! Starting and stopping the forwarding of a tenant's data calls.

use serde::{Deserialize, Serialize};
use tgm_model::local::Forwarding;
use tgm_model::{ClientId, Failure, FailureKind, Secret};
use tgm_workflows::Confirmation;

use crate::Desk;

#[derive(Clone, Debug, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct ForwardingWish {
    pub connection_id: String,
    pub allows_writes: bool,
    /// The connection's name, typed for writes on Production.
    pub confirmation: String,
}

#[derive(Debug, Serialize, specta::Type)]
#[non_exhaustive]
pub struct TenantForwarding {
    pub tenant: ClientId,
    #[serde(flatten)]
    pub forwarding: Forwarding,
}

impl Desk {
    pub async fn start_forwarding(
        &self,
        tenant: ClientId,
        wish: ForwardingWish,
        token: Secret,
    ) -> Result<(), Failure> {
        let confirmation = Confirmation::typed(wish.confirmation);
        let link = (self.connections)
            .link(
                &wish.connection_id,
                wish.allows_writes,
                &confirmation,
                token,
            )
            .await?;
        if let Some(server) = &self.server.0.read().await.server {
            return server.forward(&tenant, link).await;
        }
        let address = self.local_address().await?;
        let message = format!(
            "Another program serves this data folder, at {address}, and the real token is not handed \
             to it. Stop that one, or start it as tgmctl serve --forward."
        );
        Err(Failure::new(FailureKind::Conflict, message))
    }

    pub async fn stop_forwarding(&self, tenant: ClientId) -> Result<(), Failure> {
        self.local_client(tenant).await?.stop_forwarding().await
    }

    /// Every tenant that forwards, here or in a `tgmctl serve` that holds the folder.
    pub async fn forwardings(&self) -> Result<Vec<TenantForwarding>, Failure> {
        let own = (self.server.0.read().await.server.as_ref()).map(|server| server.forwardings());
        let is_elsewhere = own.is_none() && self.local_address().await.is_ok();
        let mut all = own.unwrap_or_default();
        if is_elsewhere {
            for tenant in self.tenants().await? {
                // One that cannot be opened forwards nothing, and must not hide the others.
                let asked = async { self.local_client(tenant.clone()).await?.forwarding().await };
                all.extend(asked.await.ok().flatten().map(|one| (tenant, one)));
            }
        }
        let named = |(tenant, forwarding)| TenantForwarding { tenant, forwarding };
        Ok(all.into_iter().map(named).collect())
    }
}
