//! What applying a plan did, step by step.

use serde::Serialize;
use tgm_model::change::Change;
use tgm_model::time::in_local_words;
use tgm_model::{Failure, Status, Token, TokenId, permissions_summary};

use crate::Plan;

#[derive(Debug, Serialize, specta::Type)]
#[serde(tag = "outcome", rename_all = "camelCase")]
#[serde(rename = "ChangeOutcome")]
pub enum Outcome {
    /// Someone else changed the token since the plan was made. Nothing was sent.
    Stale {
        changes: Vec<Change>,
        /// The same request on top of their change, to be confirmed again.
        plan: Box<Plan>,
    },
    Applied {
        report: Report,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[serde(rename = "StepState")]
pub enum State {
    /// The server was seen to hold it.
    Done,
    NotDone,
    /// It was sent, and may have been made or may yet be.
    Unconfirmed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum StepKind {
    Create,
    Regenerate,
    /// Getting the new value. It has a step of its own only when it did not arrive.
    ReceiveValue,
    /// Seeing that a new value's token has the settings that it should.
    Check,
    Update,
    Revoke,
    Delete,
}

#[derive(Clone, Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Step {
    pub kind: StepKind,
    pub state: State,
    /// Empty for a token that may not exist.
    pub token_id: TokenId,
    /// What happened, or after trouble what state the token is in.
    pub text: String,
    /// What went otherwise than planned, in sentences.
    pub notes: Vec<String>,
    /// The token is now in some way neither as it was nor as planned.
    pub is_otherwise_changed: bool,
    /// The trouble with the server, if that was the cause.
    pub failure: Option<Failure>,
    /// The token as it was known when the step began.
    #[serde(skip)]
    pub subject: Box<Token>,
    /// `None` unless the step wrote something and its outcome was seen.
    #[serde(skip)]
    pub effect: Option<Box<Effect>>,
}

/// A token just before and just after a write.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Effect {
    /// `None` for a new token.
    pub before: Option<Token>,
    /// `None` for a deleted token.
    pub after: Option<Token>,
}

#[derive(Clone, Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
#[serde(rename = "ChangeReport")]
pub struct Report {
    /// The worst of its steps.
    pub state: State,
    /// To be shown first.
    pub headline: String,
    pub notes: Vec<String>,
    pub failure: Option<Failure>,
    pub steps: Vec<Step>,
    /// The token that got a new value, as read back.
    pub token: Option<Box<Token>>,
    /// What is left to do. A rotation's or a bulk change's takes the confirmation already given.
    pub next: Option<Box<Plan>>,
}

impl Step {
    pub(crate) fn new(
        kind: StepKind,
        state: State,
        token: &Token,
        text: impl Into<String>,
    ) -> Self {
        Self {
            kind,
            state,
            token_id: token.id.clone(),
            text: text.into(),
            notes: Vec::new(),
            is_otherwise_changed: false,
            failure: None,
            subject: Box::new(token.clone()),
            effect: None,
        }
    }

    pub(crate) fn with_effect(mut self, before: Option<&Token>, after: Option<&Token>) -> Self {
        self.effect = Some(Box::new(Effect {
            before: before.cloned(),
            after: after.cloned(),
        }));
        self
    }

    /// A step that was refused, or never sent.
    pub(crate) fn refused(kind: StepKind, token: &Token, failure: Failure) -> Self {
        let text = format!("{} was not changed.", token.name);
        Self::new(kind, State::NotDone, token, text).caused_by(failure)
    }

    pub(crate) fn noting(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.notes.extend(notes);
        self
    }

    pub(crate) fn caused_by(mut self, failure: Failure) -> Self {
        let sentence = format!("{}.", failure.message.trim_end_matches('.'));
        self.failure = Some(failure);
        self.noting([sentence])
    }
}

impl Report {
    /// The headline is that of the first step that went otherwise than planned, or the last.
    pub(crate) fn of(steps: Vec<Step>) -> Self {
        let troubled = steps.iter().find(|step| !step.notes.is_empty());
        let leading = troubled.or(steps.last());
        Self {
            state: steps
                .iter()
                .map(|step| step.state)
                .max()
                .unwrap_or(State::Done),
            headline: leading.map(|step| step.text.clone()).unwrap_or_default(),
            notes: steps.iter().flat_map(|step| step.notes.clone()).collect(),
            failure: steps.iter().find_map(|step| step.failure.clone()),
            steps,
            token: None,
            next: None,
        }
    }
}

impl From<Step> for Report {
    fn from(step: Step) -> Self {
        Self::of(vec![step])
    }
}

/// "ERP sync is active, has the permissions “units: R”, and never expires."
pub(crate) fn state_in_words(token: &Token) -> String {
    let name = match token.name.trim() {
        "" => format!("Token {}", token.id),
        name => name.to_owned(),
    };
    if token.status == Status::Revoked {
        return format!("{name} is revoked.");
    }
    let permissions = token.apparent_permissions();
    let access = match (&token.permissions, &permissions[..]) {
        _ if token.is_full_access => "has full access".to_owned(),
        (Some(_), []) => "has no permissions".to_owned(),
        (None, []) => "shows no permissions".to_owned(),
        _ => format!(
            "has the permissions “{}”",
            permissions_summary(false, &permissions)
        ),
    };
    let life = match (&token.unreadable_expiry, token.expires_at) {
        (Some(text), _) => format!("has the expiry “{text}”"),
        (None, None) => "never expires".to_owned(),
        (None, Some(end)) if token.status == Status::Expired => {
            format!("stopped on {}", in_local_words(end))
        }
        (None, Some(end)) => format!("expires on {}", in_local_words(end)),
    };
    format!(
        "{name} is {}, {access}, and {life}.",
        token.status_label.to_lowercase()
    )
}
