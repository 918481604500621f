//! The tenants that requests have named so far.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::SystemTime;

use parking_lot::{Mutex, MutexGuard, RwLock};
use tgm_model::ClientId;
use tgm_store::{Check, DataDir, Pool, StoreError, Tenant};

use crate::simulation::Simulation;

/// A tenant's data, and the settings that last only as long as the server.
pub(crate) struct Site {
    pub id: ClientId,
    pub tenant: Arc<Tenant>,
    pub simulation: Simulation,
}

/// A file's size and time, which change when it is replaced.
type Stamp = Option<(u64, SystemTime)>;

pub(crate) struct Sites {
    dir: DataDir,
    pool: Arc<Pool>,
    open: RwLock<HashMap<ClientId, Arc<Site>>>,
    gate: Mutex<GateState>,
    /// Requests wait for the gate here, so that a flood of them ties up one thread.
    queue: tokio::sync::Mutex<()>,
}

#[derive(Default)]
struct GateState {
    damaged: HashMap<ClientId, Stamp>,
    is_shut: bool,
}

/// While this is held, nobody else opens or closes a tenant.
pub(crate) struct Gate<'a> {
    sites: &'a Sites,
    state: MutexGuard<'a, GateState>,
}

impl Sites {
    pub fn new(dir: DataDir) -> Self {
        Self {
            dir,
            pool: Arc::default(),
            open: RwLock::default(),
            gate: Mutex::default(),
            queue: tokio::sync::Mutex::default(),
        }
    }

    pub async fn get(self: &Arc<Self>, id: &ClientId) -> Result<Arc<Site>, StoreError> {
        if let Some(site) = self.usable(id) {
            return Ok(site);
        }
        let _turn = self.queue.lock().await;
        let (sites, id) = (self.clone(), id.clone());
        tokio::task::spawn_blocking(move || sites.gate().open(id)).await?
    }

    fn usable(&self, id: &ClientId) -> Option<Arc<Site>> {
        let open = self.open.read();
        open.get(id).filter(|site| site.tenant.is_usable()).cloned()
    }

    /// Blocks.
    pub fn gate(&self) -> Gate<'_> {
        Gate {
            sites: self,
            state: self.gate.lock(),
        }
    }

    /// Blocks.
    pub fn close_all(&self) {
        let mut gate = self.gate();
        gate.state.is_shut = true;
        let open = std::mem::take(&mut *self.open.write());
        open.values().for_each(|site| site.tenant.close());
    }
}

impl Gate<'_> {
    /// Closes the tenant, because its file is about to be replaced or removed.
    pub fn forget(&mut self, id: &ClientId) {
        self.close(id);
        self.state.damaged.remove(id);
    }

    /// True if it was open.
    fn close(&self, id: &ClientId) -> bool {
        let site = self.sites.open.write().remove(id);
        site.inspect(|site| site.tenant.close()).is_some()
    }

    fn open(&mut self, id: ClientId) -> Result<Arc<Site>, StoreError> {
        let Sites { dir, pool, .. } = self.sites;
        if self.state.is_shut {
            return Err(StoreError::Closed);
        } else if let Some(site) = self.sites.usable(&id) {
            return Ok(site);
        }
        let showed_damage = self.close(&id);
        let file = std::fs::metadata(dir.tenant_path(&id));
        let stamp = (file.and_then(|file| Ok((file.len(), file.modified()?)))).ok();
        let check = match self.state.damaged.get(&id) {
            Some(known) if *known == stamp => return Err(StoreError::Damaged),
            None if !showed_damage => Check::Usual,
            _ => Check::Whole,
        };
        let tenant = Tenant::open(dir, &id, pool.clone(), check).inspect_err(|error| {
            if matches!(error, StoreError::Damaged) {
                tracing::error!("{id}: {error}");
                self.state.damaged.insert(id.clone(), stamp);
            }
        })?;
        self.state.damaged.remove(&id);
        let site = Arc::new(Site {
            id: id.clone(),
            tenant,
            simulation: Simulation::default(),
        });
        self.sites.open.write().insert(id, site.clone());
        Ok(site)
    }
}
