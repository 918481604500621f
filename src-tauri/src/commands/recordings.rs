use tauri::WebviewWindow;
use tgm_desk::{ForwardingWish, RecordingPage, RecordingView, SecretText, TenantForwarding};
use tgm_model::ClientId;
use tgm_model::local::RecordingsImported;

use super::{Desk, Reply};
use crate::files;

#[tauri::command]
#[specta::specta]
pub async fn recordings(
    desk: Desk<'_>,
    tenant: ClientId,
    search: String,
    page: u64,
) -> Reply<RecordingPage> {
    desk.recordings(tenant, search, page).await
}

#[tauri::command]
#[specta::specta]
pub async fn recording(desk: Desk<'_>, tenant: ClientId, id: u32) -> Reply<RecordingView> {
    desk.recording(tenant, id).await
}

/// With a `null` id, all of them.
#[tauri::command]
#[specta::specta]
pub async fn delete_recordings(desk: Desk<'_>, tenant: ClientId, id: Option<u32>) -> Reply<()> {
    desk.delete_recordings(tenant, id).await
}

/// Gives `null` if no file was chosen.
#[tauri::command]
#[specta::specta]
pub async fn import_recordings(
    desk: Desk<'_>,
    window: WebviewWindow,
    tenant: ClientId,
) -> Reply<Option<RecordingsImported>> {
    let Some(file) = files::choose_to_open(&window, "Import recordings").await else {
        return Ok(None);
    };
    desk.import_recordings(tenant, file).await.map(Some)
}

#[tauri::command]
#[specta::specta]
pub async fn export_recordings(
    desk: Desk<'_>,
    window: WebviewWindow,
    tenant: ClientId,
) -> Reply<Option<String>> {
    let name = format!("{tenant}.har");
    let write = |file| desk.export_recordings(tenant, file);
    files::save_as(&window, "Export recordings", &name, write).await
}

#[tauri::command]
#[specta::specta]
pub async fn start_forwarding(
    desk: Desk<'_>,
    tenant: ClientId,
    wish: ForwardingWish,
    token: SecretText,
) -> Reply<()> {
    desk.start_forwarding(tenant, wish, token.0).await
}

#[tauri::command]
#[specta::specta]
pub async fn stop_forwarding(desk: Desk<'_>, tenant: ClientId) -> Reply<()> {
    desk.stop_forwarding(tenant).await
}

#[tauri::command]
#[specta::specta]
pub async fn forwardings(desk: Desk<'_>) -> Reply<Vec<TenantForwarding>> {
    desk.forwardings().await
}
