//! What the window needs from the system, and how a failure to start is told.

use std::any::Any;
use std::io::{IsTerminal, Write};

const TITLE: &str = "TGM Tokens could not start";

/// Tauri panics without a display.
#[cfg(target_os = "linux")]
pub fn check_system() -> Result<(), String> {
    gtk::init().map_err(|_| {
        "there is no display to open a window on. On a server or over SSH, use the command line: \
         tgmctl --help"
            .to_owned()
    })
}

#[cfg(windows)]
pub fn check_system() -> Result<(), String> {
    tauri::webview_version().map(drop).map_err(|_| {
        "The window needs the Microsoft Edge WebView2 Runtime, which is not installed for this \
         user. Install it from https://developer.microsoft.com/microsoft-edge/webview2, where the \
         Evergreen Standalone Installer also suits a computer that is offline. The command line, \
         tgmctl, works without it."
            .to_owned()
    })
}

#[cfg(not(any(target_os = "linux", windows)))]
pub fn check_system() -> Result<(), String> {
    Ok(())
}

pub fn panic_text(panic: &(dyn Any + Send)) -> &str {
    (panic.downcast_ref::<String>().map(String::as_str))
        .or(panic.downcast_ref::<&str>().copied())
        .unwrap_or("an unexpected error")
}

/// Started from an icon, the app would otherwise seem to do nothing at all.
pub fn report(problem: &str) {
    tracing::error!("Could not start: {problem}");
    let mut stderr = std::io::stderr();
    let _ = writeln!(stderr, "{TITLE}: {problem}");
    if !stderr.is_terminal() {
        show(problem);
    }
}

/// rfd would wait for another thread to run GTK, which belongs to this one.
#[cfg(target_os = "linux")]
fn show(problem: &str) {
    use gtk::prelude::DialogExt;

    if gtk::init().is_ok() {
        gtk::MessageDialog::builder()
            .message_type(gtk::MessageType::Error)
            .buttons(gtk::ButtonsType::Ok)
            .title(TITLE)
            .text(problem)
            .build()
            .run();
    }
}

#[cfg(not(target_os = "linux"))]
fn show(problem: &str) {
    rfd::MessageDialog::new()
        .set_level(rfd::MessageLevel::Error)
        .set_title(TITLE)
        .set_description(problem)
        .show();
}
