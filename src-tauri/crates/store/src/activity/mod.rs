//! The audit trail.

mod advice_choices;
mod append;
mod describe_change;
mod query;
mod reliance;
mod tally;
mod unknown_routes;
mod usage;

use std::sync::Arc;
use std::time::Instant;

use serde::{Deserialize, Serialize};
use tgm_model::local::{
    Actor, AdminEvent, AnsweredBy, Behaviour, OWN_CALL_MARK, Outcome, RecordCount, RouteName,
    TokenSnapshot,
};
use tgm_model::{Action, ErrorCode, Resource, time};

pub(crate) use append::append;

pub(crate) const MAX_REQUEST_ROWS: i64 = 1_000_000;

/// The audit row of a request, filled in as it is handled. Its texts must already be free of
/// credentials.
#[derive(Clone, Debug)]
pub struct Call {
    started: Instant,
    method: String,
    path: String,
    peer: Arc<str>,
    user_agent: Option<String>,
    warnings: Vec<String>,
    /// A bit for each [`Behaviour`] that it relied on.
    behaviours: u32,
    pub actor: Actor,
    pub token_id: Option<i64>,
    /// The token was valid, so its `lastUsedAt` moves.
    pub is_authenticated: bool,
    pub need: Option<RequiredPermission>,
    /// In place of `need`, on a route whose permission is unknown.
    pub unknown_route: Option<Box<RouteName>>,
    pub answered_by: Option<AnsweredBy>,
    pub status: u16,
    pub error: Option<(ErrorCode, String)>,
}

/// The permission that a request called for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RequiredPermission {
    pub resource: Resource,
    pub action: Action,
    /// `None` if permissions did not decide the request.
    pub is_permitted: Option<bool>,
}

impl Call {
    pub fn new(method: String, path: String, peer: Arc<str>, user_agent: Option<String>) -> Self {
        Self {
            started: Instant::now(),
            method,
            path,
            peer,
            user_agent,
            warnings: Vec::new(),
            behaviours: 0,
            actor: Actor::Unknown,
            token_id: None,
            is_authenticated: false,
            need: None,
            unknown_route: None,
            answered_by: None,
            status: 200,
            error: None,
        }
    }

    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub fn warn(&mut self, warning: String) {
        self.rely_on(Behaviour::Warned);
        self.remark(warning);
    }

    /// Shown like a warning, but not about the request, so no sign of what it relies on.
    pub fn remark(&mut self, remark: String) {
        self.warnings.push(remark);
    }

    pub fn rely_on(&mut self, behaviour: Behaviour) {
        self.behaviours |= 1 << behaviour as u32;
    }

    fn behaviours(&self) -> impl Iterator<Item = Behaviour> {
        Behaviour::all().filter(|behaviour| self.behaviours & (1 << *behaviour as u32) != 0)
    }

    /// Whether the app made this call itself, as with Test it or the console.
    fn is_own(&self) -> bool {
        (self.user_agent.as_deref()).is_some_and(|agent| agent.ends_with(OWN_CALL_MARK))
    }
}

/// Stored as JSON: a field that is added later needs a default.
#[derive(Serialize, Deserialize)]
pub(crate) struct AdminChange {
    pub event: AdminEvent,
    pub before: Option<TokenSnapshot>,
    pub after: Option<TokenSnapshot>,
    pub records: Vec<RecordCount>,
}

/// A row that is ready to be written.
pub(crate) struct Entry {
    call: Call,
    at: i64,
    duration_micros: u32,
    change: Option<Box<AdminChange>>,
}

impl Entry {
    pub fn request(call: Call) -> Self {
        Self {
            at: time::now().timestamp(),
            duration_micros: u32::try_from(call.started.elapsed().as_micros()).unwrap_or(u32::MAX),
            call,
            change: None,
        }
    }

    pub fn admin(mut call: Call, change: AdminChange) -> Self {
        call.actor = Actor::Admin;
        Self {
            change: Some(Box::new(change)),
            ..Self::request(call)
        }
    }

    fn class(&self) -> Class {
        let error = self.call.error.as_ref().map(|(code, _)| *code);
        let outcome = match error {
            // A reply that is not ours has a status and none of our codes.
            None if self.call.status >= 400 => Outcome::Failed,
            error => Outcome::of(error),
        };
        class(self.change.is_none().then_some(outcome))
    }
}

/// The `class` column: a position in [`CLASSES`].
type Class = i64;

/// `None` is an admin's change.
const CLASSES: [Option<Outcome>; 4] = [
    None,
    Some(Outcome::Allowed),
    Some(Outcome::Refused),
    Some(Outcome::Failed),
];

fn class(outcome: Option<Outcome>) -> Class {
    CLASSES.iter().take_while(|of| **of != outcome).count() as Class
}

fn outcome(class: Class) -> Option<Outcome> {
    *CLASSES.get(usize::try_from(class).ok()?)?
}

#[cfg(test)]
mod tests;
