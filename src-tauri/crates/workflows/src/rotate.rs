//! Rotation with overlap: create a successor, deliver its value, and only then shorten the old
//! token. Stopped at any point, it leaves the old value working.

use chrono::TimeDelta;
use tgm_client::Client;
use tgm_model::change::{Change, ChangeKind};
use tgm_model::rotation::{self, Overlap};
use tgm_model::standing::Operation;
use tgm_model::{Failure, FailureKind, Status, Token, TokenDraft, change, permissions_summary};

use crate::assumed::{Assumed, Surroundings, allow, check_draft, is_regenerated, nth, settings_of};
use crate::edit::ends_in_words;
use crate::issue::{self, Issuing};
use crate::plan::Proposal;
use crate::update::Update;
use crate::{
    Delivery, Life, Observer, Plan, Report, Request, RotationTerms, State, Step, StepKind,
};

/// Fixes the usual life at its date, so that what is confirmed is what is sent.
pub(crate) fn with_life_fixed(mut request: Request, assumed: &Assumed) -> Result<Request, Failure> {
    if let Request::Rotate { life, .. } = &mut request {
        let expires_at = successor(assumed, *life)?.expires_at;
        *life = Life::Chosen { expires_at };
    }
    Ok(request)
}

fn successor(assumed: &Assumed, life: Life) -> Result<TokenDraft, Failure> {
    let old = assumed.subject()?;
    allow(Operation::Rotate, old)?;
    let settings = settings_of(old)?;
    let Surroundings {
        time,
        successor_name,
        ..
    } = &assumed.surroundings;
    let mut draft =
        rotation::successor_named(old, successor_name.clone(), time.for_expiry).unwrap_or(settings);
    if let Life::Chosen { expires_at } = life {
        draft.expires_at = expires_at.map(|expiry| chrono::SubsecRound::trunc_subsecs(expiry, 0));
    }
    Ok(draft)
}

pub(crate) fn propose(
    assumed: &Assumed,
    overlap: Overlap,
    life: Life,
) -> Result<Proposal, Failure> {
    let (old, successor) = (assumed.subject()?, successor(assumed, life)?);
    if assumed.is_superseded(old) {
        let message =
            "The token has a successor already. Finish that rotation, or rotate the successor";
        return Err(Failure::new(FailureKind::Conflict, message));
    }
    let now = assumed.surroundings.time.for_expiry;
    check_draft(&successor, None, now)?;
    let summary = "A new token gets the same access, and both work while you redeploy. To stop the old value at once, regenerate it instead.";
    Ok(with_terms(
        Proposal::ending("Rotate", old, summary),
        assumed,
        old,
        successor,
        overlap,
    ))
}

pub(crate) fn propose_finish(request: &Request, assumed: &Assumed) -> Result<Proposal, Failure> {
    let (old, new) = (assumed.subject()?, nth(&assumed.tokens, 1)?);
    let Request::FinishRotation {
        overlap,
        needs_value,
        planned,
        ..
    } = request
    else {
        return Err(Failure::new(FailureKind::Internal, "This is no rotation"));
    };
    if old.status != Status::Active && new.status == Status::Active {
        let status = old.status_label.to_lowercase();
        let message = format!(
            "{} is {status} and has stopped already. Deploy the new value now.",
            old.name
        );
        return Err(Failure::new(FailureKind::Conflict, message));
    }
    allow(Operation::FinishRotation, old)?;
    let before = settings_of(old)?;
    let refuse = |kind, cause: String| {
        Err(Failure::new(
            kind,
            format!("{cause} {} was left as it is.", old.name),
        ))
    };
    let successor = match settings_of(new) {
        Ok(settings) => settings,
        Err(unseen) => {
            return refuse(
                unseen.kind,
                format!("{unseen}, so the new token cannot be checked."),
            );
        }
    };
    let mut faults = planned.as_ref().map_or_else(Vec::new, |planned| {
        change::discrepancies_locally(planned, new)
    });
    if new.status != Status::Active {
        let status = new.status_label.to_lowercase();
        faults.push(format!(
            "It is {status}, so its value does not work. Rotate again."
        ));
    }
    if !faults.is_empty() {
        return refuse(
            FailureKind::ServerError,
            format!("The new token is not as planned. {}", faults.join(" ")),
        );
    }
    if new.id == old.id {
        return refuse(
            FailureKind::Conflict,
            "A token cannot be its own successor.".to_owned(),
        );
    }

    let summary = match needs_value {
        true => {
            "The new token is regenerated, which stops its present value. The old one is shortened once you have saved that value."
        }
        false => "The old token is shortened. Do this only if the new token’s value is saved.",
    };
    let mut proposal = Proposal::ending("Finish the rotation of", old, summary);
    let same_but_for_access = TokenDraft {
        is_full_access: successor.is_full_access,
        permissions: successor.permissions.clone(),
        ..before.clone()
    };
    let differs = |change: Change| match change.kind {
        ChangeKind::Added => format!("Only the new token has “{}”.", change.text),
        _ => format!("Only the old token has “{}”.", change.text),
    };
    let differences = change::describe_locally(&before, &same_but_for_access);
    let differences: Vec<_> = differences.into_iter().map(differs).collect();
    proposal
        .warnings
        .extend((!differences.is_empty()).then(|| differences.join(" ")));
    if *needs_value && !new.seems_unused() {
        let warning =
            "The new token has been used. Regenerating it stops whatever holds its present value.";
        proposal.warnings.push(warning.to_owned());
    }
    Ok(with_terms(proposal, assumed, old, successor, *overlap))
}

