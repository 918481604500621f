use std::io;
use std::net::SocketAddr;
use std::sync::Arc;

use parking_lot::RwLock;
use tgm_model::local::Forwarding;
use tgm_model::{ClientId, Failure, FailureKind};
use tgm_store::{DataDir, FolderLock, StoreError};
use tokio::sync::watch;
use tokio::task::JoinHandle;

use crate::app::App;
use crate::cors::Origin;
use crate::forwarding::Link;
use crate::net;
use crate::open_tenants::OpenTenants;

#[derive(Clone, Debug)]
pub struct Config {
    pub listen: SocketAddr,
    /// The tenant of a request that names none.
    pub default_client: Option<ClientId>,
    /// `ID.<base domain>` names a tenant, as `ID.localhost` always does.
    pub base_domain: Option<String>,
}

#[derive(Debug, thiserror::Error)]
pub enum StartError {
    #[error("Another program is already listening on {0}")]
    PortTaken(SocketAddr),
    #[error("Could not listen on {address}: {cause}")]
    Listen {
        address: SocketAddr,
        cause: io::Error,
    },
    #[error(transparent)]
    Store(#[from] StoreError),
}

impl From<StartError> for Failure {
    fn from(error: StartError) -> Self {
        match error {
            StartError::Store(error) => error.into(),
            other => Self::new(FailureKind::PortTaken, other),
        }
    }
}

/// A running server. Dropping it stops it too, but only [`Server::stop`] waits for that.
pub struct Server {
    address: SocketAddr,
    pub(crate) app: Arc<App>,
    pub(crate) lock: Arc<FolderLock>,
    /// Dropped to stop.
    running: watch::Sender<()>,
    task: JoinHandle<()>,
}

impl Server {
    /// Answers from the moment it returns. No tenant is opened until a request names it.
    pub async fn start(dir: DataDir, config: Config) -> Result<Self, StartError> {
        let lock = tokio::task::spawn_blocking(move || dir.lock()).await;
        Self::start_with(lock.map_err(StoreError::from)??, config)
    }

    /// [`Server::start`], for a caller that holds the folder already. It needs a Tokio runtime.
    pub fn start_with(lock: FolderLock, config: Config) -> Result<Self, StartError> {
        let tenants = OpenTenants::new(lock.dir().clone());
        Self::listen(lock, config, tenants)
    }

    /// [`Server::start_with`] and [`Server::forward`], so that even the first call is forwarded.
    pub fn start_forwarding(
        lock: FolderLock,
        config: Config,
        tenant: &ClientId,
        link: Link,
    ) -> Result<Self, Failure> {
        Link::check_address(config.listen)?;
        let tenants = OpenTenants::new(lock.dir().clone());
        *tenants.gate().open(tenant.clone())?.link.write() = Some(Arc::new(link));
        Ok(Self::listen(lock, config, tenants)?)
    }

    fn listen(lock: FolderLock, config: Config, tenants: OpenTenants) -> Result<Self, StartError> {
        let lock = Arc::new(lock);
        let (listener, address) = net::bind(config.listen).map_err(|cause| match cause.kind() {
            io::ErrorKind::AddrInUse => StartError::PortTaken(config.listen),
            _ => StartError::Listen {
                address: config.listen,
                cause,
            },
        })?;
        #[cfg(unix)]
        survive_file_size_limit();
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        return_large_blocks();
        lock.announce(net::reachable(address))?;

        let (running, stop_signal) = watch::channel(());
        let app = Arc::new(App {
            tenants: Arc::new(tenants),
            default_client: RwLock::new(config.default_client),
            allowed_origins: RwLock::default(),
            base_domain: (config.base_domain).map(|name| name.trim_matches('.').to_lowercase()),
            stop_signal,
        });
        let task = tokio::spawn({
            let (app, lock) = (app.clone(), lock.clone());
            async move {
                net::serve(listener, &app).await;
                let tenants = app.tenants.clone();
                let _ = tokio::task::spawn_blocking(move || tenants.close_all()).await;
                drop(lock);
            }
        });
        Ok(Self {
            address,
            app,
            lock,
            running,
            task,
        })
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    pub fn set_default_client(&self, client: Option<ClientId>) {
        *self.app.default_client.write() = client;
    }

    /// The web pages that a browser may let call this server. There are none until this is called.
    pub fn set_allowed_origins(&self, origins: Vec<Origin>) {
        *self.app.allowed_origins.write() = origins;
    }

    /// Passes the tenant's data calls on, until `DELETE /_local/forwarding`.
    pub async fn forward(&self, tenant: &ClientId, link: Link) -> Result<(), Failure> {
        Link::check_address(self.address)?;
        *self.app.tenants.get(tenant).await?.link.write() = Some(Arc::new(link));
        Ok(())
    }

    /// Every tenant that forwards, in the order of their ids.
    pub fn forwardings(&self) -> Vec<(ClientId, Forwarding)> {
        self.app.tenants.forwardings()
    }

    /// Finishes the requests under way, writes their audit rows and lets go of the folder.
    pub async fn stop(self) {
        drop(self.running);
        let _ = self.task.await;
    }
}

/// Once glibc has freed one large block, it keeps later ones for the thread that freed them, so
/// each thread that ever built an index would hold on to its size. A fixed threshold stops that.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code, reason = "the setting has no safe wrapper")]
fn return_large_blocks() {
    // SAFETY: this takes two integers, and sets a number under the allocator's own lock.
    unsafe { libc::mallopt(libc::M_MMAP_THRESHOLD, 256 << 10) };
}

/// Handles SIGXFSZ, so that a write past `ulimit -f` fails instead of ending the process. Tokio
/// keeps the handler installed after the listener is dropped.
#[cfg(unix)]
fn survive_file_size_limit() {
    use tokio::signal::unix::{SignalKind, signal};
    let _ = signal(SignalKind::from_raw(libc::SIGXFSZ));
}
