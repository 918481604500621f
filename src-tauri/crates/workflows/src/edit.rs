//! Changing a token's settings: an edit, a new expiry, or a longer overlap.

use chrono::TimeDelta;
use tgm_client::Client;
use tgm_model::change::{self, widens_access};
use tgm_model::rotation::Overlap;
use tgm_model::standing::Operation;
use tgm_model::time::{Time, in_local_words};
use tgm_model::{Failure, FailureKind, Status, Token, TokenDraft};

use crate::assumed::{Assumed, allow, settings_of};
use crate::confirmation::text_to_type;
use crate::plan::Proposal;
use crate::update::Update;
use crate::{Plan, Request, Step};

pub(crate) fn grants_nothing(draft: &TokenDraft) -> bool {
    !draft.is_full_access && draft.permissions.iter().all(|row| row.actions().is_empty())
}

pub(crate) fn propose(
    request: &Request,
    assumed: &Assumed,
    is_local: bool,
) -> Result<Proposal, Failure> {
    let token = assumed.subject()?;
    let update = update_for(request, assumed)?;
    let (before, after) = (&update.before, &update.after);
    let gain = match (widens_access(before, after), update.lengthens_life()) {
        (true, true) => Some("more access and a longer life"),
        (true, false) => Some("more access"),
        (false, true) => Some("a longer life"),
        (false, false) => None,
    };
    let mut proposal = Proposal {
        title: format!("Change {}?", token.name),
        changes: change::describe_locally(before, after),
        before: Some(before.clone()),
        ..Proposal::default()
    };
    if let Some(gain) = gain {
        proposal.title = format!("Give {} {gain}?", token.name);
        proposal.summary = "Whoever holds its value gains this at once.".to_owned();
        proposal.to_type = Some(text_to_type(token));
    }
    if token.status == Status::Expired && update.lengthens_life() {
        proposal
            .warnings
            .push("It has expired, and will work again.".to_owned());
    }
    if update.may_revive() && !is_local {
        let warning = "It has expired. A server that refuses its past expiry may clear it, which would make the token work again. The app would then try to end it within five minutes.";
        proposal.warnings.push(warning.to_owned());
        proposal.is_asked = true;
        proposal.to_type = Some(text_to_type(token));
    }
    if grants_nothing(after) && !grants_nothing(before) {
        proposal.ask_about_no_permissions();
    }
    if let Request::ExtendOverlap { .. } = request {
        proposal.title = format!("Extend the overlap of {}?", token.name);
        proposal.summary = "The old value works for longer, up to 7 days from now.".to_owned();
        proposal.is_asked = true;
    }
    Ok(proposal)
}

pub(crate) async fn apply(client: &Client, plan: &Plan) -> Result<Step, Failure> {
    let assumed = plan.assumed();
    let update = update_for(&plan.request, &assumed)?;
    let done = match plan.request {
        Request::Edit { .. } => format!("Saved {}", update.after.name),
        _ => ends_in_words(&update.after.name, update.after.expires_at),
    };
    update.send(client, done).await
}

pub(crate) fn ends_in_words(name: &str, expires_at: Option<Time>) -> String {
    match expires_at {
        Some(end) => format!("{name} works until {}", in_local_words(end)),
        None => format!("{name} never expires"),
    }
}

/// An edit made on top of the token as it is now. Any other request stays as it is.
pub(crate) fn rebased(request: &Request, found: &Assumed) -> Result<Request, Failure> {
    let Request::Edit { base, draft } = request else {
        return Ok(request.clone());
    };
    let current = found.subject()?;
    allow(Operation::Edit, current)?;
    Ok(Request::Edit {
        draft: change::merge(&settings_of(base)?, draft, &settings_of(current)?),
        base: Box::new(current.clone()),
    })
}

fn update_for<'a>(request: &Request, assumed: &'a Assumed) -> Result<Update<'a>, Failure> {
    let (token, now) = (assumed.subject()?, assumed.surroundings.time.for_expiry);
    allow(Operation::Edit, token)?;
    match request {
        Request::Edit { draft, .. } => Update::settings(token, draft, now),
        Request::SetExpiry { expires_at, .. } => Update::expiry(token, *expires_at, now),
        Request::ExtendOverlap { by, .. } if assumed.is_superseded(token) => {
            Update::expiry(token, Some(extended_end(token, *by, now)?), now)
        }
        _ => Err(Failure::new(
            FailureKind::Conflict,
            "The token has no active successor, so it has no overlap",
        )),
    }
}

/// Beyond the longest overlap, the token would no longer read as replaced.
fn extended_end(token: &Token, by: Overlap, now: Time) -> Result<Time, Failure> {
    let latest = now + Overlap::Week.length();
    match token.expires_at {
        Some(end) if latest - end >= TimeDelta::minutes(1) => {
            Ok((end.max(now) + by.length()).min(latest))
        }
        _ => Err(Failure::new(
            FailureKind::Conflict,
            "An overlap ends at most 7 days from now, and this one lasts that long already. Extend it nearer its end.",
        )),
    }
}
