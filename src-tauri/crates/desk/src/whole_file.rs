//! Files that are replaced whole or not at all.

use std::io::{self, Write};
use std::path::Path;

use tgm_model::{Failure, FailureKind};

/// Replaces `path` only once all of its new content is on disk. Only its owner may read it.
pub fn write_whole(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    let attempt = || -> io::Result<()> {
        let path = std::path::absolute(path)?;
        let folder = path.parent().unwrap_or(&path);
        let draft = tempfile::NamedTempFile::new_in(folder)?;
        let mut buffer = io::BufWriter::new(draft.as_file());
        write(&mut buffer)?;
        buffer
            .into_inner()
            .map_err(io::IntoInnerError::into_error)?
            .sync_all()?;
        draft.persist(&path)?;
        // So that the new name outlasts a power cut. Not every system can sync a folder.
        let _ = std::fs::File::open(folder).and_then(|folder| folder.sync_all());
        Ok(())
    };
    attempt().map_err(|error| cannot_write(path, error))
}

pub(crate) fn cannot_write(path: &Path, error: impl std::fmt::Display) -> Failure {
    Failure::new(
        FailureKind::Storage,
        format!("Could not write {}: {error}", path.display()),
    )
}
