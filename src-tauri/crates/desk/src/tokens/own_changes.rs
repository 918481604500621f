//! Telling a connection's journal of each change that is made from this computer.

use std::collections::HashSet;

use chrono::Utc;
use tgm_journal::{Details, OwnChange, Sending, Written};
use tgm_model::time::Time;
use tgm_model::{Status, Token};
use tgm_workflows::{Plan, Request, State, Step, StepKind};

use crate::{Desk, Target};

impl Desk {
    /// Gives the time by which the change is known. A journal that fails stops no change.
    pub(super) async fn note_sending(&self, target: &Target, plan: &Plan) -> Time {
        let began_at = Utc::now();
        if let Target::Remote { .. } = target {
            let sending = Sending {
                began_at,
                ids: plan.tokens.iter().map(|token| token.id.clone()).collect(),
                creates: created_name(plan).map(str::to_owned),
            };
            drop(
                self.in_journal(target, move |journal| journal.begin_change(&sending))
                    .await,
            );
        }
        began_at
    }

    /// `steps` is empty if nothing was sent.
    pub(super) async fn note_sent(
        &self,
        target: &Target,
        plan: &Plan,
        began_at: Time,
        steps: &[Step],
    ) {
        self.note_steps(target, occasion(plan), began_at, steps)
            .await;
    }

    /// [`Desk::note_sent`], for writes that follow no [`Plan`].
    pub(crate) async fn note_steps(
        &self,
        target: &Target,
        occasion: Option<String>,
        began_at: Time,
        steps: &[Step],
    ) {
        if let Target::Local { .. } = target {
            return;
        }
        let change = OwnChange {
            began_at,
            ended_at: Utc::now(),
            account: self.account(target).await,
            occasion: match (occasion, &self.program) {
                (Some(occasion), Some(program)) => Some(format!("{occasion}, with {program}")),
                (None, Some(program)) => Some(format!("With {program}")),
                (occasion, None) => occasion,
            },
            writes: steps.iter().filter_map(written).collect(),
        };
        drop(
            self.in_journal(target, move |journal| journal.end_change(&change))
                .await,
        );
        // Should the journal have failed, nothing else would tell that a description is out of date.
        let touched: HashSet<_> = steps.iter().map(|step| &step.token_id).collect();
        self.tokens.lists.change(target, |known| {
            if touched.contains(&known.token.id) {
                known.details = Details::Pending;
            }
        });
    }
}

fn created_name(plan: &Plan) -> Option<&str> {
    match (&plan.request, &plan.rotation) {
        (Request::Create { draft }, _) => Some(&draft.name),
        (Request::Rotate { .. }, Some(terms)) => Some(&terms.successor.name),
        _ => None,
    }
}

fn occasion(plan: &Plan) -> Option<String> {
    match (&plan.request, plan.tokens.first()) {
        (
            Request::Rotate { .. } | Request::FinishRotation { .. } | Request::ExtendOverlap { .. },
            Some(old),
        ) => Some(format!("Rotation of {}", old.name)),
        (Request::Review { .. }, _) => Some("Access review".to_owned()),
        _ => None,
    }
}

fn written(step: &Step) -> Option<Written> {
    let unconfirmed = || Written::Unconfirmed {
        token: step.subject.clone(),
        text: step.text.clone(),
    };
    let is_write = !matches!(step.kind, StepKind::Check | StepKind::ReceiveValue);
    if step.state == State::Unconfirmed {
        return is_write.then(unconfirmed);
    }
    let effect = step.effect.as_deref()?;
    if step.token_id.0.is_empty() {
        return Some(unconfirmed());
    }
    let after = match (&effect.before, &effect.after) {
        (Some(before), Some(after)) if step.kind == StepKind::Update => {
            Some(as_saved(before, after))
        }
        _ => effect.after.clone(),
    };
    Some(Written::Seen {
        before: effect.before.clone().map(Box::new),
        after: after.map(Box::new),
        unless_shown: (step.kind == StepKind::Regenerate).then(|| "Regenerated".to_owned()),
        surprise: step.is_otherwise_changed.then(|| step.notes.join(" ")),
    })
}

/// A save neither revokes nor regenerates, so the next look is left to report that.
fn as_saved(before: &Token, after: &Token) -> Token {
    let status = match after.status {
        Status::Active | Status::Expired => after,
        _ => before,
    };
    Token {
        token_preview: before.token_preview.clone(),
        status: status.status,
        status_label: status.status_label.clone(),
        ..after.clone()
    }
}
