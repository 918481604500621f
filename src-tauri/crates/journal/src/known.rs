//! A token as far as it is known: its row in the list, with what its details have added.

use serde::{Deserialize, Serialize};
use tgm_model::access::actions_on;
use tgm_model::time::Time;
use tgm_model::{Permission, Status, Token};

use crate::difference::{Zone, differences};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[serde(rename = "DetailsState")]
pub enum Details {
    /// They have not been read since the row appeared or changed.
    Pending,
    Read,
    /// The server failed on this token's.
    Failed,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Known {
    pub token: Token,
    pub details: Details,
    /// When its details were last asked for and came.
    pub(crate) details_at: Option<Time>,
    /// Its row as last listed, without its last use. `None` after a change from this computer.
    row: Option<Token>,
    /// The last look that showed it, if an incomplete list has left it out since.
    pub(crate) last_listed_at: Option<Time>,
}

fn without_use(token: &Token) -> Token {
    Token {
        last_used_at: None,
        unreadable_last_use: None,
        ..token.clone()
    }
}

/// A summary with room for only a few resources drops one when another is granted.
fn may_be_crowded_out(held: &[Permission], summarised: &[Permission]) -> bool {
    let is_dropped = |one: &Permission| actions_on(summarised, &one.resource_name).is_empty();
    let is_added = |one: &Permission| actions_on(held, &one.resource_name).is_empty();
    held.iter().any(is_dropped) && summarised.iter().any(is_added)
}

impl Known {
    /// A token from a server whose list leaves nothing out.
    pub fn whole(token: Token) -> Self {
        Self {
            token,
            details: Details::Read,
            details_at: None,
            row: None,
            last_listed_at: None,
        }
    }

    /// What is known once a list asked for at `asked_at` has shown `row`.
    pub fn listed(earlier: Option<&Self>, row: Token, asked_at: Time) -> Self {
        let row = row.without_secrets();
        let settings = without_use(&row);
        let mut known = match earlier {
            Some(earlier) => earlier.clone(),
            None => Self::whole(row.clone()),
        };
        known.last_listed_at = None;
        known.token.last_used_at = row.last_used_at;
        (known.token.unreadable_last_use).clone_from(&row.unreadable_last_use);
        if known.row.as_ref() == Some(&settings) {
            return known;
        }
        let is_whole =
            row.description.is_some() && row.permissions.is_some() && row.created_at.is_some();
        known.details = Details::Pending;
        known.details_at = known.details_at.or(is_whole.then_some(asked_at));
        if is_whole {
            known.details = Details::Read;
        }
        if known.token.is_full_access {
            // What it held beside full access had no effect, and says nothing of what it holds now.
            known.token.permissions = None;
        }
        let permissions = match (&row.permissions, &known.token.permissions) {
            (None, Some(held)) if known.has_true_summary() => {
                (row.known_permissions()).filter(|summarised| !may_be_crowded_out(held, summarised))
            }
            (listed, _) => listed.clone(),
        };
        known.token = Token {
            description: row.description.or(known.token.description),
            created_at: row.created_at.or(known.token.created_at),
            permissions: permissions.or(known.token.permissions),
            ..row
        };
        known.row = Some(settings);
        known
    }

    /// Whether the last summary said the same as the details. A server may abridge its summaries,
    /// and a change of permissions must then wait for the details.
    pub(crate) fn has_true_summary(&self) -> bool {
        self.row.as_ref().is_some_and(|row| {
            let summarised = Token {
                permissions: row.known_permissions(),
                ..self.token.clone()
            };
            summarised.permissions.is_some()
                && differences(&self.token, &summarised, Zone::Utc).is_empty()
        })
    }

    /// Whether nothing but its use has changed since `earlier` was known.
    pub fn is_as(&self, earlier: &Self) -> bool {
        self.row == earlier.row && without_use(&self.token) == without_use(&earlier.token)
    }

    /// Takes what a list lacks, and gives the token as it stood before. The other fields are left to
    /// the list, so that a server which words the two differently does not seem to change.
    pub fn take_details(&mut self, details: Token, asked_at: Time) -> Token {
        let details = details.without_secrets();
        let before = self.token.clone();
        self.token.description = details.description;
        // Otherwise they belong to a change that the next list will show.
        if details.is_full_access == self.token.is_full_access {
            let listed = || self.row.as_ref()?.permissions.clone();
            self.token.permissions = details.permissions.or_else(listed);
        }
        self.token.created_at = details.created_at.or(before.created_at);
        self.details = Details::Read;
        match self.details_at.replace(asked_at) {
            Some(_) => before,
            // What is read for the first time has not changed.
            None => self.token.clone(),
        }
    }

    /// Like [`Known::take_details`], with every field: a change is about to be made from them.
    pub(crate) fn take_whole(&mut self, seen: Token, at: Time) -> Token {
        let seen = seen.without_secrets();
        let had_full_access =
            std::mem::replace(&mut self.token.is_full_access, seen.is_full_access);
        let mut before = match seen.has_details() {
            true => self.take_details(seen.clone(), at),
            false => self.token.clone(),
        };
        before.is_full_access = had_full_access;
        let token = &mut self.token;
        if !seen.token_preview.is_empty() {
            token.token_preview = seen.token_preview;
        }
        if seen.status != Status::Other {
            (token.status, token.status_label) = (seen.status, seen.status_label);
        }
        token.name = seen.name;
        (token.expires_at, token.unreadable_expiry) = (seen.expires_at, seen.unreadable_expiry);
        self.row = None;
        before
    }
}
