//! How far the users of a rotated token have moved to its successor, going by each one's last use.

use chrono::TimeDelta;
use serde::Serialize;

use crate::Token;
use crate::time::{Time, in_local_words};

/// A token that was used more lately than this is not called quiet.
const QUIET_AFTER: TimeDelta = TimeDelta::minutes(5);
/// A use this soon after a token was made may have been the admin's own test.
const TESTED_WITHIN: TimeDelta = TimeDelta::minutes(5);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum TokenInUse {
    Neither,
    Old,
    Both,
    New,
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SwitchOver {
    pub in_use: TokenInUse,
    /// "The new one is in use, and the old one has been quiet since …"
    pub text: String,
}

impl SwitchOver {
    pub(crate) fn between(old: &Token, new: &Token, now: Time) -> Self {
        let (in_use, mut text) = compare(old, new, now);
        let age_at_use = new.last_used_at.zip(new.created_at);
        if age_at_use.is_some_and(|(used, created)| used - created < TESTED_WITHIN) {
            text +=
                " The new one’s last use came just after it was made, so it may have been a test.";
        }
        Self { in_use, text }
    }
}

fn compare(old: &Token, new: &Token, now: Time) -> (TokenInUse, String) {
    if old.unreadable_last_use.is_some() || new.unreadable_last_use.is_some() {
        let text = "The server’s times of last use cannot be read, so the switch-over is unknown.";
        return (TokenInUse::Unknown, text.to_owned());
    }
    let Some(old_use) = old.last_used_at else {
        let (in_use, text) = match new.last_used_at {
            Some(_) => (
                TokenInUse::New,
                "The new one is in use, and the old one was never used.",
            ),
            None => (TokenInUse::Neither, "Neither has been used yet."),
        };
        return (in_use, text.to_owned());
    };
    // Without the time of the rotation, any use may have come after it.
    let is_since_rotation = new.created_at.is_none_or(|rotated| old_use >= rotated);
    let when = in_local_words(old_use);
    match new.last_used_at {
        None if is_since_rotation => (
            TokenInUse::Old,
            format!("The new one has not been used yet, and the old one was last used on {when}."),
        ),
        None => (
            TokenInUse::Neither,
            format!(
                "The new one has not been used yet, and the old one has been quiet since {when}."
            ),
        ),
        Some(new_use)
            if is_since_rotation && (old_use >= new_use || now - old_use < QUIET_AFTER) =>
        {
            (
                TokenInUse::Both,
                format!("Both are in use. The old one was last used on {when}."),
            )
        }
        Some(_) => (
            TokenInUse::New,
            format!("The new one is in use, and the old one has been quiet since {when}."),
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::time::parse;
    use crate::token::listed;

    /// Rotated at 12:00, and looked at at 15:00.
    fn switch_over(old_use: &str, new_use: &str) -> SwitchOver {
        let at = |clock: &str| parse(&format!("2031-06-01T{clock}Z"));
        let used = |clock| Token {
            created_at: at("12:00"),
            last_used_at: at(clock),
            ..listed("")
        };
        SwitchOver::between(&used(old_use), &used(new_use), at("15:00").unwrap())
    }

    #[test]
    fn the_last_uses_tell_which_is_in_use() {
        for (old_use, new_use, in_use) in [
            ("never", "never", TokenInUse::Neither),
            ("11:59", "never", TokenInUse::Neither),
            ("12:01", "never", TokenInUse::Old),
            ("14:05", "13:00", TokenInUse::Both),
            ("14:58", "14:59", TokenInUse::Both),
            ("14:05", "14:59", TokenInUse::New),
            ("never", "14:59", TokenInUse::New),
        ] {
            let found = switch_over(old_use, new_use).in_use;
            assert_eq!(found, in_use, "{old_use} {new_use}");
        }
    }

    #[test]
    fn a_use_just_after_the_rotation_is_doubted() {
        let quiet_since = in_local_words(parse("2031-06-01T14:05Z").unwrap());
        assert_eq!(
            switch_over("14:05", "14:59").text,
            format!("The new one is in use, and the old one has been quiet since {quiet_since}.")
        );
        assert!(
            switch_over("02:00", "12:01")
                .text
                .ends_with("may have been a test.")
        );
    }
}
