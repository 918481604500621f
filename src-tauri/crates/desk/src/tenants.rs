use std::path::PathBuf;

use tgm_model::{ClientId, Failure, Jwt};
use tgm_server::Server;
use tgm_store::DataDir;

use crate::{Copied, Desk};

impl Desk {
    pub(crate) async fn tenants(&self) -> Result<Vec<ClientId>, Failure> {
        self.in_folder(DataDir::tenants).await
    }

    /// `id` is as typed.
    pub async fn create_tenant(&self, id: &str) -> Result<ClientId, Failure> {
        let tenant: ClientId = id
            .trim()
            .parse()
            .map_err(|error| Failure::invalid("id", error))?;
        self.in_folder(move |dir| dir.create_tenant(&tenant).map(|_| tenant))
            .await
            .map_err(|failure| failure.beside("id"))
    }

    /// `typed` is what the admin typed to confirm.
    pub async fn delete_tenant(&self, tenant: ClientId, typed: &str) -> Result<(), Failure> {
        if typed.trim() != tenant.as_str() {
            return Err(Failure::invalid("id", format!("Type {tenant} to confirm")));
        }
        let was_default = self
            .settings
            .read(|settings| settings.default_client.as_ref() == Some(&tenant));
        self.with_server(move |dir, server| tgm_server::delete_tenant(dir, server, &tenant))
            .await?;
        if was_default {
            self.set_default_client(None).await?;
        }
        Ok(())
    }

    pub async fn back_up_tenant(&self, tenant: ClientId, file: PathBuf) -> Result<(), Failure> {
        self.in_folder(move |dir| dir.backup_tenant(&tenant, &file))
            .await
    }

    pub async fn restore_tenant(&self, tenant: ClientId, file: PathBuf) -> Result<(), Failure> {
        self.with_server(move |dir, server| {
            tgm_server::restore_tenant(dir, server, &tenant, &file).map(drop)
        })
        .await
    }

    /// The JWT goes straight to the clipboard, and never to the window.
    pub async fn copy_admin_jwt(&self, tenant: &ClientId) -> Result<Copied, Failure> {
        self.clipboard
            .copy_secret(self.admin_jwt(tenant).await?.expose())
            .await
    }

    pub(crate) async fn admin_jwt(&self, tenant: &ClientId) -> Result<Jwt, Failure> {
        let tenant = tenant.clone();
        self.in_folder(move |dir| tgm_server::admin_jwt(dir, &tenant))
            .await
    }

    /// The server can neither start nor stop while `work` runs.
    async fn with_server<E: Into<Failure>>(
        &self,
        work: impl FnOnce(&DataDir, Option<&Server>) -> Result<(), E> + Send + 'static,
    ) -> Result<(), Failure> {
        let slot = self.server.0.clone().read_owned().await;
        self.in_folder(move |dir| work(dir, slot.server.as_ref()))
            .await
    }
}
