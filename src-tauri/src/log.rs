//! The app's log: two files of 1 MiB, with anything like a credential removed.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, Once};

use file_rotate::compression::Compression;
use file_rotate::suffix::AppendCount;
use file_rotate::{ContentLimit, FileRotate};

const FILE_BYTES: usize = 1 << 20;
const LINE_CHARS: usize = 1000;

pub fn folder(data_dir: &Path) -> PathBuf {
    data_dir.join("logs")
}

/// The app runs without a log if the folder cannot be made. A second call does nothing.
pub fn start(data_dir: &Path) {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| subscribe(data_dir));
}

fn subscribe(data_dir: &Path) {
    match open(&folder(data_dir)) {
        Ok(file) => tracing_subscriber::fmt()
            .with_writer(Mutex::new(file))
            .with_target(false)
            .init(),
        Err(error) => eprintln!("TGM Tokens keeps no log: {error}"),
    }
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        tracing::error!("{panic}");
        report(panic);
    }));
    tracing::info!("TGM Tokens {} started", env!("CARGO_PKG_VERSION"));
}

/// Text from elsewhere, made fit for the log. Cut first, a credential could pass unrecognised.
pub fn one_line(text: &str) -> String {
    tgm_model::redact(text)
        .chars()
        .take(LINE_CHARS)
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect()
}

fn open(folder: &Path) -> io::Result<impl Write + use<>> {
    std::fs::create_dir_all(folder)?;
    let limit = ContentLimit::BytesSurpassed(FILE_BYTES);
    let path = folder.join("tgm-tokens.log");
    Ok(Redacting(FileRotate::new(
        path,
        AppendCount::new(1),
        limit,
        Compression::None,
        None,
    )))
}

/// The subscriber writes each line in one call, so no credential is split between two.
struct Redacting<W>(W);

impl<W: Write> Write for Redacting<W> {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        self.0
            .write_all(tgm_model::redact(&String::from_utf8_lossy(line)).as_bytes())?;
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn outside_text_is_one_short_line_with_no_part_of_a_secret() {
        let secret = tgm_model::Secret::generate(None);
        let padding = "x".repeat(LINE_CHARS - 12);
        let line = one_line(&format!("{padding}\n{} and more", secret.expose()));
        assert_eq!(line, format!("{padding} [redacted] "));
    }

    #[test]
    fn the_log_stays_small_and_holds_no_secret() {
        let folder = tempfile::tempdir().unwrap();
        let secret = tgm_model::Secret::generate(None);
        let line = format!("{} {}\n", secret.expose(), "x".repeat(1000));
        let mut log = open(folder.path()).unwrap();
        for _ in 0..5000 {
            log.write_all(line.as_bytes()).unwrap();
        }
        let files: Vec<_> = std::fs::read_dir(folder.path())
            .unwrap()
            .map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap())
            .collect();
        assert_eq!(files.len(), 2);
        for text in files {
            assert!(text.len() <= FILE_BYTES + line.len());
            assert!(text.starts_with("[redacted] x"));
            assert!(!text.contains(secret.expose()));
        }
    }
}
