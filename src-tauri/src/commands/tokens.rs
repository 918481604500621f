use tgm_desk::{
    Attention, DetailsProgress, Identification, Inventory, SecretText, Target, TokenView, Trial,
    Usage,
};
use tgm_model::access::AccessTable;
use tgm_model::{Action, Token, TokenId};

use super::{Desk, Reply};

#[tauri::command]
#[specta::specta]
pub async fn list_tokens(desk: Desk<'_>, target: Target) -> Reply<Inventory> {
    desk.inventory(&target).await
}

#[tauri::command]
#[specta::specta]
pub async fn attention(desk: Desk<'_>, target: Target) -> Reply<Attention> {
    desk.attention(&target).await
}

/// It asks no server.
#[tauri::command]
#[specta::specta]
pub async fn last_tokens(desk: Desk<'_>, target: Target) -> Reply<Option<Inventory>> {
    desk.last_inventory(&target).await
}

#[tauri::command]
#[specta::specta]
pub async fn fetch_details(desk: Desk<'_>, target: Target, tries_failed: bool) -> Reply<()> {
    desk.fetch_details(&target, tries_failed).await
}

#[tauri::command]
#[specta::specta]
pub fn details_progress(desk: Desk<'_>, target: Target) -> Option<DetailsProgress> {
    desk.details_progress(&target)
}

#[tauri::command]
#[specta::specta]
pub async fn access_table(desk: Desk<'_>, target: Target) -> Reply<AccessTable> {
    desk.access_table(&target).await
}

#[tauri::command]
#[specta::specta]
pub async fn holders(
    desk: Desk<'_>,
    target: Target,
    resource: String,
    action: Action,
) -> Reply<Vec<TokenId>> {
    desk.holders(&target, &resource, action).await
}

/// Its standing rests on the list that was read last, so ask again after each list.
#[tauri::command]
#[specta::specta]
pub async fn token_details(desk: Desk<'_>, target: Target, id: TokenId) -> Reply<TokenView> {
    desk.token_view(&target, &id).await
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
