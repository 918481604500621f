//! The desktop shell: a window over `tgm-desk`.
#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

mod commands;
mod crash;
#[cfg(debug_assertions)]
mod dev_server;
#[cfg(debug_assertions)]
mod disk_assets;
mod files;
mod instance;
mod kept_changes;
mod log;
mod question;
mod reminders;
#[cfg(target_os = "linux")]
mod renderer;
mod startup;
mod window;

use std::error::Error;
use std::fs::File;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use tauri::{App, Manager, RunEvent};
use tgm_desk::Desk;

fn main() -> ExitCode {
    #[cfg(target_os = "linux")]
    renderer::choose();
    // The webview writes into the data folder too, and its files must be as private as ours.
    #[cfg(unix)]
    rustix::process::umask(rustix::fs::Mode::from_bits_truncate(0o077));

    let desk = match Desk::open(None) {
        Ok(desk) => desk,
        Err(failure) => {
            startup::report(&failure.message);
            return ExitCode::FAILURE;
        }
    };
    let data_dir = desk.data_dir().to_owned();
    let started = catch_unwind(AssertUnwindSafe(|| start(desk)));
    match started.unwrap_or_else(|panic| Err(startup::panic_text(&*panic).into())) {
        Ok((app, _lock)) => {
            run(app);
            ExitCode::SUCCESS
        }
        Err(error) => {
            log::start(&data_dir);
            startup::report(&error.to_string());
            ExitCode::FAILURE
        }
    }
}

/// Gives the app with its window open, and the lock that keeps a second window out.
fn start(desk: Desk) -> Result<(App, File), Box<dyn Error>> {
    startup::check_system()?;
    let mut context = tauri::generate_context!();
    #[cfg(debug_assertions)]
    disk_assets::use_if_asked(&mut context);
    #[cfg(debug_assertions)]
    dev_server::use_if_asked(context.config_mut())?;
    let app_id = context.config().identifier.clone();
    context.config_mut().identifier = instance::identifier(&app_id, desk.data_dir());

    let commands = commands::builder();
    let builder = tauri::Builder::default()
        .plugin(tauri_plugin_single_instance::init(|app, _, _| {
            window::raise(app)
        }))
        .plugin(tauri_plugin_dialog::init())
        .manage(kept_changes::KeptChanges::default())
        .invoke_handler(commands.invoke_handler());
    #[cfg(target_os = "macos")]
    let builder = builder.on_web_content_process_terminate(|webview| {
        if let Some(window) = webview.get_webview_window(webview.label()) {
            crash::recover(&window, true);
        }
    });
    let app = builder.build(context)?;

    let lock = instance::lock(desk.data_dir())?;
    log::start(desk.data_dir());
    let port = std::env::var("TGM_PORT")
        .ok()
        .filter(|port| !port.is_empty());
    tauri::async_runtime::block_on(desk.launch_server(port.as_deref()));
    app.manage(desk);
    commands.mount_events(&app);
    if let Err(error) = window::open(app.handle()) {
        // Or it would hold its port and the tenants for as long as the message is on show.
        tauri::async_runtime::block_on(app.state::<Desk>().stop_server());
        return Err(format!("The window could not be opened: {error}").into());
    }
    reminders::start(app.handle().clone(), app_id);
    Ok((app, lock))
}

fn run(app: App) {
    app.run(|app, event| {
        if let RunEvent::Exit = event {
            let desk = app.state::<Desk>();
            tauri::async_runtime::block_on(async {
                tokio::join!(
                    desk.clipboard.clear_now(),
                    desk.stop_server(),
                    window::save_size(app)
                );
            });
        }
    });
}
