use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::net::SocketAddr;
use std::path::Path;
use std::time::{Duration, Instant};

use super::{DataDir, absolute, remove_if_present};
use crate::files::{retry_while_open, sync_name};
use crate::{Result, StoreError, database};
use tgm_model::ClientId;

const LOCK_FILE: &str = "server.lock";
/// The server's address is not in the lock file, because Windows cannot read a locked file.
const ADDRESS_FILE: &str = "server.address";
/// How long to wait for the lock. Another process may hold it only to look up the address, or may
/// not have written its own address yet.
const PATIENCE: Duration = Duration::from_millis(250);

/// Present while the holder is a command that will soon let go.
const BRIEF_FILE: &str = "server.brief";
const PATIENCE_WITH_BRIEF: Duration = Duration::from_secs(10);

/// The sole right to change the tenants' files. The system releases it if the process dies.
#[derive(Debug)]
pub struct FolderLock {
    dir: DataDir,
    file: File,
}

impl DataDir {
    pub fn lock(&self) -> Result<FolderLock> {
        self.take_lock(|| match self.path.join(BRIEF_FILE).exists() {
            true => PATIENCE_WITH_BRIEF,
            false => PATIENCE,
        })
    }

    /// For one command. [`DataDir::lock`] waits for such a holder to finish.
    pub fn lock_briefly(&self) -> Result<FolderLock> {
        let lock = self.take_lock(|| PATIENCE)?;
        open_private(&self.path.join(BRIEF_FILE))?;
        Ok(lock)
    }

    fn take_lock(&self, patience: impl Fn() -> Duration) -> Result<FolderLock> {
        let path = self.path.join(LOCK_FILE);
        let file = open_private(&path)?;
        let started = Instant::now();
        loop {
            match file.try_lock() {
                Ok(()) => break,
                Err(TryLockError::Error(error)) => return Err(StoreError::at(&path)(error)),
                Err(TryLockError::WouldBlock) if started.elapsed() > patience() => {
                    return Err(StoreError::FolderHeld(self.announced_address()));
                }
                Err(TryLockError::WouldBlock) => std::thread::sleep(PATIENCE / 25),
            }
        }
        remove_if_present(&self.path.join(ADDRESS_FILE))?;
        remove_if_present(&self.path.join(BRIEF_FILE))?;
        let dir = self.clone();
        Ok(FolderLock { dir, file })
    }

    /// The address of the server that holds the folder, if one does.
    pub fn holder_address(&self) -> Option<SocketAddr> {
        let file = File::open(self.path.join(LOCK_FILE)).ok()?;
        match file.try_lock_shared() {
            Err(TryLockError::WouldBlock) => self.announced_address(),
            _ => {
                let _ = file.unlock();
                None
            }
        }
    }

    fn announced_address(&self) -> Option<SocketAddr> {
        let text = fs::read_to_string(self.path.join(ADDRESS_FILE)).ok()?;
        text.strip_suffix('\n')?.parse().ok()
    }
}

impl FolderLock {
    pub fn dir(&self) -> &DataDir {
        &self.dir
    }

    /// Tells other processes where the holder listens.
    pub fn announce(&self, address: SocketAddr) -> Result<()> {
        let path = self.dir.path.join(ADDRESS_FILE);
        writeln!(open_private(&path)?, "{address}").map_err(StoreError::at(&path))
    }

    /// Removes the tenant's file and the copies kept beside it. It must not be open.
    pub fn delete_tenant(&self, id: &ClientId) -> Result<()> {
        let path = self.dir.existing_tenant_path(id)?;
        retry_while_open(|| fs::remove_file(&path)).map_err(StoreError::at(&path))?;
        let prefix = format!("{id}.db");
        for name in self.dir.file_names()? {
            if name.starts_with(&prefix) {
                remove_if_present(&path.with_file_name(name))?;
            }
        }
        sync_name(&path);
        Ok(())
    }

    /// Makes `backup` the tenant's file, and keeps the one it replaces as `ID.db.replaced`.
    /// `close` is called once the backup has proved sound, and must leave the tenant closed.
    pub fn restore_tenant(&self, id: &ClientId, backup: &Path, close: impl FnOnce()) -> Result<()> {
        let path = self.dir.possible_tenant_path(id)?;
        let source = absolute(backup)?;
        fs::metadata(&source).map_err(StoreError::at(backup))?;
        let draft = database::inspect(&source)
            .and_then(|source| {
                super::JwtKey::read(&source)?;
                database::copy_beside(&source, &path)
            })
            .map_err(|error| match error {
                StoreError::Damaged => StoreError::NotABackup(backup.to_owned()),
                other => other,
            })?;
        close();
        let replaced = database::beside(&path, ".replaced");
        for suffix in [""].into_iter().chain(database::SIDE_FILES) {
            let [from, to] = [&path, &replaced].map(|file| database::beside(file, suffix));
            remove_if_present(&to)?;
            if from.exists() {
                retry_while_open(|| fs::rename(&from, &to)).map_err(StoreError::at(&from))?;
            }
        }
        database::publish(draft, &path)
    }
}

impl Drop for FolderLock {
    fn drop(&mut self) {
        let _ = fs::remove_file(self.dir.path.join(ADDRESS_FILE));
        // Unlock explicitly: a child process that is starting may share the descriptor, and would
        // keep the lock.
        let _ = self.file.unlock();
    }
}

fn open_private(path: &Path) -> Result<File> {
    let mut options = File::options();
    options.write(true).create(true).truncate(false);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    retry_while_open(|| options.open(path)).map_err(StoreError::at(path))
}
