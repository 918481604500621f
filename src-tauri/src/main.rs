//! The desktop shell: a window over `tgm-desk`.
#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

mod commands;
#[cfg(debug_assertions)]
mod dev_server;
#[cfg(debug_assertions)]
mod disk_assets;
mod files;
mod instance;
mod log;
mod reminders;
#[cfg(target_os = "linux")]
mod renderer;
mod window;

use std::error::Error;
use std::io::IsTerminal;
use std::process::ExitCode;

use tauri::{Context, Manager, RunEvent};
use tauri_plugin_dialog::{DialogExt, MessageDialogKind};
use tgm_desk::Desk;

fn main() -> ExitCode {
    #[cfg(target_os = "linux")]
    renderer::choose();
    // The webview writes into the data folder too, and its files must be as private as ours.
    #[cfg(unix)]
    rustix::process::umask(rustix::fs::Mode::from_bits_truncate(0o077));

    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            tracing::error!("Could not start: {error}");
            eprintln!("TGM Tokens could not start: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    let mut context = tauri::generate_context!();
    let desk = match Desk::open(None) {
        Ok(desk) => desk,
        Err(failure) => {
            show_unless_in_terminal(context, &failure.message)?;
            return Err(failure.into());
        }
    };
    #[cfg(debug_assertions)]
    disk_assets::use_if_asked(&mut context);
    #[cfg(debug_assertions)]
    dev_server::use_if_asked(context.config_mut())?;
    let app_id = context.config().identifier.clone();
    context.config_mut().identifier = instance::identifier(&app_id, desk.data_dir());

    let commands = commands::builder();
    let app = tauri::Builder::default()
        .plugin(tauri_plugin_single_instance::init(|app, _, _| {
            window::raise(app)
        }))
        .plugin(tauri_plugin_dialog::init())
        .invoke_handler(commands.invoke_handler())
        .build(context)?;

    let _lock = instance::lock(desk.data_dir())?;
    log::start(desk.data_dir());
    let port = std::env::var("TGM_PORT")
        .ok()
        .filter(|port| !port.is_empty());
    tauri::async_runtime::block_on(desk.launch_server(port.as_deref()));
    app.manage(desk);
    commands.mount_events(&app);
    window::open(&app)?;
    reminders::start(app.handle().clone(), app_id);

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
    Ok(())
}

/// Started from an icon, the app would otherwise seem to do nothing at all.
fn show_unless_in_terminal(context: Context, problem: &str) -> tauri::Result<()> {
    let has_screen = !cfg!(target_os = "linux")
        || ["DISPLAY", "WAYLAND_DISPLAY"]
            .iter()
            .any(|name| std::env::var_os(name).is_some());
    if std::io::stderr().is_terminal() || !has_screen {
        return Ok(());
    }
    let app = tauri::Builder::default()
        .plugin(tauri_plugin_dialog::init())
        .build(context)?;
    let handle = app.handle().clone();
    app.dialog()
        .message(problem)
        .title("TGM Tokens could not start")
        .kind(MessageDialogKind::Error)
        .show(move |_| handle.exit(1));
    app.run_return(|_, _| {});
    Ok(())
}
