//! A token and its successors: `ERP sync`, `ERP sync (rotated 2031-06-01)` and so on. A family is
//! read from the list alone, so every computer sees the same one.

use std::collections::{HashMap, HashSet};

use chrono::{NaiveDate, TimeDelta};

use crate::rotation::Overlap;
use crate::time::{ServerTime, Time};
use crate::{MAX_NAME_CHARS, Status, Token, TokenId};

const MARK: &str = " (rotated ";
/// A long name is cut to make room for its mark, so only its start tells its family.
const KEY_CHARS: usize = MAX_NAME_CHARS - " (rotated 2031-06-01 #999)".len();
/// How far another computer's clock may be ahead of this one's.
const CLOCK_SKEW: TimeDelta = TimeDelta::hours(1);

/// The date of a rotation, and its number on that day. The first token of a family has none.
pub(crate) type Generation = Option<(NaiveDate, u32)>;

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
pub(crate) fn key(name: &str) -> &str {
    let stem = split(name).0.trim_start();
    let cut = stem.char_indices().nth(KEY_CHARS);
    cut.map_or(stem, |(at, _)| &stem[..at]).trim_end()
}

/// `ERP #7`: the family of its own that a token starts when another in use has its name.
fn own_key(token: &Token) -> String {
    let tail = format!(" #{}", token.id);
    let room = KEY_CHARS.saturating_sub(tail.chars().count());
    key(&token.name)
        .chars()
        .take(room)
        .chain(tail.chars())
        .collect()
}

/// Whether `other` can have a bearing on the family of `token`.
pub fn may_be_related(token: &Token, other: &Token) -> bool {
    let (own, theirs) = (key(&token.name), key(&other.name));
    let is_twins_family = theirs.starts_with(own) && theirs[own.len()..].starts_with(" #");
    own == theirs || is_twins_family || own_key(token) == theirs || own_key(other) == own
}

/// The name for a successor of `old`, which is among `tokens`.
pub fn name_after(old: &Token, tokens: &[Token], time: ServerTime) -> String {
    let (families, successors) = (families(tokens), successors(tokens, time.for_expiry));
    let has_rival = families.get(key(&old.name)).is_some_and(|family| {
        let is_current =
            |other: &&Token| other.status == Status::Active && !successors.contains_key(&other.id);
        family
            .iter()
            .any(|other| other.id != old.id && is_current(other))
    });
    let own = own_key(old);
    let name = if has_rival || families.contains_key(own.as_str()) {
        &own
    } else {
        &old.name
    };
    let taken: Vec<_> = tokens.iter().map(|token| token.name.as_str()).collect();
    successor_name(name, &taken, time.real)
}

fn families(tokens: &[Token]) -> HashMap<&str, Vec<&Token>> {
    let keys: HashSet<_> = tokens.iter().map(|token| key(&token.name)).collect();
    let mut families: HashMap<&str, Vec<&Token>> = HashMap::new();
    for token in tokens {
        let own = keys.get(own_key(token).as_str()).copied();
        families
            .entry(own.unwrap_or(key(&token.name)))
            .or_default()
            .push(token);
    }
    families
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
    let mut found = HashMap::new();
    for family in families(tokens).into_values() {
        let active: Vec<_> = family
            .iter()
            .filter(|token| token.status == Status::Active)
            .collect();
        let Some(latest) = active.iter().copied().max_by_key(|token| generation(token)) else {
            continue;
        };
        let generations: HashSet<_> = active.iter().map(|token| generation(token)).collect();
        for old in family.iter().filter(|old| came_before(old, latest)) {
            // Where active tokens share a name, only one that looks rotated counts.
            let is_the_one = generations.len() == active.len()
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
    generation_in(&token.name)
}

pub(crate) fn generation_in(name: &str) -> Generation {
    split(name).1
}

/// A name can be used again after its token was rotated, so the order of creation counts too.
pub(crate) fn came_before(old: &Token, new: &Token) -> bool {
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
    fn tokens_that_share_a_name_get_a_family_each() {
        let long = "電".repeat(200);
        for names in [["ERP", "ERP"], [FIRST, "ERP"], [&long, &long]] {
            for order in [[0, 1], [1, 0]] {
                let mut tokens = vec![member(1, names[0]), member(2, names[1])];
                for (id, at) in (3..).zip([order[0], order[1], 2]) {
                    let name = name_after(&tokens[at], &tokens, ServerTime::shifted(now(), 0));
                    tokens.push(member(id, &name));
                    assert!(may_be_related(&tokens[at], &tokens[tokens.len() - 1]));
                }
                let mut expected = [
                    format!("{}>5", order[0] + 1),
                    format!("{}>4", order[1] + 1),
                    "3>5".into(),
                ];
                expected.sort();
                assert_eq!(links(&tokens), expected, "{names:?} {order:?}");
            }
        }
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
