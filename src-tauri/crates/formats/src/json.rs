//! JSON as pieces of its text, so that numbers keep every digit and no repeated name is lost.

use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::FormatError;

pub(crate) type Member<'a> = (String, &'a RawValue);

/// One value, or one for each line of JSON Lines.
pub(crate) fn values(text: &str) -> Result<Vec<&RawValue>, FormatError> {
    let values = serde_json::Deserializer::from_str(text).into_iter();
    let values: serde_json::Result<_> = values.collect();
    values.map_err(|error| FormatError::on(error.line(), syntax_cause(&error)))
}

pub(crate) fn syntax_cause(error: &serde_json::Error) -> String {
    if error.is_eof() {
        return "the JSON stops before it is complete. Was the file cut short?".into();
    }
    let message = error.to_string();
    let (what, _place) = message.split_once(" at line ").unwrap_or((&message, ""));
    format!("this is not valid JSON ({what}). Look for a comment, a stray comma or NaN.")
}

pub(crate) fn is_array(value: &RawValue) -> bool {
    value.get().starts_with('[')
}

pub(crate) fn is_object(value: &RawValue) -> bool {
    value.get().starts_with('{')
}

pub(crate) fn items(array: &RawValue) -> Option<Vec<&RawValue>> {
    serde_json::from_str(array.get()).ok()
}

pub(crate) fn members(object: &RawValue) -> serde_json::Result<Vec<Member<'_>>> {
    serde_json::from_str(object.get()).map(|Members(members)| members)
}

/// The member of this name, in any case.
pub(crate) fn member<'a>(members: &[Member<'a>], name: &str) -> Option<&'a RawValue> {
    let found = members
        .iter()
        .find(|(own, _)| own.eq_ignore_ascii_case(name));
    found.map(|&(_, value)| value)
}

/// A name's letters and digits in lower case, so that `total_count` is `totalCount`.
pub(crate) fn letters(name: &str) -> String {
    name.replace(|c: char| !c.is_alphanumeric(), "")
        .to_lowercase()
}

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
