use std::borrow::Cow;

use indexmap::IndexMap;
use serde::Serialize;
use serde_json::value::RawValue;
use tgm_model::json;
use tgm_model::local::SERVER_FIELDS;
use tgm_model::time::Time;

use crate::Result;

/// A record's top-level fields. The values stay unparsed, so no number is ever rounded.
pub type Fields = IndexMap<String, Box<RawValue>>;

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Record {
    pub(super) id: i64,
    #[serde(flatten)]
    fields: Fields,
    pub(super) created_at: Time,
    pub(super) updated_at: Time,
    pub(super) published_at: Option<Time>,
}

impl Record {
    pub(super) fn new(id: i64, fields: Fields, now: Time) -> Self {
        let mut record = Self {
            id,
            fields: Fields::new(),
            created_at: now,
            updated_at: now,
            published_at: None,
        };
        record.merge(fields);
        record
    }

    pub(super) fn from_stored(id: i64, json: &str) -> Result<Self> {
        let fields: Fields = serde_json::from_str(json)?;
        let own = |name| fields.get(name).map_or("null", |value| value.get());
        Ok(Self {
            created_at: serde_json::from_str(own("createdAt"))?,
            updated_at: serde_json::from_str(own("updatedAt"))?,
            published_at: serde_json::from_str(own("publishedAt"))?,
            ..Self::new(id, fields, Time::default())
        })
    }

    /// Ignores the fields that the server owns.
    pub(super) fn merge(&mut self, fields: Fields) {
        let own = (fields.into_iter()).filter(|(name, _)| !SERVER_FIELDS.contains(&name.as_str()));
        (self.fields).extend(own.map(|(name, value)| (name, compacted(value))));
    }

    /// The bytes that its fields take as JSON, leaving out the server's own.
    pub(super) fn size(&self) -> usize {
        let punctuation = r#""":,"#.len();
        (self.fields.iter())
            .map(|(name, value)| name.len() + value.get().len() + punctuation)
            .sum()
    }

    /// Only the id and timestamps, for a caller without read permission.
    pub fn server_fields(self) -> Self {
        Self {
            fields: Fields::new(),
            ..self
        }
    }

    pub(super) fn to_json(&self) -> Result<String> {
        Ok(serde_json::to_string(self)?)
    }
}

/// Removes white space, so that the stored JSON does not depend on the sender's formatting.
fn compacted(value: Box<RawValue>) -> Box<RawValue> {
    match json::compact(value.get()) {
        Cow::Owned(text) => RawValue::from_string(text).unwrap_or(value),
        Cow::Borrowed(_) => value,
    }
}
