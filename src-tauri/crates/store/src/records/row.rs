//! A stored record's fields, read without copying or parsing their values.

use std::borrow::Cow;
use std::fmt;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::key::{self, Key};

pub(super) struct Row<'a>(Vec<(Name<'a>, &'a RawValue)>);

#[derive(Deserialize)]
struct Name<'a>(#[serde(borrow)] Cow<'a, str>);

impl<'a> Row<'a> {
    pub fn parse(json: &'a str) -> serde_json::Result<Self> {
        serde_json::Deserializer::from_str(json).deserialize_map(RowVisitor)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| &*name.0)
    }

    /// Appends the key of `field`. A record without a `unitId` is asked for the `id` of its `unit`.
    pub fn write_key(&self, field: &str, key: &mut Key) {
        let related = || {
            Self::parse(self.get(relation(field)?)?.get())
                .ok()?
                .get("id")
        };
        let own = self.get(field);
        let given = own.filter(|value| value.get() != "null");
        key::write(given.or_else(related).or(own), key);
    }

    fn get(&self, field: &str) -> Option<&'a RawValue> {
        let found = self.0.iter().rfind(|(name, _)| name.0 == field);
        found.map(|(_, value)| *value)
    }
}

/// `unit`, for `unitId` or `unit_id`.
pub(super) fn relation(field: &str) -> Option<&str> {
    (field.strip_suffix("Id")).or_else(|| field.strip_suffix("_id"))
}

struct RowVisitor;

impl<'de> Visitor<'de> for RowVisitor {
    type Value = Row<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut fields = Vec::with_capacity(16);
        while let Some(field) = map.next_entry()? {
            fields.push(field);
        }
        Ok(Row(fields))
    }
}
