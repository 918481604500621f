//! Check this server.

use std::ops::ControlFlow;

use parking_lot::Mutex;
use serde::Deserialize;
use tauri::WebviewWindow;
use tauri::ipc::Channel;
use tgm_desk::{Target, write_whole};
use tgm_workflows::{CheckPlan, CheckReport, Confirmation};

use super::{Desk, Reply};
use crate::files;

/// The channel of the check that was stopped last. A stop can arrive before its check has begun.
static STOPPED: Mutex<Option<u32>> = Mutex::new(None);

#[derive(Deserialize, specta::Type)]
pub struct CheckAnswer {
    plan: CheckPlan,
    /// Empty if they agreed with nothing to type.
    typed: String,
}

/// It asks no server.
#[tauri::command]
#[specta::specta]
pub async fn plan_check(desk: Desk<'_>, target: Target) -> Reply<CheckPlan> {
    desk.plan_check(&target).await
}

/// With no `answer` it only reads. `steps` is told what it is doing.
#[tauri::command]
#[specta::specta]
pub async fn check_server(
    desk: Desk<'_>,
    target: Target,
    answer: Option<CheckAnswer>,
    steps: Channel<String>,
) -> Reply<CheckReport> {
    let progress = |doing: &str| {
        let is_heard = steps.send(doing.to_owned()).is_ok();
        match is_heard && *STOPPED.lock() != Some(steps.id()) {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        }
    };
    let answer = answer.map(|answer| (answer.plan, Confirmation::typed(answer.typed)));
    let consent = answer.as_ref().map(|(plan, given)| (plan, given));
    let report = desk.check_server(&target, consent, progress).await?;
    // The page may have been reloaded meanwhile.
    for left in &report.left_behind {
        tracing::warn!("{left}");
    }
    Ok(report)
}

/// The check with this channel deletes its token, and ends.
#[tauri::command]
#[specta::specta]
pub fn stop_check(channel: u32) {
    *STOPPED.lock() = Some(channel);
}

#[tauri::command]
#[specta::specta]
pub async fn save_check_report(window: WebviewWindow, markdown: String) -> Reply<Option<String>> {
    let write = async |path: std::path::PathBuf| {
        write_whole(&path, |file| file.write_all(markdown.as_bytes()))
    };
    files::save_as(&window, "Save the check’s report", "server-check.md", write).await
}
