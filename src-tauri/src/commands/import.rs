//! Importing records: choose a file, preview it with any choices, import it.

use std::sync::atomic::{AtomicU32, Ordering};

use parking_lot::Mutex;
use serde::Serialize;
use tauri::WebviewWindow;
use tauri::ipc::Channel;
use tgm_desk::{ImportChoices, ImportPreview, Imported, RecordFile, RowProgress};
use tgm_model::{ClientId, Failure, FailureKind};

use super::{Desk, Reply};
use crate::files;

/// One file is held at a time. The webview knows it by a number, and never by its path.
static CHOSEN: Mutex<Option<(u32, RecordFile)>> = Mutex::new(None);
static NEXT_ID: AtomicU32 = AtomicU32::new(0);

#[derive(Serialize, specta::Type)]
pub struct ChosenFile {
    id: u32,
    name: String,
}

/// Gives `null` if no file was chosen.
#[tauri::command]
#[specta::specta]
pub async fn choose_record_file(window: WebviewWindow) -> Reply<Option<ChosenFile>> {
    let Some(path) = files::choose_to_open(&window, "Import records").await else {
        return Ok(None);
    };
    let file = RecordFile::open(path).await?;
    let (id, name) = (
        NEXT_ID.fetch_add(1, Ordering::Relaxed),
        file.name().to_owned(),
    );
    *CHOSEN.lock() = Some((id, file));
    Ok(Some(ChosenFile { id, name }))
}

#[tauri::command]
#[specta::specta]
pub async fn preview_records(
    file_id: u32,
    resource: Option<String>,
    choices: ImportChoices,
) -> Reply<ImportPreview> {
    chosen(file_id)?.preview(resource.as_deref(), choices).await
}

#[tauri::command]
#[specta::specta]
pub async fn import_records(
    desk: Desk<'_>,
    tenant: ClientId,
    file_id: u32,
    resource: Option<String>,
    choices: ImportChoices,
    progress: Channel<RowProgress>,
) -> Reply<Imported> {
    let report = |rows| drop(progress.send(rows));
    desk.import_file(
        tenant,
        chosen(file_id)?,
        resource.as_deref(),
        choices,
        report,
    )
    .await
}

#[tauri::command]
#[specta::specta]
pub fn close_record_file() {
    *CHOSEN.lock() = None;
}

fn chosen(id: u32) -> Reply<RecordFile> {
    match &*CHOSEN.lock() {
        Some((own, file)) if *own == id => Ok(file.clone()),
        _ => Err(Failure::new(
            FailureKind::Invalid,
            "The file is no longer open. Choose it again",
        )),
    }
}
