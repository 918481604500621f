//! Fetching what the vendor's list leaves out: each token's description, creation time and
//! permissions.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use chrono::Utc;
use futures_util::{StreamExt, stream};
use parking_lot::Mutex;
use serde::Serialize;
use tgm_client::Pace;
use tgm_journal::{Details, Known, Reading};
use tgm_model::{Failure, FailureKind, Status, Token};

use super::Seen;
use crate::{DETAILS_AT_ONCE, Desk, Target};

/// How often what has arrived is stored.
const BATCH_TIME: Duration = Duration::from_millis(500);
/// A server that fails on this many tokens in a row is taken to fail on the rest.
const MAX_FAILURES_IN_A_ROW: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct DetailsProgress {
    pub done: usize,
    pub total: usize,
    /// The server has asked for a pause.
    pub is_waiting: bool,
}

/// One server's fetch. A second waits for the first, so that no more than four are ever asked for.
#[derive(Default)]
struct Fetch {
    turn: tokio::sync::Mutex<()>,
    run: Mutex<std::sync::Weak<Run>>,
}

#[derive(Default)]
struct Run {
    done: AtomicUsize,
    total: usize,
    pace: Pace,
}

#[derive(Default)]
pub(super) struct Fetches(Mutex<HashMap<Target, Arc<Fetch>>>);

impl Fetches {
    fn of(&self, target: &Target) -> Arc<Fetch> {
        self.0.lock().entry(target.clone()).or_default().clone()
    }
}

impl Desk {
    /// Fetches the details that the last list still lacks, and keeps them. Those that the server
    /// failed on are asked for again only if `tries_failed`.
    pub async fn fetch_details(&self, target: &Target, tries_failed: bool) -> Result<(), Failure> {
        self.fetch(target, |details| match details {
            Details::Pending => true,
            Details::Failed => tries_failed,
            Details::Read => false,
        })
        .await
    }

    /// `None` unless details are being fetched.
    pub fn details_progress(&self, target: &Target) -> Option<DetailsProgress> {
        let run = self.tokens.fetches.of(target).run.lock().upgrade()?;
        Some(DetailsProgress {
            done: run.done.load(Ordering::Relaxed),
            total: run.total,
            is_waiting: run.pace.is_waiting(),
        })
    }

    /// The whole list and every token's details afresh, since a description can change with no
    /// sign in the list. `consequence` begins the message if the list fails or is incomplete.
    pub(crate) async fn read_everything(
        &self,
        target: &Target,
        consequence: &str,
    ) -> Result<Arc<Seen>, Failure> {
        let seen = self.look(target).await.map_err(|failure| Failure {
            message: format!("{consequence} {}", failure.message),
            ..failure
        })?;
        seen.require_whole(consequence)?;
        if let Target::Local { .. } = target {
            return Ok(seen);
        }
        self.fetch(target, |_| true).await?;
        // For those whose row changed meanwhile.
        self.fetch_details(target, false).await?;
        let seen = self.tokens.lists.of(target).unwrap_or(seen);
        seen.require_whole(consequence).map(|()| seen)
    }

    async fn fetch(&self, target: &Target, wants: impl Fn(Details) -> bool) -> Result<(), Failure> {
        let fetch = self.tokens.fetches.of(target);
        let _turn = fetch.turn.lock().await;
        let seen = self.some_look(target).await?;
        let wanted = seen.tokens.iter().filter(|known| wants(known.details));
        let mut wanted: Vec<_> = wanted.cloned().collect();
        drop(seen);
        if wanted.is_empty() {
            return Ok(());
        }
        wanted.sort_by_key(|known| known.token.status != Status::Active);
        let run = Arc::new(Run {
            total: wanted.len(),
            ..Run::default()
        });
        *fetch.run.lock() = Arc::downgrade(&run);
        let mut batch = Vec::new();
        let outcome = self.run(target, wanted, &run, &mut batch).await;
        self.keep_details(target, batch).await;
        outcome
    }

    async fn run(
        &self,
        target: &Target,
        wanted: Vec<Known>,
        run: &Run,
        batch: &mut Vec<Reading>,
    ) -> Result<(), Failure> {
        let client = &self.client(target).await?;
        let read = |known: Known| async move {
            let asked_at = Utc::now();
            let details = client.get_at(&run.pace, &known.token.id).await;
            (known, asked_at, details)
        };
        let mut answers = stream::iter(wanted.clone())
            .map(read)
            .buffer_unordered(DETAILS_AT_ONCE);
        let (mut stored_at, mut failures, mut answered) = (Instant::now(), 0, HashSet::new());
        while let Some((of, asked_at, details)) = answers.next().await {
            let details = match details {
                Err(failure) if !is_about_one_token(&failure) => return Err(failure),
                details => details,
            };
            answered.insert(of.token.id.clone());
            batch.push(reading(of, details.as_ref().ok(), asked_at));
            run.done.fetch_add(1, Ordering::Relaxed);
            failures = if details.is_ok() { 0 } else { failures + 1 };
            if failures == MAX_FAILURES_IN_A_ROW {
                let rest = wanted
                    .into_iter()
                    .filter(|one| !answered.contains(&one.token.id));
                batch.extend(rest.map(|one| reading(one, None, asked_at)));
                break;
            }
            if stored_at.elapsed() >= BATCH_TIME {
                self.keep_details(target, std::mem::take(batch)).await;
                stored_at = Instant::now();
                // Signing out, or removing the connection, ends the run.
                self.client(target).await?;
            }
        }
        Ok(())
    }

    /// What fails is left for the next fetch, and so is all if one is under way.
    pub(super) async fn read_few_details(&self, target: &Target, wanted: Vec<Known>) {
        let fetch = self.tokens.fetches.of(target);
        let (Ok(_turn), Ok(client)) = (&fetch.turn.try_lock(), &self.client(target).await) else {
            return;
        };
        let read = |known: Known| async move {
            let asked_at = Utc::now();
            let details = client.get(&known.token.id).await.ok()?;
            Some(reading(known, Some(&details), asked_at))
        };
        let answers = stream::iter(wanted)
            .map(read)
            .buffer_unordered(DETAILS_AT_ONCE);
        let readings: Vec<_> = answers.collect().await;
        self.keep_details(target, readings.into_iter().flatten().collect())
            .await;
    }

    pub(super) async fn keep_details(&self, target: &Target, readings: Vec<Reading>) {
        if readings.is_empty() {
            return;
        }
        let _noting = self.tokens.noting.lock().await;
        let by_id: HashMap<_, _> = readings.iter().map(|one| (&one.of.token.id, one)).collect();
        self.tokens.lists.change(target, |known| {
            if let Some(reading) = by_id.get(&known.token.id) {
                reading.add_to(known);
            }
        });
        if !self.journals.is_changing(target) {
            let stored = self.in_journal(target, move |journal| journal.record_details(&readings));
            drop(stored.await);
        }
    }
}

pub(super) fn reading(
    of: Known,
    details: Option<&Token>,
    asked_at: tgm_model::time::Time,
) -> Reading {
    Reading {
        of,
        details: details.cloned(),
        asked_at,
        answered_at: Utc::now(),
    }
}

/// Any other failure would only repeat for the rest.
fn is_about_one_token(failure: &Failure) -> bool {
    use FailureKind::{Forbidden, Invalid, NotFound, NotTgm, ServerError};
    matches!(
        failure.kind,
        Forbidden | Invalid | NotFound | NotTgm | ServerError
    )
}
