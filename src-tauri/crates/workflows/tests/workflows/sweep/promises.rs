//! What must be true after any run, judged from the server's own records.

use chrono::TimeDelta;
use tgm_fake_server::{Exchange, Fault, Put, Record, Settings};
use tgm_model::time::{self, Time};
use tgm_workflows::{State, Step, StepKind};

use super::Run;
use super::jobs::Meaning;
use crate::support::{find, in_days};

type Verdict = Result<(), String>;

macro_rules! promise {
    ($holds:expr, $($broken:tt)+) => {
        if !$holds {
            return Err(format!($($broken)+));
        }
    };
}

pub fn check(run: &Run) -> Verdict {
    nothing_gains_or_changes_unconfirmed(run)?;
    working_values_still_work(run)?;
    values_arrive_and_no_write_is_repeated_blindly(run)?;
    reports_are_true(run)?;
    without_a_fault_the_job_gets_done(run)
}

fn nothing_gains_or_changes_unconfirmed(run: &Run) -> Verdict {
    let created = run
        .after
        .iter()
        .filter(|token| find(&run.before, token.id).is_none());
    promise!(
        created.count() <= run.job.creates.iter().len(),
        "too many tokens were created"
    );
    for token in &run.after {
        let (id, held) = (token.id, &token.settings);
        let (before, wanted) = (run.settings_before(token), run.wanted(token));
        let is_confirmed = |grant| before.grants.contains(grant) || wanted.grants.contains(grant);
        promise!(
            (before.is_full_access || !held.is_full_access) && held.grants.iter().all(is_confirmed),
            "{id} gained access"
        );
        promise!(
            end(held) <= end(&before).max(end(&wanted)) || run.is_confirmed_revival(token),
            "{id} gained life"
        );

        let theirs = run
            .by_colleague(id)
            .map_or(&before, |theirs| &theirs.settings);
        let known = [&before, &wanted, theirs];
        let is_known = known.iter().any(|known| known.name == held.name)
            && known
                .iter()
                .any(|known| known.description == held.description)
            && known
                .iter()
                .any(|known| known.expires_at == held.expires_at);
        let is_reported = (run.steps_of(id))
            .any(|step| step.is_otherwise_changed || step.state == State::Unconfirmed);
        promise!(
            is_known || is_reported,
            "{id} changed, and that was not reported"
        );
    }

    // No request of the vendor's is conditional, so only a change in the very moment of a write
    // can be written over.
    if let (Some(theirs), Some((at, Fault::ColleagueEdits))) = (&run.left_by_colleague, run.fault)
        && run.log[at].method == "GET"
    {
        let withdrawn = ("units".to_owned(), 'R');
        let has_it = |token: &Record| token.settings.grants.contains(&withdrawn);
        promise!(
            !find(&run.after, theirs.id).is_some_and(has_it),
            "a withdrawn permission came back"
        );

        let is_copied = theirs.id == 1 && run.job.name.starts_with("rotate");
        let acts_on_it = |sent: &Exchange| {
            let is_its_own = sent.path.split('/').nth(1) == Some(&theirs.id.to_string());
            sent.method != "GET" && (is_its_own || is_copied && sent.path.is_empty())
        };
        // A bulk plan shows permissions as the list has them, so that is where they are compared.
        let is_seen = !run.job.name.contains("many") || run.log[at].path.is_empty();
        let is_news = at >= run.planned_at && is_seen && !run.log[..at].iter().any(acts_on_it);
        promise!(
            !(is_news && run.log[at..].iter().any(acts_on_it)),
            "a colleague’s edit was not shown before the write"
        );
    }
    Ok(())
}

fn working_values_still_work(run: &Run) -> Verdict {
    for before in run.before.iter().filter(|token| token.status() == "ACTIVE") {
        let (id, meaning) = (before.id, run.meaning(before.id));
        if matches!(meaning, Some(Meaning::Revoke | Meaning::Delete)) {
            continue;
        }
        let token = find(&run.after, id).ok_or(format!("{id} is gone"))?;
        let (theirs, wanted) = (run.by_colleague(id).unwrap_or(before), run.wanted(token));
        let is_regenerated = matches!(meaning, Some(Meaning::Regenerate));
        promise!(
            token.value == before.value || is_regenerated,
            "{id} has another value"
        );
        promise!(token.is_revoked == theirs.is_revoked, "{id} was revoked");
        promise!(
            (theirs.settings.grants.intersection(&wanted.grants))
                .all(|grant| token.settings.grants.contains(grant))
                && (token.settings.is_full_access || !wanted.is_full_access),
            "{id} lost access"
        );
        let soonest = end(&before.settings).min(end(&wanted));
        promise!(end(&token.settings) >= soonest, "{id} ends too soon");
        let is_shortened = matches!(meaning, Some(Meaning::EndInDays(_)))
            && end(&token.settings) < end(&before.settings);
        promise!(
            !is_shortened || run.delivered.len() == 1,
            "{id} was shortened with no value to replace it"
        );
    }
    Ok(())
}

