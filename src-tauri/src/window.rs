//! The one window: its size, its theme, and closing it without losing anything.

use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use tauri::menu::{Menu, MenuItem};
use tauri::{
    App, AppHandle, Manager, Url, WebviewUrl, WebviewWindow, WebviewWindowBuilder, WindowEvent,
};
use tauri_specta::Event;
use tgm_desk::{Desk, Theme, WindowSize};

const LABEL: &str = "main";
const SMALLEST: (f64, f64) = (960.0, 600.0);

/// The admin tried to close the window while it was guarded. The UI asks, then calls `quit`.
#[derive(Clone, Serialize, Deserialize, specta::Type, Event)]
pub struct CloseRequested;

pub struct WindowState {
    size: Mutex<WindowSize>,
    /// On while closing would lose an uncopied secret or unsaved work.
    pub is_guarded: AtomicBool,
}

pub fn open(app: &App) -> tauri::Result<()> {
    let desk = app.state::<Desk>();
    let size = desk.window_size();
    app.manage(WindowState {
        size: Mutex::new(size),
        is_guarded: AtomicBool::new(false),
    });
    #[cfg(debug_assertions)]
    let is_own_page = {
        let config = app.config().clone();
        move |url: &Url| is_own_page(url) || crate::dev_server::serves(&config, url)
    };
    let window = WebviewWindowBuilder::new(app, LABEL, WebviewUrl::default())
        .title("TGM Tokens")
        .inner_size(size.width.max(SMALLEST.0), size.height.max(SMALLEST.1))
        .min_inner_size(SMALLEST.0, SMALLEST.1)
        .maximized(size.maximized)
        .theme(native_theme(desk.theme()))
        .data_directory(desk.data_dir().join("webview"))
        .general_autofill_enabled(false)
        .on_navigation(is_own_page)
        .build()?;
    let watched = window.clone();
    window.on_window_event(move |event| on_event(&watched, event));
    if cfg!(target_os = "macos") {
        quit_by_closing(app.handle(), window)?;
    }
    Ok(())
}

/// The stock Quit item of macOS ends the process without asking the window, and so its guard.
fn quit_by_closing(app: &AppHandle, window: WebviewWindow) -> tauri::Result<()> {
    let menu = Menu::default(app)?;
    let quit = MenuItem::new(app, "Quit TGM Tokens", true, Some("CmdOrCtrl+Q"))?;
    if let Some(own) = menu.items()?.first().and_then(|first| first.as_submenu()) {
        own.remove_at(own.items()?.len().saturating_sub(1))?;
        own.append(&quit)?;
    }
    app.set_menu(menu)?;
    let quit = quit.id().clone();
    app.on_menu_event(move |_, event| {
        if event.id == quit
            && let Err(error) = window.close()
        {
            tracing::warn!("The window could not be closed: {error}");
        }
    });
    Ok(())
}

pub fn native_theme(theme: Theme) -> Option<tauri::Theme> {
    match theme {
        Theme::System => None,
        Theme::Light => Some(tauri::Theme::Light),
        Theme::Dark => Some(tauri::Theme::Dark),
    }
}

fn is_own_page(url: &Url) -> bool {
    match url.scheme() {
        "tauri" => true,
        "http" => cfg!(windows) && url.host_str() == Some("tauri.localhost"),
        _ => url.as_str() == "about:blank",
    }
}

fn on_event(window: &WebviewWindow, event: &WindowEvent) {
    let state = window.state::<WindowState>();
    match event {
        WindowEvent::CloseRequested { api, .. }
            if state.is_guarded.load(Ordering::Relaxed) && CloseRequested.emit(window).is_ok() =>
        {
            api.prevent_close();
        }
        WindowEvent::Resized(physical) if !window.is_minimized().unwrap_or(false) => {
            let maximized = window.is_maximized().unwrap_or(false);
            let logical = physical.to_logical(window.scale_factor().unwrap_or(1.0));
            let mut size = state.size.lock();
            *size = if maximized {
                WindowSize { maximized, ..*size }
            } else {
                WindowSize {
                    width: logical.width,
                    height: logical.height,
                    maximized,
                }
            };
            save_once_settled(window.app_handle().clone(), *size);
        }
        _ => {}
    }
}

/// A drag sends many sizes a second. Only the last is written.
fn save_once_settled(app: AppHandle, size: WindowSize) {
    tauri::async_runtime::spawn(async move {
        tokio::time::sleep(std::time::Duration::from_millis(400)).await;
        if *app.state::<WindowState>().size.lock() == size {
            save_size(&app).await;
        }
    });
}

pub async fn save_size(app: &AppHandle) {
    let size = *app.state::<WindowState>().size.lock();
    if let Err(failure) = app.state::<Desk>().remember_window_size(size).await {
        tracing::warn!("The window's size was not saved: {failure}");
    }
}

pub fn raise(app: &AppHandle) {
    if let Some(window) = app.get_webview_window(LABEL)
        && let Err(error) = window.unminimize().and_then(|()| window.set_focus())
    {
        tracing::warn!("The window could not be raised: {error}");
    }
}
