use tgm_desk::{Clearing, Copied, SecretText};

use super::{Desk, Reply};

/// Resolves only once the value has been read back from the clipboard.
#[tauri::command]
#[specta::specta]
pub async fn copy_secret(desk: Desk<'_>, value: SecretText) -> Reply<Copied> {
    desk.clipboard.copy_secret(value.0.expose()).await
}

#[tauri::command]
#[specta::specta]
pub async fn clipboard_holds(desk: Desk<'_>, value: SecretText) -> Reply<bool> {
    desk.clipboard.holds(&value.0).await
}

#[tauri::command]
#[specta::specta]
pub async fn clipboard_clearing(desk: Desk<'_>) -> Reply<Clearing> {
    desk.clipboard.clearing().await
}

/// Calls off the clearing. Gives `false` if the value is no longer there.
#[tauri::command]
#[specta::specta]
pub async fn keep_on_clipboard(desk: Desk<'_>) -> Reply<bool> {
    desk.clipboard.keep_if_there().await
}

#[tauri::command]
#[specta::specta]
pub async fn copy_text(desk: Desk<'_>, text: String) -> Reply<()> {
    desk.clipboard.copy_text(text).await
}
