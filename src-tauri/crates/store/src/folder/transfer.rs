//! Data into and out of a tenant's file, with no server in between.

use std::io::Write;
use std::path::Path;

use rusqlite::TransactionBehavior;
use tgm_model::local::{ImportProgress, RecordCount};
use tgm_model::{ClientId, FieldError};

use super::{DataDir, FolderLock, TENANTS, absolute};
use crate::activity::{self, Call};
use crate::tenant::Batch;
use crate::{Result, StoreError, database, records};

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
