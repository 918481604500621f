//! A value in a file of its own.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use tgm_model::{Failure, FailureKind, Secret};
use tgm_store::files::{check_name, replace_whole, retry_while_open};

use crate::output;
#[cfg(windows)]
use crate::windows::private_file::draft_in;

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
    check_name(path)?;
    let path = match fs::metadata(path) {
        #[cfg(unix)]
        Ok(found) if is_own_output(&found) => {
            return refuse("it is where this command’s output goes");
        }
        Ok(found) if found.is_file() => {
            #[cfg(windows)]
            check_replaceable(path, &found)?;
            dunce::canonicalize(path)?
        }
        Ok(found) if found.is_dir() => return refuse("it is a folder"),
        Ok(_) => return refuse("it is a device or a pipe, not a file"),
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        Err(_) if path.is_symlink() => return refuse("it is a link to a file that does not exist"),
        Err(_) if path.to_string_lossy().ends_with(std::path::is_separator) => {
            return refuse("it is a folder");
        }
        Err(_) => std::path::absolute(path)?,
    };
    let folder = dunce::canonicalize(path.parent().unwrap_or(&path))?;
    // The error would name the draft, which the user has never heard of.
    let bare = |error: io::Error| io::Error::from(error.kind());
    // The whole of a write, to a name as long: a share or a long path may fail only the renaming.
    let name = path.file_name().unwrap_or_default();
    let stand_in = tempfile::Builder::new()
        .prefix(".")
        .rand_bytes(name.len().clamp(9, 255) - 1)
        .tempfile_in(&folder);
    let stand_in = stand_in.map_err(bare)?.into_temp_path();
    replace_whole(&stand_in, draft_in, |file| file.write_all(&[b' '; 512])).map_err(bare)?;
    Ok(folder.join(name))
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

/// Windows replaces no file that is read-only or open, as this command's own output is.
#[cfg(windows)]
fn check_replaceable(path: &Path, file: &fs::Metadata) -> io::Result<()> {
    use std::os::windows::fs::OpenOptionsExt;
    use windows_sys::Win32::{Foundation::ERROR_SHARING_VIOLATION, Storage::FileSystem::DELETE};
    if file.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    match retry_while_open(|| {
        fs::File::options()
            .access_mode(DELETE)
            .share_mode(0)
            .open(path)
    }) {
        Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION.cast_signed()) => {
            Err(io::Error::other(
                "another program keeps it open, or it is where this command’s output goes",
            ))
        }
        opened => opened.map(drop),
    }
}

/// Only its owner may read it.
#[cfg(unix)]
fn draft_in(folder: &Path) -> io::Result<tempfile::NamedTempFile> {
    tempfile::NamedTempFile::new_in(folder)
}

/// If the preview shows too little to tell, any content will do.
pub fn holds(path: &Path, preview: &str) -> bool {
    let content = Secret::new(retry_while_open(|| fs::read_to_string(path)).unwrap_or_default());
    content.fits_preview(preview)
        || !content.expose().is_empty() && !Secret::is_telling_preview(preview)
}

pub fn write(path: &Path, value: &Secret) -> Result<(), Failure> {
    let written = replace_whole(path, draft_in, |file| {
        file.write_all(value.expose().as_bytes())
    });
    written.map_err(|error| {
        let message = format!("Could not write {}: {error}", path.display());
        Failure::new(FailureKind::Storage, message)
    })?;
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
