//! A question in the system's own dialog.

use tauri::WebviewWindow;
use tauri_plugin_dialog::{
    DialogExt, MessageDialogButtons, MessageDialogKind, MessageDialogResult,
};
use tokio::sync::oneshot;

pub enum Choice {
    Safe,
    Risky,
    Cancel,
}

/// Enter takes the first button and Escape the third, so neither can take `risky` by accident.
pub async fn ask(
    window: &WebviewWindow,
    title: &str,
    text: &str,
    safe: &str,
    risky: &str,
) -> Choice {
    let (send, answer) = oneshot::channel();
    let buttons =
        MessageDialogButtons::YesNoCancelCustom(safe.into(), risky.into(), "Cancel".into());
    (window.dialog().message(text).parent(window).title(title))
        .kind(MessageDialogKind::Warning)
        .buttons(buttons)
        .show_with_result(|result| drop(send.send(result)));
    match answer.await {
        Ok(MessageDialogResult::Custom(label)) if label == safe => Choice::Safe,
        Ok(MessageDialogResult::Custom(label)) if label == risky => Choice::Risky,
        _ => Choice::Cancel,
    }
}
