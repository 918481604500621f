use std::collections::VecDeque;
use std::sync::Arc;

use parking_lot::Mutex;
use rusqlite::Connection;
use tokio::sync::Semaphore;

use super::Caches;

const IDLE: usize = 24;
const READERS: usize = 8;
const WRITERS: usize = 8;

/// The connections of all tenants, so that open files and memory do not grow with their number.
pub struct Pool {
    /// Least recently used first. The `Caches` pointer tells which tenant a connection belongs to.
    idle: Mutex<VecDeque<(Arc<Caches>, Connection)>>,
    pub(super) readers: Arc<Semaphore>,
    pub(super) writers: Semaphore,
}

impl Default for Pool {
    fn default() -> Self {
        Self {
            idle: Mutex::default(),
            readers: Arc::new(Semaphore::new(READERS)),
            writers: Semaphore::new(WRITERS),
        }
    }
}

impl Pool {
    /// The most file descriptors in use: a connection holds its file, the log and the log's index.
    pub const MAX_DESCRIPTORS: usize = (IDLE + READERS + WRITERS + 2) * 3;

    pub(super) fn take(&self, owner: &Arc<Caches>) -> Option<Connection> {
        let mut idle = self.idle.lock();
        let position = idle.iter().rposition(|(of, _)| Arc::ptr_eq(of, owner))?;
        idle.remove(position).map(|(_, db)| db)
    }

    pub(super) fn put(&self, owner: &Arc<Caches>, db: Connection) {
        let mut idle = self.idle.lock();
        idle.push_back((owner.clone(), db));
        let evicted = (idle.len() > IDLE).then(|| idle.pop_front()).flatten();
        let has_another = |of| idle.iter().any(|(other, _)| Arc::ptr_eq(of, other));
        let was_last = evicted.as_ref().is_some_and(|(of, _)| !has_another(of));
        // Release the lock before the evicted connection closes, since closing may write to the
        // disk.
        drop(idle);
        if let Some((caches, _db)) = evicted.filter(|_| was_last) {
            caches.clear();
        }
    }
}
