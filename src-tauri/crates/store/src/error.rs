use std::io;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use rusqlite::ErrorCode as Sqlite;
use tgm_model::{ClientId, Failure, FailureKind, FieldError};

#[derive(Clone, Debug, thiserror::Error)]
pub enum StoreError {
    #[error("There is no tenant '{0}'")]
    NoTenant(ClientId),
    #[error("The tenant '{0}' already exists")]
    TenantExists(ClientId),
    #[error("The tenant's file is damaged. It was left untouched: restore a backup of it")]
    Damaged,
    #[error(
        "The tenant's file was written by a newer version of TGM Tokens. It was left untouched: \
         upgrade to open it"
    )]
    TooNew,
    #[error("The tenant was closed while this request was on its way. Try again")]
    Closed,
    #[error("The disk is full, so the tenant's file could not be written")]
    DiskFull,
    #[error(
        "The tenant's file could not be read or written. Check the free space and the file's \
         permissions"
    )]
    Inaccessible,
    #[error("The tenant's file is read-only. Make it writable")]
    ReadOnly,
    #[error("Another program has locked the tenant's file")]
    Locked,
    #[error("{}", held_by(*.0))]
    FolderHeld(Option<SocketAddr>),
    #[error("This user has no data folder. Name one in TGM_DATA_DIR")]
    NoDataFolder,
    #[error("{} is not a tenant backup, or is damaged", .0.display())]
    NotABackup(PathBuf),
    #[error("Could not use {}: {cause}", path.display())]
    File { path: PathBuf, cause: String },
    #[error("No token has this id")]
    NoToken,
    #[error("No record has this id")]
    NoRecord,
    #[error("The token is revoked, and a revoked token cannot be changed")]
    Revoked,
    #[error("The token has expired. Give it a later expiresAt first")]
    Expired,
    #[error(transparent)]
    Invalid(#[from] FieldError),
    #[error("Unexpected storage error: {0}")]
    Internal(String),
}

fn held_by(address: Option<SocketAddr>) -> String {
    match address {
        Some(address) => format!("The server at http://{address} is using this data folder"),
        None => "Another program is using this data folder".to_owned(),
    }
}

impl StoreError {
    /// For `map_err` on an operation on `path`.
    pub(crate) fn at(path: &Path) -> impl Fn(io::Error) -> Self + '_ {
        move |error| Self::File {
            path: path.to_owned(),
            cause: error.to_string(),
        }
    }

    /// True if the request was at fault, and false if the storage was.
    pub(crate) fn is_refusal(&self) -> bool {
        matches!(
            self,
            Self::NoToken | Self::NoRecord | Self::Revoked | Self::Expired | Self::Invalid(_)
        )
    }
}

impl From<rusqlite::Error> for StoreError {
    fn from(error: rusqlite::Error) -> Self {
        match error.sqlite_error_code() {
            Some(Sqlite::DatabaseCorrupt | Sqlite::NotADatabase) => Self::Damaged,
            Some(Sqlite::DiskFull) => Self::DiskFull,
            Some(Sqlite::DatabaseBusy | Sqlite::DatabaseLocked) => Self::Locked,
            Some(Sqlite::ReadOnly) => Self::ReadOnly,
            Some(Sqlite::CannotOpen | Sqlite::PermissionDenied | Sqlite::SystemIoFailure) => {
                Self::Inaccessible
            }
            _ => Self::Internal(error.to_string()),
        }
    }
}

impl From<serde_json::Error> for StoreError {
    fn from(error: serde_json::Error) -> Self {
        Self::Internal(error.to_string())
    }
}

impl From<tokio::task::JoinError> for StoreError {
    fn from(error: tokio::task::JoinError) -> Self {
        Self::Internal(error.to_string())
    }
}

impl From<StoreError> for Failure {
    fn from(error: StoreError) -> Self {
        use StoreError as E;
        let kind = match error {
            E::Invalid(error) => return error.into(),
            E::NotABackup(_) => FailureKind::Invalid,
            E::NoTenant(_) | E::NoToken | E::NoRecord => FailureKind::NotFound,
            E::TenantExists(_) | E::Revoked | E::Expired => FailureKind::Conflict,
            E::Damaged | E::TooNew | E::Closed | E::Locked => FailureKind::TenantUnavailable,
            E::DiskFull | E::Inaccessible | E::ReadOnly | E::NoDataFolder | E::File { .. } => {
                FailureKind::Storage
            }
            E::FolderHeld(_) => FailureKind::FolderHeld,
            E::Internal(_) => FailureKind::Internal,
        };
        Self::new(kind, error)
    }
}
