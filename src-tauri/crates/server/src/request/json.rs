use std::collections::HashSet;
use std::fmt;

use serde::de::{
    self, DeserializeOwned, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor,
};
use serde_json::Value;
use tgm_model::FieldError;
use tgm_model::local::{MAX_JSON_DEPTH, quoted};
use tgm_model::time::{self, Time};

/// Reads text that starts a JSON object.
pub(crate) fn object<T: DeserializeOwned>(body: &[u8]) -> Result<T, FieldError> {
    if tgm_model::json::depth(body) > MAX_JSON_DEPTH {
        let problem = format!("is nested deeper than {MAX_JSON_DEPTH} levels");
        return Err(FieldError::new("body", problem));
    }
    serde_json::from_slice(body).map_err(|error| {
        if !error.is_data() {
            return FieldError::new("body", format!("is not valid JSON: {error}"));
        }
        // Parse again to find the field at fault. Tracking it is slow, so the first pass does not.
        let mut json = serde_json::Deserializer::from_slice(body);
        let fault = serde_path_to_error::deserialize::<_, T>(&mut json).err();
        let path = fault.map(|fault| fault.path().to_string());
        let field = path.filter(|path| path != ".");
        let field = field.unwrap_or_else(|| "body".to_owned());
        FieldError::new(field, format!("is not valid: {error}"))
    })
}

/// A warning about the first name that one object has twice, since all but its last value are lost.
/// `levels` says how the objects and arrays are read, from the outside in; deeper ones are not.
pub(crate) fn repeated_name(body: &[u8], levels: &[Names]) -> Option<String> {
    let mut found = None;
    let search = Search {
        levels,
        found: &mut found,
    };
    // Whatever else is wrong with the body is reported by its reader.
    let _ = search.deserialize(&mut serde_json::Deserializer::from_slice(body));
    let name = quoted(&found?);
    Some(format!(
        "The body has the field {name} more than once, and only its last value counts."
    ))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Names {
    MustDiffer,
    MayRepeat,
}

struct Search<'a> {
    levels: &'a [Names],
    found: &'a mut Option<String>,
}

impl Search<'_> {
    fn deeper(&mut self) -> Search<'_> {
        Search {
            levels: &self.levels[1..],
            found: self.found,
        }
    }
}

impl<'de> DeserializeSeed<'de> for Search<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        match self.levels {
            [] => json.deserialize_ignored_any(IgnoredAny).map(drop),
            _ => json.deserialize_any(self),
        }
    }
}

macro_rules! pass_over {
    ($($visit:ident($($value:ty)?)),*) => {$(
        fn $visit<E>(self $(, _: $value)?) -> Result<(), E> {
            Ok(())
        }
    )*};
}

impl<'de> Visitor<'de> for Search<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<(), A::Error> {
        let mut names = HashSet::new();
        while let Some(name) = map.next_key::<String>()? {
            if self.levels[0] == Names::MustDiffer
                && let Some(name) = names.replace(name)
            {
                self.found.get_or_insert(name);
            }
            map.next_value_seed(self.deeper())?;
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut elements: A) -> Result<(), A::Error> {
        while elements.next_element_seed(self.deeper())?.is_some() {}
        Ok(())
    }

    pass_over!(
        visit_unit(),
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_f64(f64),
        visit_str(&str)
    );
}

/// Whether `sent` is `stored` again, perhaps as the caller's types write an id or a time.
pub(crate) fn is_echo(sent: &Value, stored: &Value) -> bool {
    sent == stored
        || stored.is_number() && sent.as_str() == Some(&stored.to_string())
        || instant(stored).is_some_and(|stored| instant(sent) == Some(stored))
}

/// Whether `sent` can be what a moving timestamp was when the caller fetched it.
pub(crate) fn is_earlier_echo(sent: &Value, created_at: &Value, stored: &Value) -> bool {
    let [sent, first, last] = [sent, created_at, stored].map(instant);
    sent.is_some() && first <= sent && sent <= last
}

fn instant(value: &Value) -> Option<Time> {
    value.as_str().and_then(time::parse)
}

pub(crate) fn server_owned(field: &str) -> String {
    format!("The server sets '{field}', so the value in the body was ignored.")
}
