//! Setting a file's definitions against a server's tokens.

use std::collections::{HashMap, HashSet};

use chrono::TimeDelta;
use serde::Serialize;
use tgm_client::Client;
use tgm_model::change::{self, Change};
use tgm_model::expiry::is_later;
use tgm_model::names::{Names, are_outdated, fits_several, is_later_rotation, plain, still_works};
use tgm_model::time::{self, Time};
use tgm_model::{Failure, Status, Token, TokenDraft, matrix};

use crate::{Request, issue, read_details, server_time, settings_of};

/// One definition.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Wanted {
    pub draft: TokenDraft,
    /// In place of the draft's expiry. It applies on creation, so time passing is not a change.
    pub lifetime: Option<TimeDelta>,
}

impl Wanted {
    pub fn new(draft: TokenDraft, lifetime: Option<TimeDelta>) -> Self {
        Self { draft, lifetime }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, specta::Type)]
#[serde(rename = "DefinitionVerdict", rename_all = "camelCase")]
#[non_exhaustive]
pub enum Verdict {
    New,
    Changed,
    Unchanged,
    /// Its token has expired, and is left so.
    Expired,
    /// The file has a later rotation of it too, which counts instead.
    Replaced,
    /// It cannot be told which token it is, or how that differs.
    Unclear,
}

#[derive(Clone, Debug, Serialize, specta::Type)]
#[non_exhaustive]
pub struct Compared {
    pub verdict: Verdict,
    /// Its match, with details unless that has expired.
    pub token: Option<Token>,
    /// The settings that the token would get. A match keeps its name.
    pub draft: TokenDraft,
    pub changes: Vec<Change>,
    /// Why it cannot be applied as it stands.
    pub problem: Option<String>,
    /// What the admin should know, in sentences.
    pub remarks: Vec<String>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// One for each definition, in their order.
    pub compared: Vec<Compared>,
    /// The tokens that are not revoked, and whose family the file does not name.
    pub unnamed: Vec<Token>,
}

impl Compared {
    /// What would bring the server in line with it.
    pub fn request(&self) -> Option<Request> {
        let draft = self.draft.clone();
        match (self.verdict, self.token.clone().map(Box::new)) {
            (Verdict::New, _) => Some(Request::Create { draft }),
            (Verdict::Changed, Some(base)) => Some(Request::Edit { base, draft }),
            _ => None,
        }
    }

    fn of(verdict: Verdict, token: Option<&Token>, draft: TokenDraft) -> Self {
        Self {
            verdict,
            token: token.cloned(),
            draft,
            changes: Vec::new(),
            problem: None,
            remarks: Vec::new(),
        }
    }

    fn unclear(wanted: &Wanted, problem: String) -> Self {
        Self {
            problem: Some(problem),
            ..Self::of(Verdict::Unclear, None, wanted.draft.clone())
        }
    }
}

pub(crate) async fn compare(
    client: &Client,
    wanted: &[Wanted],
    resource_names: &[String],
    progress: impl FnMut(usize, usize),
) -> Result<Comparison, Failure> {
    let (list, now) = (client.list().await?, server_time(client).await?.for_expiry);
    if let Some(gap) = list.incomplete {
        let problem = format!("The list is incomplete, so its match may be missing. {gap}");
        let unclear = |one| Compared::unclear(one, problem.clone());
        return Ok(Comparison {
            compared: wanted.iter().map(unclear).collect(),
            unnamed: Vec::new(),
        });
    }
    let mut tokens = list.tokens;
    let names: Vec<_> = wanted.iter().map(|one| plain(&one.draft.name)).collect();
    let matched: HashSet<_> = {
        let index = Names::new(&tokens, now);
        let matches = names.iter().flat_map(|name| index.current(name));
        matches.map(|token| token.id.clone()).collect()
    };
    let needs_details = |row: &Token| row.status != Status::Expired && matched.contains(&row.id);
    read_details(client, &mut tokens, needs_details, progress).await?;

    let index = Names::new(&tokens, now);
    let mut uses = HashMap::new();
    for name in &names {
        *uses.entry(name).or_insert(0) += 1;
    }
    let mut named = HashSet::new();
    let mut compared = Vec::new();
    for ((one, name), is_outdated) in wanted.iter().zip(&names).zip(are_outdated(&names)) {
        let matches = index.current(name);
        let is_taken = !is_outdated && !matches.iter().all(|token| named.insert(&token.id));
        compared.push(match matches[..] {
            _ if is_outdated => Compared::of(Verdict::Replaced, None, one.draft.clone()),
            [_, _, ..] => Compared::unclear(one, fits_several(name, &matches)),
            _ if uses[name] > 1 || is_taken => {
                Compared::unclear(one, "The file defines this token more than once".into())
            }
            [] => as_new(one, resource_names, now),
            [token] => {
                let mut compared = against(one, token, resource_names, now);
                let earlier = index.family(name).into_iter();
                let working = earlier.filter(|old| old.status == Status::Active && old.id != token.id);
                compared.remarks.extend(working.map(still_works));
                compared.remarks.extend(outlives(token, one).then(|| {
                    "It has been rotated since, so it keeps its later expiry. Use a lifetime in the file.".to_owned()
                }));
                compared
            }
        });
    }
    let relatives = names.iter().flat_map(|name| index.family(name));
    named.extend(relatives.map(|token| &token.id));
    let is_unnamed = |token: &&Token| {
        token.status != Status::Revoked
            && !named.contains(&token.id)
            && !named.contains(&index.latest(token).id)
    };
    Ok(Comparison {
        unnamed: tokens.iter().filter(is_unnamed).cloned().collect(),
        compared,
    })
}

