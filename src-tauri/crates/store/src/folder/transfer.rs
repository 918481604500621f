//! Data into and out of a tenant's file, with no server in between.

use std::io::Write;
use std::path::Path;

use rusqlite::TransactionBehavior;
use tgm_model::local::{ImportProgress, RecordCount, Recording, Routes};
use tgm_model::{ClientId, FieldError};

use super::{DataDir, FolderLock, TENANTS, absolute};
use crate::activity::{self, Call};
use crate::tenant::Batch;
use crate::{Result, StoreError, database, recordings, records, routes};

/// The first schema with routes and recordings. Reading an older file does not migrate it.
const VERSION_WITH_ROUTES: usize = 4;

impl DataDir {
    /// Writes a consistent copy, even while a server is writing to the tenant.
    pub fn backup_tenant(&self, id: &ClientId, destination: &Path) -> Result<()> {
        let db = database::inspect(&self.existing_tenant_path(id)?)?;
        let destination = absolute(destination)?;
        let folder = destination.parent().unwrap_or(&destination);
        let folder = folder.canonicalize().map_err(StoreError::at(folder))?;
        if self.path.join(TENANTS).canonicalize().ok() == Some(folder) {
            return Err(FieldError::new("file", "must be outside the tenants' own folder").into());
        }
        database::publish(database::copy_beside(&db, &destination)?, &destination)
    }

    /// Writes every record as `{"inspections": […], …}`, whether or not a server runs.
    pub fn export_records(&self, id: &ClientId, out: impl Write) -> Result<()> {
        records::export(&database::inspect(&self.existing_tenant_path(id)?)?, out)
    }

    /// Whether or not a server runs.
    pub fn routes(&self, id: &ClientId) -> Result<Routes> {
        let db = database::inspect(&self.existing_tenant_path(id)?)?;
        match database::version(&db)? {
            VERSION_WITH_ROUTES.. => routes::read(&db),
            _ => Ok(Routes::default()),
        }
    }

    /// In the order of their paths, whether or not a server runs.
    pub fn each_recording(
        &self,
        id: &ClientId,
        visit: impl FnMut(Recording) -> Result<()>,
    ) -> Result<()> {
        let db = database::inspect(&self.existing_tenant_path(id)?)?;
        match database::version(&db)? {
            VERSION_WITH_ROUTES.. => recordings::each(&db, visit),
            _ => Ok(()),
        }
    }
}

impl FolderLock {
    /// Imports a document like that of [`DataDir::export_records`], all or nothing. A running
    /// server must be asked over HTTP instead, or its caches would go stale.
    pub fn import_records(
        &self,
        id: &ClientId,
        document: &[u8],
        progress: impl FnMut(ImportProgress),
    ) -> Result<Vec<RecordCount>> {
        let mut db = database::open(&self.dir().existing_tenant_path(id)?)?;
        let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let mut batch = Batch::new(&transaction);
        let call = Call::new("IMPORT".into(), String::new(), "command line".into(), None);
        let counts = records::import(&mut batch, document, call, progress)?;
        activity::append(&transaction, &batch.entries, activity::MAX_REQUEST_ROWS)?;
        transaction.commit()?;
        Ok(counts)
    }
}
