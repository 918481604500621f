//! Native file dialogs. But for a CA file, the webview names no path to read or write.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use tauri::{WebviewWindow, Wry};
use tauri_plugin_dialog::{DialogExt, FileDialogBuilder, FilePath};
use tokio::sync::oneshot;

use crate::question::{self, Choice};

/// `None` if the admin cancels.
pub async fn choose_to_open(window: &WebviewWindow, title: &str) -> Option<PathBuf> {
    let (send, chosen) = oneshot::channel();
    dialog(window, title).pick_file(|file| drop(send.send(file)));
    path(chosen).await
}

/// `None` if the admin cancels. A name without an extension gets that of `suggested_name`.
pub async fn choose_to_save(
    window: &WebviewWindow,
    title: &str,
    suggested_name: &str,
) -> Option<PathBuf> {
    let extension = suggested_name.rsplit('.').next().unwrap_or_default();
    let mut folder = None;
    loop {
        // Given a filter, Windows and macOS add its extension themselves. GTK does not.
        let mut asking = dialog(window, title)
            .add_filter(format!("{} file", extension.to_uppercase()), &[extension])
            .set_file_name(suggested_name);
        if let Some(folder) = &folder {
            asking = asking.set_directory(folder);
        }
        let (send, chosen) = oneshot::channel();
        asking.save_file(|file| drop(send.send(file)));
        let typed = path(chosen).await?;
        let file = with_extension(&typed, extension);
        // The dialog asks before replacing the name that was typed, and knows of no other.
        if file == typed || file.symlink_metadata().is_err() {
            return Some(file);
        }
        let text = format!("{} already exists.", file.display());
        let title = "Replace the file?";
        match question::ask(window, title, &text, "Choose another name", "Replace").await {
            Choice::Safe => folder = file.parent().map(Path::to_owned),
            Choice::Risky => return Some(file),
            Choice::Cancel => return None,
        }
    }
}

/// What follows the dot in "review 24.12.2026" or "St. Louis" is no extension.
fn with_extension(typed: &Path, extension: &str) -> PathBuf {
    let is_extension = |end: &str| {
        end.chars().all(|c| c.is_ascii_alphanumeric()) && end.contains(char::is_alphabetic)
    };
    match typed.extension().map(OsStr::to_string_lossy) {
        Some(end) if is_extension(&end) => typed.to_owned(),
        Some(end) if end.is_empty() => typed.with_extension(extension),
        _ => typed.with_added_extension(extension),
    }
}

/// Asks where to save, and has `write` do it. Returns the path as text, or `None` if cancelled.
pub async fn save_as<E>(
    window: &WebviewWindow,
    title: &str,
    suggested_name: &str,
    write: impl AsyncFnOnce(PathBuf) -> Result<(), E>,
) -> Result<Option<String>, E> {
    let Some(file) = choose_to_save(window, title, suggested_name).await else {
        return Ok(None);
    };
    let shown = file.display().to_string();
    write(file).await?;
    Ok(Some(shown))
}

fn dialog(window: &WebviewWindow, title: &str) -> FileDialogBuilder<Wry> {
    window.dialog().file().set_parent(window).set_title(title)
}

async fn path(chosen: oneshot::Receiver<Option<FilePath>>) -> Option<PathBuf> {
    chosen.await.ok()??.into_path().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_without_an_extension_gets_one_and_any_other_is_kept() {
        for (typed, saved) in [
            ("review", "review.csv"),
            ("review.", "review.csv"),
            ("v1.old/review", "v1.old/review.csv"),
            ("review 24.12.2026", "review 24.12.2026.csv"),
            ("St. Louis", "St. Louis.csv"),
            ("Prüfung", "Prüfung.csv"),
            ("review.csv", "review.csv"),
            ("REVIEW.CSV", "REVIEW.CSV"),
            ("review.txt", "review.txt"),
            ("review.db3", "review.db3"),
        ] {
            assert_eq!(with_extension(Path::new(typed), "csv"), Path::new(saved));
        }
    }
}
