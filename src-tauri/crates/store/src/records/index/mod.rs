//! Indexes in memory, built the first time that a list names a field.
//!
//! The writer only notes what it committed, so it never waits for an index. The next list applies
//! the notes, and then has exactly what the file holds.

mod changes;
mod column;
mod names;
mod search;
mod slots;
mod table;
mod texts;

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use parking_lot::{Mutex, MutexGuard};
use tgm_model::Resource;

use super::plan::{Found, Plan};
use super::{Records, Rows};
use crate::Result;
use changes::Changes;
pub(crate) use changes::{Change, Changed};
use table::Table;

/// What a tenant's indexes may take together, unless its records earn more.
const LEAST_BUDGET_BYTES: usize = 20 << 20;
const BUDGET_BYTES_PER_RECORD: usize = 200;

// The most that a quick lookup does, as it runs on the async runtime.
const QUICK_WAIT: Duration = Duration::from_micros(200);
const QUICK_CHANGE_BYTES: usize = 16 << 10;
const QUICK_COMPARISONS: usize = 5_000;

pub(crate) struct Indexes {
    tables: Mutex<Tables>,
    changes: Mutex<Changes>,
    /// Held from a commit until its changes are noted, so a snapshot that begins under it has
    /// exactly the changes noted.
    committing: Mutex<()>,
    /// Set when the tables were to be cleared while in use.
    is_void: AtomicBool,
    least_budget: usize,
}

#[derive(Default)]
struct Tables {
    by_resource: HashMap<Resource, Table>,
    /// Counts lists, to tell what was used longest ago.
    clock: u64,
}

/// One list's turn with the indexes.
pub(super) struct Lookup<'a> {
    tables: MutexGuard<'a, Tables>,
    resource: Resource,
    budget: usize,
}

impl Default for Indexes {
    fn default() -> Self {
        Self {
            tables: Mutex::default(),
            changes: Mutex::default(),
            committing: Mutex::default(),
            is_void: AtomicBool::new(false),
            least_budget: LEAST_BUDGET_BYTES,
        }
    }
}

impl Indexes {
    /// Never waits for an index that is being built.
    pub fn clear(&self) {
        match self.tables.try_lock() {
            Some(mut tables) => tables.by_resource.clear(),
            None => self.is_void.store(true, Ordering::Release),
        }
    }

    /// Runs the commit of `changed`. One that fails may yet have reached the file.
    pub fn commit(&self, changed: Vec<Changed>, commit: impl FnOnce() -> Result<()>) -> Result<()> {
        let _committing = (!changed.is_empty()).then(|| self.committing.lock());
        let result = commit();
        let mut changes = self.changes.lock();
        let mut void = Vec::new();
        for (resource, change) in changed {
            void.extend(
                changes
                    .note(resource, change.filter(|_| result.is_ok()))
                    .then_some(resource),
            );
        }
        drop(changes);
        // Frees them now, unless a list is at work. The next one on the resource would do it too.
        if let Some(mut tables) = (!void.is_empty()).then(|| self.tables.try_lock()).flatten() {
            tables
                .by_resource
                .retain(|resource, _| !void.contains(resource));
        }
        result
    }

    /// Begins the snapshot of `records`, which must not have been read yet.
    pub(super) fn begin(&self, records: &Records<'_>) -> Result<Lookup<'_>> {
        let mut lookup = self.lookup(self.tables.lock(), records.resource);
        let committing = self.committing.lock();
        let count = records.count()?.unsigned_abs() as usize;
        let changes = self.changes.lock().take(records.resource);
        drop(committing);

        lookup.apply(changes);
        if lookup.table().is_none() {
            let table = Table::read(records, count)?;
            lookup.tables.by_resource.insert(records.resource, table);
            lookup.budget = self.budget(&lookup.tables);
        }
        Ok(lookup)
    }

    /// `None` if that would take long, or need the file.
    pub(super) fn begin_quickly(&self, resource: Resource) -> Option<Lookup<'_>> {
        let mut lookup = self.lookup(self.tables.try_lock_for(QUICK_WAIT)?, resource);
        // During a commit, another read may already show what is not noted yet.
        let committing = self.committing.try_lock_for(QUICK_WAIT)?;
        let mut noted = self.changes.lock();
        noted
            .bytes(resource)
            .filter(|bytes| *bytes <= QUICK_CHANGE_BYTES)?;
        let changes = noted.take(resource);
        drop((noted, committing));
        lookup.apply(changes);
        Some(lookup)
    }

    fn lookup<'a>(&self, mut tables: MutexGuard<'a, Tables>, resource: Resource) -> Lookup<'a> {
        if self.is_void.swap(false, Ordering::AcqRel) {
            tables.by_resource.clear();
        }
        tables.clock += 1;
        Lookup {
            budget: self.budget(&tables),
            tables,
            resource,
        }
    }

    fn budget(&self, tables: &Tables) -> usize {
        let count: usize = tables.by_resource.values().map(Table::count).sum();
        self.least_budget.max(count * BUDGET_BYTES_PER_RECORD)
    }
}

impl Lookup<'_> {
    /// Builds what the plan needs. `None` if its fields do not fit in memory.
    pub fn find(&mut self, records: &Records<'_>, plan: &Plan<'_>) -> Result<Option<Found>> {
        let (fields, budget) = (plan.fields(), self.budget);
        let Some(table) = self.table_in_use(&fields) else {
            return Ok(None);
        };
        table.index(records, &fields, budget)?;
        Ok(search::find(table, plan, usize::MAX))
    }

    /// `None` if a column is missing, or the work is long.
    pub fn find_quickly(&mut self, plan: &Plan<'_>) -> Option<Found> {
        search::find(self.table_in_use(&plan.fields())?, plan, QUICK_COMPARISONS)
    }

    /// `None` if there is no record, or the first is not held.
    pub fn first_json(&self) -> Option<&str> {
        let table = self.table()?;
        table.texts.get(*table.existing.first()?)
    }

    fn table(&self) -> Option<&Table> {
        self.tables.by_resource.get(&self.resource)
    }

    fn table_in_use(&mut self, fields: &[&str]) -> Option<&mut Table> {
        let now = self.tables.clock;
        let table = self.tables.by_resource.get_mut(&self.resource)?;
        table.note_use(fields, now);
        Some(table)
    }

    /// The table is taken out while it changes, so that no half-updated one can be left behind.
    fn apply(&mut self, changes: Option<Vec<Change>>) {
        let held = self.tables.by_resource.remove(&self.resource);
        let updated =
            (held.zip(changes)).and_then(|(table, changes)| table.updated(changes, self.budget));
        (self.tables.by_resource).extend(updated.map(|table| (self.resource, table)));
    }
}

impl Drop for Lookup<'_> {
    fn drop(&mut self) {
        self.tables.trim(self.budget);
    }
}

impl Tables {
    fn bytes(&self) -> usize {
        self.by_resource.values().map(Table::bytes).sum()
    }

    /// Drops what was used longest ago: a column, or a table that has none left.
    fn trim(&mut self, budget: usize) {
        while self.bytes() > budget {
            let oldest = (self.by_resource.iter_mut()).min_by_key(|(_, of)| of.oldest_use());
            let Some((&resource, table)) = oldest else {
                return;
            };
            if !table.drop_oldest_column() {
                self.by_resource.remove(&resource);
            }
        }
    }
}

#[cfg(test)]
mod tests;
