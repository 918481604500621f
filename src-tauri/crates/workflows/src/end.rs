//! Revoking and deleting. Neither is reported done on the strength of a status code alone.

use tgm_client::Client;
use tgm_model::{Failure, FailureKind, Status, Token};

use crate::plan::Proposal;
use crate::report::state_in_words;
use crate::{Plan, Request, State, Step, StepKind};

pub(crate) fn propose_revoke(token: &Token) -> Proposal {
    let summary = "Every call made with it is refused from now on. It stays in the list, but can never be made to work again.";
    Proposal::ending("Revoke", token, summary)
}

pub(crate) fn propose_delete(token: &Token) -> Proposal {
    let summary = "Every call made with it is refused from now on, and it leaves the list with its settings. This cannot be undone.";
    Proposal::ending("Delete", token, summary)
}

pub(crate) fn is_already_revoked(plan: &Plan) -> bool {
    matches!(plan.request, Request::Revoke { .. })
        && plan
            .subject()
            .is_ok_and(|token| token.status == Status::Revoked)
}

pub(crate) fn already_deleted(token: &Token) -> Step {
    let text = format!("{} was already deleted", token.name);
    Step::new(StepKind::Delete, State::Done, token, text)
}

pub(crate) async fn revoke(client: &Client, token: &Token) -> Result<Step, Failure> {
    let name = &token.name;
    let step = |state, text| Step::new(StepKind::Revoke, state, token, text);
    if token.status == Status::Revoked {
        return Ok(step(State::Done, format!("{name} was already revoked")));
    }
    let (held, lost) = match client.revoke(&token.id).await {
        Ok(held) => (Ok(held), None),
        Err(lost) if lost.kind == FailureKind::OutcomeUnknown => {
            (client.get(&token.id).await, Some(lost))
        }
        Err(refusal) => return Err(refusal),
    };
    Ok(match held {
        Ok(held) if held.status == Status::Revoked => {
            // The reply to a revocation may be short, and nothing but the status was asked for.
            let after = Token {
                status: held.status,
                status_label: held.status_label,
                ..token.clone()
            };
            step(State::Done, format!("Revoked {name}")).with_effect(Some(token), Some(&after))
        }
        held => not_seen(StepKind::Revoke, token, held, lost),
    })
}

pub(crate) async fn delete(client: &Client, token: &Token) -> Result<Step, Failure> {
    let lost = match client.delete(&token.id).await {
        Ok(()) => None,
        Err(lost) if lost.kind == FailureKind::OutcomeUnknown => Some(lost),
        Err(refusal) => return Err(refusal),
    };
    Ok(match client.get(&token.id).await {
        Err(gone) if gone.kind == FailureKind::NotFound => Step::new(
            StepKind::Delete,
            State::Done,
            token,
            format!("Deleted {}", token.name),
        )
        .with_effect(Some(token), None),
        held => not_seen(StepKind::Delete, token, held, lost),
    })
}

/// The step of a revocation or deletion that the read-back did not show.
fn not_seen(
    kind: StepKind,
    token: &Token,
    held: Result<Token, Failure>,
    lost: Option<Failure>,
) -> Step {
    let ended = match kind {
        StepKind::Revoke => "revoked",
        _ => "deleted",
    };
    let name = &token.name;
    let step = |state, text| Step::new(kind, state, token, text);
    match (held, lost) {
        (Ok(held), None) => {
            step(State::NotDone, format!("{name} was not {ended}.")).noting([format!(
                "The server accepted the request, but {}",
                state_in_words(&held)
            )])
        }
        (Ok(_), Some(lost)) => step(
            State::Unconfirmed,
            format!("{name} has not been {ended} so far."),
        )
        .caused_by(lost),
        (Err(unread), lost) => {
            let text = format!("{name} may not have been {ended}: it could not be read back.");
            step(State::Unconfirmed, text).caused_by(lost.unwrap_or(unread))
        }
    }
}
