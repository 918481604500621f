//! What a command notes while it rotates a token, so that another run can finish the job. A server
//! does not show who made a successor, or whether its value arrived. A note holds no secret, and
//! goes when its rotation is done.

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tgm_model::time::Time;
use tgm_model::{Failure, FailureKind, Token, TokenDraft, TokenId};
use tgm_store::files::retry_while_open;

use crate::file_lock::FileLock;
use crate::journals::digest;
use crate::whole_file::{cannot_write, write_whole};

const VERSION: u32 = 1;
/// For the children of a killed command to end.
const LOCK_PATIENCE: Duration = Duration::from_secs(3);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Note {
    pub version: u32,
    /// Before the rotation.
    pub old_expires_at: Option<Time>,
    pub planned: TokenDraft,
    /// `None` until the server has answered.
    pub successor: Option<TokenId>,
    /// Of the last value that arrived. `None` while one is asked for.
    pub preview: Option<String>,
    pub is_delivered: bool,
    /// The digest of the destination's name.
    pub destination: Option<String>,
}

impl Note {
    pub(super) fn before(old: &Token, planned: TokenDraft) -> Self {
        Self {
            version: VERSION,
            old_expires_at: old.expires_at,
            planned,
            successor: None,
            preview: None,
            is_delivered: false,
            destination: None,
        }
    }

    /// Whether the rotation made this successor, and nobody has regenerated it since.
    pub(super) fn is_of(&self, new: &Token) -> bool {
        let is_as_planned =
            new.name == self.planned.name && new.expires_at == self.planned.expires_at;
        let is_regenerated =
            |last: &String| !new.token_preview.is_empty() && *last != new.token_preview;
        self.successor
            .as_ref()
            .map_or(is_as_planned, |id| *id == new.id)
            && !self.preview.as_ref().is_some_and(is_regenerated)
    }
}

/// One server's notes, a file for each old token.
pub(super) struct Notes {
    folder: PathBuf,
    server: String,
}

/// The sole right to rotate one token from this computer.
pub(super) struct OpenNote {
    file: PathBuf,
    /// Without it, as on a read-only disk, nothing is noted and the rotation goes on.
    lock: Result<FileLock, Failure>,
}

impl Notes {
    /// Without a data folder they go to the user's own corner of the temporary folder.
    pub(super) fn of(server: String, data_dir: Option<&Path>) -> Self {
        let folder = match data_dir {
            Some(data_dir) => data_dir.join("rotating"),
            None => std::env::temp_dir().join(format!("tgmctl-rotating-{}", user())),
        };
        Self { folder, server }
    }

    fn file(&self, old: &TokenId) -> PathBuf {
        let name = digest(&format!("{}\n{old}", self.server));
        self.folder.join(format!("{name}.json"))
    }

    /// A note that cannot be read vouches for nothing.
    pub(super) fn read(&self, old: &TokenId) -> Option<Note> {
        check_private(&self.folder).ok()?;
        let bytes = retry_while_open(|| fs::read(self.file(old))).ok()?;
        let note: Note = serde_json::from_slice(&bytes).ok()?;
        (note.version == VERSION).then_some(note)
    }

    /// The tokens whose rotation was begun here, and whose expiry is still as it was then.
    pub(super) fn unfinished(&self, tokens: &[Token]) -> HashSet<TokenId> {
        let is_unfinished = |old: &&Token| {
            self.read(&old.id)
                .is_some_and(|note| note.old_expires_at == old.expires_at)
        };
        tokens
            .iter()
            .filter(is_unfinished)
            .map(|old| old.id.clone())
            .collect()
    }

