//! Formats JSON for display without parsing its numbers, so that none is rounded.

use indexmap::IndexMap;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use tgm_model::local::MAX_JSON_DEPTH;

/// More than this would make the window slow to draw.
const MAX_SHOWN_CHARS: usize = 200_000;

/// A reply's body as the window shows it, and whether it was cut short.
pub(super) fn for_display(body: &str) -> (String, bool) {
    let whole = pretty(body);
    let is_cut_short = whole.chars().nth(MAX_SHOWN_CHARS).is_some();
    (shortened(whole, MAX_SHOWN_CHARS), is_cut_short)
}

/// Indented, or unchanged if it is not JSON.
pub(super) fn pretty(text: &str) -> String {
    // A recorded body can be nested deeply enough to overflow the stack.
    if tgm_model::json::depth(text.as_bytes()) > 2 * MAX_JSON_DEPTH {
        return text.to_owned();
    }
    serde_json::from_str(text)
        .and_then(|value| serde_json::to_string_pretty(&Exact(value)))
        .unwrap_or_else(|_| text.to_owned())
}

/// An object's fields in order, or none if it is no object.
pub(super) fn fields(value: &RawValue) -> Option<IndexMap<String, &RawValue>> {
    serde_json::from_str(value.get()).ok()
}

/// Cut to `limit` characters, with an ellipsis if that lost any.
pub(super) fn shortened(mut text: String, limit: usize) -> String {
    if let Some((end, _)) = text.char_indices().nth(limit) {
        text.replace_range(end.., "…");
    }
    text
}

struct Exact<'a>(&'a RawValue);

impl Serialize for Exact<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Some(fields) = fields(self.0) {
            serializer.collect_map(fields.into_iter().map(|(name, value)| (name, Exact(value))))
        } else if let Ok(items) = serde_json::from_str::<Vec<&RawValue>>(self.0.get()) {
            serializer.collect_seq(items.into_iter().map(Exact))
        } else {
            self.0.serialize(serializer)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn indenting_keeps_order_and_digits() {
        assert_eq!(
            pretty(r#"{"z":[123456789012345678901234567890,1.10],"a":{}}"#),
            "{\n  \"z\": [\n    123456789012345678901234567890,\n    1.10\n  ],\n  \"a\": {}\n}"
        );
        assert_eq!(pretty("not JSON"), "not JSON");
        let deep = "[".repeat(100_000) + &"]".repeat(100_000);
        assert_eq!(pretty(&deep), deep);
    }

    #[test]
    fn shortening_counts_characters() {
        assert_eq!(shortened("電電電".into(), 2), "電電…");
        assert_eq!(shortened("電電".into(), 2), "電電");
    }
}
