//! Small versioned JSON files that the window and `tgmctl` share. Each read sees the other's last
//! change, and each change takes a lock and starts from what is on disk.

use std::fs;
use std::io::ErrorKind;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tgm_model::{Failure, FailureKind, redact};
use tgm_store::files::retry_while_open;

use crate::blocking;
use crate::file_lock::FileLock;
use crate::whole_file::{cannot_write, write_whole};

/// One for all the files of a folder.
const LOCK_FILE: &str = "files.lock";
const LOCK_PATIENCE: Duration = Duration::from_secs(10);

#[derive(Serialize)]
struct Versioned<'a, T> {
    version: u32,
    #[serde(flatten)]
    content: &'a T,
}

#[derive(Deserialize)]
struct Header {
    version: u32,
}

pub(crate) trait Content:
    Clone + Default + PartialEq + Serialize + DeserializeOwned + Send + 'static
{
    const VERSION: u32;

    /// The version to write this content as.
    fn version(&self) -> u32 {
        Self::VERSION
    }
}

#[derive(Clone)]
pub(crate) struct JsonFile<T> {
    path: PathBuf,
    last: Arc<Mutex<Last<T>>>,
}

/// The content when the file was last sound.
#[derive(Default)]
struct Last<T> {
    bytes: Option<Vec<u8>>,
    content: T,
    /// A file that stays out of reach must not hold up every action.
    was_unreadable: bool,
    notices: Vec<String>,
}

enum Problem {
    Damaged(String),
    /// It is left as it is, so nothing can be saved.
    InTheWay(String),
}

impl<T: Content> JsonFile<T> {
    /// A missing file reads as the default. So does a damaged one, which is kept aside, and one
    /// from a newer release, which is left where that release will look for it.
    pub(crate) fn open(path: PathBuf) -> Self {
        let last = Arc::default();
        let file = Self { path, last };
        if file.refresh().is_err() {
            let _lock = file.lock();
            drop(file.make_way());
        }
        file
    }

    /// A file that has gone or been damaged since, as by half a hand edit, reads as it last did.
    pub(crate) fn read<R>(&self, pick: impl FnOnce(&T) -> R) -> R {
        let _ = self.refresh();
        pick(&self.last.lock().content)
    }

    /// Why a file that was found could not be used.
    pub(crate) fn notices(&self) -> Vec<String> {
        self.last.lock().notices.clone()
    }

    /// The change takes effect only if it could be saved.
    pub(crate) async fn update(&self, edit: impl FnOnce(&mut T)) -> Result<(), Failure> {
        self.try_update(|content| {
            edit(content);
            Ok(())
        })
        .await
    }

    /// [`JsonFile::update`], which `edit` may refuse.
    pub(crate) async fn try_update<R>(
        &self,
        edit: impl FnOnce(&mut T) -> Result<R, Failure>,
    ) -> Result<R, Failure> {
        let file = self.clone();
        let (lock, way) = blocking(move || Ok((file.lock()?, file.make_way()))).await?;
        let before = self.last.lock().content.clone();
        let mut content = before.clone();
        let outcome = edit(&mut content)?;
        if content != before || way == Ok(true) {
            way?;
            let file = self.clone();
            let save = move || {
                let _lock = lock;
                file.save(content)
            };
            blocking(save).await?;
        }
        Ok(outcome)
    }

    /// For a change that could not be saved. It holds until the file changes.
    pub(crate) fn edit_in_memory(&self, edit: impl FnOnce(&mut T)) {
        edit(&mut self.last.lock().content);
    }

    fn lock(&self) -> Result<FileLock, Failure> {
        let lock = FileLock::exclusive(&self.path.with_file_name(LOCK_FILE), LOCK_PATIENCE);
        (lock.map_err(|error| cannot_write(&self.path, error))?)
            .ok_or_else(|| cannot_write(&self.path, "another program keeps it locked"))
    }

    fn refresh(&self) -> Result<(), Problem> {
        let mut last = self.last.lock();
        let read = match last.was_unreadable {
            true => fs::read(&self.path),
            false => retry_while_open(|| fs::read(&self.path)),
        };
        last.was_unreadable =
            (read.as_ref()).is_err_and(|error| error.kind() != ErrorKind::NotFound);
        let bytes = match read {
            Ok(bytes) => bytes,
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
            Err(error) => return Err(Problem::InTheWay(format!("could not be read ({error})"))),
        };
        if last.bytes.as_ref() != Some(&bytes) {
            last.content = parse(&bytes)?;
            last.bytes = Some(bytes);
        }
        Ok(())
    }

    /// Reads the file, so that it may be replaced. True if it was damaged, and is now kept aside.
    fn make_way(&self) -> Result<bool, Failure> {
        let (problem, is_aside) = match self.refresh() {
            Ok(()) => return Ok(false),
            Err(Problem::InTheWay(why)) => (format!("{why} and will not be changed."), false),
            Err(Problem::Damaged(how)) => {
                let aside = (1_u32..)
                    .map(|count| self.path.with_extension(format!("damaged-{count}.json")))
                    .find(|path| !path.exists())
                    .unwrap_or_default();
                match retry_while_open(|| fs::rename(&self.path, &aside)) {
                    Ok(()) => (
                        format!("is damaged ({how}). It was kept as {}.", aside.display()),
                        true,
                    ),
                    Err(error) => (
                        format!("is damaged ({how}) and could not be moved aside ({error})."),
                        false,
                    ),
                }
            }
        };
        let notice = redact(&format!("{} {problem}", self.path.display())).into_owned();
        let notices = &mut self.last.lock().notices;
        if !notices.contains(&notice) {
            notices.push(notice.clone());
        }
        (is_aside.then_some(true)).ok_or_else(|| Failure::new(FailureKind::Storage, notice))
    }

    fn save(&self, content: T) -> Result<(), Failure> {
        let bytes = to_bytes(&content).map_err(|error| cannot_write(&self.path, error))?;
        write_whole(&self.path, |file| file.write_all(&bytes))?;
        let mut last = self.last.lock();
        (last.bytes, last.content) = (Some(bytes), content);
        Ok(())
    }
}

fn to_bytes<T: Content>(content: &T) -> serde_json::Result<Vec<u8>> {
    let version = content.version();
    let mut bytes = serde_json::to_vec_pretty(&Versioned { version, content })?;
    bytes.push(b'\n');
    Ok(bytes)
}

fn parse<T: Content>(bytes: &[u8]) -> Result<T, Problem> {
    let damaged = |error: &dyn std::fmt::Display| Problem::Damaged(error.to_string());
    let text = tgm_formats::decode_text(bytes).map_err(|error| damaged(&error))?;
    let header: Header = serde_json::from_str(&text).map_err(|error| damaged(&error))?;
    if header.version > T::VERSION {
        return Err(Problem::InTheWay("was written by a newer release".into()));
    }
    serde_json::from_str(&text).map_err(|error| damaged(&error))
}