    pub(super) fn open(&self, old: &Token) -> Result<OpenNote, Failure> {
        let file = self.file(&old.id);
        let lock = || {
            create_private(&self.folder)?;
            check_private(&self.folder)?;
            FileLock::exclusive(&file.with_extension("lock"), LOCK_PATIENCE)
        };
        // A rotation that ends removes the folder if that is empty.
        let lock = lock().or_else(|_| lock()).transpose().ok_or_else(|| {
            let message = format!(
                "Another command is rotating “{}”, or its delivery is still running",
                old.name
            );
            Failure::new(FailureKind::Busy, message)
        })?;
        let lock = lock.map_err(|error| cannot_write(&self.folder, error));
        // A delivery that outlives its command must not store a value that the next has replaced.
        lock.iter().for_each(FileLock::share_with_children);
        Ok(OpenNote { file, lock })
    }
}

impl OpenNote {
    /// `None` removes it, and so does a failure: a note that is out of date would mislead.
    pub(super) fn write(&self, note: Option<&Note>) -> Result<(), Failure> {
        self.lock.as_ref().map_err(Failure::clone)?;
        let write = |note| write_whole(&self.file, |out| Ok(serde_json::to_writer(out, note)?));
        let written = note.map(write);
        if written != Some(Ok(())) {
            let _ = retry_while_open(|| fs::remove_file(&self.file));
        }
        written.unwrap_or(Ok(()))
    }
}

impl Drop for OpenNote {
    fn drop(&mut self) {
        let released = Err(cannot_write(&self.file, "its lock was released"));
        if let Ok(lock) = std::mem::replace(&mut self.lock, released) {
            let _ = fs::remove_file(self.file.with_extension("lock"));
            // On Windows a removed file may stay in its folder until it is closed.
            drop(lock);
            let _ = self.file.parent().map(fs::remove_dir);
        }
    }
}

fn create_private(folder: &Path) -> io::Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(folder)
}

/// Another user's note could have a colleague's token regenerated.
#[cfg(unix)]
fn check_private(folder: &Path) -> io::Result<()> {
    use std::os::unix::fs::MetadataExt;
    let found = fs::symlink_metadata(folder)?;
    match found.is_dir() && found.uid() == user() && found.mode() & 0o022 == 0 {
        true => Ok(()),
        false => Err(io::Error::other("other users may write there")),
    }
}

#[cfg(unix)]
fn user() -> u32 {
    rustix::process::geteuid().as_raw()
}

/// On Windows each user has a temporary folder of their own.
#[cfg(not(unix))]
fn check_private(_: &Path) -> io::Result<()> {
    Ok(())
}

#[cfg(not(unix))]
fn user() -> u32 {
    0
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As version 1 wrote it. Never edit it: a later version adds its own file.
    const VERSION_1: &str = include_str!("fixtures/rotation-note-v1.json");

    fn noted(text: &str) -> (tempfile::TempDir, Notes, TokenId) {
        let folder = tempfile::tempdir().unwrap();
        let (notes, old) = (
            Notes::of("acme".into(), Some(folder.path())),
            TokenId("1".into()),
        );
        create_private(&notes.folder).unwrap();
        fs::write(notes.file(&old), text).unwrap();
        (folder, notes, old)
    }

    #[test]
    fn version_1_opens_whole_and_any_other_file_vouches_for_nothing() {
        let (_folder, notes, old) = noted(VERSION_1);
        let note = serde_json::to_string(&notes.read(&old).unwrap()).unwrap();
        assert_eq!(note, VERSION_1.trim_end());
        for other in ["", &VERSION_1[..50], &VERSION_1.replace(":1,", ":2,")] {
            let (_folder, notes, old) = noted(other);
            assert_eq!(notes.read(&old), None);
        }
    }

    #[cfg(unix)]
    #[test]
    fn a_note_that_others_could_have_written_is_not_believed() {
        use std::os::unix::fs::PermissionsExt;
        let (_folder, notes, old) = noted(VERSION_1);
        fs::set_permissions(&notes.folder, fs::Permissions::from_mode(0o777)).unwrap();
        assert_eq!(notes.read(&old), None);
    }
}
