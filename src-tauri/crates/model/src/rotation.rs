//! Rotation with overlap: a successor token, and a shortened life for the old one.

use chrono::TimeDelta;
use serde::Deserialize;

use crate::time::Time;
use crate::{MAX_NAME_CHARS, Token, TokenDraft};

const MARK: &str = " (rotated ";
/// The successor's life where the old token's own is unknown.
const USUAL_LIFE: TimeDelta = TimeDelta::days(90);
/// Below this, the old token's life says nothing of what its successor needs.
const SHORTEST_LIFE: TimeDelta = TimeDelta::days(1);

#[derive(Clone, Copy, Debug, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub enum Overlap {
    Hour,
    Day,
    Week,
}

impl Overlap {
    /// When the old token should end: never later than it would have.
    pub fn end(self, expires_at: Option<Time>, now: Time) -> Time {
        let end = now
            + match self {
                Self::Hour => TimeDelta::hours(1),
                Self::Day => TimeDelta::days(1),
                Self::Week => TimeDelta::days(7),
            };
        expires_at.map_or(end, |expiry| expiry.min(end))
    }
}

/// The old token's settings, under a name that none of `taken` has. It gets as long a life as the
/// old one was given, counted from now: the same date would make rotating before an expiry useless.
pub fn successor(old: &Token, taken: &[&str], now: Time) -> Option<TokenDraft> {
    let expires_at = old.expires_at.map(|expiry| {
        let life = old
            .created_at
            .map(|created| expiry - created)
            .filter(|life| *life >= SHORTEST_LIFE);
        let latest = crate::time::parse("9999-12-31").unwrap_or(expiry);
        (now + life.unwrap_or(USUAL_LIFE)).min(latest).max(expiry)
    });
    Some(TokenDraft {
        name: successor_name(&old.name, taken, now),
        expires_at,
        ..old.draft()?
    })
}

fn successor_name(name: &str, taken: &[&str], now: Time) -> String {
    let stem = match name.rsplit_once(MARK) {
        Some((stem, mark)) if mark.ends_with(')') => stem,
        _ => name,
    };
    let date = now.format("%Y-%m-%d");
    let mut count = 1;
    loop {
        let mark = match count {
            1 => format!("{MARK}{date})"),
            _ => format!("{MARK}{date} #{count})"),
        };
        let candidate: String = stem
            .chars()
            .take(MAX_NAME_CHARS - mark.len())
            .chain(mark.chars())
            .collect();
        if candidate != name && !taken.contains(&candidate.as_str()) {
            return candidate;
        }
        count += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::time::parse;
    use crate::token::listed;

    fn now() -> Time {
        parse("2031-06-01").unwrap()
    }

    #[test]
    fn an_overlap_never_lengthens_a_life() {
        assert_eq!(
            Some(Overlap::Hour.end(None, now())),
            parse("2031-06-01T01:00:00Z")
        );
        assert_eq!(
            Some(Overlap::Day.end(parse("2032-01-01"), now())),
            parse("2031-06-02")
        );
        assert_eq!(
            Some(Overlap::Week.end(parse("2031-06-03"), now())),
            parse("2031-06-03")
        );
    }

    #[test]
    fn names_stay_distinct_short_and_free_of_old_marks() {
        assert_eq!(
            successor_name("ERP", &[], now()),
            "ERP (rotated 2031-06-01)"
        );
        assert_eq!(
            successor_name("ERP (rotated 2031-01-01)", &[], now()),
            "ERP (rotated 2031-06-01)"
        );
        assert_eq!(
            successor_name(
                "ERP (rotated 2031-06-01)",
                &["ERP (rotated 2031-06-01 #2)"],
                now()
            ),
            "ERP (rotated 2031-06-01 #3)"
        );
        assert_eq!(
            successor_name(&"電".repeat(200), &[], now())
                .chars()
                .count(),
            200
        );
    }

    #[test]
    fn the_successor_lives_as_long_as_the_old_token_was_meant_to() {
        let expiry_after = |created: &str, expires: &str| {
            let old = Token {
                created_at: parse(created),
                expires_at: parse(expires),
                ..listed("")
            };
            successor(&old, &[], now()).unwrap().expires_at
        };
        assert_eq!(
            expiry_after("2031-05-05", "2031-06-04"),
            parse("2031-07-01")
        );
        assert_eq!(expiry_after("unknown", "2031-06-04"), parse("2031-08-30"));
        assert_eq!(expiry_after("unknown", "2033-01-01"), parse("2033-01-01"));
        assert_eq!(expiry_after("2031-05-05", "never"), None);
    }
}
