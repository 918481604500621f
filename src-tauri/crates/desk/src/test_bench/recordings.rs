//! Browsing, deleting, importing and exporting a tenant's recordings.

use std::io::{self, Write};
use std::path::PathBuf;

use serde::Serialize;
use tgm_formats::har;
use tgm_model::local::{
    Pagination, RecordingRow, RecordingSpace, RecordingsImported, RecordingsQuery,
};
use tgm_model::{ClientId, Failure};
use tgm_store::{DataDir, StoreError};

use super::exact_json::for_display;
use crate::{Desk, blocking, write_whole};

#[derive(Debug, Serialize, specta::Type)]
#[non_exhaustive]
pub struct RecordingPage {
    pub rows: Vec<RecordingRow>,
    pub pagination: Pagination,
    pub space: RecordingSpace,
}

#[derive(Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct RecordingView {
    /// `None` if it is not text.
    pub body: Option<String>,
    pub is_cut_short: bool,
}

/// Writes a tenant's recordings as HAR, whether or not a server runs.
pub fn write_recordings(
    dir: &DataDir,
    tenant: &ClientId,
    out: impl Write,
) -> Result<(), StoreError> {
    let failed = |error: io::Error| StoreError::File {
        path: "the output".into(),
        cause: error.to_string(),
    };
    let mut archive = har::Writer::start(io::BufWriter::new(out)).map_err(failed)?;
    dir.each_recording(tenant, |recording| archive.add(&recording).map_err(failed))?;
    archive.finish().map_err(failed)
}

impl Desk {
    pub async fn recordings(
        &self,
        tenant: ClientId,
        search: String,
        page: u64,
    ) -> Result<RecordingPage, Failure> {
        let query = RecordingsQuery {
            search: Some(search).filter(|search| !search.is_empty()),
            page: Some(page),
        };
        let (rows, meta) = self.local_client(tenant).await?.recordings(&query).await?;
        Ok(RecordingPage {
            rows,
            pagination: meta.pagination,
            space: meta.space,
        })
    }

    pub async fn recording(&self, tenant: ClientId, id: u32) -> Result<RecordingView, Failure> {
        let recorded = self.local_client(tenant).await?.recorded_body(id).await?;
        blocking(move || {
            let (body, is_cut_short) = recorded.text.as_deref().map(for_display).unzip();
            let is_cut_short = is_cut_short.unwrap_or_default();
            Ok(RecordingView { body, is_cut_short })
        })
        .await
    }

    /// With no `id`, all of them.
    pub async fn delete_recordings(
        &self,
        tenant: ClientId,
        id: Option<u32>,
    ) -> Result<(), Failure> {
        self.local_client(tenant).await?.delete_recordings(id).await
    }

    pub async fn import_recordings(
        &self,
        tenant: ClientId,
        file: PathBuf,
    ) -> Result<RecordingsImported, Failure> {
        let client = self.local_client(tenant).await?;
        let archive = blocking(move || Ok(har::load(&file)?)).await?;
        client.import_recordings(&archive).await
    }

    pub async fn export_recordings(&self, tenant: ClientId, file: PathBuf) -> Result<(), Failure> {
        self.in_folder(move |dir| {
            write_whole(&file, |out| {
                write_recordings(dir, &tenant, out).map_err(io::Error::other)
            })
        })
        .await
    }
}
