//! A JWT or a password comes in through these commands, and never goes back out.

use tauri::WebviewWindow;
use tgm_desk::{
    Connection, ConnectionSettings, ConnectionTest, NetworkEdit, Sandbox, SavedNetwork, Session,
    WithoutKeyring,
};

use super::{Desk, Reply};
use crate::files;

/// `base` is the connection that the form started from, or `null` for a new one. With no `network`,
/// the proxy and the client certificate stay as they are.
#[tauri::command]
#[specta::specta]
pub async fn save_connection(
    desk: Desk<'_>,
    base: Option<Connection>,
    settings: ConnectionSettings,
    network: Option<NetworkEdit>,
) -> Reply<Connection> {
    let connections = &desk.connections;
    match (base, network) {
        (base, Some(edit)) => {
            connections
                .save_with_network(base.as_ref(), settings, &edit, WithoutKeyring::KeepInMemory)
                .await
        }
        (Some(base), None) => connections.save_edit(&base, settings).await,
        (None, None) => connections.save(None, settings).await,
    }
}

#[tauri::command]
#[specta::specta]
pub async fn connection_network(desk: Desk<'_>, id: String) -> Reply<SavedNetwork> {
    desk.connections.network(&id)
}

#[tauri::command]
#[specta::specta]
pub async fn test_connection(
    desk: Desk<'_>,
    id: Option<String>,
    settings: ConnectionSettings,
    network: Option<NetworkEdit>,
) -> Reply<ConnectionTest> {
    desk.connections
        .trace(id.as_deref(), &settings, network.as_ref())
        .await
}

#[tauri::command]
#[specta::specta]
pub async fn sandboxes(
    desk: Desk<'_>,
    id: Option<String>,
    settings: ConnectionSettings,
    network: Option<NetworkEdit>,
) -> Reply<Vec<Sandbox>> {
    desk.connections
        .sandboxes(id.as_deref(), &settings, network.as_ref())
        .await
}

#[tauri::command]
#[specta::specta]
pub async fn remove_connection(desk: Desk<'_>, id: String) -> Reply<()> {
    desk.connections.remove(&id).await
}

/// Gives the file's path, or `null` if the dialog was cancelled.
#[tauri::command]
#[specta::specta]
pub async fn choose_certificate_file(window: WebviewWindow, title: String) -> Option<String> {
    let file = files::choose_to_open(&window, &title).await?;
    Some(file.display().to_string())
}

#[tauri::command]
#[specta::specta]
pub async fn session(desk: Desk<'_>, id: String) -> Reply<Session> {
    desk.connections.session(&id).await
}

#[tauri::command]
#[specta::specta]
pub async fn ask_keyring_again(desk: Desk<'_>, id: String) -> Reply<Session> {
    desk.connections.ask_keyring_again(&id).await
}

#[tauri::command]
#[specta::specta]
pub async fn sign_in_with_jwt(desk: Desk<'_>, id: String, pasted: String) -> Reply<Session> {
    desk.connections.sign_in_with_jwt(&id, &pasted).await
}

#[tauri::command]
#[specta::specta]
pub async fn sign_in_with_password(
    desk: Desk<'_>,
    id: String,
    identifier: String,
    password: String,
) -> Reply<Session> {
    desk.connections
        .sign_in_with_password(&id, &identifier, password)
        .await
}

#[tauri::command]
#[specta::specta]
pub async fn sign_out(desk: Desk<'_>, id: String) -> Reply<()> {
    desk.connections.sign_out(&id).await
}
