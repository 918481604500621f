use std::sync::Arc;
use std::time::Duration;

use reqwest::Method;
use serde::Serialize;
use serde_json::json;
use serde_json::value::RawValue;
use tgm_model::local::{ImportProgress, PageMeta, Pagination, RecordCount};
use tgm_model::{Failure, Resource};

use crate::Client;
use crate::request::NO_BODY;

/// Millions of records on a slow disk take longer than any other write.
const IMPORT_TIMEOUT: Duration = Duration::from_secs(900);

impl Client {
    pub async fn record_counts(&self) -> Result<Vec<RecordCount>, Failure> {
        self.local_data(&["records", "counts"], &()).await
    }

    /// One page of records, exactly as stored. Looking trips no fault rule and is not audited.
    pub async fn records(
        &self,
        resource: Resource,
        page: u64,
    ) -> Result<(Vec<Box<RawValue>>, Pagination), Failure> {
        let (path, query) = (["records", resource.plural()], json!({ "page": page }));
        let reply = self.read_local::<_, PageMeta>(&path, &query).await?;
        Ok((reply.data, reply.meta.pagination))
    }

    /// Adds all of `{"units": […], …}` or none of it, and tells what was added.
    pub async fn import_records(
        &self,
        document: &impl Serialize,
    ) -> Result<Vec<RecordCount>, Failure> {
        (self.for_import())
            .write_local(Method::POST, "records", Some(document))
            .await
    }

    pub(super) fn for_import(&self) -> Self {
        let mut patient = self.clone();
        Arc::make_mut(&mut patient.destination)
            .transport
            .write_timeout = IMPORT_TIMEOUT;
        patient
    }

    pub(super) async fn import_progress(&self) -> Result<ImportProgress, Failure> {
        self.local_data(&["records", "progress"], &()).await
    }

    /// Removes records, fault rules and the clock's offset, and tells what records there were.
    pub async fn reset(&self) -> Result<Vec<RecordCount>, Failure> {
        self.write_local(Method::POST, "reset", NO_BODY).await
    }
}
