use tauri::WebviewWindow;
use tgm_model::ClientId;

use super::{Desk, Reply};
use crate::files;

/// Failures name the field `id`.
#[tauri::command]
#[specta::specta]
pub async fn create_tenant(desk: Desk<'_>, id: String) -> Reply<ClientId> {
    desk.create_tenant(&id).await
}

#[tauri::command]
#[specta::specta]
pub async fn delete_tenant(desk: Desk<'_>, tenant: ClientId, typed: String) -> Reply<()> {
    desk.delete_tenant(tenant, &typed).await
}

/// Gives the file's path, or `null` if the dialog was cancelled.
#[tauri::command]
#[specta::specta]
pub async fn back_up_tenant(
    desk: Desk<'_>,
    window: WebviewWindow,
    tenant: ClientId,
) -> Reply<Option<String>> {
    let name = format!(
        "{tenant}-{}.sqlite",
        tgm_model::time::now().format("%Y-%m-%d")
    );
    files::save_as(&window, "Back up the tenant", &name, |file| {
        desk.back_up_tenant(tenant, file)
    })
    .await
}

/// Replaces the tenant with a backup. Gives the file's path, or `null` if the dialog was cancelled.
#[tauri::command]
#[specta::specta]
pub async fn restore_tenant(
    desk: Desk<'_>,
    window: WebviewWindow,
    tenant: ClientId,
) -> Reply<Option<String>> {
    let Some(file) = files::choose_to_open(&window, "Restore from a backup").await else {
        return Ok(None);
    };
    desk.restore_tenant(tenant, file.clone()).await?;
    Ok(Some(file.display().to_string()))
}
