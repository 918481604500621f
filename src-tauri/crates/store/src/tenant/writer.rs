//! The one writer of a tenant. It commits whatever has queued up, changes and audit rows, together.

use std::mem;
use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;
use rusqlite::{Connection, TransactionBehavior};
use tokio::sync::{Notify, oneshot};

use super::{Reader, Tenant};
use crate::activity::{self, Call, Entry};
use crate::records::Changed;
use crate::{Result, StoreError};

/// How long the audit rows of reads are collected, to be written in one transaction.
const GATHERING: Duration = Duration::from_millis(20);
const RETRY_AFTER: Duration = Duration::from_millis(250);
/// Past this many unwritten rows, requests wait for the disk.
const BACKLOG: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Durability {
    /// Survives the death of the process.
    Committed,
    /// Survives a power cut too.
    Synced,
}

/// An open transaction, and what must happen when it commits.
pub(crate) struct Batch<'a> {
    pub db: &'a Connection,
    pub entries: Vec<Entry>,
    pub changed_tokens: Vec<i64>,
    pub changed_records: Vec<Changed>,
}

impl<'a> Batch<'a> {
    pub fn new(db: &'a Connection) -> Self {
        Self {
            db,
            entries: Vec::new(),
            changed_tokens: Vec::new(),
            changed_records: Vec::new(),
        }
    }

    pub fn reader(&self) -> Reader<'a> {
        Reader {
            db: self.db,
            indexes: None,
        }
    }
}

trait Job: Send {
    /// An error here undoes the whole batch.
    fn run(&mut self, batch: &mut Batch<'_>) -> Result<()>;
    fn finish(self: Box<Self>, commit: &Result<()>);
}

struct Change<T, F> {
    work: Option<F>,
    result: Result<T>,
    reply: oneshot::Sender<Result<T>>,
}

impl<T: Send, F: FnOnce(&mut Batch<'_>) -> Result<T> + Send> Job for Change<T, F> {
    fn run(&mut self, batch: &mut Batch<'_>) -> Result<()> {
        if let Some(work) = self.work.take() {
            self.result = work(batch);
        }
        match &self.result {
            Err(error) if !error.is_refusal() => Err(error.clone()),
            _ => Ok(()),
        }
    }

    fn finish(self: Box<Self>, commit: &Result<()>) {
        let _ = self.reply.send(commit.clone().and(self.result));
    }
}

#[derive(Default)]
pub(super) struct Queue {
    waiting: Mutex<Waiting>,
    has_job: Notify,
}

#[derive(Default)]
struct Waiting {
    entries: Vec<Entry>,
    /// The last batch's buffer, emptied and reused. Allocating one for each batch grew memory,
    /// because the allocator keeps freed blocks for each thread.
    spare: Vec<Entry>,
    jobs: Vec<Box<dyn Job>>,
    needs_sync: bool,
    has_writer: bool,
    is_failing: bool,
}

impl Tenant {
    /// Waits while the audit trail is behind, and fails if it cannot catch up: no request is
    /// served that could not be recorded.
    pub async fn admit(self: &Arc<Self>) -> Result<()> {
        let is_behind = self.queue.waiting.lock().entries.len() >= BACKLOG;
        if is_behind {
            self.flush().await?;
        }
        Ok(())
    }

    /// Queues the audit row of a request that changed nothing.
    pub fn log(self: &Arc<Self>, call: Call) {
        let entry = Entry::request(call);
        self.enqueue(|waiting| waiting.entries.push(entry));
    }

    /// Returns once every row queued so far can be read.
    pub(super) async fn flush(self: &Arc<Self>) -> Result<()> {
        let has_writer = self.queue.waiting.lock().has_writer;
        if has_writer {
            self.write(Durability::Committed, |_| Ok(())).await?;
        }
        Ok(())
    }

    /// `work` shares its transaction with others, so it must leave no change behind if it refuses.
    pub(crate) async fn write<T: Send + 'static>(
        self: &Arc<Self>,
        durability: Durability,
        work: impl FnOnce(&mut Batch<'_>) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (reply, result) = oneshot::channel();
        let job = Box::new(Change {
            work: Some(work),
            result: Err(StoreError::Closed),
            reply,
        });
        self.enqueue(|waiting| {
            waiting.jobs.push(job);
            waiting.needs_sync |= durability == Durability::Synced;
        });
        self.queue.has_job.notify_one();
        (result.await).map_err(|_| StoreError::Internal("the writer stopped".to_owned()))?
    }

