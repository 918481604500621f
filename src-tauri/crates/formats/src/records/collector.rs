//! Turns the fields of any kind of file into records, by one set of rules.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use tgm_model::local::{MAX_IMPORT_BYTES, MAX_RECORD_ID, SERVER_FIELDS, parse_record_id};
use tgm_model::time::{self, Time};

use super::Record;
use crate::error::excerpt;
use crate::{FormatError, timestamp};

/// Bounds the output. Each record repeats the CSV header as its keys, so a small file can expand
/// hugely.
const MAX_MEMORY_BYTES: usize = 6 * MAX_IMPORT_BYTES;

/// Gathers the records of one resource. A place is whatever `line_of` can turn into a line.
pub(super) struct Collector<'a> {
    line_of: &'a dyn Fn(usize) -> usize,
    records: Vec<Record>,
    place_of_id: HashMap<i64, usize>,
    memory_bytes: usize,
    current: Record,
    /// The first note about each way in which each field's times were changed.
    time_notes: BTreeMap<(&'static str, &'static str), String>,
}

impl<'a> Collector<'a> {
    pub fn new(line_of: &'a dyn Fn(usize) -> usize) -> Self {
        Self {
            line_of,
            records: Vec::new(),
            place_of_id: HashMap::new(),
            memory_bytes: 0,
            current: Record::default(),
            time_notes: BTreeMap::new(),
        }
    }

    /// Adds a field to the current record. `json` is its value, already valid and on one line.
    pub fn field(&mut self, place: usize, name: &str, json: &str) -> Result<(), FormatError> {
        match name {
            "id" => self.current.id = read_id(json).map_err(|cause| self.refuse(place, cause))?,
            "createdAt" => self.current.created_at = self.time(place, "createdAt", json)?,
            "updatedAt" => self.current.updated_at = self.time(place, "updatedAt", json)?,
            "publishedAt" => self.current.published_at = self.time(place, "publishedAt", json)?,
            _ => {
                let fields = &mut self.current.fields;
                fields.push(if fields.is_empty() { '{' } else { ',' });
                push_quoted(fields, name);
                fields.push(':');
                fields.push_str(json);
            }
        }
        Ok(())
    }

    /// Ends the current record, which began at `place`.
    pub fn end_record(&mut self, place: usize) -> Result<(), FormatError> {
        let mut record = std::mem::take(&mut self.current);
        if let Some(id) = record.id
            && let Some(first) = self.place_of_id.insert(id, place)
        {
            let first = (self.line_of)(first);
            let cause = format!("id {id} is already used on line {first}.");
            return Err(self.refuse(place, cause));
        }
        let end = if record.fields.is_empty() { "{}" } else { "}" };
        record.fields.push_str(end);
        record.fields.shrink_to_fit();
        self.memory_bytes += size_of::<Record>() + record.fields.len();
        if self.memory_bytes > MAX_MEMORY_BYTES {
            let cause = "the file holds too much for one import. Split it before this line.";
            return Err(self.refuse(place, cause));
        }
        self.records.push(record);
        Ok(())
    }

    /// The records, and notes about the times that were changed.
    pub fn finish(self) -> (Vec<Record>, Vec<String>) {
        (self.records, self.time_notes.into_values().collect())
    }

    fn time(
        &mut self,
        place: usize,
        name: &'static str,
        json: &str,
    ) -> Result<Option<Time>, FormatError> {
        let Some(text) = plain(json) else {
            return Ok(None);
        };
        let Some(read) = timestamp::read(&text) else {
            let cause = format!(
                "{name} is {}, not a time like 2027-01-31T08:00:00Z. \
                 Rename the field to keep it as it is.",
                excerpt(&text)
            );
            return Err(self.refuse(place, cause));
        };
        for (applies, rule) in [
            (!read.has_zone, "a time with no zone is read as UTC"),
            (read.has_fraction, "fractions of a second are dropped"),
        ] {
            if applies {
                self.time_notes.entry((name, rule)).or_insert_with(|| {
                    let (given, line) = (excerpt(&text), (self.line_of)(place));
                    let stored = time::format(read.time);
                    format!("In '{name}', {rule}: {given} on line {line} is {stored}.")
                });
            }
        }
        Ok(Some(read.time))
    }

    fn refuse(&self, place: usize, cause: impl Into<String>) -> FormatError {
        FormatError::on((self.line_of)(place), cause)
    }
}

/// The field that the server owns under this name, in any case.
pub(super) fn server_field(name: &str) -> Option<&'static str> {
    SERVER_FIELDS
        .into_iter()
        .find(|own| own.eq_ignore_ascii_case(name))
}

/// Appends text as a JSON string.
pub(super) fn push_quoted(json: &mut String, text: &str) {
    if text.bytes().any(|b| b < b' ' || b == b'"' || b == b'\\') {
        json.push_str(&serde_json::Value::from(text).to_string());
    } else {
        json.extend(["\"", text, "\""]);
    }
}

/// A value without its quotes, or nothing if it is null or blank.
fn plain(json: &str) -> Option<Cow<'_, str>> {
    match json.strip_prefix('"') {
        Some(_) => serde_json::from_str::<String>(json)
            .map_or(Some(json.into()), |text| {
                Some(text.trim().to_owned().into())
            })
            .filter(|text: &Cow<str>| !text.is_empty()),
        None => (json != "null").then_some(json.into()),
    }
}

/// json-server writes its ids as text, and some tools write `12.0` for 12.
pub(super) fn read_id(json: &str) -> Result<Option<i64>, String> {
    let Some(text) = plain(json) else {
        return Ok(None);
    };
    let digits = text.strip_suffix(".0").unwrap_or(&text);
    match parse_record_id(digits) {
        Some(id) => Ok(Some(id)),
        None => Err(format!(
            "the id {} is not a plain whole number from 1 to {MAX_RECORD_ID}. \
             Rename the field, for example to 'code', to keep it beside a new id.",
            excerpt(&text)
        )),
    }
}
