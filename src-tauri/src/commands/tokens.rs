use tgm_desk::{
    Identification, IssueOutcome, RotationPlan, SaveOutcome, SecretText, Target, TokenListing,
    Trial, Usage,
};
use tgm_model::rotation::Overlap;
use tgm_model::row::TokenDetails;
use tgm_model::time::Time;
use tgm_model::{Token, TokenDraft, TokenId};

use super::{Desk, Reply};

#[tauri::command]
#[specta::specta]
pub async fn list_tokens(desk: Desk<'_>, target: Target) -> Reply<TokenListing> {
    desk.list_tokens(&target).await
}

#[tauri::command]
#[specta::specta]
pub async fn attention_count(desk: Desk<'_>, target: Target) -> Reply<usize> {
    desk.attention_count(&target).await
}

#[tauri::command]
#[specta::specta]
pub async fn token_details(desk: Desk<'_>, target: Target, id: TokenId) -> Reply<TokenDetails> {
    desk.token_details(&target, &id).await
}

#[tauri::command]
#[specta::specta]
pub async fn create_token(
    desk: Desk<'_>,
    target: Target,
    draft: TokenDraft,
) -> Reply<IssueOutcome> {
    desk.create_token(&target, draft).await
}

/// `base` is the token from `tokenDetails` that the edit started from.
#[tauri::command]
#[specta::specta]
pub async fn save_token(
    desk: Desk<'_>,
    target: Target,
    base: Token,
    draft: TokenDraft,
) -> Reply<SaveOutcome> {
    desk.save_token(&target, &base, &draft).await
}

#[tauri::command]
#[specta::specta]
pub async fn set_expiry(
    desk: Desk<'_>,
    target: Target,
    id: TokenId,
    expires_at: Option<Time>,
) -> Reply<()> {
    desk.set_expiry(&target, &id, expires_at).await
}

#[tauri::command]
#[specta::specta]
pub async fn revoke_token(desk: Desk<'_>, target: Target, id: TokenId) -> Reply<()> {
    desk.revoke_token(&target, &id).await
}

#[tauri::command]
#[specta::specta]
pub async fn regenerate_token(desk: Desk<'_>, target: Target, id: TokenId) -> Reply<IssueOutcome> {
    desk.regenerate_token(&target, &id).await
}

#[tauri::command]
#[specta::specta]
pub async fn delete_token(desk: Desk<'_>, target: Target, id: TokenId) -> Reply<()> {
    desk.delete_token(&target, &id).await
}

#[tauri::command]
#[specta::specta]
pub async fn plan_rotation(desk: Desk<'_>, target: Target, id: TokenId) -> Reply<RotationPlan> {
    desk.plan_rotation(&target, &id).await
}

/// Gives the time at which the old token ends.
#[tauri::command]
#[specta::specta]
pub async fn finish_rotation(
    desk: Desk<'_>,
    target: Target,
    old: TokenId,
    successor: TokenId,
    planned: TokenDraft,
    overlap: Overlap,
) -> Reply<Time> {
    desk.finish_rotation(&target, &old, &successor, &planned, overlap)
        .await
}

/// Failures name the field `text`.
#[tauri::command]
#[specta::specta]
pub async fn identify_token(desk: Desk<'_>, text: SecretText) -> Reply<Identification> {
    desk.identify_token(&text.0).await
}

#[tauri::command]
#[specta::specta]
pub async fn token_usage(desk: Desk<'_>, target: Target, token: Token) -> Reply<Usage> {
    desk.usage(&target, &token).await
}

#[tauri::command]
#[specta::specta]
pub async fn try_token(
    desk: Desk<'_>,
    target: Target,
    token: Token,
    value: SecretText,
) -> Reply<Trial> {
    desk.try_token(&target, &token, &value.0).await
}
