//! The admin's own records, from a file.

use std::path::PathBuf;
use std::pin::pin;
use std::time::Duration;

use serde::Serialize;
use tgm_formats::records;
use tgm_model::{ClientId, Failure, FailureKind};

use super::RowProgress;
use super::records::{RecordTotal, known_resource, totals};
use crate::{Desk, blocking};

const REPORT_EVERY: Duration = Duration::from_millis(100);

#[derive(Debug, Serialize, specta::Type)]
pub struct Imported {
    pub added: Vec<RecordTotal>,
    /// What the reader decided that the admin may not expect.
    pub notes: Vec<String>,
}

impl Desk {
    /// Adds every record or none. `report` hears a total of 0 while the file is being read.
    pub async fn import_records(
        &self,
        tenant: ClientId,
        file: PathBuf,
        resource: Option<&str>,
        mut report: impl FnMut(RowProgress),
    ) -> Result<Imported, Failure> {
        let resource = resource.map(known_resource).transpose()?;
        let client = self.local_client(tenant).await?;
        report(RowProgress { done: 0, total: 0 });
        let (document, total, notes) = blocking(move || {
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            let contents = records::read(&records::load(&file)?, &name, resource)?;
            let document = serde_json::value::to_raw_value(&contents)
                .map_err(|error| Failure::new(FailureKind::Internal, error))?;
            let sizes = contents.collections.iter().map(|each| each.records.len());
            Ok((document, sizes.sum::<usize>() as u64, contents.notes))
        })
        .await?;

        let mut import = pin!(client.import_records(&document));
        let mut done = 0;
        let added = loop {
            report(RowProgress { done, total });
            if let Ok(outcome) = tokio::time::timeout(REPORT_EVERY, &mut import).await {
                break outcome?;
            }
            // The server says 0 both before it starts to write and once it has finished.
            if let Ok(progress) = client.import_progress().await {
                done = progress.done.clamp(done, total);
            }
        };
        let mut added = totals(added);
        added.retain(|total| total.count > 0);
        Ok(Imported { added, notes })
    }
}
