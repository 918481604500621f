use indexmap::IndexMap;
use serde::Serialize;
use serde_json::value::RawValue;
use tgm_model::time::Time;

use crate::Result;

/// A record's top-level fields. The values stay unparsed, so no number is ever rounded.
pub type Fields = IndexMap<String, Box<RawValue>>;

/// How deep arrays and objects nest, found without parsing.
pub fn json_depth(json: &[u8]) -> usize {
    let (mut depth, mut deepest) = (0_usize, 0);
    let (mut in_string, mut escaped) = (false, false);
    for byte in json {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => in_string = !in_string,
            _ if in_string => {}
            b'[' | b'{' => {
                depth += 1;
                deepest = deepest.max(depth);
            }
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    deepest
}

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
        self.fields.extend(fields.into_iter().filter(|(name, _)| {
            !["id", "createdAt", "updatedAt", "publishedAt"].contains(&name.as_str())
        }));
    }

    /// What a caller who may not read the record gets to see of it.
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

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn brackets_and_escapes_in_strings_add_no_depth(text in r#"[\[\]{}"\\a]{0,12}"#, depth in 0_usize..70) {
            let nested = (0..depth).fold(serde_json::json!(text), |inner, _| serde_json::json!({ &text: inner }));
            prop_assert_eq!(json_depth(nested.to_string().as_bytes()), depth);
        }
    }
}
