//! The index of one resource: its records in id order, and a column for each field in use.

use super::super::key::Key;
use super::super::row::Row;
use super::super::{ALL_ROWS, Records, Rows};
use super::changes::Change;
use super::column::{self, Column, KeyChange, Keys};
use super::names::Names;
use super::slots::{self, Slot};
use super::texts::Texts;
use crate::Result;

/// Each change to a record is made in each column, so their number is bounded as well as their size.
const MAX_COLUMNS: usize = 32;

#[derive(Default)]
pub(super) struct Table {
    /// The id and rowid of each slot. A deleted record keeps its slot.
    pub records: Vec<(i64, i64)>,
    /// The slots whose records exist, rising.
    pub existing: Vec<Slot>,
    pub texts: Texts,
    fields: Vec<Field>,
    names: Names,
    pub used_at: u64,
}

struct Field {
    name: String,
    /// `None` if its values are too large to hold.
    column: Option<Column>,
    used_at: u64,
}

impl Table {
    pub fn read(records: &Records<'_>, count: usize) -> Result<Self> {
        let mut table = Self {
            records: Vec::with_capacity(count),
            texts: Texts::new(count),
            ..Self::default()
        };
        records.scan(ALL_ROWS, &mut |stored| {
            table.names.add(&Row::parse(stored.json)?);
            table.texts.set(table.records.len() as Slot, stored.json);
            table.records.push((stored.id, stored.rowid));
            Ok(())
        })?;
        table.existing = (0..table.records.len() as Slot).collect();
        Ok(table)
    }

    pub fn count(&self) -> usize {
        self.existing.len()
    }

    /// Without the texts, which have a bound of their own.
    pub fn bytes(&self) -> usize {
        let fields: usize = self.fields.iter().map(Field::bytes).sum();
        slots::bytes(&self.records) + slots::bytes(&self.existing) + fields
    }

    /// Once [`Self::can_answer`], `None` means that no record has the field.
    pub fn column(&self, name: &str) -> Option<Keys<'_>> {
        let field = self.fields.iter().find(|field| field.name == name)?;
        Some(field.column.as_ref()?.with(&self.texts))
    }

    pub fn can_answer(&self, names: &[&str]) -> bool {
        (names.iter()).all(|name| self.column(name).is_some() || !self.names.may_have(name))
    }

    pub fn note_use(&mut self, names: &[&str], now: u64) {
        self.used_at = now;
        for field in (self.fields.iter_mut()).filter(|field| names.contains(&&*field.name)) {
            field.used_at = now;
        }
    }

    pub fn oldest_use(&self) -> u64 {
        let uses = self.fields.iter().map(|field| field.used_at);
        uses.min().unwrap_or(self.used_at)
    }

    /// False if there is none.
    pub fn drop_oldest_column(&mut self) -> bool {
        let oldest = (0..self.fields.len()).min_by_key(|&at| self.fields[at].used_at);
        oldest.map(|at| self.fields.swap_remove(at)).is_some()
    }

    /// Builds the columns that are missing, as far as they can be held beside those last used.
    pub fn index(&mut self, records: &Records<'_>, names: &[&str], budget: usize) -> Result<()> {
        let now = self.used_at;
        for name in names {
            if self.fields.iter().any(|field| field.name == *name) || !self.names.may_have(name) {
                continue;
            }
            let in_use = || self.fields.iter().filter(|field| field.used_at == now);
            let bytes_in_use: usize = in_use().map(Field::bytes).sum();
            if in_use().count() >= MAX_COLUMNS / 2 || bytes_in_use > budget / 2 {
                break;
            }
            if self.fields.len() >= MAX_COLUMNS {
                self.drop_oldest_column();
            }
            let column = self.build(records, name, (budget / 2).min(column::MAX_BYTES))?;
            self.fields.push(Field {
                name: (*name).to_owned(),
                column,
                used_at: now,
            });
        }
        Ok(())
    }

    fn build(&self, records: &Records<'_>, name: &str, room: usize) -> Result<Option<Column>> {
        let mut column = Column::new(self.records.len());
        let (mut key, mut fetched) = (Key::new(), String::new());
        for &slot in &self.existing {
            let held = self.texts.get(slot);
            if held.is_none() {
                fetched.clear();
                records.fetch(self.records[slot as usize].1, &mut fetched)?;
            }
            key.clear();
            Row::parse(held.unwrap_or(&fetched))?.write_key(name, &mut key);
            column.set(&self.texts, slot, &key);
            if column.bytes() > room {
                return Ok(None);
            }
        }
        column.finish(&self.texts, self.existing.clone());
        Ok(Some(column))
    }

    /// `None` if the table is better read anew: it outgrew `budget`, or much of it is dead.
    pub fn updated(mut self, mut changes: Vec<Change>, budget: usize) -> Option<Self> {
        if changes.is_empty() {
            return Some(self);
        }
        // Keep the last change of each record.
        changes.reverse();
        changes.sort_by_key(|change| change.id);
        changes.dedup_by_key(|change| change.id);
        let room = (budget + budget / 4).min(column::MAX_BYTES);
        let mut staged: Vec<Vec<KeyChange>> = self.fields.iter().map(|_| Vec::new()).collect();
        let mut deleted = Vec::new();
        for Change { id, now } in changes {
            match (now, self.records.binary_search_by_key(&id, |(id, _)| *id)) {
                (Some((rowid, json)), Ok(slot)) => {
                    self.records[slot].1 = rowid;
                    self.stage(slot as Slot, true, &json, &mut staged)?;
                }
                (Some((rowid, json)), Err(slot)) if slot == self.records.len() => {
                    slots::reserve(&mut self.records, 1);
                    self.records.push((id, rowid));
                    slots::reserve(&mut self.existing, 1);
                    self.existing.push(slot as Slot);
                    self.stage(slot as Slot, false, &json, &mut staged)?;
                }
                (Some(_), Err(_)) => return None,
                (None, Ok(slot)) => {
                    let slot = slot as Slot;
                    deleted.push(self.existing.binary_search(&slot).ok()?);
                    self.texts.set(slot, "");
                    (staged.iter_mut()).for_each(|of| of.push(KeyChange::deletion(slot)));
                }
                (None, Err(_)) => {}
            }
            if self.bytes() > room {
                return None;
            }
        }
        slots::remove_all(&mut self.existing, deleted);
        for (field, staged) in self.fields.iter_mut().zip(staged) {
            (field.column.iter_mut())
                .for_each(|of| of.apply(&self.texts, &staged, self.records.len()));
        }
        let is_mostly_deleted = self.records.len() > 2 * self.count();
        (!is_mostly_deleted && !self.texts.is_worn()).then_some(self)
    }

    fn stage(
        &mut self,
        slot: Slot,
        existed: bool,
        json: &str,
        staged: &mut [Vec<KeyChange>],
    ) -> Option<()> {
        let (row, mut key) = (Row::parse(json).ok()?, Key::new());
        self.names.add(&row);
        self.texts.set(slot, json);
        for (field, staged) in self.fields.iter_mut().zip(staged) {
            key.clear();
            row.write_key(&field.name, &mut key);
            staged.extend(
                (field.column.as_mut()).and_then(|of| of.stage(&self.texts, slot, existed, &key)),
            );
        }
        Some(())
    }
}

impl Field {
    fn bytes(&self) -> usize {
        self.name.len() + self.column.as_ref().map_or(0, Column::bytes)
    }
}
