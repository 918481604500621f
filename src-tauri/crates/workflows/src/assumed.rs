//! What a plan read from the server, and how that has changed since.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};
use tgm_client::Client;
use tgm_model::change::{self, Change, ChangeKind};
use tgm_model::standing::Operation;
use tgm_model::time::{ServerTime, Time};
use tgm_model::{Failure, FailureKind, Token, TokenDraft, TokenId, family};

use crate::{Plan, Request, server_time};

#[derive(Clone, Debug)]
pub(crate) struct Assumed {
    pub tokens: Vec<Token>,
    pub surroundings: Surroundings,
}

/// What else a plan depends on, beside the tokens that it changes.
#[derive(Clone, Debug, Serialize, Deserialize, specta::Type)]
#[serde(rename = "PlanSurroundings", rename_all = "camelCase")]
pub(crate) struct Surroundings {
    pub time: ServerTime,
    /// For a rotation.
    pub successor_name: String,
    /// A rotation's overlap, where it is none of those that a request can name.
    #[serde(default)]
    pub overlap_seconds: Option<u32>,
    /// The tokens that have an active successor.
    pub superseded: Vec<TokenId>,
    /// Every id on the server, if its whole list was read. It matters only for a moment.
    #[serde(skip)]
    pub listed: Option<HashSet<TokenId>>,
}

impl Assumed {
    pub(crate) fn of(tokens: Vec<Token>, time: ServerTime) -> Self {
        let surroundings = Surroundings {
            time,
            successor_name: String::new(),
            overlap_seconds: None,
            superseded: Vec::new(),
            listed: None,
        };
        Self {
            tokens,
            surroundings,
        }
    }

    pub(crate) async fn read(client: &Client, request: &Request) -> Result<Self, Failure> {
        let mut assumed = Self::of(Vec::new(), server_time(client).await?);
        let ids = request.token_ids();
        let list = match request {
            Request::Bulk { .. }
            | Request::Rotate { .. }
            | Request::ExtendOverlap { .. }
            | Request::FinishRotation { .. } => {
                let list = client.list().await?;
                let ids = list.tokens.iter().map(|row| row.id.clone());
                assumed.surroundings.listed = list.incomplete.is_none().then(|| ids.collect());
                list.tokens
            }
            _ => Vec::new(),
        };
        let mut rows: HashMap<_, _> = list.iter().map(|row| (&row.id, row)).collect();
        for id in ids {
            let row = rows.remove(id);
            assumed.tokens.extend(match request {
                // Each is read again just before its turn.
                Request::Bulk { .. } => row.cloned(),
                Request::Revoke { .. } | Request::Delete { .. } => {
                    Some(details_or_row(client, id).await?)
                }
                _ => {
                    let mut token = client.get(id).await?;
                    if let Some(row) = row {
                        token.recall_last_use(row);
                    }
                    Some(token)
                }
            });
        }

        let Surroundings {
            time,
            successor_name,
            superseded,
            ..
        } = &mut assumed.surroundings;
        let successors = family::successors(&list, time.for_expiry);
        let ids = assumed.tokens.iter().map(|token| &token.id);
        superseded.extend(ids.filter(|id| successors.contains_key(id)).cloned());
        if let (Request::Rotate { .. }, Some(old)) = (request, assumed.tokens.first()) {
            *successor_name = family::name_after(old, &list, *time);
        }
        Ok(assumed)
    }

    /// With the choices that were made for `plan`.
    pub(crate) fn continuing(mut self, plan: &Plan) -> Self {
        self.surroundings.overlap_seconds = plan.surroundings.overlap_seconds;
        self
    }

    pub(crate) fn subject(&self) -> Result<&Token, Failure> {
        nth(&self.tokens, 0)
    }

    pub(crate) fn is_superseded(&self, token: &Token) -> bool {
        self.surroundings.superseded.contains(&token.id)
    }

