//! How long a token lives unless the admin chooses otherwise.

use chrono::TimeDelta;

use crate::time::Time;
use crate::{TokenDraft, check_expiry};

pub const USUAL_LIFE: TimeDelta = TimeDelta::days(90);

const LONGEST_LENGTH: TimeDelta = TimeDelta::days(36_525);

/// Reads a length of time such as `90d`, `12h`, `2 weeks` or `1y`, from a second to 100 years.
pub fn parse_length(text: &str) -> Option<TimeDelta> {
    let seconds = humantime::parse_duration(text.trim()).ok()?.as_secs();
    let length = TimeDelta::try_seconds(seconds.try_into().ok()?)?;
    (seconds > 0 && length <= LONGEST_LENGTH).then_some(length)
}

/// The form that [`parse_length`] reads, in the largest unit up to days that fits exactly.
pub fn format_length(length: TimeDelta) -> String {
    let seconds = length.num_seconds();
    let mut units = [(86_400, 'd'), (3_600, 'h'), (60, 'm')].into_iter();
    let (size, unit) = (units.find(|(size, _)| seconds % size == 0)).unwrap_or((1, 's'));
    format!("{}{unit}", seconds / size)
}

/// Whether a token that ends at `after` outlives one that ends at `before`. `None` is never.
pub fn is_later(after: Option<Time>, before: Option<Time>) -> bool {
    before.is_some_and(|before| after.is_none_or(|after| after > before))
}

/// What the editor starts from for a new token: nothing, or the settings of the one it copies.
/// A copy of an expired token gets the usual life, and never becomes permanent.
pub fn starting_draft(like: Option<TokenDraft>, now: Time) -> TokenDraft {
    match like {
        Some(draft) if check_expiry(draft.expires_at, now).is_ok() => draft,
        other => TokenDraft {
            expires_at: Some(now + USUAL_LIFE),
            ..other.unwrap_or_default()
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::time::parse;

    #[test]
    fn a_length_needs_its_unit_and_reads_back() {
        for (text, written) in [
            ("90d", "90d"),
            (" 2 weeks", "14d"),
            ("36h", "36h"),
            ("1h 30m", "90m"),
            ("61s", "61s"),
        ] {
            assert_eq!(
                parse_length(text).map(format_length).as_deref(),
                Some(written)
            );
        }
        for text in [
            "",
            "90",
            "0d",
            "-1d",
            "5ms",
            "101y",
            "soon",
            "99999999999999999999d",
        ] {
            assert_eq!(parse_length(text), None, "{text}");
        }
    }

    #[test]
    fn never_is_the_latest_expiry() {
        let [early, late] = ["2031-01-01", "2031-01-02"].map(parse);
        assert!(is_later(late, early) && is_later(None, late));
        assert!(!is_later(early, early) && !is_later(late, None) && !is_later(None, None));
    }

    #[test]
    fn a_copy_keeps_its_expiry_unless_that_has_passed() {
        let now = parse("2031-06-01").unwrap();
        let copied = |expiry| {
            let like = TokenDraft {
                expires_at: parse(expiry),
                ..TokenDraft::default()
            };
            starting_draft(Some(like), now).expires_at
        };
        assert_eq!(copied("never"), None);
        assert_eq!(copied("2031-06-04"), parse("2031-06-04"));
        assert_eq!(copied("2031-05-31"), parse("2031-08-30"));
        assert_eq!(starting_draft(None, now).expires_at, parse("2031-08-30"));
    }
}
