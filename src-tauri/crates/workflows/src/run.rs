//! A plan for many tokens, taken one token at a time, so that a stop leaves at most one in doubt.

use tgm_model::{Failure, FailureKind, Token};

use crate::assumed::{Assumed, Surroundings};
use crate::{Observer, Plan, Report, State, Step, StepKind};

pub(crate) struct Run<'a> {
    plan: &'a Plan,
    steps: Vec<Step>,
    /// Whether the last step ended the run.
    is_stopped: bool,
}

impl<'a> Run<'a> {
    pub(crate) fn of(plan: &'a Plan) -> Self {
        Self {
            plan,
            steps: Vec::new(),
            is_stopped: false,
        }
    }

    /// The token whose turn it is. Its outcome goes to [`Run::note`].
    pub(crate) fn next(&self, observer: &mut impl Observer) -> Option<&'a Token> {
        let (done, tokens) = (self.steps.len(), &self.plan.tokens);
        let token = tokens.get(done).filter(|_| !self.is_stopped)?;
        let goes_on = observer.progress(done, tokens.len()).is_continue();
        goes_on.then_some(token)
    }

    pub(crate) fn note(&mut self, kind: StepKind, tried: Result<Step, Failure>) {
        self.is_stopped = match &tried {
            // A server that damaged one token would damage the next.
            Ok(step) => !step.notes.is_empty(),
            Err(refusal) => !is_about_one_token(refusal),
        };
        let token = &self.plan.tokens[self.steps.len()];
        let step = tried.unwrap_or_else(|refusal| Step::refused(kind, token, refusal));
        self.steps.push(step);
    }

    /// It has a step for each token that was tried. The others are in its next plan.
    pub(crate) fn report(self, verb: &str, surroundings: Surroundings) -> Report {
        let Self { plan, steps, .. } = self;
        let (tried, untried) = plan.tokens.split_at(steps.len());
        let stop = steps.last().filter(|_| self.is_stopped);
        let failure = stop.and_then(|step| step.failure.clone());
        // The one that stopped the run goes last, so that it cannot hold up the others again.
        let stopper = stop
            .filter(|step| step.state != State::Done)
            .and(tried.last());
        let rest = Assumed {
            tokens: untried.iter().chain(stopper).cloned().collect(),
            surroundings,
        };
        let next = (!rest.tokens.is_empty())
            .then(|| Plan::new(plan.request.clone(), rest, plan.server.clone()).ok());
        let done = steps.iter().filter(|step| step.state == State::Done);
        let headline = format!("{verb} {} of {}.", done.count(), plan.tokens.len());
        let report = Report::of(steps);
        Report {
            state: match untried {
                [] => report.state,
                _ => report.state.max(State::NotDone),
            },
            headline,
            failure,
            next: next.flatten().map(Box::new),
            ..report
        }
    }
}

/// Any other failure would only repeat for the rest.
fn is_about_one_token(failure: &Failure) -> bool {
    use FailureKind::{Conflict, Forbidden, Invalid, NotFound};
    matches!(failure.kind, Invalid | NotFound | Conflict | Forbidden)
}
