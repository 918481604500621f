//! Native file dialogs. But for a CA file, the webview names no path to read or write.

use std::path::PathBuf;

use tauri::{WebviewWindow, Wry};
use tauri_plugin_dialog::{DialogExt, FileDialogBuilder, FilePath};
use tokio::sync::oneshot;

/// `None` if the admin cancels.
pub async fn choose_to_open(window: &WebviewWindow, title: &str) -> Option<PathBuf> {
    let (send, chosen) = oneshot::channel();
    dialog(window, title).pick_file(|file| drop(send.send(file)));
    path(chosen).await
}

/// `None` if the admin cancels.
pub async fn choose_to_save(
    window: &WebviewWindow,
    title: &str,
    suggested_name: &str,
) -> Option<PathBuf> {
    let (send, chosen) = oneshot::channel();
    dialog(window, title)
        .set_file_name(suggested_name)
        .save_file(|file| drop(send.send(file)));
    path(chosen).await
}

/// Asks where to save, and has `write` do it. Returns the path as text, or `None` if cancelled.
pub async fn save_as<E>(
    window: &WebviewWindow,
    title: &str,
    suggested_name: &str,
    write: impl AsyncFnOnce(PathBuf) -> Result<(), E>,
) -> Result<Option<String>, E> {
    let Some(file) = choose_to_save(window, title, suggested_name).await else {
        return Ok(None);
    };
    let shown = file.display().to_string();
    write(file).await?;
    Ok(Some(shown))
}

fn dialog(window: &WebviewWindow, title: &str) -> FileDialogBuilder<Wry> {
    window.dialog().file().set_parent(window).set_title(title)
}

async fn path(chosen: oneshot::Receiver<Option<FilePath>>) -> Option<PathBuf> {
    chosen.await.ok()??.into_path().ok()
}
