//! The state that all requests share.

use std::sync::Arc;

use parking_lot::RwLock;
use tgm_model::ClientId;
use tokio::sync::watch;

use crate::cors::Origin;
use crate::open_tenants::OpenTenants;

pub(crate) struct App {
    pub tenants: Arc<OpenTenants>,
    pub default_client: RwLock<Option<ClientId>>,
    pub allowed_origins: RwLock<Vec<Origin>>,
    /// In lower case, with no dot at either end.
    pub base_domain: Option<String>,
    /// Its sender is dropped to stop the server.
    pub stop_signal: watch::Receiver<()>,
}

impl App {
    /// Returns when the server is told to stop.
    pub async fn stopping(&self) {
        let _ = self.stop_signal.clone().changed().await;
    }
}
