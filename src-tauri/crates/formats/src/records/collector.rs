//! Turns the fields of any kind of file into records, by one set of rules.

use std::borrow::Cow;
use std::collections::HashMap;

use tgm_model::local::{MAX_IMPORT_BYTES, MAX_RECORD_ID, parse_record_id};
use tgm_model::time::{self, Time};

use super::Record;
use crate::FormatError;
use crate::error::{excerpt, line_at};

/// Bounds the output. Each record repeats the CSV header as its keys, so a small file can expand
/// hugely.
const MAX_MEMORY_BYTES: usize = 6 * MAX_IMPORT_BYTES;

/// Gathers the records of one resource.
pub(super) struct Collector<'a> {
    text: &'a str,
    records: Vec<Record>,
    offset_of_id: HashMap<i64, usize>,
    memory_bytes: usize,
    current: Record,
}

impl<'a> Collector<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            records: Vec::new(),
            offset_of_id: HashMap::new(),
            memory_bytes: 0,
            current: Record::default(),
        }
    }

    /// Adds a field to the current record. `json` is its value, already valid and on one line.
    pub fn field(&mut self, offset: usize, name: &str, json: &str) -> Result<(), FormatError> {
        let refuse = |cause| FormatError::at(self.text, offset, cause);
        let record = &mut self.current;
        match name {
            "id" => record.id = read_id(json).map_err(refuse)?,
            "createdAt" => record.created_at = read_time(name, json).map_err(refuse)?,
            "updatedAt" => record.updated_at = read_time(name, json).map_err(refuse)?,
            "publishedAt" => record.published_at = read_time(name, json).map_err(refuse)?,
            _ => {
                let fields = &mut record.fields;
                fields.push(if fields.is_empty() { '{' } else { ',' });
                push_quoted(fields, name);
                fields.push(':');
                fields.push_str(json);
            }
        }
        Ok(())
    }

    /// Ends the current record, which began at `offset`.
    pub fn end_record(&mut self, offset: usize) -> Result<(), FormatError> {
        let mut record = std::mem::take(&mut self.current);
        if let Some(id) = record.id
            && let Some(first) = self.offset_of_id.insert(id, offset)
        {
            let first = line_at(self.text, first);
            let cause = format!("id {id} is already used on line {first}.");
            return Err(FormatError::at(self.text, offset, cause));
        }
        let end = if record.fields.is_empty() { "{}" } else { "}" };
        record.fields.push_str(end);
        record.fields.shrink_to_fit();
        self.memory_bytes += size_of::<Record>() + record.fields.len();
        if self.memory_bytes > MAX_MEMORY_BYTES {
            let cause = "the file holds too much for one import. Split it before this line.";
            return Err(FormatError::at(self.text, offset, cause));
        }
        self.records.push(record);
        Ok(())
    }

    pub fn finish(self) -> Vec<Record> {
        self.records
    }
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
fn read_id(json: &str) -> Result<Option<i64>, String> {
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

fn read_time(name: &str, json: &str) -> Result<Option<Time>, String> {
    let Some(text) = plain(json) else {
        return Ok(None);
    };
    time::parse(&text).map(Some).ok_or_else(|| {
        format!(
            "{name} is {}, not a time like 2027-01-31T08:00:00Z. \
             Rename the field to keep it as it is.",
            excerpt(&text)
        )
    })
}
