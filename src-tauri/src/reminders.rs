//! Puts up the daily digest as a desktop notification, for as long as the app runs.

use std::time::Duration;

use notify_rust::Notification;
use tauri::{AppHandle, Manager};
use tgm_desk::{Desk, Digest};
use tgm_model::{Failure, FailureKind};

const CHECK_EVERY: Duration = Duration::from_secs(3600);

/// `app_id` is the identifier that the installer registers.
pub fn start(app: AppHandle, app_id: String) {
    tauri::async_runtime::spawn(async move {
        loop {
            let (desk, app_id) = (app.state::<Desk>(), app_id.clone());
            let today = chrono::Local::now().date_naive();
            if let Err(failure) = desk.remind(today, |digest| show(digest, app_id)).await {
                tracing::warn!("The reminder could not be shown: {failure}");
            }
            tokio::time::sleep(CHECK_EVERY).await;
        }
    });
}

async fn show(digest: Digest, app_id: String) -> Result<(), Failure> {
    let shown = tokio::task::spawn_blocking(move || notify(&digest, &app_id)).await;
    let refusal = |error: &dyn std::fmt::Display| Failure::new(FailureKind::Internal, error);
    shown
        .map_err(|error| refusal(&error))?
        .map_err(|error| refusal(&error))
}

#[cfg(all(unix, not(target_os = "macos")))]
fn notify(digest: &Digest, _app_id: &str) -> notify_rust::error::Result<()> {
    // Such a desktop would take a token's name for links and images.
    let body = match notify_rust::get_capabilities()?
        .iter()
        .any(|one| one == "body-markup")
    {
        true => (digest.body.replace('&', "&amp;").replace('<', "&lt;")).replace('>', "&gt;"),
        false => digest.body.clone(),
    };
    let mut notification = Notification::new();
    notification
        .appname("TGM Tokens")
        .summary(&digest.title)
        .body(&body)
        .show()
        .map(drop)
}

#[cfg(any(windows, target_os = "macos"))]
fn notify(digest: &Digest, app_id: &str) -> notify_rust::error::Result<()> {
    let mut notification = Notification::new();
    // These systems show nothing under an identifier that is not installed.
    if !cfg!(debug_assertions) {
        #[cfg(windows)]
        notification.app_id(app_id);
        #[cfg(target_os = "macos")]
        drop(notify_rust::set_application(app_id));
    }
    notification
        .summary(&digest.title)
        .body(&digest.body)
        .show()
        .map(drop)
}
