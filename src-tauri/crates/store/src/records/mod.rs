//! Records: any JSON objects, kept exactly as they came.

mod bulk;
mod change;
mod index;
mod key;
mod list;
mod misfit;
mod plan;
mod query;
mod record;
mod row;
mod scan;
mod select;
mod stored;

use rusqlite::{Connection, OptionalExtension};
use tgm_model::local::{MAX_RECORD_ID, RecordCount};
use tgm_model::{FieldError, Resource};

pub(crate) use bulk::{export, import};
pub(crate) use index::{Changed, Indexes};
pub use query::{ListQuery, Listing, Page, Paging, Selection, Sort};
pub use record::{Fields, Record};
pub(crate) use select::select;
pub(crate) use stored::{Rows, Stored, Visit, push_row};

use crate::{Reader, Result, StoreError};
use stored::{ALL_ROWS, Records};

/// The last id given out, and how many records there are.
fn counter(db: &Connection, resource: Resource) -> Result<(i64, i64)> {
    let counter = db
        .prepare_cached("SELECT last_id, total FROM counters WHERE resource = ?")?
        .query_row([resource.singular()], |row| row.try_into());
    Ok(counter.optional()?.unwrap_or_default())
}

pub(crate) fn count(db: &Connection, resource: Resource) -> Result<i64> {
    Ok(counter(db, resource)?.1)
}

fn record_resources() -> impl Iterator<Item = Resource> {
    Resource::all().filter(|resource| *resource != Resource::API_TOKEN)
}

fn counts(db: &Connection) -> Result<Vec<RecordCount>> {
    record_resources()
        .map(|resource| {
            Ok(RecordCount {
                resource: resource.singular().to_owned(),
                count: count(db, resource)?.unsigned_abs(),
            })
        })
        .collect()
}

fn get(db: &Connection, resource: Resource, id: i64) -> Result<String> {
    db.prepare_cached("SELECT json FROM records WHERE resource = ? AND id = ?")?
        .query_row((resource.singular(), id), |row| row.get(0))
        .optional()?
        .ok_or(StoreError::NoRecord)
}

/// False if the id is taken.
fn insert(db: &Connection, resource: Resource, id: i64, json: &str) -> Result<bool> {
    if id > MAX_RECORD_ID {
        let problem = format!(
            "cannot be given out: {} have reached the largest, {MAX_RECORD_ID}. \
             Reset the records and import them with smaller ids",
            resource.plural()
        );
        return Err(FieldError::new("id", problem).into());
    }
    let added = db
        .prepare_cached("INSERT INTO records VALUES (?, ?, ?) ON CONFLICT DO NOTHING")?
        .execute((resource.singular(), id, json))?;
    Ok(added == 1)
}

impl Reader<'_> {
    pub fn record(&self, resource: Resource, id: i64) -> Result<String> {
        get(self.db, resource, id)
    }

    pub fn record_counts(&self) -> Result<Vec<RecordCount>> {
        counts(self.db)
    }

    pub fn export_records(&self) -> Result<Vec<u8>> {
        let mut document = Vec::new();
        export(self.db, &mut document)?;
        Ok(document)
    }
}
