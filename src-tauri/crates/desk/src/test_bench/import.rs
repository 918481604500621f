//! The admin's own records, from a file.

use std::path::PathBuf;
use std::sync::Arc;

use serde::Serialize;
use tgm_formats::printable;
use tgm_formats::records::{self, Choices, Contents, Format, Reading};
use tgm_model::local::{ImportProgress, RecordCount};
use tgm_model::{ClientId, Failure, FailureKind, Resource};

use super::RowProgress;
use super::records::{RecordTotal, known_resource, totals};
use crate::{Desk, blocking};

#[derive(Debug, Serialize, specta::Type)]
pub struct Imported {
    pub added: Vec<RecordTotal>,
    /// Notes for the admin about guesses made while reading the file.
    pub notes: Vec<String>,
}

/// A file as it was when it was opened, so that what is imported is what was previewed.
#[derive(Clone)]
pub struct RecordFile {
    name: String,
    bytes: Arc<Vec<u8>>,
}

#[derive(Debug, Serialize, specta::Type)]
#[non_exhaustive]
pub struct ImportPreview {
    pub reading: Reading,
    /// What an import would add.
    pub totals: Vec<RecordTotal>,
    /// Why the file cannot be imported with these choices.
    pub refusal: Option<Failure>,
}

impl RecordFile {
    pub async fn open(path: PathBuf) -> Result<Self, Failure> {
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let bytes = blocking(move || Ok(Arc::new(records::load(&path)?))).await?;
        Ok(Self { name, bytes })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Reads the whole file and stores nothing.
    pub async fn preview(
        self,
        resource: Option<&str>,
        choices: Choices,
    ) -> Result<ImportPreview, Failure> {
        let resource = resource.map(known_resource).transpose()?;
        blocking(move || {
            let (reading, contents) = self.read(resource, &choices);
            let collections = contents.iter().flat_map(|contents| &contents.collections);
            let counts = collections.map(|each| RecordCount {
                resource: each.resource.singular().to_owned(),
                count: each.records.len() as u64,
            });
            Ok(ImportPreview {
                reading,
                totals: totals(counts.collect()),
                refusal: contents.err(),
            })
        })
        .await
    }

    /// The window keeps a chosen type while another header or separator hides its column, so here
    /// such a type is noted and not refused.
    fn read(
        &self,
        resource: Option<Resource>,
        choices: &Choices,
    ) -> (Reading, Result<Contents, Failure>) {
        let read = |choices| records::read_with(&self.bytes, &self.name, resource, choices);
        let (mut reading, mut contents) = read(choices);
        let mut fitting = choices.clone();
        let is_table = reading.format != Some(Format::Json) && !reading.columns.is_empty();
        let is_gone =
            |name: &String| is_table && reading.columns.iter().all(|column| column.name != *name);
        let gone: Vec<_> = fitting
            .types
            .extract_if(.., |name, _| is_gone(name))
            .collect();
        if !gone.is_empty() {
            (reading, contents) = read(&fitting);
        }
        for (name, _) in gone {
            let name = printable(&name, 40);
            reading.notes.push(format!(
                "The type chosen for '{name}' is not used, as no column has that name now."
            ));
        }
        (reading, contents.map_err(Failure::from))
    }
}

impl Desk {
    /// [`Self::import_file`] with no preview and no choices.
    pub async fn import_records(
        &self,
        tenant: ClientId,
        file: PathBuf,
        resource: Option<&str>,
        report: impl FnMut(RowProgress),
    ) -> Result<Imported, Failure> {
        let file = RecordFile::open(file).await?;
        self.import_file(tenant, file, resource, Choices::default(), report)
            .await
    }

    /// Adds every record or none. `report` hears a total of 0 while the file is being read.
    pub async fn import_file(
        &self,
        tenant: ClientId,
        file: RecordFile,
        resource: Option<&str>,
        choices: Choices,
        mut report: impl FnMut(RowProgress),
    ) -> Result<Imported, Failure> {
        let resource = resource.map(known_resource).transpose()?;
        let client = self.local_client(tenant).await?;
        report(RowProgress { done: 0, total: 0 });
        let (document, total, notes) = blocking(move || {
            let contents = file.read(resource, &choices).1?;
            let document = serde_json::value::to_raw_value(&contents)
                .map_err(|error| Failure::new(FailureKind::Internal, error))?;
            let sizes = contents.collections.iter().map(|each| each.records.len());
            Ok((document, sizes.sum::<usize>() as u64, contents.notes))
        })
        .await?;

        report(RowProgress { done: 0, total });
        let watch = |ImportProgress { done, total }| report(RowProgress { done, total });
        let added = client.import_records_reporting(&document, watch).await;
        let mut added = totals(added.map_err(records::explain_clash)?);
        added.retain(|total| total.count > 0);
        Ok(Imported { added, notes })
    }
}
