//! The one window: its size, its theme, and closing it without losing anything.

use std::sync::atomic::{AtomicU32, Ordering};

use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use tauri::menu::{Menu, MenuItem};
use tauri::webview::PageLoadEvent;
use tauri::{
    AppHandle, Manager, Url, WebviewUrl, WebviewWindow, WebviewWindowBuilder, WindowEvent,
};
use tauri_specta::Event;
use tgm_desk::{Desk, Theme, WindowSize};

use crate::crash;
use crate::kept_changes::KeptChanges;

const SMALLEST: (f64, f64) = (960.0, 600.0);

/// The admin tried to close the window while it was guarded. The UI asks, then calls `quit`.
#[derive(Clone, Serialize, Deserialize, specta::Type, Event)]
pub struct CloseRequested;

pub struct WindowState {
    size: Mutex<WindowSize>,
    /// Whether closing would lose an uncopied secret or unsaved work, as the page last said.
    /// `None` while there is no page to ask.
    pub guard: Mutex<Option<bool>>,
    /// Counts the windows that replaced the first, since each needs a label of its own.
    replacements: AtomicU32,
}

pub fn open(app: &AppHandle) -> tauri::Result<()> {
    app.manage(WindowState {
        size: Mutex::new(app.state::<Desk>().window_size()),
        guard: Mutex::new(None),
        replacements: AtomicU32::new(0),
    });
    build(app, "main")?;
    if cfg!(target_os = "macos") {
        quit_by_closing(app)?;
    }
    Ok(())
}

/// Opens a new window in place of `old`. On Windows, this blocks forever in an event handler.
pub fn replace(old: &WebviewWindow) -> tauri::Result<()> {
    let state = old.state::<WindowState>();
    let number = state.replacements.fetch_add(1, Ordering::Relaxed);
    // The app ends with its last window, so the new one comes first.
    build(old.app_handle(), &format!("main-{number}"))?;
    old.destroy()
}

fn current(app: &AppHandle) -> Option<WebviewWindow> {
    app.webview_windows().into_values().next()
}

fn build(app: &AppHandle, label: &str) -> tauri::Result<()> {
    let desk = app.state::<Desk>();
    let size = *app.state::<WindowState>().size.lock();
    #[cfg(debug_assertions)]
    let is_own_page = {
        let config = app.config().clone();
        move |url: &Url| is_own_page(url) || crate::dev_server::serves(&config, url)
    };
    let window = WebviewWindowBuilder::new(app, label, WebviewUrl::default())
        .title("TGM Tokens")
        .inner_size(size.width.max(SMALLEST.0), size.height.max(SMALLEST.1))
        .min_inner_size(SMALLEST.0, SMALLEST.1)
        .maximized(size.maximized)
        .theme(native_theme(desk.theme()))
        .data_directory(desk.data_dir().join("webview"))
        .general_autofill_enabled(false)
        .browser_accelerator_keys(false)
        .on_navigation(is_own_page)
        .on_page_load(|window, load| {
            if load.event() == PageLoadEvent::Started {
                *window.state::<WindowState>().guard.lock() = None;
            }
        })
        .build()?;
    let watched = window.clone();
    window.on_window_event(move |event| on_event(&watched, event));
    crash::watch(&window)
}

/// The stock Quit item of macOS ends the process without asking the window, and so its guard.
fn quit_by_closing(app: &AppHandle) -> tauri::Result<()> {
    let menu = Menu::default(app)?;
    let quit = MenuItem::new(app, "Quit TGM Tokens", true, Some("CmdOrCtrl+Q"))?;
    if let Some(own) = menu.items()?.first().and_then(|first| first.as_submenu()) {
        own.remove_at(own.items()?.len().saturating_sub(1))?;
        own.append(&quit)?;
    }
    app.set_menu(menu)?;
    let quit = quit.id().clone();
    app.on_menu_event(move |app, event| {
        if event.id == quit
            && let Some(window) = current(app)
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
        WindowEvent::CloseRequested { api, .. } if asks_before_closing(window) => {
            api.prevent_close()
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

fn asks_before_closing(window: &WebviewWindow) -> bool {
    let guard = *window.state::<WindowState>().guard.lock();
    match guard {
        Some(is_guarded) => is_guarded && CloseRequested.emit(window).is_ok(),
        None if window.state::<KeptChanges>().is_any_open() => {
            crash::offer_new_window(window);
            true
        }
        None => false,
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
    if let Some(window) = current(app)
        && let Err(error) = window.unminimize().and_then(|()| window.set_focus())
    {
        tracing::warn!("The window could not be raised: {error}");
    }
}