    fn enqueue(self: &Arc<Self>, add: impl FnOnce(&mut Waiting)) {
        let mut waiting = self.queue.waiting.lock();
        add(&mut waiting);
        if !mem::replace(&mut waiting.has_writer, true) {
            drop(waiting);
            tokio::spawn(self.clone().write_until_idle());
        }
    }

    async fn write_until_idle(self: Arc<Self>) {
        while let Some(pause) = self.next_pause() {
            if !pause.is_zero() {
                let _ = tokio::time::timeout(pause, self.queue.has_job.notified()).await;
            }
            let _turn = self.pool.writers.acquire().await;
            let tenant = self.clone();
            let _ = tokio::task::spawn_blocking(move || {
                let is_open = tenant.is_open.read();
                tenant.commit_queued(*is_open);
            })
            .await;
        }
    }

    /// How long to wait before the next commit, or `None` if the queue is empty and the task ends.
    fn next_pause(&self) -> Option<Duration> {
        let mut waiting = self.queue.waiting.lock();
        if !waiting.jobs.is_empty() {
            Some(Duration::ZERO)
        } else if waiting.entries.is_empty() {
            *waiting = Waiting::default();
            None
        } else if waiting.is_failing {
            Some(RETRY_AFTER)
        } else {
            Some(GATHERING)
        }
    }

    pub(super) fn commit_queued(&self, is_open: bool) {
        let mut waiting = self.queue.waiting.lock();
        let room = mem::take(&mut waiting.spare);
        let mut entries = mem::replace(&mut waiting.entries, room);
        let mut jobs = mem::take(&mut waiting.jobs);
        let needs_sync = mem::take(&mut waiting.needs_sync);
        drop(waiting);
        if entries.is_empty() && jobs.is_empty() {
            return;
        }

        let result = self.with_connection(is_open, |db| {
            if !needs_sync {
                return self.commit(db, &entries, &mut jobs);
            }
            db.execute_batch("PRAGMA synchronous = FULL")?;
            let committed = self.commit(db, &entries, &mut jobs);
            // A failure here is ignored: it does not undo the commit.
            let _ = db.execute_batch("PRAGMA synchronous = NORMAL");
            committed
        });

        if result.is_ok() || !self.is_usable() {
            entries.clear();
        }
        let mut waiting = self.queue.waiting.lock();
        let was_failing = mem::replace(&mut waiting.is_failing, result.is_err());
        // Rows that could not be written go back to the front.
        waiting.entries.splice(..0, entries.drain(..));
        waiting.spare = entries;
        drop(waiting);
        if let Err(error) = &result
            && is_open
            && !was_failing
        {
            tracing::error!("{}: {error}", self.path.display());
        }
        jobs.into_iter().for_each(|job| job.finish(&result));
    }

    fn commit(
        &self,
        db: &mut Connection,
        entries: &[Entry],
        jobs: &mut [Box<dyn Job>],
    ) -> Result<()> {
        let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
        // Write the queued audit rows first, so that a changed token is returned with its latest
        // use.
        activity::append(&transaction, entries, activity::MAX_REQUEST_ROWS)?;
        let mut batch = Batch::new(&transaction);
        jobs.iter_mut().try_for_each(|job| job.run(&mut batch))?;
        activity::append(&transaction, &batch.entries, activity::MAX_REQUEST_ROWS)?;

        // Drop the cached values that this batch changes, and block new ones until it has
        // committed.
        let (tokens, records) = (batch.changed_tokens, batch.changed_records);
        let _credentials = (!tokens.is_empty())
            .then(|| (self.caches.credentials).change(|held| tokens.contains(&held.token_id)));
        let is_changed = |resource| records.iter().any(|(changed, _)| *changed == resource);
        let _replies = (!records.is_empty())
            .then(|| (self.caches.replies).change(|(resource, _)| is_changed(*resource)));
        (self.caches.indexes).commit(records, || Ok(transaction.commit()?))
    }
}
