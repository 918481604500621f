//! One SQLite file for each tenant: migrations, tokens, records, routes, recordings and the audit
//! trail.
//!
//! [`DataDir`] works on the files and blocks. [`Tenant`] is what a server uses: it keeps SQLite off
//! the async runtime, caches reads and commits writes in groups.

mod activity;
mod column;
mod database;
mod error;
pub mod files;
mod folder;
mod recordings;
mod records;
mod routes;
mod tenant;
mod tokens;

/// The released name of [`RequiredPermission`].
pub use activity::RequiredPermission as Need;
pub use activity::{Call, RequiredPermission};
pub use error::StoreError;
pub use folder::{DataDir, FolderLock, JwtKey};
pub use records::{Fields, ListQuery, Listing, Page, Paging, Record, Selection, Sort};
pub use tenant::{Check, Pool, Reader, Tenant};
pub use tokens::{Credential, StoredToken, TokenEdit};

type Result<T, E = StoreError> = std::result::Result<T, E>;
