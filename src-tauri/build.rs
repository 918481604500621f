//! Builds the UI when it is stale, so that `cargo build` and `cargo install` need no other step.

use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::SystemTime;

const UI_SOURCES: [&str; 4] = [
    "ui/src",
    "ui/index.html",
    "ui/vite.config.ts",
    "ui/package-lock.json",
];

fn main() -> ExitCode {
    let attributes =
        tauri_build::Attributes::new().capabilities_path_pattern("./src-tauri/capabilities/*.json");
    println!("cargo:rerun-if-changed=src-tauri/capabilities");
    match build_ui()
        .and_then(|()| tauri_build::try_build(attributes).map_err(|error| format!("{error:#}")))
    {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

fn build_ui() -> Result<(), String> {
    for source in UI_SOURCES {
        println!("cargo:rerun-if-changed={source}");
    }
    if modified("ui/node_modules/.package-lock.json") < modified("ui/package-lock.json") {
        npm(&["ci", "--include=dev", "--no-audit", "--no-fund"])?;
    }
    if UI_SOURCES
        .iter()
        .any(|source| modified("ui/dist/index.html") < modified(source))
    {
        npm(&["run", "build"])?;
    }
    Ok(())
}

/// The latest change at or below `path`, or `None` if it is missing.
fn modified(path: impl AsRef<Path>) -> Option<SystemTime> {
    let own = path
        .as_ref()
        .metadata()
        .and_then(|metadata| metadata.modified())
        .ok();
    let entries = path.as_ref().read_dir().into_iter().flatten().flatten();
    entries
        .map(|entry| modified(entry.path()))
        .fold(own, Ord::max)
}

fn npm(arguments: &[&str]) -> Result<(), String> {
    let output = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" })
        .args(arguments)
        .current_dir("ui")
        .output()
        .map_err(|error| {
            format!(
                "Building TGM Tokens needs Node.js 20.19 or later, with npm, and npm could not be run ({error}).\n\
                 Install Node.js and try again. The installed app does not need it, and tgmctl builds without it."
            )
        })?;
    if output.status.success() {
        return Ok(());
    }
    Err(format!(
        "`npm {}` failed in ui/ (it needs Node.js 20.19 or later):\n{}{}",
        arguments.join(" "),
        String::from_utf8_lossy(&output.stdout),
        String::from_utf8_lossy(&output.stderr)
    ))
}
