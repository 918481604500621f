//! Finishing a review: one plan for its decisions, and then the record of what came of them.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use serde::Serialize;
use tgm_journal::{Attempt, Details, Fate, Line, Record, Validity, Verdict, Zone};
use tgm_model::{Failure, FailureKind, Token, TokenId, check_name, time};
use tgm_workflows::{Cut, Plan, Request, State, Step, StepKind};

use super::{is_to_review, none_open, report, subject};
use crate::tokens::Seen;
use crate::whole_file::write_whole;
use crate::{Desk, Target, blocking};

/// What finishing would do.
#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ReviewPlan {
    /// For [`Desk::apply_change`]. `None` if nothing is left to change.
    pub plan: Option<Plan>,
    pub kept: usize,
    /// The names of the tokens that have no decision.
    pub undecided: Vec<String>,
    /// Likewise of those that changed after theirs, which is skipped.
    pub outdated: Vec<String>,
}

impl Desk {
    /// Reads every token afresh, and plans the decisions that still fit theirs.
    pub async fn plan_review(&self, target: &Target) -> Result<ReviewPlan, Failure> {
        let consequence = "The review cannot be finished, because it would miss tokens.";
        let seen = self.read_everything(target, consequence).await?;
        let open = self
            .in_journal(target, |journal| journal.open_review())
            .await?;
        let decisions = open.ok_or_else(none_open)?.decisions;
        let (mut cuts, mut kept, mut undecided, mut outdated) =
            (Vec::new(), 0, Vec::new(), Vec::new());
        for token in seen.plain_tokens() {
            let Some(decision) = decisions.get(&token.id) else {
                undecided.extend(is_to_review(token).then(|| token.name.clone()));
                continue;
            };
            let cut = |keeps| Cut {
                token: token.clone(),
                keeps,
            };
            match (decision.validity(Some(token), Zone::Utc), &decision.verdict) {
                (Validity::Holds, Verdict::Keep) => kept += 1,
                (Validity::Holds, Verdict::Revoke) => cuts.push(cut(None)),
                (Validity::Holds, Verdict::Narrow { keeps }) => cuts.push(cut(Some(keeps.clone()))),
                (Validity::Outdated(_), _) => outdated.push(token.name.clone()),
                (Validity::Met | Validity::Ended, _) => {}
            }
        }
        // One that failed before goes last, so that it cannot hold up the others again.
        cuts.sort_by_key(|cut| decisions[&cut.token.id].attempt.is_some());
        let plan = match cuts.is_empty() {
            true => None,
            false => Some(self.plan_change(target, Request::Review { cuts }).await?),
        };
        Ok(ReviewPlan {
            plan,
            kept,
            undecided,
            outdated,
        })
    }

    pub(crate) async fn note_attempts(&self, target: &Target, steps: &[Step]) {
        let attempts: Vec<_> = (steps.iter())
            .map(|step| (step.token_id.clone(), attempt(step)))
            .collect();
        // Without them, the record still goes by the state that the tokens are found in.
        drop(
            self.in_journal(target, move |journal| journal.note_attempts(&attempts))
                .await,
        );
    }

    /// Looks at the server once more, records how each token's review ended, and gives the id for
    /// [`Desk::save_review_report`]. It changes no token. Failures may name `reviewer`.
    pub async fn finish_review(&self, target: &Target, reviewer: &str) -> Result<i64, Failure> {
        let reviewer = Self::check_reviewer(reviewer)?;
        let (seen, mut gaps) = self.closing_look(target).await?;
        let is_fresh = gaps.is_empty();
        let mut papers = self.papers(target, None, Zone::Utc).await?;
        let mut open = papers.take_open()?;
        let mut lines = Vec::new();
        for (token, standing) in self.with_standings(target, &seen) {
            match open.decisions.remove(&token.id) {
                Some(decision) => {
                    let read_back = decision.attempt.as_ref().and_then(|one| one.after.clone());
                    let mut after = read_back.filter(|_| !is_fresh).unwrap_or(token.clone());
                    after.recall_last_use(&token);
                    lines.push(decision.into_line(Some(&after)));
                }
                None if is_to_review(&token) => {
                    lines.push(Line::undecided(subject(token, standing)))
                }
                None => {}
            }
        }
        lines.extend(
            open.decisions
                .into_values()
                .map(|gone| gone.into_line(None)),
        );
        for line in &mut lines {
            line.subject.changes = papers.changes(line.token());
        }
        lines.sort_by_cached_key(|line| {
            (line.token().name.to_lowercase(), line.token().id.0.clone())
        });
        gaps.extend(unread(&seen, &lines));
        if let Target::Remote { id } = target
            && self.connections.settings(id)?.is_read_only
            && lines.iter().any(|line| line.fate == Fate::Skipped)
        {
            gaps.push("The connection was read-only, so it could send no change.".to_owned());
        }
        let reviewed: HashSet<_> = lines.iter().map(|line| &line.token().id).collect();
        let record = Record {
            server: self.server_facts(target)?,
            reviewer,
            account: self.account(target).await,
            started_at: open.started_at,
            finished_at: time::now(),
            others: papers.changes_of_others(|id| !reviewed.contains(id)),
            previous_at: papers.baseline.map(|last| last.finished_at),
            gaps,
            lines,
        };
        let finished = self.in_journal(target, move |journal| journal.finish_review(&record));
        finished.await?.ok_or_else(none_open)
    }

