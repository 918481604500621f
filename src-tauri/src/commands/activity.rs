use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use tauri::WebviewWindow;
use tauri::ipc::Channel;
use tgm_desk::{ActivityFilter, CallReview, ExportFormat, RowProgress, WarnedPage};
use tgm_model::local::{AdviceTick, Histogram};
use tgm_model::{ClientId, TokenId};

use super::{Desk, Reply};
use crate::files;

/// An export's dialog is modal, so there is one at a time.
static IS_EXPORT_CANCELLED: AtomicBool = AtomicBool::new(false);

#[tauri::command]
#[specta::specta]
pub async fn activity(
    desk: Desk<'_>,
    tenant: ClientId,
    filter: ActivityFilter,
    before: Option<u64>,
) -> Reply<WarnedPage> {
    desk.warned_activity(tenant, &filter, before).await
}

#[tauri::command]
#[specta::specta]
pub async fn activity_chart(
    desk: Desk<'_>,
    tenant: ClientId,
    filter: ActivityFilter,
) -> Reply<Histogram> {
    desk.activity_chart(tenant, &filter).await
}

#[tauri::command]
#[specta::specta]
pub async fn advice(desk: Desk<'_>, tenant: ClientId, id: TokenId) -> Reply<CallReview> {
    desk.review_calls(tenant, &id).await
}

#[tauri::command]
#[specta::specta]
pub async fn tick_advice(
    desk: Desk<'_>,
    tenant: ClientId,
    id: TokenId,
    tick: AdviceTick,
) -> Reply<()> {
    desk.tick_advice(tenant, &id, &tick).await
}

#[tauri::command]
#[specta::specta]
pub async fn restart_evidence(desk: Desk<'_>, tenant: ClientId, id: TokenId) -> Reply<()> {
    desk.restart_evidence(tenant, &id).await
}

/// Gives the number of rows written, or `null` if no file was chosen.
#[tauri::command]
#[specta::specta]
pub async fn export_activity(
    desk: Desk<'_>,
    window: WebviewWindow,
    tenant: ClientId,
    filter: ActivityFilter,
    format: ExportFormat,
    progress: Channel<RowProgress>,
) -> Reply<Option<u64>> {
    IS_EXPORT_CANCELLED.store(false, Ordering::Relaxed);
    let name = format!("{tenant}-activity.{}", format.extension());
    let Some(file) = files::choose_to_save(&window, "Export activity", &name).await else {
        return Ok(None);
    };
    let report = move |rows| {
        if IS_EXPORT_CANCELLED.load(Ordering::Relaxed) || progress.send(rows).is_err() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let rows = desk.export_activity(tenant, &filter, format, file, report);
    rows.await.map(Some)
}

#[tauri::command]
#[specta::specta]
pub fn cancel_export() {
    IS_EXPORT_CANCELLED.store(true, Ordering::Relaxed);
}
