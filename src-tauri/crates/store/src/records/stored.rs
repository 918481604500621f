//! Reading stored rows for a list.

use rusqlite::Connection;
use tgm_model::Resource;

use crate::Result;

#[derive(Clone, Copy)]
pub(crate) struct Stored<'a> {
    pub id: i64,
    /// It rises with each write, so it tells which of two records changed last.
    pub rowid: i64,
    pub json: &'a str,
}

pub(crate) type Visit<'a> = &'a mut dyn FnMut(Stored<'_>) -> Result<()>;

/// A limit and an offset that take in every row.
pub(super) const ALL_ROWS: (i64, i64) = (-1, 0);

/// The records of one resource, or the tokens.
pub(crate) trait Rows {
    fn count(&self) -> Result<i64>;
    /// Visits rows in id order, by limit and offset.
    fn scan(&self, part: (i64, i64), visit: Visit<'_>) -> Result<()>;
    /// Appends the JSON of this row to `out` with [`push_row`].
    fn fetch(&self, rowid: i64, out: &mut String) -> Result<()>;
}

pub(crate) fn push_row(out: &mut String, json: &str) {
    if !out.is_empty() {
        out.push(',');
    }
    out.push_str(json);
}

pub(super) struct Records<'a> {
    pub db: &'a Connection,
    pub resource: Resource,
}

impl Rows for Records<'_> {
    fn count(&self) -> Result<i64> {
        super::count(self.db, self.resource)
    }

    fn scan(&self, (limit, offset): (i64, i64), visit: Visit<'_>) -> Result<()> {
        let mut statement = self.db.prepare_cached(
            "SELECT id, rowid, json FROM records WHERE resource = ? ORDER BY id LIMIT ? OFFSET ?",
        )?;
        let mut rows = statement.query((self.resource.singular(), limit, offset))?;
        while let Some(row) = rows.next()? {
            visit(Stored {
                id: row.get(0)?,
                rowid: row.get(1)?,
                json: row.get_ref(2)?.as_str().map_err(rusqlite::Error::from)?,
            })?;
        }
        Ok(())
    }

    fn fetch(&self, rowid: i64, out: &mut String) -> Result<()> {
        let sql = "SELECT json FROM records WHERE rowid = ?";
        Ok(self.db.prepare_cached(sql)?.query_row([rowid], |row| {
            push_row(out, row.get_ref(0)?.as_str()?);
            Ok(())
        })?)
    }
}
