//! The JSON forms. Values are never parsed, only copied, so numbers keep every digit.

use std::collections::HashSet;

use serde_json::value::RawValue;
use tgm_model::json::{compact, depth};
use tgm_model::local::{MAX_JSON_DEPTH, SERVER_FIELDS};

use super::collector::{Collector, server_field};
use super::naming::{importable, resource_named};
use super::{Collection, ColumnType, Reading, Record, Source};
use crate::envelope::Sought;
use crate::error::{excerpt, line_at};
use crate::json::{self, Member, is_array, is_object, member, syntax_cause};
use crate::{FormatError, envelope};

const RECORDS: Sought = Sought {
    noun: "records",
    key: "id",
    is_key_required: false,
};

type Collections = Result<Vec<Collection>, FormatError>;
/// Server fields, each with the file's spelling of it.
type Respelt = Vec<(&'static str, String)>;

pub(super) fn read(text: &str, source: Source, reading: &mut Reading) -> Collections {
    let values = json::values(text)?;
    let mut reader = Reader {
        text,
        source,
        reading,
    };
    match values[..] {
        [only] if is_array(only) => reader.list(&json::items(only).unwrap_or_default()),
        [only] if !source.has_extension(&["jsonl", "ndjson"]) => reader.document(only),
        _ => reader.list(&values),
    }
}

struct Reader<'a> {
    text: &'a str,
    source: Source<'a>,
    reading: &'a mut Reading,
}

impl<'a> Reader<'a> {
    /// A file that is one object: a saved reply or a database.
    fn document(&mut self, object: &'a RawValue) -> Collections {
        let mut members = self.members(object)?;
        members.retain(|(name, _)| name != "$schema");
        if !members.iter().any(is_collection) {
            if let Some(inner) = member(&members, "data").and_then(|data| json::members(data).ok())
                && self.is_database(&inner)
            {
                self.note("The records were read from the lists in 'data'.".into());
                members.retain(|(name, _)| !name.eq_ignore_ascii_case("data"));
                self.reading.notes.extend(envelope::left_out(&members));
                return self.database(&inner);
            }
            if let Some(opened) = envelope::open(&members, RECORDS) {
                self.reading.notes.extend(opened.notes);
                return self.sole_collection(&opened.items, Some(&opened.name));
            }
        }
        if let Some(error) = envelope::error(&members) {
            return Err(self.refuse(error, "this is a saved error reply, with no records."));
        }
        if !members.is_empty() && !members.iter().any(|&(_, value)| is_array(value)) {
            let cause = "the file is a single object, not a list of records. \
                         If it is one record, put [ and ] around it.";
            return Err(self.refuse(object, cause));
        }
        self.database(&members)
    }

    /// In a file of units, `{"components": […]}` is a unit.
    fn is_database(&self, members: &[Member]) -> bool {
        let own = self.source.sole_resource().ok();
        let is_own = |(name, _): &Member| own.is_none() || resource_named(name).ok() == own;
        members.iter().all(is_collection) && members.iter().any(is_own)
    }

