use tauri::WebviewWindow;
use tgm_desk::{PutBack, Target};
use tgm_journal::{Entry, History, HistoryFilter};
use tgm_model::TokenId;

use super::{Desk, Reply};
use crate::files;

#[tauri::command]
#[specta::specta]
pub async fn history(
    desk: Desk<'_>,
    target: Target,
    filter: HistoryFilter,
    limit: u32,
) -> Reply<History> {
    desk.history(&target, filter, limit).await
}

#[tauri::command]
#[specta::specta]
pub async fn alerts(desk: Desk<'_>, target: Target) -> Reply<Vec<Entry>> {
    desk.alerts(&target).await
}

#[tauri::command]
#[specta::specta]
pub async fn accept_entries(desk: Desk<'_>, target: Target, ids: Vec<i64>) -> Reply<()> {
    desk.accept_entries(&target, ids).await
}

/// Only reads.
#[tauri::command]
#[specta::specta]
pub async fn put_back(
    desk: Desk<'_>,
    target: Target,
    token: TokenId,
    entry: i64,
) -> Reply<PutBack> {
    desk.put_back(&target, &token, entry).await
}

#[tauri::command]
#[specta::specta]
pub async fn export_history(
    desk: Desk<'_>,
    window: WebviewWindow,
    target: Target,
    filter: HistoryFilter,
) -> Reply<Option<String>> {
    let write = |file| desk.export_history(&target, filter, file);
    files::save_as(&window, "Export the history", "token-history.csv", write).await
}
