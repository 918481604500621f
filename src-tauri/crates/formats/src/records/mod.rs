//! Records from a JSON array, a saved TGM reply, a json-server database, JSON Lines or CSV.

mod collector;
mod document;
mod json;
mod naming;
mod table;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use tgm_model::Resource;
use tgm_model::local::MAX_IMPORT_BYTES;
use tgm_model::time::Time;

use crate::text::content;
use crate::{FormatError, decode_text};
pub use naming::resource_named;

/// What a file holds. It serialises as the document that the local server imports.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Contents {
    pub collections: Vec<Collection>,
    /// Notes for the user about guesses made while reading the file.
    pub notes: Vec<String>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Collection {
    pub resource: Resource,
    /// In the file's order. No two have the same id.
    pub records: Vec<Record>,
}

/// The fields that the server owns, where the file gives them, and the rest.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Record {
    pub id: Option<i64>,
    pub created_at: Option<Time>,
    pub updated_at: Option<Time>,
    pub published_at: Option<Time>,
    /// A JSON object on one line, with every number as the file spells it.
    pub fields: String,
}

/// The bytes of a file to import. One that is too large is refused before any of it is read.
pub fn load(path: &Path) -> Result<Vec<u8>, FormatError> {
    let unreadable = |source| FormatError::Unreadable {
        path: path.display().to_string(),
        source,
    };
    let file = File::open(path).map_err(unreadable)?;
    let length = file.metadata().map_err(unreadable)?.len();
    if length > MAX_IMPORT_BYTES as u64 {
        return Err(FormatError::TooLarge);
    }
    // A pipe has no length, so the read is capped too.
    let mut bytes = Vec::with_capacity(length as usize);
    let mut capped = file.take(MAX_IMPORT_BYTES as u64 + 1);
    capped.read_to_end(&mut bytes).map_err(unreadable)?;
    check_size(&bytes)?;
    Ok(bytes)
}

/// Reads a whole file, or refuses it. Without `resource`, a json-server database names its own
/// resources, and any other file goes by its file name. With it, only that resource is read from a
/// database.
pub fn read(
    bytes: &[u8],
    file_name: &str,
    resource: Option<Resource>,
) -> Result<Contents, FormatError> {
    check_size(bytes)?;
    let text = decode_text(bytes)?;
    let text = content(&text)?;
    let source = Source {
        text,
        file_name,
        resource,
    };
    let contents = match text.trim_start().as_bytes() {
        [b'<', b'!' | b'?', ..] | [b'<', b'h', b't', b'm', b'l', ..] => {
            let message = "The file is a web page or XML. Save the records as CSV or JSON.";
            return Err(FormatError::File(message.into()));
        }
        [b'{', ..] => json::read(source)?,
        [b'[', ..] if !source.has_extension(&["csv", "tsv"]) => json::read(source)?,
        _ if source.has_extension(&["json", "jsonl", "ndjson"]) => json::read(source)?,
        _ => table::read(source)?,
    };
    Ok(contents)
}

fn check_size(bytes: &[u8]) -> Result<(), FormatError> {
    if bytes.len() > MAX_IMPORT_BYTES {
        return Err(FormatError::TooLarge);
    }
    Ok(())
}

/// A decoded file, with its name and the resource that the caller chose.
#[derive(Clone, Copy)]
struct Source<'a> {
    text: &'a str,
    file_name: &'a str,
    resource: Option<Resource>,
}

impl Source<'_> {
    fn has_extension(&self, extensions: &[&str]) -> bool {
        let own = Path::new(self.file_name).extension().unwrap_or_default();
        extensions.iter().any(|one| own.eq_ignore_ascii_case(one))
    }

    /// The resource of a file that does not name one inside.
    fn sole_resource(&self) -> Result<Resource, FormatError> {
        let resource = match self.resource {
            Some(resource) => resource,
            None => naming::resource_of_file(self.file_name)?,
        };
        naming::importable(resource).map_err(FormatError::Resource)
    }
}
