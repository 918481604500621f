//! One thing that happened to a token: as it is stored, and as it is shown.

use serde::{Deserialize, Serialize};
use tgm_model::access::actions_on;
use tgm_model::change::{self, Change, ChangeKind};
use tgm_model::expiry::is_later;
use tgm_model::time::Time;
use tgm_model::{Permission, Status, Token, TokenDraft, TokenId};

use crate::difference::{
    Zone, altered, comparable, differences, expiry_in_words, lengthens_life, widens_access,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Origin {
    Here,
    Elsewhere,
    /// This computer sent a change at about that time, and did not see what came of it.
    Unsure,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(
    tag = "kind",
    rename_all = "camelCase",
    rename_all_fields = "camelCase"
)]
pub(crate) enum What {
    Created,
    Changed {
        before: Box<Token>,
    },
    Deleted,
    /// It was used after a long time.
    Woke {
        idle_days: i64,
        #[serde(default)]
        is_first_use: bool,
    },
    /// A write that shows in no setting. The event's note says what is known of it.
    Sent,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Event {
    pub what: What,
    /// As the event left it, or as it was last seen.
    pub token: Token,
    /// The start of the interval in which it happened. `None` if it happened at `until`.
    pub from: Option<Time>,
    pub until: Time,
    pub origin: Origin,
    /// Who was signed in here. Nothing tells who made a change elsewhere.
    pub account: Option<String>,
    pub note: Option<String>,
    /// Why it no longer stands out.
    pub settled: Option<Settlement>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Settlement {
    /// Otherwise it was accepted.
    pub is_undone: bool,
    pub at: Time,
    pub account: Option<String>,
}

/// An event in words.
#[derive(Clone, Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[serde(rename = "HistoryEntry")]
#[non_exhaustive]
pub struct Entry {
    pub id: i64,
    pub token_id: TokenId,
    pub token_name: String,
    /// The start of the interval in which it happened. `None` if it happened at `until`.
    pub from: Option<Time>,
    pub until: Time,
    pub origin: Origin,
    /// "This computer, as admin@example.com"
    pub by: String,
    pub changes: Vec<Change>,
    pub note: Option<String>,
    /// Until it is accepted or undone.
    pub alert: Option<Alert>,
    /// "Accepted on 1 Jan 2027, 09:00 UTC by admin@example.com"
    pub settled: Option<String>,
}

#[derive(Clone, Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[serde(rename = "HistoryAlert")]
#[non_exhaustive]
pub struct Alert {
    /// "Contractor portal gained access outside this app."
    pub headline: String,
    /// Whether an edit can undo it.
    pub can_put_back: bool,
}

impl Event {
    pub(crate) fn elsewhere(what: What, token: &Token, from: Time, until: Time) -> Self {
        Self {
            what,
            token: token.clone(),
            from: Some(from.min(until)),
            until,
            origin: Origin::Elsewhere,
            account: None,
            note: None,
            settled: None,
        }
    }

    pub(crate) fn stands_out(&self) -> bool {
        self.settled.is_none() && self.headline().is_some()
    }

    fn headline(&self) -> Option<String> {
        let token = &self.token;
        let place = match self.origin {
            Origin::Here => return None,
            Origin::Elsewhere => " outside this app",
            Origin::Unsure => ", perhaps outside this app",
        };
        let deed = match &self.what {
            What::Woke {
                idle_days,
                is_first_use,
            } => {
                let how = waking(*idle_days, *is_first_use);
                return Some(format!("{} is in use {how}.", token.name));
            }
            _ if matches!(token.status, Status::Revoked) => return None,
            What::Created if token.is_full_access => "was created with full access",
            What::Changed { before } => {
                match (widens_access(before, token), lengthens_life(before, token)) {
                    (true, true) => "gained access and a longer life",
                    (true, false) => "gained access",
                    (false, true) => "got a longer life",
                    (false, false) => return None,
                }
            }
            _ => return None,
        };
        Some(format!("{} {deed}{place}.", token.name))
    }

    /// `current`, without the access and life that this event added. All else stays.
    pub(crate) fn put_back(&self, current: &TokenDraft) -> Option<TokenDraft> {
        let What::Changed { before } = &self.what else {
            return None;
        };
        let (old, new) = comparable(before, &self.token);
        let is_longer = is_later(new.expires_at, old.expires_at);
        if !is_longer && !change::widens_access(&old, &new) {
            return None;
        }
        let mut draft = current.clone();
        if is_longer && is_later(current.expires_at, old.expires_at) {
            draft.expires_at = old.expires_at;
        }
        if new.is_full_access && !old.is_full_access && current.is_full_access {
            (draft.is_full_access, draft.permissions) = (false, old.permissions);
        } else if !old.is_full_access {
            for held in &mut draft.permissions {
                let name = held.resource_name.clone();
                let gained = actions_on(&new.permissions, &name)
                    .without(actions_on(&old.permissions, &name));
                *held = Permission::new(name, held.actions().without(gained));
            }
            (draft.permissions).retain(|held| !held.actions().is_empty());
        }
        Some(draft)
    }

    /// Whether `token`, which is `None` once deleted, has nothing left of what made this stand out.
    pub(crate) fn is_undone_in(&self, token: Option<&Token>) -> bool {
        let Some(token) = token.filter(|token| token.status != Status::Revoked) else {
            return true;
        };
        let current = token.visible_settings();
        match self.put_back(&current) {
            _ if token.is_full_access && widens(self) => false,
            Some(draft) => change::describe(&current, &draft).is_empty(),
            None => matches!(self.what, What::Created) && !token.is_full_access,
        }
    }

    fn changes(&self, zone: Zone) -> Vec<Change> {
        let token = &self.token;
        match &self.what {
            What::Changed { before } => differences(before, token, zone),
            What::Deleted => vec![altered("Deleted")],
            What::Woke {
                idle_days,
                is_first_use,
            } => {
                vec![altered(format!(
                    "In use {}",
                    waking(*idle_days, *is_first_use)
                ))]
            }
            What::Sent => Vec::new(),
            What::Created => {
                let blank = Token {
                    is_full_access: false,
                    permissions: Some(Vec::new()),
                    ..token.clone()
                };
                let granted = differences(&blank, token, zone).into_iter();
                let expiry = format!("Expires: {}", expiry_in_words(token, zone));
                [altered("Created")]
                    .into_iter()
                    .chain(granted.filter(|change| change.kind == ChangeKind::Added))
                    .chain([altered(expiry)])
                    .collect()
            }
        }
    }

    pub(crate) fn into_entry(self, id: i64, zone: Zone) -> Entry {
        let by = match (self.origin, &self.account) {
            (Origin::Here, Some(account)) => format!("This computer, as {account}"),
            (Origin::Here, None) => "This computer".to_owned(),
            (Origin::Elsewhere, _) => "Elsewhere".to_owned(),
            (Origin::Unsure, _) => "Here or elsewhere".to_owned(),
        };
        let alert = |headline| Alert {
            headline,
            can_put_back: self.put_back(&TokenDraft::default()).is_some(),
        };
        let settled = self.settled.as_ref().map(|settled| {
            let verb = if settled.is_undone {
                "Undone"
            } else {
                "Accepted"
            };
            let by = settled
                .account
                .as_ref()
                .map(|account| format!(" by {account}"));
            format!(
                "{verb} on {}{}",
                zone.words(settled.at),
                by.unwrap_or_default()
            )
        });
        Entry {
            id,
            changes: self.changes(zone),
            alert: self.headline().filter(|_| settled.is_none()).map(alert),
            settled,
            by,
            token_id: self.token.id,
            token_name: self.token.name,
            from: self.from,
            until: self.until,
            origin: self.origin,
            note: self.note,
        }
    }
}

fn waking(idle_days: i64, is_first_use: bool) -> String {
    match is_first_use {
        true => format!("for the first time, after {idle_days} days"),
        false => format!("again after {idle_days} idle days"),
    }
}

fn widens(event: &Event) -> bool {
    matches!(&event.what, What::Changed { before } if widens_access(before, &event.token))
}
