//! A value in a file of its own.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tgm_desk::write_whole;
use tgm_model::{Failure, FailureKind, Secret};

use crate::output;

/// Tries the folder with a draft, and gives the path to write. A link is followed, so that whatever
/// reads its target gets the new content.
pub fn check(path: &Path) -> Result<PathBuf, Failure> {
    try_out(path).map_err(|error| cannot_write(path, error))
}

fn try_out(path: &Path) -> io::Result<PathBuf> {
    let refuse = |why| Err(io::Error::other(why));
    if path == Path::new("-") {
        return refuse("give a file’s name, such as ./-");
    }
    let path = match fs::metadata(path) {
        Ok(found) if is_own_output(&found) => {
            return refuse("it is where this command’s output goes");
        }
        Ok(found) if found.is_file() => path.canonicalize()?,
        Ok(found) if found.is_dir() => return refuse("it is a folder"),
        Ok(_) => return refuse("it is a device or a pipe, not a file"),
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        Err(_) if path.is_symlink() => return refuse("it is a link to a file that does not exist"),
        Err(_) if path.to_string_lossy().ends_with(std::path::is_separator) => {
            return refuse("it is a folder");
        }
        Err(_) => std::path::absolute(path)?,
    };
    let folder = path.parent().unwrap_or(&path).canonicalize()?;
    // The error would name the draft, which the user has never heard of.
    let bare = |error: io::Error| io::Error::from(error.kind());
    let mut draft = tempfile::NamedTempFile::new_in(&folder).map_err(bare)?;
    draft.write_all(&[b' '; 512]).map_err(bare)?;
    draft.as_file().sync_all()?;
    Ok(folder.join(path.file_name().unwrap_or_default()))
}

/// As `/dev/stdout` is. A job's log would be replaced by the value.
#[cfg(unix)]
fn is_own_output(file: &fs::Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    let outputs = ["/dev/stdout", "/dev/stderr"]
        .into_iter()
        .flat_map(fs::metadata);
    outputs
        .map(|output| (output.dev(), output.ino()))
        .any(|place| place == (file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn is_own_output(_: &fs::Metadata) -> bool {
    false
}

/// If the preview shows too little to tell, any content will do.
pub fn holds(path: &Path, preview: &str) -> bool {
    let content = Secret::new(fs::read_to_string(path).unwrap_or_default());
    content.fits_preview(preview)
        || !content.expose().is_empty() && !Secret::is_telling_preview(preview)
}

pub fn write(path: &Path, value: &Secret) -> Result<(), Failure> {
    write_whole(path, |file| file.write_all(value.expose().as_bytes()))?;
    output::remark(format_args!("Wrote the new value to {}", path.display()));
    Ok(())
}

pub fn cannot_write(path: &Path, error: io::Error) -> Failure {
    let message = format!(
        "Cannot write {}, so nothing was changed: {error}",
        path.display()
    );
    Failure::new(FailureKind::Storage, message)
}