/// Why the last step of a rotation cannot be taken any more, however often it is tried.
pub(crate) fn dead_end(finish: &Plan, found: &Assumed) -> Option<Step> {
    let Request::FinishRotation { needs_value, .. } = finish.request else {
        return None;
    };
    let (saved, held) = (finish.tokens.get(1)?, found.tokens.get(1)?);
    let refusal = match propose_finish(&finish.request, found) {
        Err(refusal) => refusal,
        Ok(_) if !needs_value && is_regenerated(saved, held) == Some(true) => Failure::new(
            FailureKind::Conflict,
            "Someone else has regenerated the new token, so the value that you have no longer works",
        ),
        Ok(_) => return None,
    };
    Some(Step::refused(
        StepKind::Update,
        finish.subject().ok()?,
        refusal,
    ))
}

fn with_terms(
    mut proposal: Proposal,
    assumed: &Assumed,
    old: &Token,
    successor: TokenDraft,
    overlap: Overlap,
) -> Proposal {
    let Surroundings {
        time,
        overlap_seconds,
        ..
    } = assumed.surroundings;
    let length = overlap_seconds.map_or(overlap.length(), |seconds| {
        TimeDelta::seconds(seconds.into())
    });
    let old_ends = rotation::end_after(length, old.expires_at, time.for_expiry);
    if successor.expires_at.is_some_and(|end| end < old_ends) {
        proposal
            .warnings
            .push("The new token expires before the old one stops.".to_owned());
    }
    let access = match permissions_summary(successor.is_full_access, &successor.permissions) {
        none if none.is_empty() => "No access".to_owned(),
        summary => summary,
    };
    proposal.rotation = Some(RotationTerms {
        access,
        successor,
        old_ends,
        is_end_kept: old.expires_at == Some(old_ends),
    });
    proposal
}

pub(crate) async fn apply(
    client: &Client,
    plan: &Plan,
    observer: &mut impl Observer,
) -> Result<Report, Failure> {
    let old = plan.subject()?;
    let (issuing, overlap, planned) = match (&plan.request, &plan.rotation) {
        (Request::Rotate { overlap, .. }, Some(RotationTerms { successor, .. })) => {
            let known = plan.surroundings.listed.as_ref();
            (
                issue::create(client, successor, known, observer).await?,
                *overlap,
                Some(successor.clone()),
            )
        }
        (
            Request::FinishRotation {
                overlap,
                needs_value: true,
                planned,
                ..
            },
            _,
        ) => (
            issue::regenerate(client, nth(&plan.tokens, 1)?, observer).await?,
            *overlap,
            planned.clone(),
        ),
        (_, Some(terms)) => {
            let report = Report::from(shorten(client, plan, terms).await?);
            let next = (report.state != State::Done).then(|| Box::new(plan.clone()));
            return Ok(Report { next, ..report });
        }
        (_, None) => return Err(Failure::new(FailureKind::Internal, "This is no rotation")),
    };

    let Issuing {
        mut steps,
        token,
        delivery,
    } = issuing;
    let mut next = token
        .as_ref()
        .filter(|new| !new.id.0.is_empty())
        .map(|new| {
            let request = Request::FinishRotation {
                id: old.id.clone(),
                successor: new.id.clone(),
                overlap,
                needs_value: delivery.is_none(),
                planned,
            };
            let assumed = Assumed::of(vec![old.clone(), new.clone()], plan.surroundings.time);
            Plan::new(request, assumed.continuing(plan), plan.server.clone())
        });
    let is_faulty = |step: &Step| (step.kind, step.state) == (StepKind::Check, State::NotDone);
    if steps.iter().any(is_faulty) {
        next = next.filter(Result::is_err);
    }
    let waiting = Step::new(
        StepKind::Update,
        State::NotDone,
        old,
        format!("{} has not been shortened.", old.name),
    );
    let last = match &next {
        Some(Ok(finish)) if delivery == Some(Delivery::Saved) => finish_now(client, finish)
            .await
            .unwrap_or_else(|failure| waiting.caused_by(failure)),
        Some(Err(refusal)) => waiting.caused_by(refusal.clone()),
        _ => waiting,
    };
    if last.state == State::Done {
        next = None;
    }
    steps.push(last);
    Ok(Report {
        token: token.map(Box::new),
        next: next.and_then(Result::ok).map(Box::new),
        ..Report::of(steps)
    })
}

/// The last step, straight after a delivery. That may have taken a while, so both are read again.
async fn finish_now(client: &Client, finish: &Plan) -> Result<Step, Failure> {
    let found = Assumed::read(client, &finish.request)
        .await?
        .continuing(finish);
    if let Some(step) = dead_end(finish, &found) {
        return Ok(step);
    }
    let changes = finish.assumed().differences(&found);
    let fresh = Plan::new(finish.request.clone(), found, finish.server.clone())?;
    match &fresh.rotation {
        Some(terms) if changes.is_empty() => shorten(client, &fresh, terms).await,
        _ => Err(crate::assumed::changed_meanwhile(&changes)),
    }
}

async fn shorten(client: &Client, plan: &Plan, terms: &RotationTerms) -> Result<Step, Failure> {
    let (old, end) = (plan.subject()?, Some(terms.old_ends));
    let update = Update::expiry(old, end, plan.surroundings.time.for_expiry)?;
    update.send(client, ends_in_words(&old.name, end)).await
}
