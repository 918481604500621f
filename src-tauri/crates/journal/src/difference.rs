//! How two sightings of one token differ.

use tgm_model::change::{self, Change, ChangeKind};
use tgm_model::expiry::is_later;
use tgm_model::time::{self, Time};
use tgm_model::{Status, Token, TokenDraft};

/// How times are worded: for the window, or for a file that others read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zone {
    Local,
    Utc,
}

impl Zone {
    pub(crate) fn words(self, time: Time) -> String {
        match self {
            Self::Local => time::in_local_words(time),
            Self::Utc => time::in_words(time),
        }
    }
}

pub(crate) fn altered(text: impl Into<String>) -> Change {
    Change {
        kind: ChangeKind::Altered,
        text: text.into(),
    }
}

/// The settings of both, made equal wherever one of them is unknown or has no effect.
pub(crate) fn comparable(before: &Token, after: &Token) -> (TokenDraft, TokenDraft) {
    let (mut old, mut new) = (before.visible_settings(), after.visible_settings());
    let is_unknown = |token: &Token| !token.is_full_access && token.known_permissions().is_none();
    if before.is_full_access {
        old.permissions.clear();
    }
    if after.is_full_access || is_unknown(before) || is_unknown(after) {
        new.permissions.clone_from(&old.permissions);
    }
    if before.unreadable_expiry.is_some() || after.unreadable_expiry.is_some() {
        new.expires_at = old.expires_at;
    }
    (old, new)
}

/// Use, and expiry through the passing of time, are no change.
pub fn differences(before: &Token, after: &Token, zone: Zone) -> Vec<Change> {
    let mut changes = Vec::new();
    let is_by_the_clock = |status| matches!(status, Status::Active | Status::Expired);
    if before.status_label != after.status_label
        && !(is_by_the_clock(before.status) && is_by_the_clock(after.status))
    {
        changes.push(altered(match after.status {
            Status::Revoked => "Revoked".to_owned(),
            _ => format!("Status: {} to {}", before.status_label, after.status_label),
        }));
    }
    let (old, new) = (&before.token_preview, &after.token_preview);
    if old != new && !old.is_empty() && !new.is_empty() {
        changes.push(altered(format!("Regenerated: now {new}")));
    }
    let (old, new) = comparable(before, after);
    changes.extend(match zone {
        Zone::Local => change::describe_locally(&old, &new),
        Zone::Utc => change::describe(&old, &new),
    });
    if before.unreadable_expiry != after.unreadable_expiry {
        let [old, new] = [before, after].map(|token| expiry_in_words(token, zone));
        changes.push(altered(format!("Expires: {old} to {new}")));
    }
    changes
}

pub(crate) fn expiry_in_words(token: &Token, zone: Zone) -> String {
    match (&token.unreadable_expiry, token.expires_at) {
        (Some(text), _) => format!("“{text}”"),
        (None, Some(end)) => zone.words(end),
        (None, None) => "never".to_owned(),
    }
}

pub(crate) fn widens_access(before: &Token, after: &Token) -> bool {
    let (old, new) = comparable(before, after);
    change::widens_access(&old, &new)
}

pub(crate) fn lengthens_life(before: &Token, after: &Token) -> bool {
    let (old, new) = comparable(before, after);
    let is_revived =
        matches!(before.status, Status::Revoked | Status::Other) && after.status == Status::Active;
    is_revived || is_later(new.expires_at, old.expires_at)
}
