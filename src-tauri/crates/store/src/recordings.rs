//! A real server's replies, one for each method, path and query.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use rusqlite::{Connection, OptionalExtension, Row, params};
use tgm_model::FieldError;
use tgm_model::local::{
    DataCall, Recording, RecordingRow, RecordingSpace, RecordingsMeta, RecordingsQuery,
};

use crate::column::{Json, Seconds};
use crate::tenant::Durability;
use crate::{Paging, Reader, Result, Tenant};

const SELECT: &str = "SELECT method, target, status, headers, body, recorded_at FROM recordings";
const MATCHING: &str = "FROM recordings WHERE instr(lower(method || ' ' || target), lower(?1))";

fn read_recording(row: &Row<'_>) -> rusqlite::Result<Recording> {
    let (method, target, status, Json(headers), body, Seconds(recorded_at)) = row.try_into()?;
    Ok(Recording {
        method,
        target,
        status,
        headers,
        body,
        recorded_at,
    })
}

pub(crate) fn space(db: &Connection) -> Result<RecordingSpace> {
    let mut statement = db.prepare_cached("SELECT count, bytes FROM recording_totals")?;
    let (count, bytes) = statement.query_row([], |row| row.try_into())?;
    Ok(RecordingSpace::new(count, bytes))
}

/// Holds one body in memory at a time.
pub(crate) fn each(db: &Connection, mut visit: impl FnMut(Recording) -> Result<()>) -> Result<()> {
    let mut statement = db.prepare(&format!("{SELECT} ORDER BY target, method"))?;
    let mut rows = statement.query_map([], read_recording)?;
    rows.try_for_each(|recording| visit(recording?))
}

impl Reader<'_> {
    pub fn recording_of(&self, call: &DataCall) -> Result<Option<Recording>> {
        let sql = format!("{SELECT} WHERE target = ? AND method = ?");
        let mut statement = self.db.prepare_cached(&sql)?;
        let found = statement.query_row([call.target(), call.method()], read_recording);
        Ok(found.optional()?)
    }

    /// Whether a call that differs only in its query has a recording.
    pub fn has_recording_of_path(&self, call: &DataCall) -> Result<bool> {
        // '@' follows '?', so the range is every query of the path.
        let mut statement = self.db.prepare_cached(
            "SELECT 1 FROM recordings WHERE method = ?2
             AND (target = ?1 OR target > ?1 || '?' AND target < ?1 || '@')",
        )?;
        Ok(statement.exists([call.path(), call.method()])?)
    }

    pub fn recording(&self, id: i64) -> Result<Option<Recording>> {
        let sql = format!("{SELECT} WHERE id = ?");
        Ok(self.db.query_row(&sql, [id], read_recording).optional()?)
    }

    /// In the order of their paths.
    pub fn recordings(
        &self,
        query: &RecordingsQuery,
    ) -> Result<(Vec<RecordingRow>, RecordingsMeta)> {
        let search = query.search.as_deref().unwrap_or_default().trim();
        let paging = Paging::new(query.page, None);
        let sql = format!("SELECT count(*) {MATCHING}");
        let total = self.db.query_row(&sql, [search], |row| row.get(0))?;
        let mut statement = self.db.prepare(&format!(
            "SELECT id, method, target, status, bytes, recorded_at,
                    (SELECT value ->> 1 FROM json_each(headers) WHERE value ->> 0 = 'content-type')
             {MATCHING} ORDER BY target, method LIMIT ?2 OFFSET ?3"
        ))?;
        let rows = statement.query_map((search, paging.limit(), paging.offset()), |row| {
            let (id, method, target, status, bytes, Seconds(recorded_at), content_type) =
                row.try_into()?;
            Ok(RecordingRow {
                id,
                method,
                target,
                status,
                content_type,
                bytes,
                recorded_at,
            })
        })?;
        let meta = RecordingsMeta {
            pagination: paging.of(total),
            space: space(self.db)?,
        };
        Ok((rows.collect::<Result<_, _>>()?, meta))
    }
}

impl Tenant {
    /// False only if it has none, so that a request need not look.
    pub fn may_have_recordings(&self) -> bool {
        self.may_have_recordings.load(Ordering::Acquire)
    }

    /// Keeps all or none, and says how many. A failed reply does not replace a good one, nor an older
    /// reply a newer one, and these do not count.
    pub async fn keep_recordings(self: &Arc<Self>, recordings: Vec<Recording>) -> Result<u32> {
        let tenant = self.clone();
        self.write(Durability::Committed, move |batch| {
            tenant.may_have_recordings.store(true, Ordering::Release);
            batch.db.execute_batch("SAVEPOINT recordings")?;
            let kept = wiping(batch.db, || keep(batch.db, &recordings));
            if kept.as_ref().is_err_and(|error| error.is_refusal()) {
                batch.db.execute_batch("ROLLBACK TO recordings")?;
            }
            let released = batch.db.execute_batch("RELEASE recordings");
            kept.and_then(|kept| Ok(released.map(|()| kept)?))
        })
        .await
    }

    /// Deletes one, or with no `id` all. Says how many there were.
    pub async fn delete_recordings(self: &Arc<Self>, id: Option<i64>) -> Result<usize> {
        let sql = "DELETE FROM recordings WHERE ?1 IS NULL OR id = ?1";
        let deleted = self.write(Durability::Synced, move |batch| {
            wiping(batch.db, || Ok(batch.db.execute(sql, [id])?))
        });
        let (deleted, tenant) = (deleted.await?, self.clone());
        // On the writer too, so that it cannot overtake a reply that is being kept.
        let noted = self.write(Durability::Committed, move |batch| {
            let has_any = space(batch.db)?.count > 0;
            tenant.may_have_recordings.store(has_any, Ordering::Release);
            Ok(())
        });
        noted.await?;
        // Until then, the old pages are still on the disk.
        self.empty_log().await.map(|()| deleted)
    }
}

fn keep(db: &Connection, recordings: &[Recording]) -> Result<u32> {
    let mut statement = db.prepare_cached(
        "INSERT INTO recordings (target, method, status, recorded_at, headers, bytes, body)
         VALUES (?1, ?2, ?3, ?4, ?5, length(?6), ?6)
         ON CONFLICT DO UPDATE SET status = ?3, recorded_at = ?4, headers = ?5,
             bytes = length(?6), body = ?6
         WHERE (?3 < 400, ?4) >= (status < 400, recorded_at)",
    )?;
    let mut kept = 0;
    for one in recordings {
        let (at, headers) = (one.recorded_at.timestamp(), Json(&one.headers));
        let values = params![one.target, one.method, one.status, at, headers, one.body];
        kept += u32::from(statement.execute(values)? > 0);
    }
    let space = space(db)?;
    if space.count > space.max_count || space.bytes > space.max_bytes {
        let problem = format!(
            "must be at most {} replies and {} MiB for a tenant. Delete some first",
            space.max_count,
            space.max_bytes >> 20
        );
        return Err(FieldError::new("recordings", problem).into());
    }
    Ok(kept)
}

/// Has SQLite overwrite the pages that `change` frees, or a later backup would still hold them.
fn wiping<T>(db: &Connection, change: impl FnOnce() -> Result<T>) -> Result<T> {
    db.pragma_update(None, "secure_delete", true)?;
    let changed = change();
    let restored = db.pragma_update(None, "secure_delete", false);
    changed.and_then(|changed| Ok(restored.map(|()| changed)?))
}
