//! Small versioned JSON files that are replaced whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tgm_model::{Failure, FailureKind};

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

pub(crate) struct JsonFile {
    path: PathBuf,
    version: u32,
    /// Why the file that was found could not be used.
    notice: Option<String>,
    /// The unusable file is still at `path`, so writing is refused.
    is_in_the_way: bool,
}

impl JsonFile {
    /// A missing file reads as the default. So does a damaged one, which is kept aside, and one
    /// from a newer release, which is left where that release will look for it.
    pub(crate) fn open<T: DeserializeOwned + Default>(path: PathBuf, version: u32) -> (Self, T) {
        let mut file = Self {
            path,
            version,
            notice: None,
            is_in_the_way: false,
        };
        let content = file.read().unwrap_or_else(|(problem, is_in_the_way)| {
            file.notice = Some(format!("{} {problem}", file.path.display()));
            file.is_in_the_way = is_in_the_way;
            T::default()
        });
        (file, content)
    }

    fn read<T: DeserializeOwned + Default>(&self) -> Result<T, (String, bool)> {
        let bytes = match fs::read(&self.path) {
            Ok(bytes) => bytes,
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(T::default()),
            Err(error) => {
                return Err((
                    format!("could not be read ({error}) and will not be changed."),
                    true,
                ));
            }
        };
        let text = tgm_formats::decode_text(&bytes).map_err(|error| self.keep_aside(error))?;
        let header: Header = serde_json::from_str(&text).map_err(|error| self.keep_aside(error))?;
        if header.version > self.version {
            return Err((
                "was written by a newer release and will not be changed.".to_owned(),
                true,
            ));
        }
        serde_json::from_str(&text).map_err(|error| self.keep_aside(error))
    }

    fn keep_aside(&self, damage: impl std::fmt::Display) -> (String, bool) {
        let aside = (1_u32..)
            .map(|count| self.path.with_extension(format!("damaged-{count}.json")))
            .find(|path| !path.exists())
            .unwrap_or_default();
        match fs::rename(&self.path, &aside) {
            Ok(()) => (
                format!("is damaged ({damage}). It was kept as {}.", aside.display()),
                false,
            ),
            Err(error) => (
                format!("is damaged ({damage}) and could not be moved aside ({error})."),
                true,
            ),
        }
    }

    pub(crate) fn notice(&self) -> Option<String> {
        self.notice.clone()
    }

    pub(crate) fn save<T: Serialize>(&self, content: &T) -> Result<(), Failure> {
        if self.is_in_the_way {
            return Err(Failure::new(
                FailureKind::Storage,
                self.notice().unwrap_or_default(),
            ));
        }
        write_whole(&self.path, |file| {
            serde_json::to_writer_pretty(
                &mut *file,
                &Versioned {
                    version: self.version,
                    content,
                },
            )?;
            file.write_all(b"\n")
        })
    }
}

/// Replaces `path` only once all of its new content is on disk. Only its owner may read it.
pub(crate) fn write_whole(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    let attempt = || -> io::Result<()> {
        let draft = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
        let mut buffer = io::BufWriter::new(draft.as_file());
        write(&mut buffer)?;
        buffer
            .into_inner()
            .map_err(io::IntoInnerError::into_error)?
            .sync_all()?;
        draft.persist(path)?;
        Ok(())
    };
    attempt().map_err(|error| {
        Failure::new(
            FailureKind::Storage,
            format!("Could not write {}: {error}", path.display()),
        )
    })
}
