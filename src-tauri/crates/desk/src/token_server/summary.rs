//! A report, as a program must judge it: done or failed.

use tgm_model::{Failure, FailureKind, Token};
use tgm_workflows::{Report, Request, State, Step, StepKind};

#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// What was done, a step to a line.
    pub done: Vec<String>,
    pub warnings: Vec<String>,
    /// What was not done as asked, and the state that it left.
    pub failure: Option<Failure>,
    /// The token that was changed, or that got a new value.
    pub token: Option<Token>,
}

impl Summary {
    pub(super) fn of(report: &Report) -> Self {
        let mut summary = Self::default();
        for step in &report.steps {
            match (step.kind, step.state) {
                (StepKind::Check, State::Done) => {}
                // The value is delivered, and a script that took this for a failure would drop it.
                (StepKind::Check, State::Unconfirmed) => summary.warnings.push(in_words(step)),
                (StepKind::Create, State::Done) if !step.token_id.0.is_empty() => {
                    summary
                        .done
                        .push(format!("{}, with the id {}", step.text, step.token_id));
                }
                (_, State::Done) if step.notes.is_empty() => summary.done.push(step.text.clone()),
                (_, State::Done) if !step.is_otherwise_changed => {
                    summary.warnings.push(in_words(step))
                }
                _ => {
                    let kind = step.failure.as_ref().map(|failure| failure.kind);
                    summary.fail(kind.unwrap_or(FailureKind::ServerError), &in_words(step));
                }
            }
        }
        if (report.next.as_ref()).is_some_and(|rest| matches!(rest.request, Request::Bulk { .. })) {
            summary.fail(
                FailureKind::Cancelled,
                &format!("Stopped. {}", report.headline),
            );
        }
        let changed = || report.steps.last()?.effect.as_ref()?.after.clone();
        summary.token = report.token.as_deref().cloned().or_else(changed);
        summary
    }

    /// Adds a sentence to the failure. The first one sets its kind.
    pub(super) fn fail(&mut self, kind: FailureKind, text: &str) {
        let sentence = format!("{}.", text.trim_end_matches('.'));
        self.failure = Some(match self.failure.take() {
            Some(first) => Failure::new(first.kind, format!("{first} {sentence}")),
            None => Failure::new(kind, sentence),
        });
    }

    /// Puts a failed delivery first, since it is the cause of whatever else was left undone.
    pub(super) fn fail_first(&mut self, cause: &Failure) {
        let later = self.failure.take();
        self.fail(
            cause.kind,
            &format!("The new value was not delivered. {cause}"),
        );
        if let Some(later) = later {
            self.fail(later.kind, &later.message);
        }
    }
}

impl From<Failure> for Summary {
    fn from(failure: Failure) -> Self {
        Self {
            failure: Some(failure),
            ..Self::default()
        }
    }
}

fn in_words(step: &Step) -> String {
    let text = format!("{}.", step.text.trim_end_matches('.'));
    [&[text], &step.notes[..]].concat().join(" ")
}
