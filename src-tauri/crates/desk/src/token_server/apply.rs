//! Applying a plan, and seeing a new value to where it is needed.

use std::ops::ControlFlow;

use tgm_model::{Failure, FailureKind, Secret, Token};
use tgm_workflows::{Confirmation, Delivery, Observer, Outcome, Plan, Report, Request};

use super::{Route, Summary, TokenServer};
use crate::history::in_one_line;

/// Where a new value goes.
pub trait Destination: Send {
    fn store(
        &mut self,
        token: &Token,
        value: &Secret,
    ) -> impl Future<Output = Result<(), Failure>> + Send;

    /// Tells it from other destinations.
    fn name(&self) -> String;

    /// Whether a value with this preview, which an earlier run stored, can be taken to be there still.
    /// One that went to a shell's `$(…)` cannot.
    fn keeps(&self, preview: &str) -> bool;
}

/// Passes a new value on, and keeps the reason if that fails.
pub(super) struct Courier<'a, D> {
    pub destination: &'a mut D,
    pub failure: Option<Failure>,
}

impl<'a, D: Destination> Courier<'a, D> {
    pub(super) fn to(destination: &'a mut D) -> Self {
        let failure = None;
        Self {
            destination,
            failure,
        }
    }
}

impl<D: Destination> Observer for Courier<'_, D> {
    async fn deliver(&mut self, token: &Token, value: Secret) -> Delivery {
        self.failure = self.destination.store(token, &value).await.err();
        match self.failure {
            None => Delivery::Saved,
            Some(_) => Delivery::NotSaved,
        }
    }
}

/// For a change that makes no value.
struct Progress<F>(F);

impl<F: FnMut(usize, usize) -> ControlFlow<()> + Send> Observer for Progress<F> {
    async fn deliver(&mut self, _: &Token, _: Secret) -> Delivery {
        Delivery::NotSaved
    }

    fn progress(&mut self, done: usize, total: usize) -> ControlFlow<()> {
        (self.0)(done, total)
    }
}

impl TokenServer<'_> {
    /// A change that makes no value. `progress` is called before each token of a bulk change.
    /// After an `Err`, nothing on the server has changed.
    pub async fn apply(
        &self,
        plan: &Plan,
        confirmation: &Confirmation,
        progress: impl FnMut(usize, usize) -> ControlFlow<()> + Send,
    ) -> Result<Summary, Failure> {
        use Request::{Create, FinishRotation, Regenerate, Rotate};
        if let Create { .. } | Regenerate { .. } | Rotate { .. } | FinishRotation { .. } =
            plan.request
        {
            return Err(Failure::new(
                FailureKind::Internal,
                "A new value needs a destination",
            ));
        }
        let report = self
            .report(plan, confirmation, &mut Progress(progress))
            .await?;
        Ok(Summary::of(&report))
    }

    /// A create or a regenerate. A new token whose value reached nobody is deleted again.
    /// After an `Err`, nothing on the server has changed.
    pub async fn issue(
        &self,
        plan: &Plan,
        confirmation: &Confirmation,
        destination: &mut impl Destination,
    ) -> Result<Summary, Failure> {
        let mut courier = Courier::to(destination);
        let report = self.report(plan, confirmation, &mut courier).await?;
        let mut summary = Summary::of(&report);
        let has_not_arrived = report.next.is_some();
        match (&plan.request, &report.token, &courier.failure) {
            (Request::Create { .. }, Some(token), None) if has_not_arrived => {
                summary.failure = report.failure.clone();
                summary.fail(FailureKind::OutcomeUnknown, "The new value never arrived");
                self.delete_unusable(token, &mut summary).await;
            }
            (Request::Create { .. }, Some(token), Some(cause)) => {
                summary.fail_first(cause);
                self.delete_unusable(token, &mut summary).await;
            }
            (_, _, Some(cause)) => {
                summary.fail_first(cause);
                let state = "The old value has stopped too. Regenerate again to get one that works";
                summary.fail(cause.kind, state);
            }
            _ => {}
        }
        Ok(summary)
    }

    async fn delete_unusable(&self, token: &Token, summary: &mut Summary) {
        let deletion = async {
            if token.id.0.is_empty() {
                return Err(Failure::new(FailureKind::NotFound, "Its id is not known"));
            }
            let plan = self
                .plan(Request::Delete {
                    id: token.id.clone(),
                })
                .await?;
            let go_on = |_, _| ControlFlow::Continue(());
            let deleted = self.apply(&plan, &Confirmation::vouched(), go_on).await?;
            deleted.failure.map_or(Ok(()), Err)
        };
        let (name, id) = (&token.name, &token.id);
        let state = match deletion.await {
            Ok(()) => format!("Nobody could use “{name}”, so it was deleted again"),
            Err(why) => {
                format!("Delete “{name}” (id {id}), which nobody can use: that failed here. {why}")
            }
        };
        summary.done.clear();
        summary.token = None;
        summary.fail(FailureKind::Storage, &state);
    }

    /// A program cannot look again and confirm, so someone else's change is a failure.
    pub(super) async fn report(
        &self,
        plan: &Plan,
        confirmation: &Confirmation,
        observer: &mut impl Observer,
    ) -> Result<Report, Failure> {
        let outcome = match &self.0 {
            Route::Saved(desk, target) => {
                desk.apply_change(target, plan, confirmation, observer)
                    .await
            }
            Route::Unsaved(..) => {
                self.workflows()
                    .await?
                    .apply(plan, confirmation, observer)
                    .await
            }
        };
        match outcome? {
            Outcome::Applied { report } => Ok(report),
            Outcome::Stale { changes, .. } => {
                let name = plan.tokens.first().map_or("", |token| &token.name);
                let message = format!(
                    "Someone else changed “{name}” meanwhile ({}), so it was left as it is",
                    in_one_line(&changes)
                );
                Err(Failure::new(FailureKind::Conflict, message))
            }
        }
    }
}