fn as_new(wanted: &Wanted, resource_names: &[String], now: Time) -> Compared {
    let mut draft = wanted.draft.clone();
    draft.expires_at = wanted.lifetime.map(|life| now + life).or(draft.expires_at);
    let problem = make_sendable(&mut draft, None, resource_names, now).err();
    Compared {
        changes: issue::grants_in_words(&draft),
        problem,
        ..Compared::of(Verdict::New, None, draft)
    }
}

/// An export has the expiry of the token that was exported. Put on a successor, that would undo
/// the rotation.
fn outlives(token: &Token, wanted: &Wanted) -> bool {
    wanted.lifetime.is_none()
        && is_later_rotation(token, &wanted.draft.name)
        && is_later(token.expires_at, wanted.draft.expires_at)
}

fn against(wanted: &Wanted, token: &Token, resource_names: &[String], now: Time) -> Compared {
    let mut draft = TokenDraft {
        name: token.name.clone(),
        ..wanted.draft.clone()
    };
    let has_expired = token.status == Status::Expired;
    if wanted.lifetime.is_some() || has_expired || outlives(token, wanted) {
        draft.expires_at = token.expires_at;
    }
    if has_expired {
        return Compared::of(Verdict::Expired, Some(token), draft);
    }
    let held = match settings_of(token) {
        Ok(held) => held,
        Err(unseen) => return Compared::unclear(wanted, unseen.message),
    };
    draft.environment = held.environment;
    if draft.description.trim() == held.description.trim() {
        draft.description.clone_from(&held.description);
    }
    // Under full access the list has no effect, and a server need not show it.
    if draft.is_full_access {
        draft.permissions.clone_from(&held.permissions);
    }
    if change::describe(&held, &draft).is_empty() {
        return Compared::of(Verdict::Unchanged, Some(token), held);
    }
    let problem = make_sendable(&mut draft, Some(&held), resource_names, now).err();
    Compared {
        changes: change::describe_locally(&held, &draft),
        problem,
        ..Compared::of(Verdict::Changed, Some(token), draft)
    }
}

/// Spells the draft's resources as the server does, or says what the server would refuse.
fn make_sendable(
    draft: &mut TokenDraft,
    held: Option<&TokenDraft>,
    resource_names: &[String],
    now: Time,
) -> Result<(), String> {
    let saved = held.map_or(&[][..], |held| &held.permissions);
    draft.permissions = matrix::respell(resource_names, saved, &draft.permissions)
        .map_err(|unknown| unknown.message)?;
    match (draft.errors(held, now).first(), draft.expires_at) {
        (None, _) => Ok(()),
        (Some(error), Some(end)) if error.field == "expiresAt" => Err(format!(
            "Its expiry, {}, has passed. Give a later one, or a lifetime",
            time::in_words(end)
        )),
        (Some(error), _) => Err(format!("Its {error}")),
    }
}
