//! The data folder and the tenants' files in it. Everything here blocks.

mod lock;
mod transfer;

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use rusqlite::Connection;
use secrecy::{ExposeSecret, SecretSlice};
use tempfile::TempPath;
use tgm_model::{ClientId, FieldError};

pub use lock::FolderLock;

use crate::files::{self, check_name, retry_while_open};
use crate::{Result, StoreError, database};

const TENANTS: &str = "tenants";

/// The key that signs a tenant's admin JWTs.
pub struct JwtKey(SecretSlice<u8>);

impl JwtKey {
    pub(crate) fn read(db: &Connection) -> Result<Self> {
        let key = db.query_row("SELECT jwt_key FROM tenant", [], |row| {
            row.get::<_, Vec<u8>>(0)
        });
        match key.map_err(StoreError::from) {
            Ok(key) => Ok(Self(key.into())),
            Err(StoreError::Internal(_)) => Err(StoreError::Damaged),
            Err(error) => Err(error),
        }
    }

    pub fn expose(&self) -> &[u8] {
        self.0.expose_secret()
    }
}

#[derive(Clone, Debug)]
pub struct DataDir {
    path: PathBuf,
}

impl DataDir {
    /// Opens `path`, else `TGM_DATA_DIR`, else the per-user folder, and makes it private.
    pub fn open(path: Option<PathBuf>) -> Result<Self> {
        let from_environment = || std::env::var_os("TGM_DATA_DIR").filter(|path| !path.is_empty());
        let path = path
            .or_else(|| from_environment().map(PathBuf::from))
            .or_else(|| Some(dirs::data_local_dir()?.join("tgm-tokens")))
            .ok_or(StoreError::NoDataFolder)?;
        let path = absolute(&path)?;
        for folder in [&path, &path.join(TENANTS)] {
            if folder.is_file() {
                let cause = io::Error::other("it is a file, not a folder");
                return Err(StoreError::at(folder)(cause));
            }
            create_private(folder).map_err(StoreError::at(folder))?;
        }
        Ok(Self { path })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Where the tenant's file is, or would be.
    pub fn tenant_path(&self, id: &ClientId) -> PathBuf {
        self.path.join(TENANTS).join(format!("{id}.db"))
    }

    /// [`DataDir::tenant_path`], if this system can have such a file.
    fn possible_tenant_path(&self, id: &ClientId) -> Result<PathBuf> {
        check_name(Path::new(id.as_str()))
            .map_err(|why| FieldError::new("id", format!("cannot be used, because {why}")))?;
        Ok(self.tenant_path(id))
    }

    pub(crate) fn existing_tenant_path(&self, id: &ClientId) -> Result<PathBuf> {
        let path = (self.possible_tenant_path(id)).map_err(|_| StoreError::NoTenant(id.clone()))?;
        match path.try_exists() {
            Ok(true) => Ok(path),
            Ok(false) => Err(StoreError::NoTenant(id.clone())),
            Err(_) => Err(StoreError::Inaccessible),
        }
    }

    /// Sorted.
    pub fn tenants(&self) -> Result<Vec<ClientId>> {
        let mut ids: Vec<ClientId> = (self.file_names()?.iter())
            .filter_map(|name| {
                let stem = name.strip_suffix(".db")?;
                stem.parse()
                    .ok()
                    .filter(|id: &ClientId| id.as_str() == stem)
            })
            .collect();
        ids.sort();
        Ok(ids)
    }

    fn file_names(&self) -> Result<Vec<String>> {
        let folder = self.path.join(TENANTS);
        fs::read_dir(&folder)
            .and_then(|entries| {
                entries
                    .map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()))
                    .collect()
            })
            .map_err(StoreError::at(&folder))
    }

    /// The file appears whole or not at all, so a running server may open it at any moment.
    pub fn create_tenant(&self, id: &ClientId) -> Result<()> {
        let path = self.possible_tenant_path(id)?;
        if path.exists() {
            return Err(StoreError::TenantExists(id.clone()));
        }
        let draft = database::draft_beside(&path)?;
        database::initialise(&draft, &rand::random::<[u8; 32]>())?;
        let file = retry_while_open(|| fs::File::options().write(true).open(&draft));
        file.and_then(|file| file.sync_all())
            .map_err(StoreError::at(&path))?;
        if !path.exists() {
            // Remove a WAL left by a database that was deleted by hand, or SQLite would replay it
            // into this one.
            for suffix in database::SIDE_FILES {
                remove_if_present(&database::beside(&path, suffix))?;
            }
        }
        files::publish(draft, &path, TempPath::persist_noclobber).map_err(|error| {
            match error.kind() {
                ErrorKind::AlreadyExists => StoreError::TenantExists(id.clone()),
                _ => StoreError::at(&path)(error),
            }
        })
    }

    pub fn jwt_key(&self, id: &ClientId) -> Result<JwtKey> {
        JwtKey::read(&database::inspect(&self.existing_tenant_path(id)?)?)
    }
}

fn absolute(path: &Path) -> Result<PathBuf> {
    check_name(path).map_err(StoreError::at(path))?;
    std::path::absolute(path).map_err(StoreError::at(path))
}

fn remove_if_present(path: &Path) -> Result<()> {
    match retry_while_open(|| fs::remove_file(path)) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(StoreError::at(path)(error)),
        _ => Ok(()),
    }
}

#[cfg(unix)]
fn create_private(folder: &Path) -> io::Result<()> {
    use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
    const STICKY: u32 = 0o1000;
    fs::DirBuilder::new()
        .recursive(true)
        .mode(0o700)
        .create(folder)?;
    let mode = fs::metadata(folder)?.permissions().mode();
    if mode & STICKY != 0 {
        return Err(io::Error::other(
            "it is shared between users; name a folder inside it",
        ));
    }
    if mode & 0o077 != 0 {
        fs::set_permissions(folder, fs::Permissions::from_mode(mode & 0o700))?;
    }
    Ok(())
}

#[cfg(not(unix))]
fn create_private(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)
}
