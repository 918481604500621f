//! Records: any JSON objects, kept exactly as they came.

mod bulk;
mod change;
mod record;
mod scalar;
mod select;

use rusqlite::{Connection, OptionalExtension};
use tgm_model::local::{MAX_RECORD_ID, RecordCount};
use tgm_model::{FieldError, Resource};

pub(crate) use bulk::{export, import};
pub use record::{Fields, Record};
pub(crate) use select::select_page;
pub use select::{ListQuery, Page, Paging, Sort};

use crate::{Reader, Result, StoreError};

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

/// Visits records in id order. A negative `limit` is none.
fn scan(
    db: &Connection,
    resource: Resource,
    (limit, offset): (i64, i64),
    visit: select::Visit<'_>,
) -> Result<()> {
    let mut statement = db.prepare_cached(
        "SELECT id, json FROM records WHERE resource = ? ORDER BY id LIMIT ? OFFSET ?",
    )?;
    let mut rows = statement.query((resource.singular(), limit, offset))?;
    while let Some(row) = rows.next()? {
        let json = row.get_ref(1)?.as_str().map_err(rusqlite::Error::from)?;
        visit(row.get(0)?, json)?;
    }
    Ok(())
}

impl Reader<'_> {
    pub fn record(&self, resource: Resource, id: i64) -> Result<String> {
        get(self.db, resource, id)
    }

    pub fn record_page(&self, resource: Resource, query: &ListQuery) -> Result<Page> {
        select_page(
            query,
            count(self.db, resource)?,
            |limit, offset, visit| scan(self.db, resource, (limit, offset), visit),
            |id| get(self.db, resource, id),
        )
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
