//! Passes every change to a token on to `tgm-workflows`.

use std::collections::HashSet;

use tgm_model::Failure;
use tgm_model::time::Time;
use tgm_workflows::{
    BulkAction, Confirmation, Observer, Outcome, Plan, Request, State, StepKind, Workflows,
};

use crate::{Desk, Stage, Target};

impl Desk {
    /// Reads, and says what `request` would change and what confirmation that needs.
    pub async fn plan_change(&self, target: &Target, request: Request) -> Result<Plan, Failure> {
        self.workflows(target).await?.plan(request).await
    }

    /// After an `Err` or [`Outcome::Stale`], nothing on the server has changed.
    pub async fn apply_change(
        &self,
        target: &Target,
        plan: &Plan,
        confirmation: &Confirmation,
        observer: &mut impl Observer,
    ) -> Result<Outcome, Failure> {
        let _claim = self.tokens.writes.claim(target, &plan.request)?;
        self.apply_claimed(target, plan, confirmation, observer)
            .await
    }

    pub(super) async fn apply_claimed(
        &self,
        target: &Target,
        plan: &Plan,
        confirmation: &Confirmation,
        observer: &mut impl Observer,
    ) -> Result<Outcome, Failure> {
        let workflows = self.workflows(target).await?;
        let rotated = plan.tokens.first().filter(|_| plan.rotation.is_some());
        // Noted first, since the app may be gone before the reply comes.
        if let (Some(old), Request::Rotate { .. }) = (rotated, &plan.request) {
            self.tokens.rotations.begin(target, old).await;
        }
        let _changing = self.journals.announce_change(target).await;
        let began_at = self.note_sending(target, plan).await;
        let outcome = workflows.apply(plan, confirmation, observer).await;
        let steps = match &outcome {
            Ok(Outcome::Applied { report }) => &report.steps[..],
            _ => &[],
        };
        self.note_sent(target, plan, began_at, steps).await;
        if let Request::Review { .. } = plan.request {
            self.note_attempts(target, steps).await;
        }
        let outcome = outcome?;
        if let Outcome::Applied { report } = &outcome {
            let steps = report.steps.iter();
            let updated: HashSet<_> = steps
                .filter(|step| (step.kind, step.state) == (StepKind::Update, State::Done))
                .map(|step| &step.token_id)
                .collect();
            let updated: Vec<_> = plan
                .tokens
                .iter()
                .filter(|token| updated.contains(&token.id))
                .collect();
            if let Some(old) = rotated.filter(|_| !updated.is_empty()) {
                self.tokens.rotations.finish(target, old).await;
            } else if let Some(expiry) = expiry_asked(&plan.request) {
                self.tokens
                    .rotations
                    .note_expiry(target, &updated, expiry)
                    .await;
            }
        }
        Ok(outcome)
    }

    pub(crate) async fn workflows(&self, target: &Target) -> Result<Workflows, Failure> {
        let is_production = match target {
            Target::Local { .. } => false,
            Target::Remote { id } => self.connections.stage(id)? == Stage::Production,
        };
        Ok(Workflows::new(self.client(target).await?, is_production))
    }
}

fn expiry_asked(request: &Request) -> Option<Option<Time>> {
    match request {
        Request::Edit { draft, .. } => Some(draft.expires_at),
        Request::SetExpiry { expires_at, .. }
        | Request::Bulk {
            action: BulkAction::SetExpiry { expires_at },
            ..
        } => Some(*expires_at),
        _ => None,
    }
}
