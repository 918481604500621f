//! What Windows asks of a program that writes files: names that it accepts, and patience.

mod names;
mod retry;

use std::io::{self, Write};
use std::path::Path;

use tempfile::{NamedTempFile, TempPath};

pub use names::check_name;
pub use retry::retry_while_open;

/// Replaces `path` only once all of its new content is on disk. `draft_in` makes the file that
/// takes its place.
pub fn replace_whole(
    path: &Path,
    draft_in: impl FnOnce(&Path) -> io::Result<NamedTempFile>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    check_name(path)?;
    let path = std::path::absolute(path)?;
    let draft = draft_in(path.parent().unwrap_or(&path))?;
    let mut buffer = io::BufWriter::new(draft.as_file());
    write(&mut buffer)?;
    let file = buffer
        .into_inner()
        .map_err(io::IntoInnerError::into_error)?;
    file.sync_all()?;
    publish(draft.into_temp_path(), &path, TempPath::persist)
}

/// Gives a draft its real name, by `TempPath::persist` or `TempPath::persist_noclobber`.
pub(crate) fn publish<'a>(
    draft: TempPath,
    path: &'a Path,
    rename: fn(TempPath, &'a Path) -> Result<(), tempfile::PathPersistError>,
) -> io::Result<()> {
    let mut waiting = Some(draft);
    retry_while_open(|| {
        let draft = waiting.take().ok_or(io::ErrorKind::NotFound)?;
        rename(draft, path).map_err(|refusal| {
            waiting = Some(refusal.path);
            refusal.error
        })
    })?;
    sync_name(path);
    Ok(())
}

/// Makes a file's appearance or removal survive a power cut, where the system allows.
pub(crate) fn sync_name(path: &Path) {
    // Windows opens no folder so, and writes a file's name out with the file.
    let opened = match cfg!(windows) {
        true => Some(std::fs::File::options().write(true).open(path)),
        false => path.parent().map(std::fs::File::open),
    };
    if let Some(Ok(opened)) = opened {
        let _ = opened.sync_all();
    }
}