    /// The name, trimmed. A front end asks this before it changes any token.
    pub fn check_reviewer(name: &str) -> Result<String, Failure> {
        let checked = check_name(name).map(str::to_owned);
        checked.map_err(|error| {
            Failure::invalid("reviewer", format!("The reviewer’s name {}", error.message))
        })
    }

    /// A whole list, or else the last whole one and why it had to do.
    async fn closing_look(&self, target: &Target) -> Result<(Arc<Seen>, Vec<String>), Failure> {
        let earlier = self.some_look(target).await?;
        let fresh = async {
            self.look(target)
                .await?
                .require_whole("Its list was incomplete.")?;
            self.fetch_details(target, false).await?;
            self.some_look(target).await
        };
        match fresh.await {
            Ok(seen) if seen.incomplete.is_none() => Ok((seen, Vec::new())),
            trouble => {
                earlier.require_whole(
                    "The review cannot be finished, because it would miss tokens.",
                )?;
                let gap = format!(
                    "The server could not be read at the end. Tokens are shown as they were on {}, or as read back after their change. {}",
                    time::in_words(earlier.seen_at),
                    trouble
                        .err()
                        .map(|failure| failure.message)
                        .unwrap_or_default(),
                );
                Ok((earlier, vec![gap]))
            }
        }
    }

    fn server_facts(&self, target: &Target) -> Result<Vec<(String, String)>, Failure> {
        let facts = match target {
            Target::Local { tenant } => vec![("Server", format!("{tenant} (local tenant)"))],
            Target::Remote { id } => {
                let settings = self.connections.settings(id)?;
                vec![
                    ("Server", settings.label()),
                    ("Address", settings.base_url),
                    ("Client id", settings.client_id),
                    ("Sandbox", settings.sandbox),
                ]
            }
        };
        let given = facts.into_iter().filter(|(_, value)| !value.is_empty());
        Ok(given
            .map(|(name, value)| (name.to_owned(), value))
            .collect())
    }

    /// Writes a finished review as one HTML page that needs no other file. It asks no server.
    pub async fn save_review_report(
        &self,
        target: &Target,
        id: i64,
        file: PathBuf,
    ) -> Result<(), Failure> {
        let record = self
            .in_journal(target, move |journal| journal.review_record(id))
            .await?;
        let record =
            record.ok_or_else(|| Failure::new(FailureKind::NotFound, "There is no such review"))?;
        blocking(move || write_whole(&file, |out| out.write_all(report::page(&record).as_bytes())))
            .await
    }
}

fn attempt(step: &Step) -> Attempt {
    let fate = match (step.state, step.kind) {
        (State::Done, StepKind::Revoke) => Fate::Revoked,
        (State::Done, _) => Fate::Narrowed,
        (State::NotDone, _) => Fate::Failed,
        (State::Unconfirmed, _) => Fate::Unconfirmed,
    };
    Attempt {
        fate,
        remark: match (&step.notes[..], &step.effect) {
            ([], Some(_)) => String::new(),
            ([], None) => "It was so already.".to_owned(),
            (notes, _) => format!("{} {}", step.text, notes.join(" ")),
        },
        after: step.effect.as_ref().and_then(|effect| effect.after.clone()),
    }
}

fn unread(seen: &Seen, lines: &[Line]) -> Option<String> {
    let failed = seen
        .tokens
        .iter()
        .filter(|known| known.details == Details::Failed);
    let failed: HashMap<&TokenId, &Token> = failed
        .map(|known| (&known.token.id, &known.token))
        .collect();
    let reviewed = lines
        .iter()
        .filter_map(|line| failed.get(&line.subject.token.id));
    let names: Vec<_> = reviewed.map(|token| format!("“{}”", token.name)).collect();
    (!names.is_empty()).then(|| {
        format!(
            "The server did not give the details of {}. Their owner, creation and access may be missing or out of date.",
            names.join(", ")
        )
    })
}
