//! Each of these opens a file dialog, and gives `null` if it is cancelled.

use tauri::WebviewWindow;
use tgm_desk::{DefinitionFile, Target, TokenServer, load_definitions};
use tgm_model::TokenId;

use super::{Desk, Reply};
use crate::files;

#[tauri::command]
#[specta::specta]
pub async fn import_definitions(
    desk: Desk<'_>,
    window: WebviewWindow,
    target: Target,
) -> Reply<Option<DefinitionFile>> {
    let Some(file) = files::choose_to_open(&window, "Import token definitions").await else {
        return Ok(None);
    };
    let contents = load_definitions(&file).await?;
    let server = TokenServer::saved(&desk, target);
    server.compare_file(contents, |_, _| ()).await.map(Some)
}

#[tauri::command]
#[specta::specta]
pub async fn export_definitions(
    desk: Desk<'_>,
    window: WebviewWindow,
    target: Target,
    ids: Vec<TokenId>,
) -> Reply<Option<String>> {
    let write = |file| desk.export_definitions(&target, ids, file);
    files::save_as(
        &window,
        "Export token definitions",
        "token-definitions.json",
        write,
    )
    .await
}

#[tauri::command]
#[specta::specta]
pub async fn export_token_list(
    desk: Desk<'_>,
    window: WebviewWindow,
    target: Target,
) -> Reply<Option<String>> {
    let write = |file| desk.export_token_list(&target, file);
    files::save_as(&window, "Export the token list", "tokens.csv", write).await
}

#[tauri::command]
#[specta::specta]
pub async fn export_expiries(
    desk: Desk<'_>,
    window: WebviewWindow,
    target: Target,
) -> Reply<Option<String>> {
    let write = |file| desk.export_expiries(&target, file);
    files::save_as(&window, "Export the expiries", "token-expiries.ics", write).await
}
