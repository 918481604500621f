//! What each token's calls relied on that TGM does not document.

use std::collections::BTreeMap;

use rusqlite::{Connection, params};
use tgm_model::local::{Behaviour, Reliance};

use super::Entry;
use crate::column::{Name, Seconds};
use crate::{Reader, Result};

/// The count and the last call of each behaviour in a batch.
#[derive(Default)]
pub(super) struct Reliances<'a>(BTreeMap<(i64, Behaviour), (i64, &'a Entry)>);

impl<'a> Reliances<'a> {
    pub fn add(&mut self, token_id: i64, entry: &'a Entry) {
        for behaviour in entry.call.behaviours() {
            let (count, last) = self.0.entry((token_id, behaviour)).or_insert((0, entry));
            *count += 1;
            *last = entry;
        }
    }

    pub fn save(self, db: &Connection) -> Result<()> {
        for ((token_id, behaviour), (count, last)) in self.0 {
            let mut add = db.prepare_cached(
                "INSERT INTO reliances VALUES (?, ?, ?, ?, ?)
                 ON CONFLICT DO UPDATE SET count = count + excluded.count,
                     last_at = excluded.last_at, last_call = excluded.last_call",
            )?;
            let call = format!("{} {}", last.call.method, last.call.path);
            add.execute(params![token_id, Name(behaviour), count, last.at, call])?;
        }
        Ok(())
    }
}

impl Reader<'_> {
    /// In the order of [`Behaviour`].
    pub fn reliances(&self, token_id: i64) -> Result<Vec<Reliance>> {
        let mut statement = self.db.prepare_cached(
            "SELECT behaviour, count, last_at, last_call FROM reliances WHERE token_id = ?",
        )?;
        let rows = statement.query_map([token_id], |row| {
            let (Name::<Behaviour>(behaviour), count, Seconds(last_at), last_call) =
                row.try_into()?;
            let count = i64::unsigned_abs(count);
            Ok((
                behaviour,
                Reliance::new(behaviour, count, last_at, last_call),
            ))
        })?;
        let sorted = rows.collect::<Result<BTreeMap<_, _>, _>>()?;
        Ok(sorted.into_values().collect())
    }
}
