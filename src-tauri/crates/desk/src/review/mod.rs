//! An access review: a decision on each active token, kept in the journal until it is finished.

mod finish;
mod papers;
mod report;

use serde::Serialize;
use tgm_journal::{
    Decision, Details, Entry, Journal, PastReview, Subject, Validity, Verdict, Zone, differences,
};
use tgm_model::change::{self, Change};
use tgm_model::row::{GrantLine, grant_lines};
use tgm_model::standing::{Concern, Standing};
use tgm_model::time::{self, Time};
use tgm_model::{Failure, FailureKind, Status, Token, TokenId, check_description, owner};
use tgm_workflows::{narrowed, settings_of};

use crate::{Desk, Target};
pub use finish::ReviewPlan;
use papers::Papers;

#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Reviews {
    /// `None` unless one is open.
    pub started_at: Option<Time>,
    /// The active tokens, and any other that has a decision.
    pub items: Vec<ReviewItem>,
    /// The newest first.
    pub past: Vec<PastReview>,
    /// The tokens that the last one left undecided, or not as decided.
    pub left_open: usize,
}

#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ReviewItem {
    pub id: TokenId,
    pub name: String,
    /// `None` also if the token has changed since the decision, which must then be made again.
    pub verdict: Option<Verdict>,
    pub is_outdated: bool,
    /// It was not there at the last review.
    pub is_new: bool,
}

/// All that a reviewer sees of one token.
#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ReviewToken {
    pub token: Token,
    pub is_deleted: bool,
    pub has_details: bool,
    pub description: owner::DescriptionParts,
    pub grants: Vec<GrantLine>,
    pub concerns: Vec<Concern>,
    /// Since the last review. A connection has its history. A local tenant has only the net change.
    pub entries: Vec<Entry>,
    pub net_changes: Vec<Change>,
    pub decision: Option<DecisionView>,
    pub last_time: Option<LastTime>,
}

#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct DecisionView {
    pub verdict: Verdict,
    pub reason: String,
    /// What narrowing takes away.
    pub takes: Vec<Change>,
    /// How the token has changed since, if that calls for a new decision.
    pub outdated_by: Vec<Change>,
    /// It can then no longer be changed.
    pub is_carried_out: bool,
    /// What went wrong when it was to be carried out.
    pub trouble: Option<String>,
}

/// What the last review made of a token.
#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct LastTime {
    pub verdict: Option<Verdict>,
    pub reason: String,
    /// "Skipped. …", unless it went as decided.
    pub trouble: Option<String>,
}

/// Its changes are filled in when the review is finished, so that none falls between two reports.
fn subject(token: Token, standing: Standing) -> Subject {
    Subject {
        token,
        findings: standing
            .concerns
            .into_iter()
            .map(|one| one.reason)
            .collect(),
        changes: Vec::new(),
    }
}

fn none_open() -> Failure {
    Failure::new(
        FailureKind::Conflict,
        "No review is open. It may have been finished or discarded",
    )
}

/// A token with a status that TGM does not document may well work.
fn is_to_review(token: &Token) -> bool {
    matches!(token.status, Status::Active | Status::Other)
}

impl Desk {
    /// Reads every token afresh, and opens a review unless one is open.
    pub async fn start_review(&self, target: &Target) -> Result<(), Failure> {
        let consequence = "The review was not started, because it would miss tokens.";
        self.read_everything(target, consequence).await?;
        self.in_journal(target, |journal| journal.start_review(time::now()))
            .await
    }

    /// Forgets the open review's decisions.
    pub async fn discard_review(&self, target: &Target) -> Result<(), Failure> {
        self.in_journal(target, Journal::discard_review).await
    }

    /// The open review by the last look at the server, and the finished ones.
    pub async fn reviews(&self, target: &Target) -> Result<Reviews, Failure> {
        let read = |journal: &mut Journal| {
            Ok((
                journal.open_review()?,
                journal.baseline()?,
                journal.past_reviews()?,
            ))
        };
        let (open, baseline, past) = self.in_journal(target, read).await?;
        let last_lines = baseline.iter().flat_map(|last| last.lines.values());
        let left_open = last_lines.filter(|line| line.fate.is_open()).count();
        let Some(mut open) = open else {
            return Ok(Reviews {
                started_at: None,
                items: Vec::new(),
                past,
                left_open,
            });
        };
        let item = |token: &Token, decision: Option<&Decision>, is_there: bool| {
            let validity = decision.map(|one| one.validity(is_there.then_some(token), Zone::Utc));
            let is_outdated = matches!(validity, Some(Validity::Outdated(_)));
            ReviewItem {
                id: token.id.clone(),
                name: token.name.clone(),
                verdict: decision
                    .filter(|_| !is_outdated)
                    .map(|one| one.verdict.clone()),
                is_outdated,
                is_new: baseline
                    .as_ref()
                    .is_some_and(|last| !last.lines.contains_key(&token.id)),
            }
        };
        let mut items = Vec::new();
        for token in self.some_look(target).await?.plain_tokens() {
            let decision = open.decisions.remove(&token.id);
            if decision.is_some() || is_to_review(token) {
                items.push(item(token, decision.as_ref(), true));
            }
        }
        let gone = open.decisions.values();
        items.extend(gone.map(|decision| item(&decision.subject.token, Some(decision), false)));
        items.sort_by_cached_key(|item| (item.name.to_lowercase(), item.id.0.clone()));
        Ok(Reviews {
            started_at: Some(open.started_at),
            items,
            past,
            left_open,
        })
    }

