use tgm_desk::{DraftReview, Target, Templates};
use tgm_model::matrix::{self, Matrix};
use tgm_model::owner::{self, DescriptionParts};
use tgm_model::template::Template;
use tgm_model::{Permission, TokenDraft};

use super::{Desk, Reply};

#[tauri::command]
#[specta::specta]
pub async fn resource_names(desk: Desk<'_>, target: Target) -> Reply<Vec<String>> {
    desk.client(&target).await?.resource_names().await
}

/// `saved` is what the token has now (empty for a new one), and `proposed` what to tick.
#[tauri::command]
#[specta::specta]
pub fn build_matrix(
    resource_names: Vec<String>,
    saved: Vec<Permission>,
    proposed: Vec<Permission>,
) -> Matrix {
    matrix::build(&resource_names, &saved, &proposed)
}

#[tauri::command]
#[specta::specta]
pub fn review_draft(
    saved: Option<TokenDraft>,
    draft: TokenDraft,
    clock_offset_seconds: i64,
) -> DraftReview {
    tgm_desk::review_draft_locally(saved.as_ref(), &draft, clock_offset_seconds)
}

#[tauri::command]
#[specta::specta]
pub fn split_description(description: String) -> DescriptionParts {
    owner::split(&description)
}

#[tauri::command]
#[specta::specta]
pub fn join_description(original: String, parts: DescriptionParts) -> String {
    owner::join(&original, &parts)
}

/// What a new token starts from. `like` holds the settings that it copies.
#[tauri::command]
#[specta::specta]
pub async fn starting_draft(
    desk: Desk<'_>,
    target: Target,
    like: Option<TokenDraft>,
) -> Reply<TokenDraft> {
    Ok(desk.starting_draft(&target, like).await)
}

#[tauri::command]
#[specta::specta]
pub fn templates(desk: Desk<'_>, resource_names: Vec<String>) -> Templates {
    desk.templates(&resource_names)
}

#[tauri::command]
#[specta::specta]
pub async fn save_template(desk: Desk<'_>, template: Template) -> Reply<()> {
    desk.save_template(template).await
}

#[tauri::command]
#[specta::specta]
pub async fn delete_template(desk: Desk<'_>, name: String) -> Reply<()> {
    desk.delete_template(&name).await
}