fn values_arrive_and_no_write_is_repeated_blindly(run: &Run) -> Verdict {
    let arrived = run.log.iter().filter_map(|sent| sent.value.as_ref());
    promise!(
        arrived.eq(&run.delivered),
        "a value did not reach the callback"
    );
    for (at, write) in run
        .log
        .iter()
        .enumerate()
        .filter(|(_, sent)| sent.method != "GET")
    {
        let about_it = run.log[..at]
            .iter()
            .filter(|earlier| earlier.path == write.path);
        if write.method == "PUT" {
            let is_informed = about_it.clone().next_back().is_some_and(|last| {
                matches!(
                    (last.method.as_str(), last.status),
                    ("GET", Some(200)) | ("PUT", Some(400 | 409))
                )
            });
            promise!(
                is_informed,
                "request {at} follows neither a read nor a refusal"
            );
        } else {
            promise!(
                about_it
                    .clone()
                    .all(|earlier| earlier.method != write.method),
                "request {at} is a repeat"
            );
        }
    }
    Ok(())
}

fn reports_are_true(run: &Run) -> Verdict {
    let unreported = &run.log[run.reported_up_to..];
    promise!(
        !unreported.iter().any(|sent| sent.has_changed_something),
        "a refused change was made"
    );
    // A later report says how a rotation's waiting step ended.
    let steps: Vec<_> = run
        .reports
        .iter()
        .flat_map(|report| &report.steps)
        .collect();
    let is_latest = |at: usize| {
        let key = |step: &Step| (step.kind, step.token_id.clone());
        steps[at + 1..]
            .iter()
            .all(|later| key(later) != key(steps[at]))
    };
    for step in (0..steps.len())
        .filter(|at| is_latest(*at))
        .map(|at| steps[at])
    {
        let Some(is_so) = run.is_so(step) else {
            continue;
        };
        let is_true = step.state == State::Unconfirmed || is_so == (step.state == State::Done);
        promise!(
            is_true,
            "{:?} of {} is not {:?}",
            step.kind,
            step.token_id,
            step.state
        );
    }
    for before in &run.before {
        let untouched = run.by_colleague(before.id).unwrap_or(before);
        let is_reported = run
            .steps_of(before.id)
            .any(|step| step.state != State::NotDone || !step.notes.is_empty());
        promise!(
            find(&run.after, before.id) == Some(untouched) || is_reported,
            "no step speaks of {}",
            before.id
        );
    }
    Ok(())
}

/// Keeps the other promises from holding merely because nothing is ever done.
fn without_a_fault_the_job_gets_done(run: &Run) -> Verdict {
    if run.fault.is_some() {
        return Ok(());
    }
    promise!(!run.reports.is_empty(), "nothing was applied");
    promise!(
        run.job.creates.is_none() || run.delivered.len() == 1,
        "no token was created"
    );
    for (id, meaning) in run.job.meaning {
        let is_update = matches!(meaning, Meaning::Change(_) | Meaning::EndInDays(_));
        let is_ignored = run.habits.put == Put::ChangesPermissionsAlone
            && is_update
            && find(&run.before, *id)
                .is_some_and(|token| run.wanted(token).grants == token.settings.grants);
        let is_done = run.steps_of(*id).any(|step| step.state == State::Done);
        // A bulk change stops at a server that moved something else, even once that is put back.
        let has_stopped = run.steps_of(*id).count() == 0
            && run.reports[0].notes.concat().contains("put that back");
        promise!(
            is_done != is_ignored || has_stopped,
            "{id} is not as the habits allow"
        );
    }
    Ok(())
}

fn end(settings: &Settings) -> Time {
    settings.expires_at.unwrap_or(Time::MAX_UTC)
}