    pub async fn review_token(
        &self,
        target: &Target,
        id: &TokenId,
    ) -> Result<ReviewToken, Failure> {
        let mut papers = self.papers(target, Some(id), Zone::Local).await?;
        let decision = papers.take_open()?.decisions.remove(id);
        let seen = self.some_look(target).await?;
        let current = self.standing_of(target, &seen, id);
        let decided_on = decision.as_ref().map(|decision| &decision.subject.token);
        let present = current.as_ref().map(|(token, _)| token);
        let token = present.or(decided_on).cloned().ok_or_else(no_such_token)?;
        let view = |decision: Decision| DecisionView {
            is_carried_out: decision.is_carried_out(present),
            outdated_by: match decision.validity(present, Zone::Local) {
                Validity::Outdated(changes) => changes,
                _ => Vec::new(),
            },
            takes: taken(&decision.subject.token, &decision.verdict).unwrap_or_default(),
            trouble: (decision.attempt.map(|attempt| attempt.remark))
                .filter(|text| !text.is_empty()),
            verdict: decision.verdict,
            reason: decision.reason,
        };
        let last_line = (papers.baseline.as_ref()).and_then(|last| last.lines.get(id));
        Ok(ReviewToken {
            last_time: last_line.map(|line| LastTime {
                verdict: line.verdict.clone(),
                reason: line.reason.clone(),
                trouble: line.fate.is_open().then(|| report::outcome(line)),
            }),
            decision: decision.map(view),
            is_deleted: current.is_none(),
            has_details: seen
                .find(id)
                .is_none_or(|known| known.details == Details::Read),
            description: owner::split(token.description.as_deref().unwrap_or_default()),
            grants: grant_lines(&token.apparent_permissions()),
            concerns: current
                .map(|(_, standing)| standing.concerns)
                .unwrap_or_default(),
            net_changes: papers.net_changes(&token, Zone::Local),
            entries: papers.entries.remove(id).unwrap_or_default(),
            token,
        })
    }

    /// Nothing is sent. `shown` is the token as the reviewer saw it. Failures may name `reason`.
    pub async fn decide(
        &self,
        target: &Target,
        shown: &Token,
        verdict: Verdict,
        reason: &str,
    ) -> Result<(), Failure> {
        let reason = reason.trim().to_owned();
        check_description(&reason)
            .map_err(|error| Failure::invalid("reason", format!("The reason {}", error.message)))?;
        let seen = self.some_look(target).await?;
        let (token, standing) = self
            .standing_of(target, &seen, &shown.id)
            .ok_or_else(no_such_token)?;
        if !differences(shown, &token, Zone::Utc).is_empty() {
            let message = "The token has just changed. Look at it again before you decide";
            return Err(Failure::new(FailureKind::Conflict, message));
        }
        if reason.is_empty() && (verdict != Verdict::Keep || !standing.concerns.is_empty()) {
            return Err(Failure::invalid("reason", "Say why, for the report"));
        }
        if matches!(verdict, Verdict::Narrow { .. }) && taken(&token, &verdict)?.is_empty() {
            return Err(Failure::new(
                FailureKind::Invalid,
                "Untick at least one permission",
            ));
        }
        let decision = Decision {
            subject: subject(token, standing),
            verdict,
            reason,
            decided_at: time::now(),
            attempt: None,
        };
        self.store_decision(target, shown.id.clone(), Some(decision))
            .await
    }

    pub async fn undo_decision(&self, target: &Target, id: TokenId) -> Result<(), Failure> {
        self.store_decision(target, id, None).await
    }

    async fn store_decision(
        &self,
        target: &Target,
        id: TokenId,
        decision: Option<Decision>,
    ) -> Result<(), Failure> {
        let seen = self.some_look(target).await?;
        let token = seen.find(&id).map(|known| known.token.clone());
        let store = move |journal: &mut Journal| {
            let earlier = journal.decision(&id)?;
            if earlier.is_some_and(|earlier| earlier.is_carried_out(token.as_ref())) {
                let message = "This decision has been carried out, so it stays for the report";
                return Ok(Err(Failure::new(FailureKind::Conflict, message)));
            }
            let is_open = journal.decide(&id, decision.as_ref())?;
            Ok(is_open.then_some(()).ok_or_else(none_open))
        };
        self.in_journal(target, store).await?
    }

    async fn papers(
        &self,
        target: &Target,
        of: Option<&TokenId>,
        zone: Zone,
    ) -> Result<Papers, Failure> {
        let of = of.cloned();
        self.in_journal(target, move |journal| {
            Papers::read(journal, of.as_ref(), zone)
        })
        .await
    }
}

/// What a verdict of Narrow takes away.
fn taken(token: &Token, verdict: &Verdict) -> Result<Vec<Change>, Failure> {
    match verdict {
        Verdict::Narrow { keeps } => Ok(change::describe(
            &settings_of(token)?,
            &narrowed(token, keeps)?,
        )),
        _ => Ok(Vec::new()),
    }
}

fn no_such_token() -> Failure {
    Failure::new(
        FailureKind::NotFound,
        "The token is no longer on the server",
    )
}