    fn list(&mut self, objects: &[&'a RawValue]) -> Collections {
        if let Some(Ok(first)) = objects.first().map(|first| json::members(first))
            && envelope::is_page(&first, RECORDS)
        {
            self.note(
                "Each item looks like a whole reply, and is read as one record. \
                 To import the records inside, save each reply as a file of its own."
                    .into(),
            );
        }
        self.sole_collection(objects, None)
    }

    fn database(&mut self, members: &[Member<'a>]) -> Collections {
        let mut collections: Vec<Collection> = Vec::new();
        let chosen = self.source.resource;
        for &(ref name, list) in members {
            let resource = resource_named(name).and_then(importable);
            let is_about_page = resource.is_err() && !is_array(list) && envelope::is_paging(name);
            if is_about_page || (chosen.is_some() && resource.as_ref().ok() != chosen.as_ref()) {
                self.note(format!("Left out {}.", excerpt(name)));
                continue;
            }
            let resource = resource.map_err(|cause| self.refuse(list, cause))?;
            if collections.iter().any(|c| c.resource == resource) {
                let cause = format!("{} are listed a second time.", resource.plural());
                return Err(self.refuse(list, cause));
            }
            let Some(objects) = json::items(list) else {
                let cause = format!("{} is not an array of records.", excerpt(name));
                return Err(self.refuse(list, cause));
            };
            let records = self.records(&objects)?;
            collections.push(Collection { resource, records });
        }
        match chosen {
            Some(resource) if collections.is_empty() => Err(FormatError::Resource(format!(
                "The file has no list named '{}'.",
                resource.plural()
            ))),
            _ => Ok(collections),
        }
    }

    fn sole_collection(&mut self, objects: &[&'a RawValue], name: Option<&str>) -> Collections {
        let records = self.records(objects);
        self.source.or_named(name).sole_collection(records)
    }

    fn records(&mut self, objects: &[&'a RawValue]) -> Result<Vec<Record>, FormatError> {
        let text = self.text;
        let line_of = |offset| line_at(text, offset);
        let (records, respelt) = self.collect(objects, Collector::new(&line_of), &[])?;
        let mut taken = Vec::new();
        for (field, spelling) in respelt {
            if self.source.choices.type_of_server_field(field).is_some() {
                continue;
            }
            let name = excerpt(&spelling);
            match self.check_as(field, objects, Collector::new(&line_of)) {
                Ok(()) => {
                    self.note(format!("The field {name} is read as '{field}'."));
                    taken.push(field);
                }
                Err(error) => self.note(format!(
                    "The field {name} is kept as it is, and is not the record's '{field}'. {}",
                    first_sentence(&error.to_string())
                )),
            }
        }
        let (records, notes) = match taken.is_empty() {
            true => records,
            false => self.collect(objects, Collector::new(&line_of), &taken)?.0,
        }
        .finish();
        self.reading.notes.extend(notes);
        self.reading.show_records(&records);
        Ok(records)
    }

    /// Reads any spelling of the server fields in `taken` as that field. Also gives the server
    /// fields that the file has only in another spelling, such as `Id`.
    fn collect<'c>(
        &self,
        objects: &[&'a RawValue],
        mut collector: Collector<'c>,
        taken: &[&str],
    ) -> Result<(Collector<'c>, Respelt), FormatError> {
        let mut exact = HashSet::with_capacity(SERVER_FIELDS.len());
        let mut respelt = Respelt::new();
        for object in objects {
            let members = self.members(object)?;
            for &(ref name, value) in &members {
                if depth(value.get().as_bytes()) >= MAX_JSON_DEPTH {
                    let name = excerpt(name);
                    let cause = format!("{name} nests deeper than {MAX_JSON_DEPTH} levels.");
                    return Err(self.refuse(value, cause));
                }
                let field = server_field(name);
                match field.and_then(|field| self.source.choices.type_of_server_field(field)) {
                    Some(ColumnType::Skip) => continue,
                    // Another spelling, such as `ID`, is already free to be an ordinary field.
                    Some(_) if field == Some(name) => {
                        let name = format!("{name}Text");
                        if members.iter().any(|(other, _)| *other == name) {
                            return Err(
                                self.refuse(value, format!("the record already has '{name}'."))
                            );
                        }
                        collector.field(self.offset(value), &name, &as_text(value))?;
                        continue;
                    }
                    _ => {}
                }
                match field {
                    Some(field) if field == name => drop(exact.insert(field)),
                    Some(field) if respelt.iter().all(|(seen, _)| *seen != field) => {
                        respelt.push((field, name.clone()));
                    }
                    _ => {}
                }
                let name = field.filter(|field| taken.contains(field)).unwrap_or(name);
                collector.field(self.offset(value), name, &compact(value.get()))?;
            }
            collector.end_record(self.offset(object))?;
        }
        respelt.retain(|(field, _)| !exact.contains(field));
        Ok((collector, respelt))
    }

    /// Whether every value under another spelling of `field` is fit to be that field.
    fn check_as(
        &self,
        field: &str,
        objects: &[&'a RawValue],
        mut trial: Collector,
    ) -> Result<(), FormatError> {
        for object in objects {
            let mut members = self.members(object)?;
            members.retain(|(name, _)| name.eq_ignore_ascii_case(field));
            match members[..] {
                [] => {}
                [(_, value)] => trial.field(self.offset(value), field, value.get())?,
                _ => return Err(self.refuse(object, "the record spells it in two ways.")),
            }
            trial.end_record(self.offset(object))?;
        }
        Ok(())
    }

    fn members(&self, object: &'a RawValue) -> Result<Vec<Member<'a>>, FormatError> {
        if !is_object(object) {
            let cause = format!("a record must be an object, not {}.", excerpt(object.get()));
            return Err(self.refuse(object, cause));
        }
        let members =
            json::members(object).map_err(|error| self.refuse(object, syntax_cause(&error)))?;
        let mut seen = HashSet::with_capacity(members.len());
        if let Some((name, value)) = members.iter().find(|(name, _)| !seen.insert(name)) {
            let cause = format!("{} appears twice in one object.", excerpt(name));
            return Err(self.refuse(value, cause));
        }
        Ok(members)
    }

    fn note(&mut self, note: String) {
        self.reading.notes.push(note);
    }

    fn refuse(&self, value: &RawValue, cause: impl Into<String>) -> FormatError {
        FormatError::at(self.text, self.offset(value), cause)
    }

    /// The value's byte offset in the file. Raw values borrow from the text, so their addresses
    /// give it.
    fn offset(&self, value: &RawValue) -> usize {
        value.get().as_ptr().addr() - self.text.as_ptr().addr()
    }
}

fn as_text(value: &RawValue) -> String {
    match value.get() {
        json if json == "null" || json.starts_with('"') => json.to_owned(),
        json => serde_json::Value::from(&*compact(json)).to_string(),
    }
}

fn is_collection((name, value): &Member) -> bool {
    is_array(value) && resource_named(name).is_ok()
}

/// A refusal without its advice.
fn first_sentence(message: &str) -> &str {
    message.split(" Rename the field").next().unwrap_or(message)
}
