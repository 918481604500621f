use tauri::{AppHandle, State, WebviewWindow};
use tgm_desk::{Overview, Target, Theme};
use tgm_model::{Failure, FailureKind};

use super::{Desk, Reply};
use crate::window::{WindowState, native_theme};

#[tauri::command]
#[specta::specta]
pub async fn overview(desk: Desk<'_>) -> Reply<Overview> {
    desk.overview().await
}

#[tauri::command]
#[specta::specta]
pub async fn remember_target(desk: Desk<'_>, target: Target) -> Reply<()> {
    desk.remember_target(target).await
}

#[tauri::command]
#[specta::specta]
pub async fn set_theme(desk: Desk<'_>, window: WebviewWindow, theme: Theme) -> Reply<()> {
    desk.set_theme(theme).await?;
    window
        .set_theme(native_theme(theme))
        .map_err(|error| Failure::new(FailureKind::Internal, error))
}

#[tauri::command]
#[specta::specta]
pub fn are_reminders_on(desk: Desk<'_>) -> bool {
    desk.are_reminders_on()
}

#[tauri::command]
#[specta::specta]
pub async fn set_reminders(desk: Desk<'_>, are_on: bool) -> Reply<()> {
    desk.set_reminders(are_on).await
}

#[tauri::command]
#[specta::specta]
pub async fn show_log_folder(desk: Desk<'_>) -> Reply<()> {
    let folder = crate::log::folder(desk.data_dir());
    tauri_plugin_opener::open_path(&folder, None::<&str>).map_err(|error| {
        Failure::new(
            FailureKind::Storage,
            format!("No file manager could open {}: {error}", folder.display()),
        )
    })
}

/// Tauri has no hook for a command's result, so the window reports each failure back.
#[tauri::command]
#[specta::specta]
pub async fn log_failure(line: String) {
    tracing::warn!("{}", crate::log::one_line(&line));
}

/// While guarded, closing the window sends `closeRequested` instead.
#[tauri::command]
#[specta::specta]
pub fn set_close_guard(state: State<'_, WindowState>, is_guarded: bool) {
    *state.guard.lock() = Some(is_guarded);
}

#[tauri::command]
#[specta::specta]
pub fn quit(app: AppHandle) {
    app.exit(0);
}
