//! Rotation with overlap: a successor token, and a shortened life for the old one.

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use crate::expiry::USUAL_LIFE;
use crate::family::successor_name;
use crate::time::Time;
use crate::{Failure, Token, TokenDraft};

/// Below this, the old token's life says nothing of what its successor needs.
const SHORTEST_LIFE: TimeDelta = TimeDelta::days(1);
/// A successor lives longer only if the admin chooses so.
const LONGEST_USUAL_LIFE: TimeDelta = TimeDelta::days(365);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub enum Overlap {
    Hour,
    Day,
    Week,
}

impl Overlap {
    pub fn length(self) -> TimeDelta {
        match self {
            Self::Hour => TimeDelta::hours(1),
            Self::Day => TimeDelta::days(1),
            Self::Week => TimeDelta::days(7),
        }
    }

    /// When the old token should end: never later than it would have.
    pub fn end(self, expires_at: Option<Time>, now: Time) -> Time {
        end_after(self.length(), expires_at, now)
    }
}

/// [`Overlap::end`], for an overlap of any length.
pub fn end_after(length: TimeDelta, expires_at: Option<Time>, now: Time) -> Time {
    let end = now + length;
    expires_at.map_or(end, |expiry| expiry.min(end))
}

/// A shorter one could be over before the server hears of it, and after a longer one the old token
/// would not read as replaced.
pub fn check_overlap(length: TimeDelta) -> Result<(), Failure> {
    match (TimeDelta::minutes(1)..=Overlap::Week.length()).contains(&length) {
        true => Ok(()),
        false => Err(Failure::invalid(
            "overlap",
            "An overlap lasts from 1 minute to 7 days",
        )),
    }
}

/// The old token's settings, under a name that none of `taken` has. It gets as long a life as the
/// old one was given, counted from now and at most a year: the same date would make rotating
/// before an expiry useless.
pub fn successor(old: &Token, taken: &[&str], now: Time) -> Option<TokenDraft> {
    successor_named(old, successor_name(&old.name, taken, now), now)
}

/// [`successor`], under a name from [`crate::family::name_after`].
pub fn successor_named(old: &Token, name: String, now: Time) -> Option<TokenDraft> {
    let life = old.expires_at.map_or(LONGEST_USUAL_LIFE, |expiry| {
        let given = old.created_at.map(|created| expiry - created);
        let given = given.filter(|life| *life >= SHORTEST_LIFE);
        given.unwrap_or(USUAL_LIFE).max(expiry - now)
    });
    Some(TokenDraft {
        name,
        expires_at: Some(now + life.min(LONGEST_USUAL_LIFE)),
        ..old.draft()?
    })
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
    fn the_successor_lives_as_long_as_the_old_token_was_meant_to_and_at_most_a_year() {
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
        assert_eq!(expiry_after("unknown", "2032-01-01"), parse("2032-01-01"));
        for (created, expires) in [
            ("2028-09-04", "2031-08-30"),
            ("unknown", "2033-01-01"),
            ("2031-05-05", "never"),
        ] {
            assert_eq!(expiry_after(created, expires), parse("2032-05-31"));
        }
    }
}