    /// What someone else has changed, going by `found`.
    pub(crate) fn differences(&self, found: &Self) -> Vec<Change> {
        let mut pairs = self.tokens.iter().zip(&found.tokens);
        let mut changes = Vec::new();
        if let Some((assumed, found)) = pairs.next() {
            changes = differences(assumed, found);
        }
        for (successor, found) in pairs {
            changes.extend(
                known_differences(successor, found)
                    .into_iter()
                    .map(|change| Change {
                        text: format!("On the new token: {}", change.text),
                        ..change
                    }),
            );
        }
        changes
    }
}

pub(crate) fn nth(tokens: &[Token], at: usize) -> Result<&Token, Failure> {
    let missing = || Failure::new(FailureKind::Internal, "The plan lacks its token");
    tokens.get(at).ok_or_else(missing)
}

/// A leak must be stoppable even if the server fails on that token's details.
async fn details_or_row(client: &Client, id: &TokenId) -> Result<Token, Failure> {
    match client.get(id).await {
        Err(unread) if matches!(unread.kind, FailureKind::ServerError | FailureKind::NotTgm) => {
            let mut rows = client.list().await?.tokens.into_iter();
            rows.find(|row| row.id == *id).ok_or(unread)
        }
        details => details,
    }
}

pub(crate) fn differences(assumed: &Token, found: &Token) -> Vec<Change> {
    let mut changes =
        change::describe_locally(&assumed.visible_settings(), &found.visible_settings());
    let mut push = |text| {
        changes.push(Change {
            kind: ChangeKind::Altered,
            text,
        });
    };
    if is_regenerated(assumed, found) == Some(true) {
        push(format!("Regenerated: now {}", found.token_preview));
    }
    if assumed.status != found.status {
        push(format!(
            "Status: {} to {}",
            assumed.status_label, found.status_label
        ));
    }
    changes
}

/// For a token that was seen only in part, as in a list: what was not seen cannot have changed.
pub(crate) fn known_differences(assumed: &Token, found: &Token) -> Vec<Change> {
    let completed = Token {
        description: assumed.description.clone().or(found.description.clone()),
        permissions: (assumed.permissions.clone()).or(Some(found.apparent_permissions())),
        ..assumed.clone()
    };
    differences(&completed, found)
}

/// `None` if the previews cannot tell.
pub(crate) fn is_regenerated(before: &Token, after: &Token) -> Option<bool> {
    let (before, after) = (&before.token_preview, &after.token_preview);
    match before == after {
        true => tgm_model::Secret::is_telling_preview(before).then_some(false),
        false => (!before.is_empty() && !after.is_empty()).then_some(true),
    }
}

/// A token's settings, or why they are not all known. Without them no edit or copy is safe.
pub fn settings_of(token: &Token) -> Result<TokenDraft, Failure> {
    token.draft().ok_or_else(|| {
        let name = &token.name;
        let message = match &token.unreadable_expiry {
            Some(text) => {
                format!("The server gives the expiry of “{name}” as “{text}”, which is not a time")
            }
            None => format!("The server did not send the permissions of “{name}”"),
        };
        Failure::new(FailureKind::ServerError, message)
    })
}

pub(crate) fn allow(operation: Operation, token: &Token) -> Result<(), Failure> {
    match operation.refusal(token.status) {
        Some(reason) => Err(Failure::new(FailureKind::Conflict, reason)),
        None => Ok(()),
    }
}

/// Fails with the first of [`TokenDraft::errors`].
pub(crate) fn check_draft(
    draft: &TokenDraft,
    saved: Option<&TokenDraft>,
    now: Time,
) -> Result<(), Failure> {
    let first = draft.errors(saved, now).into_iter().next();
    first.map_or(Ok(()), |error| Err(error.into()))
}

pub(crate) fn changed_meanwhile(changes: &[Change]) -> Failure {
    let changes: Vec<_> = changes.iter().map(Change::signed).collect();
    let message = format!("Someone else changed it meanwhile ({})", changes.join("; "));
    Failure::new(FailureKind::Conflict, message)
}
