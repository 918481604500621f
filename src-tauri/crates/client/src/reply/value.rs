//! Single values, in the forms that servers give them.

use chrono::{DateTime, Datelike, NaiveDate};
use serde_json::Value;
use tgm_model::time::{self, Time};

/// As seconds this is the year 5138, and as milliseconds 1973.
const SMALLEST_MILLISECONDS: f64 = 1e11;

/// The first of `names` that is there and not null.
pub fn field<'a>(object: &'a Value, names: &[&str]) -> Option<&'a Value> {
    names
        .iter()
        .filter_map(|name| object.get(name))
        .find(|value| !value.is_null())
}

pub fn text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        // A float has lost digits, and as an id would name another token.
        Value::Number(number) if !number.is_f64() => Some(number.to_string()),
        _ => None,
    }
}

pub fn flag(value: &Value) -> Option<bool> {
    value
        .as_bool()
        .or_else(|| match text(value)?.to_ascii_lowercase().as_str() {
            "true" | "1" => Some(true),
            "false" | "0" => Some(false),
            _ => None,
        })
}

pub fn count(value: &Value) -> Option<usize> {
    text(value)?.parse().ok()
}

/// Text, epoch seconds or milliseconds, or Java's `[year, month, day, hour, minute, second]`.
pub fn instant(value: &Value) -> Option<Time> {
    match value {
        // Java appends the zone's name: `…+01:00[Europe/Paris]`.
        Value::String(text) => time::parse(text.split('[').next()?),
        Value::Number(number) => from_epoch(number.as_f64()?),
        Value::Array(parts) => from_parts(parts),
        _ => None,
    }
    .filter(|time| (0..=9999).contains(&time.year()))
}

fn from_epoch(number: f64) -> Option<Time> {
    let seconds = match number < SMALLEST_MILLISECONDS {
        true => number,
        false => number / 1000.0,
    };
    // Zero and below are some servers' way to say "none", and others' to say 1970.
    DateTime::from_timestamp(seconds as i64, 0).filter(|_| number > 0.0)
}

fn from_parts(parts: &[Value]) -> Option<Time> {
    let part = |at: usize| match parts.get(at) {
        Some(part) => u32::try_from(part.as_u64()?).ok(),
        None => (at > 2).then_some(0),
    };
    let date = NaiveDate::from_ymd_opt(part(0)?.try_into().ok()?, part(1)?, part(2)?)?;
    Some(date.and_hms_opt(part(3)?, part(4)?, part(5)?)?.and_utc())
}
