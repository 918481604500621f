use tgm_desk::Copied;
use tgm_model::ClientId;

use super::{Desk, Reply};

/// Starts the server or moves it. `null` keeps the port, and 0 picks a free one for this run.
#[tauri::command]
#[specta::specta]
pub async fn start_server(desk: Desk<'_>, port: Option<u16>) -> Reply<()> {
    desk.start_server(port).await
}

#[tauri::command]
#[specta::specta]
pub async fn stop_server(desk: Desk<'_>) -> Reply<()> {
    desk.stop_server().await;
    Ok(())
}

#[tauri::command]
#[specta::specta]
pub async fn set_default_client(desk: Desk<'_>, tenant: Option<ClientId>) -> Reply<()> {
    desk.set_default_client(tenant).await
}

#[tauri::command]
#[specta::specta]
pub fn allowed_origins(desk: Desk<'_>) -> Vec<String> {
    desk.allowed_origins()
}

#[tauri::command]
#[specta::specta]
pub async fn set_allowed_origins(desk: Desk<'_>, typed: String) -> Reply<()> {
    desk.set_allowed_origins(&typed).await
}

#[tauri::command]
#[specta::specta]
pub async fn copy_admin_jwt(desk: Desk<'_>, tenant: ClientId) -> Reply<Copied> {
    desk.copy_admin_jwt(&tenant).await
}
