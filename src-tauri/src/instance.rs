//! One window for each data folder.

use std::fs::{File, TryLockError};
use std::path::Path;

use sha2::{Digest, Sha256};

/// The name under which a second launch on the same folder finds the first and raises its window.
pub fn identifier(app: &str, data_dir: &Path) -> String {
    let dir = data_dir
        .canonicalize()
        .unwrap_or_else(|_| data_dir.to_owned());
    let digest = Sha256::digest(dir.as_os_str().as_encoded_bytes());
    format!("{app}.d{}", hex::encode(&digest[..8]))
}

/// Keeps a second window out where that launch cannot reach the first, as without a session bus.
pub fn lock(data_dir: &Path) -> Result<File, String> {
    let path = data_dir.join("window.lock");
    let file = File::create(&path).map_err(|error| format!("{}: {error}", path.display()))?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => {
            Err(format!("it is already open on {}", data_dir.display()))
        }
        Err(TryLockError::Error(error)) => Err(format!("{}: {error}", path.display())),
    }
}