impl Run<'_> {
    fn meaning(&self, id: u32) -> Option<Meaning> {
        let found = self.job.meaning.iter().find(|(number, _)| *number == id);
        found.map(|(_, meaning)| *meaning)
    }

    fn by_colleague(&self, id: u32) -> Option<&Record> {
        self.left_by_colleague
            .as_ref()
            .filter(|theirs| theirs.id == id)
    }

    fn steps_of(&self, id: u32) -> impl Iterator<Item = &Step> {
        let steps = self.reports.iter().flat_map(|report| &report.steps);
        steps.filter(move |step| step.token_id.0 == id.to_string())
    }

    /// The settings that the admin saw, or for a new token those that they asked for.
    fn settings_before(&self, token: &Record) -> Settings {
        match (find(&self.before, token.id), self.job.creates) {
            (Some(before), _) => before.settings.clone(),
            (None, creates) => {
                let asked = creates.map(|asked| asked()).unwrap_or_default();
                match asked.name {
                    Some(_) => asked,
                    None => Settings {
                        name: token.settings.name.clone(),
                        expires_at: asked.expires_at,
                        ..self.rotated_before_the_create().clone()
                    },
                }
            }
        }
    }

    /// The old token's settings when they were last read before its successor was made.
    fn rotated_before_the_create(&self) -> &Settings {
        let is_still_to_create =
            |(at, _): (usize, Fault)| self.log[at + 1..].iter().any(|sent| sent.method == "POST");
        let theirs = self
            .by_colleague(1)
            .filter(|_| self.fault.is_some_and(is_still_to_create));
        &theirs.unwrap_or(&self.before[0]).settings
    }

    /// The settings that the admin confirmed.
    fn wanted(&self, token: &Record) -> Settings {
        let before = self.settings_before(token);
        match self.meaning(token.id) {
            Some(Meaning::Change(change)) => change(before),
            Some(Meaning::EndInDays(days)) => {
                let (earliest, latest) = (in_days(days), time::now() + TimeDelta::days(days));
                let expires_at = Some(end(&token.settings).clamp(earliest, latest));
                Settings {
                    expires_at,
                    ..before
                }
            }
            _ => before,
        }
    }

    /// A server refuses a past expiry, and clears one that is left out. The plan warned of that.
    /// The token gets five minutes, unless the server is gone or the token was revoked.
    fn is_confirmed_revival(&self, token: &Record) -> bool {
        let had_expired =
            find(&self.before, token.id).is_some_and(|before| before.status() == "EXPIRED");
        let is_brief = end(&token.settings) <= time::now() + TimeDelta::minutes(5);
        let is_told = |step: &Step| {
            ["is active", "is revoked", "is unknown"]
                .iter()
                .any(|words| step.text.contains(words))
        };
        had_expired
            && self.habits.put == Put::Replaces
            && self.was_warned
            && (is_brief
                || token.is_revoked
                || self
                    .steps_of(token.id)
                    .any(|step| step.state == State::Unconfirmed))
            && self.steps_of(token.id).any(is_told)
    }

    /// Whether the server holds what a step is about. `None` if a colleague makes that moot.
    fn is_so(&self, step: &Step) -> Option<bool> {
        let created = self
            .after
            .iter()
            .find(|token| find(&self.before, token.id).is_none());
        let id = step.token_id.0.parse().unwrap_or(0);
        let (before, token) = (find(&self.before, id), find(&self.after, id));
        Some(match (step.kind, token) {
            (StepKind::Create, _) => created.is_some_and(|created| created.id == id),
            (StepKind::ReceiveValue, _) => !self.delivered.is_empty(),
            (StepKind::Delete, _) | (_, None) => token.is_none(),
            (StepKind::Check, _) if self.by_colleague(id).is_some() => return None,
            (StepKind::Check, Some(token)) => token.settings == self.wanted(token),
            (StepKind::Regenerate, Some(token)) => {
                before.is_some_and(|before| before.value != token.value)
            }
            (StepKind::Revoke, Some(token)) => token.is_revoked,
            (_, Some(token)) => {
                let (before, wanted, held) = (
                    self.settings_before(token),
                    self.wanted(token),
                    &token.settings,
                );
                wanted != before
                    && (wanted.name == before.name || held.name == wanted.name)
                    && (end(&wanted) == end(&before) || end(held) == end(&wanted))
                    && (wanted.is_full_access == before.is_full_access
                        || held.is_full_access == wanted.is_full_access)
                    && (wanted.grants.symmetric_difference(&before.grants))
                        .all(|grant| held.grants.contains(grant) == wanted.grants.contains(grant))
            }
        })
    }
}
