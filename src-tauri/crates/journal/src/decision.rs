//! What a reviewer decides about a token, and what becomes of that.

use serde::{Deserialize, Serialize};
use tgm_model::change::{Change, ChangeKind};
use tgm_model::finding::UNUSED_AFTER;
use tgm_model::time::Time;
use tgm_model::{Permission, Status, Token};

use crate::difference::{Zone, altered, differences, lengthens_life};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, specta::Type)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Verdict {
    Keep,
    Narrow { keeps: Vec<Permission> },
    Revoke,
}

/// A token as it was put before the reviewer.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Subject {
    pub token: Token,
    /// Why it needed attention, in sentences.
    pub findings: Vec<String>,
    /// What has changed since the last review. A finished review has them up to its end.
    pub changes: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Decision {
    pub subject: Subject,
    pub verdict: Verdict,
    pub reason: String,
    pub decided_at: Time,
    /// The last try at carrying it out.
    pub attempt: Option<Attempt>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Attempt {
    pub fate: Fate,
    /// What went otherwise than planned.
    pub remark: String,
    /// The token as it was read back.
    pub after: Option<Token>,
}

/// Whether a decision still fits its token.
#[derive(Clone, Debug, PartialEq)]
pub enum Validity {
    Holds,
    /// The token is as decided already.
    Met,
    /// Its access or life is no longer what the reviewer saw, or it was to be revoked and has come
    /// into use.
    Outdated(Vec<Change>),
    /// It has expired, or was revoked or deleted.
    Ended,
}

/// How the review of one token ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[serde(rename = "ReviewFate")]
pub enum Fate {
    Kept,
    Narrowed,
    Revoked,
    Failed,
    Unconfirmed,
    Skipped,
    Undecided,
}

/// One token in a finished review.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Line {
    pub subject: Subject,
    pub verdict: Option<Verdict>,
    pub reason: String,
    pub decided_at: Option<Time>,
    pub fate: Fate,
    pub remark: String,
    /// `None` if it had been deleted.
    pub after: Option<Token>,
}

/// A finished review: all that its report says.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Record {
    /// Names and values: the connection, its address and so on.
    pub server: Vec<(String, String)>,
    pub reviewer: String,
    pub account: Option<String>,
    pub started_at: Time,
    pub finished_at: Time,
    /// When the review before it was finished.
    pub previous_at: Option<Time>,
    /// What could not be read, in sentences.
    pub gaps: Vec<String>,
    pub lines: Vec<Line>,
    /// What happened since the last review to the tokens that have no line, in sentences.
    #[serde(default)]
    pub others: Vec<String>,
}

impl Decision {
    /// `token` is as it is now, and `None` if it is gone.
    pub fn validity(&self, token: Option<&Token>, zone: Zone) -> Validity {
        let is_revocation = self.verdict == Verdict::Revoke;
        let token = match token.map(|token| (token, token.status)) {
            None | Some((_, Status::Revoked)) if is_revocation => return Validity::Met,
            // A later expiry would make it work again, and a revocation rules that out.
            Some((token, Status::Expired)) if is_revocation => token,
            Some((token, Status::Active | Status::Other)) => token,
            _ => return Validity::Ended,
        };
        let seen = &self.subject.token;
        let is_access = |change: &Change| change.kind != ChangeKind::Altered;
        let mut changes = differences(seen, token, zone);
        if let Verdict::Narrow { keeps } = &self.verdict {
            let narrowed = Token {
                is_full_access: false,
                permissions: Some(keeps.clone()),
                ..token.clone()
            };
            let is_seen = token.known_permissions().is_some() && !lengthens_life(seen, token);
            if is_seen && differences(&narrowed, token, zone).is_empty() {
                return Validity::Met;
            }
        }
        let woke_at = self.woke_at(token).filter(|_| is_revocation);
        changes.extend(woke_at.map(|time| altered(format!("Used on {}", zone.words(time)))));
        match woke_at.is_some() || changes.iter().any(is_access) || lengthens_life(seen, token) {
            true => Validity::Outdated(changes),
            false => Validity::Holds,
        }
    }

    /// When a token that looked unused to the reviewer was used after all.
    fn woke_at(&self, token: &Token) -> Option<Time> {
        let seen = &self.subject.token;
        let is_long_ago = |used: Time| self.decided_at - used >= UNUSED_AFTER;
        let was_quiet = seen.seems_unused() || seen.last_used_at.is_some_and(is_long_ago);
        (token.last_used_at).filter(|_| was_quiet && token.last_used_at > seen.last_used_at)
    }

    /// Whether the review has changed the token as decided. Its report must then say so.
    pub fn is_carried_out(&self, token: Option<&Token>) -> bool {
        (self.attempt.as_ref()).is_some_and(|attempt| match self.validity(token, Zone::Utc) {
            Validity::Met => true,
            Validity::Outdated(_) => false,
            Validity::Holds | Validity::Ended => attempt.fate == self.verdict.aim(),
        })
    }

    /// What the report says, going first by the token as it is now.
    pub fn into_line(self, token: Option<&Token>) -> Line {
        let aim = self.verdict.aim();
        let (fate, remark) = match (self.validity(token, Zone::Utc), self.attempt) {
            (Validity::Holds, _) if aim == Fate::Kept => (aim, String::new()),
            (Validity::Met, Some(attempt)) if attempt.fate == aim => (aim, attempt.remark),
            (Validity::Met, _) => {
                let remark = "It was found to be so, without a confirmed change by this review.";
                (aim, remark.to_owned())
            }
            (_, Some(attempt)) if attempt.fate != aim => (attempt.fate, attempt.remark),
            (Validity::Ended, Some(attempt)) => (aim, attempt.remark),
            (_, Some(attempt)) if !attempt.remark.is_empty() => (Fate::Failed, attempt.remark),
            (_, Some(_)) => {
                let remark = "The change was made, but the token has been changed again since.";
                (Fate::Failed, remark.to_owned())
            }
            (Validity::Holds, None) => (
                Fate::Skipped,
                "The review was finished without sending it.".to_owned(),
            ),
            (Validity::Ended, None) => {
                let state =
                    token.map_or("deleted".into(), |token| token.status_label.to_lowercase());
                (
                    Fate::Skipped,
                    format!("It was {state} by the end of the review."),
                )
            }
            (Validity::Outdated(changes), None) => {
                let changes: Vec<_> = changes.iter().map(Change::signed).collect();
                let remark = format!("It changed after the decision: {}.", changes.join("; "));
                (Fate::Skipped, remark)
            }
        };
        Line {
            subject: self.subject,
            verdict: Some(self.verdict),
            reason: self.reason,
            decided_at: Some(self.decided_at),
            fate,
            remark,
            after: token.cloned(),
        }
    }
}

impl Fate {
    /// Whether the review left something undone or unknown.
    pub fn is_open(self) -> bool {
        !matches!(self, Self::Kept | Self::Narrowed | Self::Revoked)
    }
}

impl Verdict {
    /// Its fate if all goes well.
    pub fn aim(&self) -> Fate {
        match self {
            Self::Keep => Fate::Kept,
            Self::Narrow { .. } => Fate::Narrowed,
            Self::Revoke => Fate::Revoked,
        }
    }
}

impl Line {
    /// The token as it was last seen.
    pub fn token(&self) -> &Token {
        self.after.as_ref().unwrap_or(&self.subject.token)
    }

    pub fn undecided(subject: Subject) -> Self {
        Self {
            after: Some(subject.token.clone()),
            subject,
            verdict: None,
            reason: String::new(),
            decided_at: None,
            fate: Fate::Undecided,
            remark: String::new(),
        }
    }
}
