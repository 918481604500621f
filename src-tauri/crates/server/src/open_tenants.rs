//! Opens each tenant on its first request, and keeps it open.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::SystemTime;

use parking_lot::{Mutex, MutexGuard, RwLock};
use tgm_model::ClientId;
use tgm_model::local::Forwarding;
use tgm_store::{Check, DataDir, Pool, StoreError, Tenant};

use crate::forwarding::Link;
use crate::simulation::Simulation;

/// A tenant's data, and the settings that last only as long as the server.
pub(crate) struct OpenTenant {
    pub id: ClientId,
    pub store: Arc<Tenant>,
    pub simulation: Simulation,
    pub link: RwLock<Option<Arc<Link>>>,
}

impl OpenTenant {
    pub fn forwarding(&self) -> Option<Forwarding> {
        (self.link.read().as_ref()).map(|link| Forwarding {
            problem: link.problem.lock().clone(),
            ..link.forwarding.clone()
        })
    }

    /// An idle connection may keep a closed tenant in memory, but not its real token.
    fn close(&self) {
        *self.link.write() = None;
        self.store.close();
    }
}

/// A file's size and time, which change when it is replaced.
type FileStamp = Option<(u64, SystemTime)>;

pub(crate) struct OpenTenants {
    dir: DataDir,
    pool: Arc<Pool>,
    open: RwLock<HashMap<ClientId, Arc<OpenTenant>>>,
    gate: Mutex<GateState>,
    /// Requests wait here before they take `gate`, so that many of them block only one thread.
    queue: tokio::sync::Mutex<()>,
}

#[derive(Default)]
struct GateState {
    damaged: HashMap<ClientId, FileStamp>,
    is_shut: bool,
}

/// The lock on opening and closing tenants.
pub(crate) struct Gate<'a> {
    tenants: &'a OpenTenants,
    state: MutexGuard<'a, GateState>,
}

impl OpenTenants {
    pub fn new(dir: DataDir) -> Self {
        Self {
            dir,
            pool: Arc::default(),
            open: RwLock::default(),
            gate: Mutex::default(),
            queue: tokio::sync::Mutex::default(),
        }
    }

    pub async fn get(self: &Arc<Self>, id: &ClientId) -> Result<Arc<OpenTenant>, StoreError> {
        if let Some(tenant) = self.usable(id) {
            return Ok(tenant);
        }
        let _turn = self.queue.lock().await;
        let (tenants, id) = (self.clone(), id.clone());
        tokio::task::spawn_blocking(move || tenants.gate().open(id)).await?
    }

    fn usable(&self, id: &ClientId) -> Option<Arc<OpenTenant>> {
        let open = self.open.read();
        open.get(id)
            .filter(|tenant| tenant.store.is_usable())
            .cloned()
    }

    pub fn forwardings(&self) -> Vec<(ClientId, Forwarding)> {
        let mut all: Vec<_> = (self.open.read().values())
            .filter_map(|tenant| Some((tenant.id.clone(), tenant.forwarding()?)))
            .collect();
        all.sort_by(|one, other| one.0.as_str().cmp(other.0.as_str()));
        all
    }

    /// Blocks.
    pub fn gate(&self) -> Gate<'_> {
        Gate {
            tenants: self,
            state: self.gate.lock(),
        }
    }

    /// Blocks.
    pub fn close_all(&self) {
        let mut gate = self.gate();
        gate.state.is_shut = true;
        let open = std::mem::take(&mut *self.open.write());
        open.values().for_each(|tenant| tenant.close());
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
        let tenant = self.tenants.open.write().remove(id);
        tenant.inspect(|tenant| tenant.close()).is_some()
    }

    pub fn open(&mut self, id: ClientId) -> Result<Arc<OpenTenant>, StoreError> {
        let OpenTenants { dir, pool, .. } = self.tenants;
        if self.state.is_shut {
            return Err(StoreError::Closed);
        } else if let Some(tenant) = self.tenants.usable(&id) {
            return Ok(tenant);
        }
        let showed_damage = self.close(&id);
        let file = std::fs::metadata(dir.tenant_path(&id));
        let stamp = (file.and_then(|file| Ok((file.len(), file.modified()?)))).ok();
        let check = match self.state.damaged.get(&id) {
            Some(known) if *known == stamp => return Err(StoreError::Damaged),
            None if !showed_damage => Check::Usual,
            _ => Check::Whole,
        };
        let store = Tenant::open(dir, &id, pool.clone(), check).inspect_err(|error| {
            if matches!(error, StoreError::Damaged) {
                tracing::error!("{id}: {error}");
                self.state.damaged.insert(id.clone(), stamp);
            }
        })?;
        self.state.damaged.remove(&id);
        let tenant = Arc::new(OpenTenant {
            id: id.clone(),
            store,
            simulation: Simulation::default(),
            link: RwLock::default(),
        });
        self.tenants.open.write().insert(id, tenant.clone());
        Ok(tenant)
    }
}
