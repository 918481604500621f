//! A field's value as bytes that compare as the value does.
//!
//! Numbers are compared by their digits, because a float would confuse neighbouring large integers.

use std::cmp::Ordering;

use serde_json::value::RawValue;

pub(super) type Key = Vec<u8>;

// A key's first byte. Values of different types sort in this order.
const NEGATIVE: u8 = 1;
const ZERO: u8 = 2;
const POSITIVE: u8 = 3;
/// The quote that opens a string in JSON, so that a text's key can be found in its record.
const TEXT: u8 = b'"';
const BOOLEAN: u8 = TEXT + 1;
const COMPOUND: u8 = TEXT + 2;
const NULL: u8 = TEXT + 3;

/// Null. A field that is absent has the empty key, which sorts like this one.
pub(super) const NULL_KEY: &[u8] = &[NULL];

/// The types of value that a field can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Number,
    Text,
    Boolean,
    /// An array or an object.
    Compound,
    Null,
}

/// How many records hold each [`Kind`] in one field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Kinds([usize; 5]);

impl Kind {
    pub fn of(key: &[u8]) -> Option<Self> {
        Some(match *key.first()? {
            TEXT => Self::Text,
            BOOLEAN => Self::Boolean,
            COMPOUND => Self::Compound,
            NULL => Self::Null,
            _ => Self::Number,
        })
    }
}

impl Kinds {
    pub fn add(&mut self, key: &[u8]) {
        if let Some(kind) = Kind::of(key) {
            self.0[kind as usize] += 1;
        }
    }

    pub fn remove(&mut self, key: &[u8]) {
        if let Some(kind) = Kind::of(key) {
            self.0[kind as usize] -= 1;
        }
    }

    pub fn has(self, kind: Kind) -> bool {
        self.0[kind as usize] > 0
    }

    /// Whether no record has the field.
    pub fn is_empty(self) -> bool {
        self == Self::default()
    }
}

/// Appends the key of `value` to `key`.
pub(super) fn write(value: Option<&RawValue>, key: &mut Key) {
    match value.map(RawValue::get) {
        None => {}
        Some("null") => key.push(NULL),
        Some("false") => key.extend([BOOLEAN, 0]),
        Some("true") => key.extend([BOOLEAN, 1]),
        Some(json) if json.starts_with('"') && !json.contains('\\') => {
            write_text(&json[1..json.len() - 1], key);
        }
        Some(json) if json.starts_with('"') => match serde_json::from_str::<String>(json) {
            Ok(text) => write_text(&text, key),
            Err(_) => key.push(COMPOUND),
        },
        Some(json) => write_number(json, key).unwrap_or_else(|| key.push(COMPOUND)),
    }
}

/// The keys of the values that `text` from a query equals, when it is read as each type.
pub(super) fn readings(text: &str) -> Vec<Key> {
    let (mut as_text, mut as_other) = (Key::new(), Key::new());
    write_text(text, &mut as_text);
    match text {
        "null" => as_other.push(NULL),
        // Python and .NET write `True`.
        _ if text.eq_ignore_ascii_case("true") => as_other.extend([BOOLEAN, 1]),
        _ if text.eq_ignore_ascii_case("false") => as_other.extend([BOOLEAN, 0]),
        _ if write_number(text, &mut as_other).is_some() => {}
        _ => return vec![as_text],
    }
    vec![as_text, as_other]
}

/// The keys of texts that `text` does not equal, but may be meant to: the same in other capitals,
/// or the same time as this server writes times.
pub(super) fn near_misses(text: &str) -> Vec<Key> {
    let lower = text.to_lowercase();
    let mut letters = lower.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    let capitalised: String = first.chain(letters).collect();
    let time = tgm_model::time::parse(text).map(tgm_model::time::format);
    let others = [text.to_uppercase(), capitalised, lower]
        .into_iter()
        .chain(time);
    let key = |other: String| [&[TEXT], other.as_bytes()].concat();
    others.filter(|other| other != text).map(key).collect()
}

/// What a key sorts as.
pub(super) fn rank(key: &[u8]) -> &[u8] {
    if key.is_empty() { NULL_KEY } else { key }
}

/// Null and absent values come last in both directions.
pub(super) fn compare(a: &[u8], b: &[u8], is_descending: bool) -> Ordering {
    let (a, b) = (rank(a), rank(b));
    if is_descending && a[0] != NULL && b[0] != NULL {
        b.cmp(a)
    } else {
        a.cmp(b)
    }
}

fn write_text(text: &str, key: &mut Key) {
    key.push(TEXT);
    key.extend(text.bytes());
}

/// Writes `0.digits × 10^exponent` as the exponent and then the digits, or nothing if `text` is no
/// number.
fn write_number(text: &str, key: &mut Key) -> Option<()> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let exponent = i64::from(exponent.parse::<i32>().ok()?);
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = || whole.bytes().chain(fraction.bytes());
    if whole.is_empty() || !digits().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let Some(leading_zeros) = digits().position(|digit| digit != b'0') else {
        key.push(ZERO);
        return Some(());
    };
    let start = key.len();
    key.push(POSITIVE);
    write_exponent(exponent + whole.len() as i64 - leading_zeros as i64, key);
    key.extend(digits().skip(leading_zeros));
    while key.pop_if(|digit| *digit == b'0').is_some() {}
    if text.starts_with('-') {
        // Inverted, a larger size sorts first. The end mark puts -0.1 after -0.12.
        key.push(0);
        key[start..].iter_mut().for_each(|byte| *byte = !*byte);
        key[start] = NEGATIVE;
    }
    Some(())
}

/// One byte for any usual number.
fn write_exponent(exponent: i64, key: &mut Key) {
    let first = (exponent + 128).clamp(0, 255) as u8;
    key.push(first);
    if first == u8::MIN || first == u8::MAX {
        key.extend(exponent.to_be_bytes());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    const NUMBER: &str = r"-?[0-2]{1,3}(\.[0-2]{1,3})?([eE][+-]?([0-3]|12[5-9]|13[0-1]|29[01]))?";

    fn number(text: &str) -> Option<Key> {
        let mut key = Key::new();
        write_number(text, &mut key).map(|()| key)
    }

    #[test]
    fn numbers_that_a_float_confuses_keep_their_order() {
        let rising = [
            "-1e400",
            "-9007199254740993",
            "-9007199254740992",
            "-1e-400",
            "0",
            "1e-400",
            "0.1",
            "0.10000000000000000001",
            "9007199254740992",
            "9007199254740993",
            "1e400",
            "1e401",
        ];
        let keys = rising.map(|text| number(text).unwrap());
        assert!(keys.is_sorted_by(|a, b| a < b));
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(4096))]

        #[test]
        fn numbers_order_as_floats_do_where_floats_suffice(a in NUMBER, b in NUMBER) {
            let floats = a.parse::<f64>().unwrap().partial_cmp(&b.parse().unwrap());
            prop_assert_eq!(number(&a).unwrap().partial_cmp(&number(&b).unwrap()), floats);
        }

        #[test]
        fn only_numbers_are_read(text in "[-+.eE0-9xé]{0,6}") {
            prop_assert!(number(&text).is_none() || text.parse::<f64>().is_ok());
        }
    }
}
