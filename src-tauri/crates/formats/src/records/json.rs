//! The JSON forms. Values are never parsed, only copied, so numbers keep every digit.

use std::collections::HashSet;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use tgm_model::json;
use tgm_model::local::{MAX_JSON_DEPTH, PageMeta};

use super::collector::Collector;
use super::naming::{importable, resource_named};
use super::{Collection, Contents, Record, Source};
use crate::FormatError;
use crate::error::excerpt;

pub(super) fn read(source: Source) -> Result<Contents, FormatError> {
    let values: Vec<&RawValue> = serde_json::Deserializer::from_str(source.text)
        .into_iter()
        .collect::<Result<_, _>>()
        .map_err(syntax_error)?;
    let reader = Reader { source };
    match values[..] {
        [only] if is_array(only) => reader.sole_collection(&reader.parse::<Vec<_>>(only)?),
        [only] if !source.has_extension(&["jsonl", "ndjson"]) => reader.document(only),
        _ => reader.sole_collection(&values),
    }
}

struct Reader<'a> {
    source: Source<'a>,
}

impl<'a> Reader<'a> {
    /// A file that is one object: a saved reply or a database.
    fn document(&self, object: &'a RawValue) -> Result<Contents, FormatError> {
        let mut members = self.members(object)?;
        members.retain(|(name, _)| name != "$schema");
        let member = |wanted: &str| members.iter().find(|(name, _)| name == wanted);
        let is_collection =
            |(name, value): &Member| is_array(value) && resource_named(name).is_ok();
        if let Some(&(_, data)) = member("data")
            && !members.iter().any(is_collection)
        {
            return self.reply(data, member("meta").map(|&(_, meta)| meta));
        }
        if let Some(&(_, error)) = member("error") {
            return Err(self.refuse(error, "this is a saved error reply, with no records."));
        }
        if !members.is_empty() && !members.iter().any(|&(_, value)| is_array(value)) {
            let cause = "the file is a single object, not a list of records. \
                         If it is one record, put [ and ] around it.";
            return Err(self.refuse(object, cause));
        }
        self.database(&members)
    }

    fn reply(&self, data: &'a RawValue, meta: Option<&RawValue>) -> Result<Contents, FormatError> {
        let objects = match is_array(data) {
            true => self.parse(data)?,
            false => vec![data],
        };
        let mut contents = self.sole_collection(&objects)?;
        let held = objects.len() as u64;
        if let Some(Ok(PageMeta { pagination })) = meta.map(|meta| serde_json::from_str(meta.get()))
            && pagination.total > held
        {
            let total = pagination.total;
            let note = format!("The reply is one page, with {held} of the {total} records.");
            contents.notes.push(note);
        }
        Ok(contents)
    }

    fn database(&self, members: &[Member<'a>]) -> Result<Contents, FormatError> {
        let mut contents = Contents::default();
        let chosen = self.source.resource;
        for &(ref name, list) in members {
            let resource = resource_named(name).and_then(importable);
            if chosen.is_some() && resource.as_ref().ok() != chosen.as_ref() {
                contents.notes.push(format!("Left out {}.", excerpt(name)));
                continue;
            }
            let resource = resource.map_err(|cause| self.refuse(list, cause))?;
            if contents.collections.iter().any(|c| c.resource == resource) {
                let cause = format!("{} are listed a second time.", resource.plural());
                return Err(self.refuse(list, cause));
            }
            if !is_array(list) {
                let cause = format!("{} is not an array of records.", excerpt(name));
                return Err(self.refuse(list, cause));
            }
            let records = self.records(&self.parse::<Vec<_>>(list)?)?;
            contents.collections.push(Collection { resource, records });
        }
        match chosen {
            Some(resource) if contents.collections.is_empty() => Err(FormatError::Resource(
                format!("The file has no list named '{}'.", resource.plural()),
            )),
            _ => Ok(contents),
        }
    }

    fn sole_collection(&self, objects: &[&'a RawValue]) -> Result<Contents, FormatError> {
        let resource = self.source.sole_resource()?;
        let records = self.records(objects)?;
        Ok(Contents {
            collections: vec![Collection { resource, records }],
            notes: Vec::new(),
        })
    }

    fn records(&self, objects: &[&'a RawValue]) -> Result<Vec<Record>, FormatError> {
        let mut collector = Collector::new(self.source.text);
        for object in objects {
            for (name, value) in self.members(object)? {
                if json::depth(value.get().as_bytes()) >= MAX_JSON_DEPTH {
                    let name = excerpt(&name);
                    let cause = format!("{name} nests deeper than {MAX_JSON_DEPTH} levels.");
                    return Err(self.refuse(value, cause));
                }
                collector.field(self.offset(value), &name, &json::compact(value.get()))?;
            }
            collector.end_record(self.offset(object))?;
        }
        Ok(collector.finish())
    }

    fn members(&self, object: &'a RawValue) -> Result<Vec<Member<'a>>, FormatError> {
        if !object.get().starts_with('{') {
            let cause = format!("a record must be an object, not {}.", excerpt(object.get()));
            return Err(self.refuse(object, cause));
        }
        let Members(members) = self.parse(object)?;
        let mut seen = HashSet::with_capacity(members.len());
        if let Some((name, value)) = members.iter().find(|(name, _)| !seen.insert(name)) {
            let cause = format!("{} appears twice in one object.", excerpt(name));
            return Err(self.refuse(value, cause));
        }
        Ok(members)
    }

    fn parse<T: Deserialize<'a>>(&self, value: &'a RawValue) -> Result<T, FormatError> {
        serde_json::from_str(value.get()).map_err(|error| self.refuse(value, syntax_cause(&error)))
    }

    fn refuse(&self, value: &RawValue, cause: impl Into<String>) -> FormatError {
        FormatError::at(self.source.text, self.offset(value), cause)
    }

    /// The value's byte offset in the file. Raw values borrow from the text, so their addresses
    /// give it.
    fn offset(&self, value: &RawValue) -> usize {
        value.get().as_ptr().addr() - self.source.text.as_ptr().addr()
    }
}

fn is_array(value: &RawValue) -> bool {
    value.get().starts_with('[')
}

fn syntax_error(error: serde_json::Error) -> FormatError {
    FormatError::Line {
        line: error.line(),
        cause: syntax_cause(&error),
    }
}

fn syntax_cause(error: &serde_json::Error) -> String {
    if error.is_eof() {
        return "the JSON stops before it is complete. Was the file cut short?".into();
    }
    let message = error.to_string();
    let (what, _place) = message.split_once(" at line ").unwrap_or((&message, ""));
    format!("this is not valid JSON ({what}). Look for a comment, a stray comma or NaN.")
}

type Member<'a> = (String, &'a RawValue);

/// An object's members in order, with the repeats that a map would silently drop.
struct Members<'a>(Vec<Member<'a>>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}
