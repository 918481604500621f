use tgm_desk::{Identification, Inventory, SecretText, Target, TokenView, Trial, Usage};
use tgm_model::{Token, TokenId};

use super::{Desk, Reply};

#[tauri::command]
#[specta::specta]
pub async fn list_tokens(desk: Desk<'_>, target: Target) -> Reply<Inventory> {
    desk.inventory(&target).await
}

#[tauri::command]
#[specta::specta]
pub async fn attention_count(desk: Desk<'_>, target: Target) -> Reply<usize> {
    desk.attention_count(&target).await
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
