use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Counts the open connections, to decide which may stay open after a reply.
///
/// Idle connections are never closed to make room, because that races with the client's next
/// request. Instead, once three quarters of the limit are in use, replies say `Connection: close`.
pub(super) struct ConnectionLimit {
    open: Arc<AtomicUsize>,
    most_kept_alive: usize,
}

/// Counts as one open connection until it is dropped.
pub(super) struct CountedConnection {
    open: Arc<AtomicUsize>,
    most_kept_alive: usize,
}

impl ConnectionLimit {
    pub fn new(limit: usize) -> Self {
        Self {
            open: Arc::default(),
            most_kept_alive: limit * 3 / 4,
        }
    }

    pub fn count_one(&self) -> CountedConnection {
        self.open.fetch_add(1, Ordering::Relaxed);
        CountedConnection {
            open: self.open.clone(),
            most_kept_alive: self.most_kept_alive,
        }
    }
}

impl CountedConnection {
    pub fn may_be_kept_alive(&self) -> bool {
        self.open.load(Ordering::Relaxed) <= self.most_kept_alive
    }
}

impl Drop for CountedConnection {
    fn drop(&mut self) {
        self.open.fetch_sub(1, Ordering::Relaxed);
    }
}
