//! A token and its successors: `ERP sync`, `ERP sync (rotated 2031-06-01)` and so on. A family is
//! read from the list alone, so every computer sees the same one.

use std::collections::HashMap;

use chrono::{NaiveDate, TimeDelta};

use crate::rotation::Overlap;
use crate::time::Time;
use crate::{MAX_NAME_CHARS, Status, Token, TokenId};

const MARK: &str = " (rotated ";
/// A long name is cut to make room for its mark, so only its start tells its family.
const KEY_CHARS: usize = MAX_NAME_CHARS - " (rotated 2031-06-01 #999)".len();
/// How far another computer's clock may be ahead of this one's.
const CLOCK_SKEW: TimeDelta = TimeDelta::hours(1);

/// The date of a rotation, and its number on that day. The first token of a family has none.
type Generation = Option<(NaiveDate, u32)>;

fn split(name: &str) -> (&str, Generation) {
    let marked = || {
        let (stem, mark) = name.trim_end().strip_suffix(')')?.rsplit_once(MARK)?;
        let (date, count) = mark.split_once(" #").unwrap_or((mark, "1"));
        let count: u16 = count.parse().ok()?;
        Some((stem, Some((date.parse().ok()?, count.into()))))
    };
    marked().unwrap_or((name, None))
}

/// Equal for the names of one family.
pub fn key(name: &str) -> &str {
    let stem = split(name).0.trim_start();
    let cut = stem.char_indices().nth(KEY_CHARS);
    cut.map_or(stem, |(at, _)| &stem[..at]).trim_end()
}

/// A name in the family of `name` that comes after it, and after all of its family in `taken`.
pub(crate) fn successor_name(name: &str, taken: &[&str], now: Time) -> String {
    let relatives = taken.iter().filter(|other| key(other) == key(name));
    let latest = relatives
        .chain([&name])
        .filter_map(|name| split(name).1)
        .max();
    let mark = match latest {
        Some((date, count)) if date >= now.date_naive() => format!("{MARK}{date} #{})", count + 1),
        _ => format!("{MARK}{})", now.date_naive()),
    };
    let stem = split(name).0.chars().take(MAX_NAME_CHARS - mark.len());
    stem.chain(mark.chars()).collect()
}

/// For each token that has an active successor, the latest such successor.
pub fn successors(tokens: &[Token], now: Time) -> HashMap<&TokenId, &Token> {
    let mut families: HashMap<&str, Vec<&Token>> = HashMap::new();
    for token in tokens {
        families.entry(key(&token.name)).or_default().push(token);
    }
    let mut found = HashMap::new();
    for family in families.into_values() {
        let active = family.iter().filter(|token| token.status == Status::Active);
        let Some(latest) = active.max_by_key(|token| generation(token)) else {
            continue;
        };
        let mut namesakes: HashMap<Generation, usize> = HashMap::new();
        for token in &family {
            *namesakes.entry(generation(token)).or_default() += 1;
        }
        for old in family.iter().filter(|old| came_before(old, latest)) {
            // Of several tokens with one name, only one was rotated.
            let is_the_one = namesakes[&generation(old)] == 1
                || ends_within_an_overlap(old, now) && has_same_access(old, latest);
            if is_the_one {
                found.insert(&old.id, *latest);
            }
        }
    }
    found
}

/// A rotation's last step gives the old token such an end, and leaves no other trace of itself.
pub(crate) fn ends_within_an_overlap(token: &Token, now: Time) -> bool {
    let latest = now + Overlap::Week.length() + CLOCK_SKEW;
    token.expires_at.is_some_and(|expiry| expiry <= latest)
}

fn generation(token: &Token) -> Generation {
    split(&token.name).1
}

/// A name can be used again after its token was rotated, so the order of creation counts too.
fn came_before(old: &Token, new: &Token) -> bool {
    let number = |token: &Token| token.id.0.parse::<u64>().ok();
    let was_made_later = match (
        old.created_at.zip(new.created_at),
        number(old).zip(number(new)),
    ) {
        (Some((old, new)), _) if old != new => old > new,
        (_, numbers) => numbers.is_some_and(|(old, new)| old > new),
    };
    generation(old) < generation(new) && !was_made_later
}

fn has_same_access(one: &Token, other: &Token) -> bool {
    one.is_full_access == other.is_full_access
        && one.apparent_permissions() == other.apparent_permissions()
}

#[cfg(test)]
pub(crate) fn member(id: u32, name: &str) -> Token {
    Token {
        id: TokenId(id.to_string()),
        name: name.into(),
        ..crate::token::listed("units: R")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::time::parse;

    const FIRST: &str = "ERP (rotated 2031-01-01)";
    const SECOND: &str = "ERP (rotated 2031-01-01 #2)";

    fn now() -> Time {
        parse("2031-06-01").unwrap()
    }

    fn links(tokens: &[Token]) -> Vec<String> {
        let found = successors(tokens, now()).into_iter();
        let mut links: Vec<_> = found
            .map(|(old, new)| format!("{old}>{}", new.id))
            .collect();
        links.sort();
        links
    }

    #[test]
    fn each_earlier_token_leads_to_the_latest_active_one() {
        let mut tokens = [member(1, "ERP"), member(2, FIRST), member(3, SECOND)];
        assert_eq!(links(&tokens), ["1>3", "2>3"]);
        tokens[2].status = Status::Revoked;
        assert_eq!(links(&tokens), ["1>2"]);
        tokens[1].status = Status::Expired;
        assert_eq!(links(&tokens), [""; 0]);
    }

    #[test]
    fn a_like_name_is_no_successor() {
        for name in [
            "ERP",
            "ERP 2 (rotated 2031-01-01)",
            "ERP (rotated by hand)",
            "ERP (rotated 2031-01-01) (copy)",
        ] {
            assert_eq!(links(&[member(1, "ERP"), member(2, name)]), [""; 0]);
        }
    }

    #[test]
    fn a_name_that_is_used_again_is_not_replaced() {
        assert_eq!(links(&[member(2, FIRST), member(3, "ERP")]), [""; 0]);
    }

    #[test]
    fn of_two_tokens_with_one_name_only_the_shortened_one_is_replaced() {
        let mut tokens = [member(1, "ERP"), member(2, "ERP"), member(3, FIRST)];
        assert_eq!(links(&tokens), [""; 0]);
        tokens[1].expires_at = parse("2031-06-02");
        assert_eq!(links(&tokens), ["2>3"]);
    }

    #[test]
    fn a_successor_is_found_whatever_the_name_and_the_date() {
        let long = "電".repeat(200);
        for name in [
            &long,
            "ERP (rotated by hand)",
            SECOND,
            "ERP (rotated 2040-01-01)",
        ] {
            let new = successor_name(name, &[], now());
            assert_eq!(links(&[member(1, name), member(2, &new)]), ["1>2"], "{new}");
        }
    }
}
