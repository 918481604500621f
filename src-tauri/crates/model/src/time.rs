//! Times as they come in and go out.

use chrono::{
    DateTime, Datelike, FixedOffset, Local, NaiveDate, NaiveDateTime, NaiveTime, SecondsFormat,
    SubsecRound, TimeDelta, Utc,
};
use serde::{Deserialize, Serialize};

pub type Time = DateTime<Utc>;

/// The present, to the second.
pub fn now() -> Time {
    Utc::now().trunc_subsecs(0)
}

/// The present on one server. A local tenant can shift the clock by which its tokens expire, but
/// stamps their creation and use by the real one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct ServerTime {
    pub real: Time,
    pub for_expiry: Time,
}

impl ServerTime {
    pub fn shifted(real: Time, offset_seconds: i64) -> Self {
        let shifted = TimeDelta::try_seconds(offset_seconds)
            .and_then(|offset| real.checked_add_signed(offset));
        Self {
            real,
            for_expiry: shifted.unwrap_or(real),
        }
    }
}

/// Reads RFC 3339 with any offset. No zone means UTC, and a bare date means 00:00 UTC.
/// Fractions of a second are dropped, so a time reads back as it is shown.
pub fn parse(text: &str) -> Option<Time> {
    let text = text.trim();
    // chrono alone would read "26-12-31" as the year 26.
    if !text
        .bytes()
        .take(5)
        .map(|b| b.is_ascii_digit())
        .eq([true, true, true, true, false])
    {
        return None;
    }
    let zoned = || {
        ["%Y-%m-%dT%H:%M:%S%.f%#z", "%Y-%m-%dT%H:%M%#z"]
            .iter()
            .find_map(|form| DateTime::parse_from_str(text, form).ok())
    };
    let naive = || {
        [
            "%Y-%m-%dT%H:%M:%S%.f",
            "%Y-%m-%d %H:%M:%S%.f",
            "%Y-%m-%dT%H:%M",
        ]
        .iter()
        .find_map(|form| NaiveDateTime::parse_from_str(text, form).ok())
        .or_else(|| Some(text.parse::<NaiveDate>().ok()?.and_time(NaiveTime::MIN)))
    };
    let time = match DateTime::parse_from_rfc3339(text).ok().or_else(zoned) {
        Some(time) => time.to_utc(),
        None => naive()?.and_utc(),
    };
    DateTime::from_timestamp(time.timestamp(), 0).filter(|time| (0..=9999).contains(&time.year()))
}

/// `2027-01-01T00:00:00Z`
pub fn format(time: Time) -> String {
    time.to_rfc3339_opts(SecondsFormat::Secs, true)
}

/// `1 Jan 2027, 00:00 UTC`, for sentences.
pub fn in_words(time: Time) -> String {
    time.format("%-d %b %Y, %H:%M UTC").to_string()
}

/// `1 Jan 2027, 01:00 GMT+1`: like [`in_words`], in this computer's zone.
pub fn in_local_words(time: Time) -> String {
    in_zone_words(time.with_timezone(&Local).fixed_offset())
}

fn in_zone_words(time: DateTime<FixedOffset>) -> String {
    let minutes = time.offset().local_minus_utc() / 60;
    let sign = if minutes < 0 { '-' } else { '+' };
    let zone = match (minutes.abs() / 60, minutes.abs() % 60) {
        (0, 0) => "UTC".to_owned(),
        (hours, 0) => format!("GMT{sign}{hours}"),
        (hours, minutes) => format!("GMT{sign}{hours}:{minutes:02}"),
    };
    format!("{} {zone}", time.format("%-d %b %Y, %H:%M"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn each_form_reads_as_its_instant() {
        for (text, instant) in [
            ("2031-01-01T10:30:00Z", "2031-01-01T10:30:00Z"),
            ("2031-01-01T10:30:00.987+02:00", "2031-01-01T08:30:00Z"),
            ("2031-01-01T10:30:00-0500", "2031-01-01T15:30:00Z"),
            ("2031-01-01T10:30Z", "2031-01-01T10:30:00Z"),
            ("2031-01-01T10:30:00.123456", "2031-01-01T10:30:00Z"),
            ("2031-01-01 10:30:00", "2031-01-01T10:30:00Z"),
            ("2031-01-01", "2031-01-01T00:00:00Z"),
        ] {
            assert_eq!(parse(text).map(format).as_deref(), Some(instant), "{text}");
        }
    }

    #[test]
    fn a_time_in_words_names_its_zone() {
        for (time, words) in [
            ("2031-01-01T00:30:00Z", "1 Jan 2031, 00:30 UTC"),
            ("2031-01-01T00:30:00-05:00", "1 Jan 2031, 00:30 GMT-5"),
            ("2031-01-01T00:30:00+05:30", "1 Jan 2031, 00:30 GMT+5:30"),
        ] {
            assert_eq!(in_zone_words(time.parse().unwrap()), words);
        }
    }

    #[test]
    fn what_is_not_a_time_is_refused() {
        for text in [
            "",
            "tomorrow",
            "2031-02-30",
            "31-01-01",
            "01/02/2031",
            "9999-12-31T23:59:59-10:00",
        ] {
            assert_eq!(parse(text), None, "{text}");
        }
    }

    proptest! {
        #[test]
        fn formatting_round_trips(seconds in 0_i64..253_402_300_799) {
            let time = DateTime::from_timestamp(seconds, 0).unwrap();
            prop_assert_eq!(parse(&format(time)), Some(time));
        }

        #[test]
        fn whatever_parses_round_trips(text in "[0-9]{4}-[01][0-9]-[0-3][0-9]([T ][0-2][0-9]:[0-6][0-9]:[0-6][0-9])?.{0,6}") {
            if let Some(time) = parse(&text) {
                prop_assert_eq!(parse(&format(time)), Some(time));
            }
        }
    }
}
