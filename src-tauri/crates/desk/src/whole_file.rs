//! Files that are replaced whole or not at all.

use std::io::{self, Write};
use std::path::Path;

use tempfile::NamedTempFile;
use tgm_model::{Failure, FailureKind};
use tgm_store::files::replace_whole;

/// Replaces `path` only once all of its new content is on disk. On Unix only its owner may read
/// it, and on Windows those whom its folder names.
pub fn write_whole(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    replace_whole(path, |folder| NamedTempFile::new_in(folder), write)
        .map_err(|error| cannot_write(path, error))
}

pub(crate) fn cannot_write(path: &Path, error: impl std::fmt::Display) -> Failure {
    Failure::new(
        FailureKind::Storage,
        format!("Could not write {}: {error}", path.display()),
    )
}
