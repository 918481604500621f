use tauri::WebviewWindow;
use tgm_desk::{RouteForm, RouteLine};
use tgm_model::ClientId;
use tgm_model::local::RouteName;

use super::{Desk, Reply};
use crate::files;

#[tauri::command]
#[specta::specta]
pub async fn routes(desk: Desk<'_>, tenant: ClientId) -> Reply<Vec<RouteLine>> {
    desk.routes(tenant).await
}

#[tauri::command]
#[specta::specta]
pub async fn save_route(
    desk: Desk<'_>,
    tenant: ClientId,
    replaces: Option<RouteName>,
    form: RouteForm,
) -> Reply<()> {
    desk.save_route(tenant, replaces, form).await
}

#[tauri::command]
#[specta::specta]
pub async fn remove_route(desk: Desk<'_>, tenant: ClientId, name: RouteName) -> Reply<()> {
    desk.remove_route(tenant, name).await
}

/// Gives how many routes the file has, or `null` if none was chosen.
#[tauri::command]
#[specta::specta]
pub async fn import_routes(
    desk: Desk<'_>,
    window: WebviewWindow,
    tenant: ClientId,
) -> Reply<Option<usize>> {
    let Some(file) = files::choose_to_open(&window, "Import routes").await else {
        return Ok(None);
    };
    desk.import_routes(tenant, file).await.map(Some)
}

#[tauri::command]
#[specta::specta]
pub async fn export_routes(
    desk: Desk<'_>,
    window: WebviewWindow,
    tenant: ClientId,
) -> Reply<Option<String>> {
    let name = format!("{tenant}-routes.json");
    let write = |file| desk.export_routes(tenant, file);
    files::save_as(&window, "Export routes", &name, write).await
}
