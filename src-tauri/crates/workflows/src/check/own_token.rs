//! A check's token: what it looks like, how it is told from every other, and its removal.

use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use chrono::TimeDelta;
use tgm_model::time::Time;
use tgm_model::{
    Action, Actions, Failure, FailureKind, Permission, Token, TokenDraft, TokenId, resource_key,
};

use super::CheckObserver;
use super::probe::Probe;
use super::report::Findings;
use crate::{State, Step, StepKind, end};

pub(super) const RESOURCE: &str = "inspection";
pub(super) const LIFE: TimeDelta = TimeDelta::minutes(10);
/// Between the clock that stamps a token's creation and the one that its expiry was set by.
const SLACK: TimeDelta = TimeDelta::minutes(1);
const NAME_START: &str = "TGM Tokens check ";
const EDITED: &str = " (edited)";
const DESCRIPTION: &str = "Made by Check this server in TGM Tokens. It is safe to delete.";
const TRIES: usize = 3;
const PAUSE: Duration = Duration::from_secs(1);

pub(super) fn new_name() -> String {
    // The standard library seeds each of these from the system's randomness.
    let random = RandomState::new().hash_one(()) as u32;
    format!("{NAME_START}{random:08x}")
}

pub(super) fn edited_name(name: &str) -> String {
    format!("{name}{EDITED}")
}

pub(super) fn is_name(name: &str) -> bool {
    let is_digit = |c| matches!(c, '0'..='9' | 'a'..='f');
    (name.strip_prefix(NAME_START))
        .is_some_and(|random| random.len() == 8 && random.chars().all(is_digit))
}

fn first_name(token: &Token) -> &str {
    token.name.strip_suffix(EDITED).unwrap_or(&token.name)
}

pub(super) fn is_resource(name: &str) -> bool {
    resource_key(name) == RESOURCE
}

fn reading() -> Actions {
    Actions::default().with(Action::Read)
}

pub(super) fn draft(name: &str, resource: &str, now: Time) -> TokenDraft {
    TokenDraft {
        name: name.to_owned(),
        description: DESCRIPTION.to_owned(),
        expires_at: Some(now + LIFE),
        permissions: vec![Permission::new(resource, reading())],
        ..TokenDraft::default()
    }
}

/// Whether every setting in a token's details is as a check leaves it at some step.
fn has_every_mark(token: &Token) -> bool {
    let is_described = match token.description.as_deref().unwrap_or_default() {
        // The PUT that renames it leaves the description out.
        "" => token.name.ends_with(EDITED),
        description => description == DESCRIPTION,
    };
    let only_reads = matches!(
        token.permissions.as_deref(),
        Some([only]) if is_resource(&only.resource_name) && only.actions() == reading()
    );
    let life = (token.expires_at.zip(token.created_at)).map(|(end, start)| end - start);
    is_name(first_name(token))
        && is_described
        && only_reads
        && !token.is_full_access
        && life.is_some_and(|life| (TimeDelta::zero()..=LIFE + SLACK).contains(&life))
}

/// The tokens that earlier checks left behind. Each token that is named like one gets a note.
pub(super) async fn leftovers(
    probe: &Probe,
    findings: &mut Findings,
    rows: &[Token],
    abandoned: &[String],
) -> Vec<Token> {
    let mut found = Vec::new();
    for row in rows.iter().filter(|row| is_name(first_name(row))) {
        let note = match probe.client.get(&row.id).await {
            Err(gone) if gone.kind == FailureKind::NotFound => continue,
            Err(_) => "is named like a check’s token, but could not be read, so it is left alone",
            Ok(token) if !has_every_mark(&token) => {
                "is named like a check’s token, but has other settings, so it is left alone"
            }
            // Its status tells nothing, since a running check lets it expire and revokes it.
            Ok(token)
                if token.created_at > Some(probe.now() - LIFE)
                    && !abandoned.iter().any(|name| name == first_name(&token)) =>
            {
                "is from another check, which may still be running. If that was interrupted, a check with a token deletes it once it is ten minutes old"
            }
            Ok(token) => {
                found.push(token);
                "was left behind by an earlier check. A check with a token deletes it"
            }
        };
        findings.notes.push(format!("{} {note}.", row.name));
    }
    found
}

/// The token that was just created as `name`. An id in the reply counts only if the token with
/// that id has the name, so that no reply can point the check at another token.
pub(super) async fn find(
    probe: &Probe,
    observer: &mut impl CheckObserver,
    name: &str,
    id: Option<&TokenId>,
) -> Option<Token> {
    let client = &probe.client;
    let named = async |id: &TokenId| client.get(id).await.ok().filter(|token| token.name == name);
    if let Some(id) = id
        && let Some(token) = named(id).await
    {
        return Some(token);
    }
    for _ in 0..TRIES {
        let rows = client.list().await.into_iter().flat_map(|list| list.tokens);
        if let Some(row) = { rows }.find(|row| row.name == name) {
            return Some(named(&row.id).await.unwrap_or(row));
        }
        observer.wait(PAUSE).await;
    }
    None
}

/// Whether the token was seen to be gone. If not, the report says so by its name.
pub(super) async fn delete(
    probe: &Probe,
    findings: &mut Findings,
    observer: &mut impl CheckObserver,
    token: &Token,
) -> bool {
    let client = &probe.client;
    let (mut cause, mut name) = (None::<Failure>, token.name.clone());
    for _ in 0..TRIES {
        let deleted = end::delete(client, token).await;
        // A 404 proves little: a gateway gives one for anything, and some servers give a 500.
        let listed = client.list().await.ok();
        let is_cut_short = listed
            .as_ref()
            .is_some_and(|list| list.incomplete.is_some());
        let held = listed.map(|list| list.tokens.into_iter().find(|row| row.id == token.id));
        let step = match (deleted, held) {
            (Ok(step), Some(None)) if step.state == State::Done => step,
            (_, Some(None)) if !is_cut_short => {
                end::already_deleted(token).with_effect(Some(token), None)
            }
            (deleted, held) => {
                cause = deleted.map_or_else(Some, |step| step.failure);
                name = held.flatten().map_or(name, |row| row.name);
                observer.wait(PAUSE).await;
                continue;
            }
        };
        findings.steps.push(step);
        return true;
    }
    let text = format!("The token {name} (id {}) could not be deleted.", token.id);
    let cause = cause.map(|cause| format!(" {}.", cause.message.trim_end_matches('.')));
    (findings.left_behind).push(format!(
        "{text} Delete it yourself.{}",
        cause.unwrap_or_default()
    ));
    (findings.steps).push(Step::new(StepKind::Delete, State::Unconfirmed, token, text));
    false
}
