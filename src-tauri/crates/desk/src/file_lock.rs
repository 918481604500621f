//! Locks between processes. The system releases one when its holder dies.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use tgm_store::files::retry_while_open;

const RETRY_AFTER: Duration = Duration::from_millis(2);

pub(crate) struct FileLock(File);

impl FileLock {
    /// `None` if another holder keeps it for longer than `patience`. Blocking.
    pub(crate) fn exclusive(path: &Path, patience: Duration) -> io::Result<Option<Self>> {
        let (file, started) = (open(path)?, Instant::now());
        loop {
            match file.try_lock() {
                Ok(()) => return Ok(Some(Self(file))),
                Err(TryLockError::Error(error)) => return Err(error),
                Err(TryLockError::WouldBlock) if started.elapsed() >= patience => return Ok(None),
                Err(TryLockError::WouldBlock) => std::thread::sleep(RETRY_AFTER),
            }
        }
    }

    /// Blocks for as long as someone holds it exclusively.
    pub(crate) fn shared(path: &Path) -> io::Result<Self> {
        let file = open(path)?;
        file.lock_shared().map(|()| Self(file))
    }

    /// If this process is killed, the lock then lasts for as long as any that it started.
    pub(crate) fn share_with_children(&self) {
        #[cfg(unix)]
        let _ = rustix::io::fcntl_setfd(&self.0, rustix::io::FdFlags::empty());
    }

    pub(crate) fn is_held(path: &Path) -> bool {
        path.exists() && matches!(Self::exclusive(path, Duration::ZERO), Ok(None))
    }
}

impl Drop for FileLock {
    fn drop(&mut self) {
        // A child process that is starting may share the descriptor, and would keep the lock.
        let _ = self.0.unlock();
    }
}

fn open(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    options.read(true).write(true).create(true).truncate(false);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    retry_while_open(|| options.open(path))
}
