use tauri::WebviewWindow;
use tgm_desk::{ReviewPlan, ReviewToken, Reviews, Target};
use tgm_journal::Verdict;
use tgm_model::{Token, TokenId, time};

use super::{Desk, Reply};
use crate::files;

#[tauri::command]
#[specta::specta]
pub async fn reviews(desk: Desk<'_>, target: Target) -> Reply<Reviews> {
    desk.reviews(&target).await
}

#[tauri::command]
#[specta::specta]
pub async fn start_review(desk: Desk<'_>, target: Target) -> Reply<()> {
    desk.start_review(&target).await
}

#[tauri::command]
#[specta::specta]
pub async fn discard_review(desk: Desk<'_>, target: Target) -> Reply<()> {
    desk.discard_review(&target).await
}

#[tauri::command]
#[specta::specta]
pub async fn review_token(desk: Desk<'_>, target: Target, id: TokenId) -> Reply<ReviewToken> {
    desk.review_token(&target, &id).await
}

/// Failures may name the field `reason`.
#[tauri::command]
#[specta::specta]
pub async fn decide(
    desk: Desk<'_>,
    target: Target,
    shown: Token,
    verdict: Verdict,
    reason: String,
) -> Reply<()> {
    desk.decide(&target, &shown, verdict, &reason).await
}

#[tauri::command]
#[specta::specta]
pub async fn undo_decision(desk: Desk<'_>, target: Target, id: TokenId) -> Reply<()> {
    desk.undo_decision(&target, id).await
}

/// Only reads.
#[tauri::command]
#[specta::specta]
pub async fn plan_review(desk: Desk<'_>, target: Target) -> Reply<ReviewPlan> {
    desk.plan_review(&target).await
}

/// Failures name the field `reviewer`.
#[tauri::command]
#[specta::specta]
pub fn check_reviewer(name: String) -> Reply<String> {
    tgm_desk::Desk::check_reviewer(&name)
}

#[tauri::command]
#[specta::specta]
pub async fn finish_review(desk: Desk<'_>, target: Target, reviewer: String) -> Reply<i64> {
    desk.finish_review(&target, &reviewer).await
}

#[tauri::command]
#[specta::specta]
pub async fn save_review_report(
    desk: Desk<'_>,
    window: WebviewWindow,
    target: Target,
    id: i64,
    finished_at: time::Time,
) -> Reply<Option<String>> {
    let name = format!("access-review-{}.html", finished_at.date_naive());
    let write = |file| desk.save_review_report(&target, id, file);
    files::save_as(&window, "Save the review’s report", &name, write).await
}
