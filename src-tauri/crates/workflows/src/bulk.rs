//! One change to many tokens.

use std::collections::HashMap;

use tgm_client::Client;
use tgm_model::expiry::is_later;
use tgm_model::standing::Operation;
use tgm_model::time::Time;
use tgm_model::{Failure, FailureKind, Status, Token, TokenId, check_expiry};

use crate::assumed::{Assumed, allow, changed_meanwhile, differences, known_differences};
use crate::edit::ends_in_words;
use crate::plan::Proposal;
use crate::run::Run;
use crate::update::Update;
use crate::{BulkAction, Observer, Plan, Report, Step, StepKind, end};

pub(crate) fn propose(
    ids: &[TokenId],
    action: BulkAction,
    assumed: &Assumed,
) -> Result<Proposal, Failure> {
    if assumed.tokens.is_empty() {
        return Err(Failure::new(
            FailureKind::NotFound,
            "None of these tokens is on the server",
        ));
    }
    let mut warnings = Vec::new();
    let (verb, summary) = match action {
        BulkAction::Revoke => (
            "Revoke",
            "Every call made with them is refused from now on, and that cannot be undone.",
        ),
        BulkAction::Delete => (
            "Delete",
            "Every call made with them is refused from now on, and they leave the list with their settings. This cannot be undone.",
        ),
        BulkAction::SetExpiry { expires_at } => {
            check_expiry(expires_at, assumed.surroundings.time.for_expiry)?;
            let (spared, others): (Vec<_>, Vec<_>) = (assumed.tokens.iter())
                .filter(|token| token.status != Status::Revoked)
                .partition(|token| is_spared(token, expires_at, assumed));
            let revived = others
                .iter()
                .filter(|token| token.status == Status::Expired)
                .count();
            if revived > 0 {
                warnings.push(format!(
                    "{} will work again.",
                    count(revived, "expired token")
                ));
            }
            if !spared.is_empty() {
                warnings.push(format!(
                    "{} will not be lengthened.",
                    count(spared.len(), "replaced token")
                ));
            }
            (
                "Set the expiry of",
                "Each gets this expiry, whether it is sooner or later than its own.",
            )
        }
    };
    Ok(Proposal {
        title: format!("{verb} {}?", count(ids.len(), "token")),
        summary: summary.to_owned(),
        warnings,
        is_asked: true,
        to_type: Some(ids.len().to_string()),
        ..Proposal::default()
    })
}

/// A token that has a successor is meant to end.
fn is_spared(token: &Token, expires_at: Option<Time>, assumed: &Assumed) -> bool {
    assumed.is_superseded(token) && is_later(expires_at, token.expires_at)
}

pub(crate) async fn apply(
    client: &Client,
    plan: &Plan,
    action: BulkAction,
    observer: &mut impl Observer,
) -> Result<Report, Failure> {
    let (kind, verb) = match action {
        BulkAction::SetExpiry { .. } => (StepKind::Update, "Changed"),
        BulkAction::Revoke => (StepKind::Revoke, "Revoked"),
        BulkAction::Delete => (StepKind::Delete, "Deleted"),
    };
    let found = Assumed::read(client, &plan.request).await?;
    let rows: HashMap<_, _> = found.tokens.iter().map(|row| (&row.id, row)).collect();
    let mut run = Run::of(plan);
    while let Some(token) = run.next(observer) {
        let row = rows.get(&token.id).copied();
        run.note(kind, change_one(client, token, row, action, &found).await);
    }
    Ok(run.report(verb, found.surroundings))
}

/// `listed` is what the admin saw, and `row` what the list shows now.
async fn change_one(
    client: &Client,
    listed: &Token,
    row: Option<&Token>,
    action: BulkAction,
    assumed: &Assumed,
) -> Result<Step, Failure> {
    let token = match client.get(&listed.id).await {
        Err(gone) if gone.kind == FailureKind::NotFound && action == BulkAction::Delete => {
            return Ok(end::already_deleted(listed));
        }
        found => found?,
    };
    let unchanged = || {
        // A summary may be abridged, so it is compared only with another summary.
        let mut changes = row.map_or_else(Vec::new, |row| differences(listed, row));
        if changes.is_empty() {
            changes = known_differences(listed, &token);
        }
        match changes.is_empty() {
            true => Ok(()),
            false => Err(changed_meanwhile(&changes)),
        }
    };
    match action {
        BulkAction::Revoke if token.status == Status::Revoked => end::revoke(client, &token).await,
        BulkAction::Revoke => {
            unchanged()?;
            end::revoke(client, &token).await
        }
        BulkAction::Delete => {
            unchanged()?;
            end::delete(client, &token).await
        }
        BulkAction::SetExpiry { expires_at } => {
            allow(Operation::Edit, &token)?;
            if is_spared(listed, expires_at, assumed) {
                let message = "It has been replaced, so it is not given a longer life";
                return Err(Failure::new(FailureKind::Conflict, message));
            }
            let now = assumed.surroundings.time.for_expiry;
            let update =
                Update::expiry(&token, expires_at, now).map_err(|unsafe_to_send| Failure {
                    kind: FailureKind::Conflict,
                    ..unsafe_to_send
                })?;
            // An earlier try may have got through after all.
            if update.before != update.after {
                unchanged()?;
            }
            update
                .send(client, ends_in_words(&token.name, expires_at))
                .await
        }
    }
}

pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
