use tgm_desk::{ConsoleRequest, ConsoleView, RecordPage, RecordTotal, SecretText, Simulation};
use tgm_model::ClientId;
use tgm_model::local::FaultRule;

use super::{Desk, Reply};

/// Sends with `token`, or with the admin's JWT if it is `null`.
#[tauri::command]
#[specta::specta]
pub async fn send_request(
    desk: Desk<'_>,
    tenant: ClientId,
    request: ConsoleRequest,
    token: Option<SecretText>,
) -> Reply<ConsoleView> {
    let token = token.map(|text| text.0);
    desk.send_request(tenant, &request, token.as_ref()).await
}

/// Gives the environment variable that the command reads its credential from.
#[tauri::command]
#[specta::specta]
pub async fn copy_as_curl(
    desk: Desk<'_>,
    tenant: ClientId,
    request: ConsoleRequest,
    as_admin: bool,
) -> Reply<String> {
    desk.copy_as_curl(tenant, &request, as_admin).await
}

#[tauri::command]
#[specta::specta]
pub async fn record_totals(desk: Desk<'_>, tenant: ClientId) -> Reply<Vec<RecordTotal>> {
    desk.record_totals(tenant).await
}

#[tauri::command]
#[specta::specta]
pub async fn record_page(
    desk: Desk<'_>,
    tenant: ClientId,
    resource: String,
    page: u64,
) -> Reply<RecordPage> {
    desk.record_page(tenant, &resource, page).await
}

#[tauri::command]
#[specta::specta]
pub async fn load_sample(desk: Desk<'_>, tenant: ClientId) -> Reply<Vec<RecordTotal>> {
    desk.load_sample(tenant).await
}

#[tauri::command]
#[specta::specta]
pub async fn reset_bench(desk: Desk<'_>, tenant: ClientId) -> Reply<()> {
    desk.reset_bench(tenant).await
}

#[tauri::command]
#[specta::specta]
pub async fn simulation(desk: Desk<'_>, tenant: ClientId) -> Reply<Simulation> {
    desk.simulation(tenant).await
}

#[tauri::command]
#[specta::specta]
pub async fn set_clock(desk: Desk<'_>, tenant: ClientId, offset_seconds: i64) -> Reply<()> {
    desk.set_clock(tenant, offset_seconds).await
}

#[tauri::command]
#[specta::specta]
pub async fn add_fault(desk: Desk<'_>, tenant: ClientId, rule: FaultRule) -> Reply<()> {
    desk.add_fault(tenant, rule).await
}

#[tauri::command]
#[specta::specta]
pub async fn remove_fault(desk: Desk<'_>, tenant: ClientId, rule: FaultRule) -> Reply<()> {
    desk.remove_fault(tenant, rule).await
}

#[tauri::command]
#[specta::specta]
pub async fn stop_simulation(desk: Desk<'_>, tenant: ClientId) -> Reply<()> {
    desk.stop_simulation(tenant).await
}
