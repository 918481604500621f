//! An open tenant: async reads, queued writes and caches over its database.

mod cache;
mod pool;
mod writer;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use bytes::Bytes;
use parking_lot::{Mutex, RwLock};
use rusqlite::Connection;
use tgm_model::local::ImportProgress;
use tgm_model::{ClientId, Resource};
use tokio::sync::Semaphore;

pub(crate) use cache::Caches;
pub use pool::Pool;
pub(crate) use writer::{Batch, Durability};

use crate::records::Indexes;
use crate::routes::RouteTable;
use crate::{DataDir, JwtKey, Result, StoreError, database, recordings};

/// Concurrent reads for each tenant, limited so that one tenant cannot take the whole pool.
const READERS: usize = 3;
/// A larger file is not checked for damage on opening, which would delay its first request.
const LARGEST_FILE_CHECKED: u64 = 32 * 1024 * 1024;

/// How hard to look for damage on opening.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    Usual,
    /// Every page, whatever the size: for a file that has shown damage before.
    Whole,
}

/// Holds no file open itself: it borrows connections from the [`Pool`].
pub struct Tenant {
    path: PathBuf,
    jwt_key: JwtKey,
    pool: Arc<Pool>,
    pub(crate) caches: Arc<Caches>,
    queue: writer::Queue,
    readers: Arc<Semaphore>,
    /// One fewer than `readers`, so that lists that wait for an index hold up nothing else.
    pub(crate) index_readers: Arc<Semaphore>,
    /// Whether the file may be used. Held for reading by each use, so closing waits for them.
    is_open: RwLock<bool>,
    is_closing: AtomicBool,
    is_damaged: AtomicBool,
    pub(crate) import_progress: Arc<Mutex<ImportProgress>>,
    pub(crate) routes: RouteTable,
    pub(crate) may_have_recordings: AtomicBool,
}

/// One consistent view of a tenant's data.
pub struct Reader<'a> {
    pub(crate) db: &'a Connection,
    pub(crate) indexes: Option<&'a Indexes>,
}

impl Tenant {
    /// Blocks. A damaged or newer file is refused and left as it is.
    pub fn open(dir: &DataDir, id: &ClientId, pool: Arc<Pool>, check: Check) -> Result<Arc<Self>> {
        let path = dir.existing_tenant_path(id)?;
        let inspected = database::inspect(&path)?;
        let size = std::fs::metadata(&path).map_or(0, |file| file.len());
        if check == Check::Whole || size <= LARGEST_FILE_CHECKED {
            database::check(&inspected)?;
        }
        let jwt_key = JwtKey::read(&inspected)?;
        let db = database::open(&path)?;
        let (routes, recorded) = (RouteTable::load(&db)?, recordings::space(&db)?);
        let caches = Arc::default();
        pool.put(&caches, db);
        Ok(Arc::new(Self {
            path,
            jwt_key,
            pool,
            caches,
            queue: writer::Queue::default(),
            readers: Arc::new(Semaphore::new(READERS)),
            index_readers: Arc::new(Semaphore::new(READERS - 1)),
            is_open: RwLock::new(true),
            is_closing: AtomicBool::new(false),
            is_damaged: AtomicBool::new(false),
            import_progress: Arc::default(),
            routes,
            may_have_recordings: AtomicBool::new(recorded.count > 0),
        }))
    }

    pub fn jwt_key(&self) -> &JwtKey {
        &self.jwt_key
    }

    /// False once it is closed or has shown damage. It must then be closed and opened anew.
    pub fn is_usable(&self) -> bool {
        !self.is_closing.load(Ordering::Acquire) && !self.is_damaged.load(Ordering::Acquire)
    }

    /// Blocks until what is queued is written and the file is let go.
    pub fn close(&self) {
        self.is_closing.store(true, Ordering::Release);
        let mut is_open = self.is_open.write();
        self.commit_queued(*is_open);
        *is_open = false;
        self.release_connections();
    }

    /// Runs `query` off the async runtime.
    pub async fn read<T: Send + 'static>(
        self: &Arc<Self>,
        query: impl FnOnce(&Reader<'_>) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let turn = (
            self.readers.clone().acquire_owned().await,
            self.pool.readers.clone().acquire_owned().await,
        );
        let tenant = self.clone();
        tokio::task::spawn_blocking(move || {
            let _turn = turn;
            let is_open = tenant.is_open.read();
            tenant.with_connection(*is_open, |db| {
                let snapshot = db.transaction()?;
                query(&Reader {
                    db: &snapshot,
                    indexes: Some(&tenant.caches.indexes),
                })
            })
        })
        .await?
    }

    /// Like [`Tenant::read`], and sees the audit rows of every request answered so far. If they
    /// cannot be written, what is already there can still be read.
    pub async fn read_flushed<T: Send + 'static>(
        self: &Arc<Self>,
        query: impl FnOnce(&Reader<'_>) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let _ = self.flush().await;
        self.read(query).await
    }

    /// What [`Tenant::render`] made for `key`, if its resource has not changed since.
    pub fn rendered(&self, key: &str) -> Option<Bytes> {
        self.caches.replies.get(key).map(|(_, reply)| reply)
    }

    /// Like [`Tenant::read`], for a reply that depends on the records of `resource` alone.
    pub async fn render(
        self: &Arc<Self>,
        resource: Resource,
        key: &str,
        render: impl FnOnce(&Reader<'_>) -> Result<Bytes> + Send + 'static,
    ) -> Result<Bytes> {
        let (caches, key) = (self.caches.clone(), key.to_owned());
        let ticket = caches.replies.ticket();
        self.read(move |reader| {
            let reply = render(reader)?;
            caches.keep_reply(ticket, resource, key, &reply);
            Ok(reply)
        })
        .await
    }

    /// Moves the write-ahead log into the file and empties it, unless a long read is in the way.
    pub(crate) async fn empty_log(self: &Arc<Self>) -> Result<()> {
        let tenant = self.clone();
        tokio::task::spawn_blocking(move || {
            let is_open = tenant.is_open.read();
            tenant.with_connection(*is_open, |db| database::empty_log(db))
        })
        .await?
    }

    fn with_connection<T>(
        &self,
        is_open: bool,
        work: impl FnOnce(&mut Connection) -> Result<T>,
    ) -> Result<T> {
        if self.is_damaged.load(Ordering::Acquire) {
            return Err(StoreError::Damaged);
        } else if !is_open {
            return Err(StoreError::Closed);
        }
        let pooled = self.pool.take(&self.caches);
        let result = (pooled.map_or_else(|| database::open(&self.path), Ok)).and_then(|mut db| {
            let result = work(&mut db);
            self.pool.put(&self.caches, db);
            result
        });
        // Keep the connections when the disk is full or failing. A new one could not even read, and
        // would replay from the WAL a change whose sync had failed.
        if let Err(error) = &result
            && !error.is_refusal()
            && !matches!(error, StoreError::DiskFull | StoreError::Inaccessible)
        {
            if matches!(error, StoreError::Damaged | StoreError::TooNew) {
                self.is_damaged.store(true, Ordering::Release);
            }
            // Reconnect, because a connection that found the file read-only never checks again.
            self.release_connections();
        }
        result
    }

    fn release_connections(&self) {
        while let Some(db) = self.pool.take(&self.caches) {
            let _ = database::leave_untouched(&db, self.is_damaged.load(Ordering::Acquire));
        }
        self.caches.clear();
    }
}
