//! Brings the page back when the process that draws it dies.

use std::time::{Duration, Instant};

use parking_lot::Mutex;
use tauri::{Manager, WebviewWindow};

use crate::kept_changes::KeptChanges;
use crate::question::{self, Choice};
use crate::window::{self, WindowState};

/// A page that dies again this soon is not reloaded unasked, or it could go on for ever.
const TOO_SOON: Duration = Duration::from_secs(120);

static LAST_CRASH: Mutex<Option<Instant>> = Mutex::new(None);
static ASKING: tokio::sync::Mutex<()> = tokio::sync::Mutex::const_new(());

#[cfg(target_os = "linux")]
pub fn watch(window: &WebviewWindow) -> tauri::Result<()> {
    use webkit2gtk::WebViewExt;

    let watched = window.clone();
    window.with_webview(|webview| {
        (webview.inner()).connect_web_process_terminated(move |_, _| recover(&watched, true));
    })
}

#[cfg(windows)]
#[expect(unsafe_code, reason = "Tauri does not pass this event of WebView2 on")]
pub fn watch(window: &WebviewWindow) -> tauri::Result<()> {
    use webview2_com::Microsoft::Web::WebView2::Win32::{
        COREWEBVIEW2_PROCESS_FAILED_KIND_BROWSER_PROCESS_EXITED as BROWSER_EXITED,
        COREWEBVIEW2_PROCESS_FAILED_KIND_RENDER_PROCESS_EXITED as RENDERER_EXITED,
        COREWEBVIEW2_PROCESS_FAILED_KIND_RENDER_PROCESS_UNRESPONSIVE as RENDERER_HANGS,
        COREWEBVIEW2_PROCESS_FAILED_KIND_UNKNOWN_PROCESS_EXITED as UNKNOWN,
    };

    let watched = window.clone();
    window.with_webview(|webview| {
        let handler = webview2_com::ProcessFailedEventHandler::create(Box::new(move |_, event| {
            let mut kind = UNKNOWN;
            if let Some(event) = event {
                // SAFETY: `kind` outlives the call.
                unsafe { event.ProcessFailedKind(&mut kind) }?;
            }
            // WebView2 restarts its other processes itself. Without its browser, it cannot reload.
            if kind == RENDERER_EXITED || kind == BROWSER_EXITED {
                recover(&watched, kind == RENDERER_EXITED);
            } else if kind == RENDERER_HANGS {
                // It could not ask before closing either.
                offer_new_window(&watched);
            }
            Ok(())
        }));
        // SAFETY: this runs on the webview's own thread, and the token outlives the call.
        let added = unsafe {
            (webview.controller().CoreWebView2())
                .and_then(|core| core.add_ProcessFailed(&handler, &mut 0))
        };
        if let Err(error) = added {
            tracing::warn!("A crash of the page would go unnoticed: {error}");
        }
    })
}

/// macOS reports a crash to the app's builder instead.
#[cfg(not(any(target_os = "linux", windows)))]
pub fn watch(_: &WebviewWindow) -> tauri::Result<()> {
    Ok(())
}

pub fn recover(window: &WebviewWindow, can_reload: bool) {
    tracing::error!("The process that draws the window ended");
    *window.state::<WindowState>().guard.lock() = None;
    let last = LAST_CRASH.lock().replace(Instant::now());
    let is_repeat = last.is_some_and(|last| last.elapsed() < TOO_SOON);
    let window = window.clone();
    // The webview must not be called from inside its own event.
    tauri::async_runtime::spawn(async move {
        if !can_reload || is_repeat || window.reload().is_err() {
            offer_new_window(&window);
        }
    });
}

/// Asks in the system's own dialog, which needs no page.
pub fn offer_new_window(window: &WebviewWindow) {
    let window = window.clone();
    tauri::async_runtime::spawn(async move {
        let Ok(_asking) = ASKING.try_lock() else {
            return;
        };
        let text = match window.state::<KeptChanges>().is_any_open() {
            true => {
                "A new token’s value or a change’s result is still waiting. Open the window again \
                 to see it. If you quit, it is lost."
            }
            false => "Your saved work is safe, and the local server carries on.",
        };
        let title = "The window stopped working";
        match question::ask(&window, title, text, "Open it again", "Quit").await {
            Choice::Safe => {
                if let Err(error) = window::replace(&window) {
                    tracing::error!("The window could not be opened again: {error}");
                }
            }
            Choice::Risky => window.app_handle().exit(0),
            Choice::Cancel => {}
        }
    });
}
