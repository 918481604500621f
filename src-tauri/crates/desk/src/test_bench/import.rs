//! The admin's own records, from a file.

use std::path::PathBuf;

use serde::Serialize;
use tgm_formats::records;
use tgm_model::local::ImportProgress;
use tgm_model::{ClientId, Failure, FailureKind};

use super::RowProgress;
use super::records::{RecordTotal, known_resource, totals};
use crate::{Desk, blocking};

#[derive(Debug, Serialize, specta::Type)]
pub struct Imported {
    pub added: Vec<RecordTotal>,
    /// Notes for the admin about guesses made while reading the file.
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

        report(RowProgress { done: 0, total });
        let watch = |ImportProgress { done, total }| report(RowProgress { done, total });
        let added = client.import_records_reporting(&document, watch).await?;
        let mut added = totals(added);
        added.retain(|total| total.count > 0);
        Ok(Imported { added, notes })
    }
}
