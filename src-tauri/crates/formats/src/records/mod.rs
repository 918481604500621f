//! Records from a JSON array, a saved TGM reply, a json-server database, JSON Lines, CSV or a
//! workbook.

mod choices;
mod collector;
mod document;
mod json;
mod naming;
mod reading;
mod table;
mod workbook;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use tgm_model::Resource;
use tgm_model::local::MAX_IMPORT_BYTES;
use tgm_model::time::Time;

use crate::FormatError;
use crate::text::{content, decode, is_markup};
pub use choices::{Choices, ColumnType, DecimalMark};
pub use document::explain_clash;
pub use naming::resource_named;
pub use reading::{Column, Format, Reading, SampleRow};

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
    read_with(bytes, file_name, resource, &Choices::default()).1
}

/// Like [`read`], with `choices` in place of guesses. Also says how the file was read, as far as
/// the reading came if it is refused.
pub fn read_with(
    bytes: &[u8],
    file_name: &str,
    resource: Option<Resource>,
    choices: &Choices,
) -> (Reading, Result<Contents, FormatError>) {
    let source = Source {
        file_name,
        resource,
        choices,
    };
    let mut reading = Reading::default();
    let contents = collections(bytes, source, &mut reading).map(|collections| Contents {
        collections,
        notes: reading.notes.clone(),
    });
    (reading, contents)
}

fn collections(
    bytes: &[u8],
    source: Source,
    reading: &mut Reading,
) -> Result<Vec<Collection>, FormatError> {
    check_size(bytes)?;
    if workbook::is_workbook(bytes) {
        reading.format = Some(Format::Workbook);
        source.choices.check_for(Format::Workbook)?;
        return workbook::read(bytes, source, reading);
    }
    let decoded = decode(bytes, source.choices.encoding.as_deref())?;
    reading.encoding = Some(decoded.encoding.name().to_owned());
    reading.notes.extend(decoded.note);
    let text = content(&decoded.text)?;
    reading.show_lines(text);
    let format = match text.trim_start().as_bytes() {
        _ if is_markup(text) => {
            let message = "The file is a web page or XML. Save the records as CSV or JSON.";
            return Err(FormatError::File(message.into()));
        }
        [b'{', ..] => Format::Json,
        [b'[', ..] if !source.has_extension(&["csv", "tsv"]) => Format::Json,
        _ if source.has_extension(&["json", "jsonl", "ndjson"]) => Format::Json,
        _ => Format::Text,
    };
    reading.format = Some(format);
    source.choices.check_for(format)?;
    match format {
        Format::Json => json::read(text, source, reading),
        _ => source.sole_collection(table::read_text(text, source.choices, reading)),
    }
}

fn check_size(bytes: &[u8]) -> Result<(), FormatError> {
    if bytes.len() > MAX_IMPORT_BYTES {
        return Err(FormatError::TooLarge);
    }
    Ok(())
}

/// A file's name, and what the caller chose.
#[derive(Clone, Copy)]
struct Source<'a> {
    file_name: &'a str,
    resource: Option<Resource>,
    choices: &'a Choices,
}

impl Source<'_> {
    fn has_extension(&self, extensions: &[&str]) -> bool {
        let own = Path::new(self.file_name).extension().unwrap_or_default();
        extensions.iter().any(|one| own.eq_ignore_ascii_case(one))
    }

    /// Takes the resource from the name of a list or a sheet, unless the caller chose one.
    fn or_named(self, name: Option<&str>) -> Self {
        let resource = self.resource.or_else(|| resource_named(name?).ok());
        Self { resource, ..self }
    }

    /// The records are read first, so that they can be shown while the resource is unknown.
    fn sole_collection(
        &self,
        records: Result<Vec<Record>, FormatError>,
    ) -> Result<Vec<Collection>, FormatError> {
        Ok(vec![Collection {
            resource: self.sole_resource()?,
            records: records?,
        }])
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
