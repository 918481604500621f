use rusqlite::Row;
use tgm_model::local::{ActivityKind, ActivityQuery, ActivityRow, Outcome, Pagination, WarnedRow};

use super::{AdminChange, Class, describe_change, outcome, tally};
use crate::column::{Json, Name, Seconds};
use crate::{Paging, Reader, Result};

/// A deleted token's name is in the last admin row about it.
const SELECT_ROW: &str = "
    SELECT id, at, class, actor, token_id, method, path, status, resource, action, error_code,
           error_message, peer, user_agent, duration_micros, change,
           coalesce((SELECT name FROM api_tokens WHERE id = shown.token_id),
                    (SELECT change ->> '$.before.name' FROM activity
                     WHERE token_id = shown.token_id AND class = 0 ORDER BY id DESC LIMIT 1))
    FROM activity AS shown WHERE id = ?";

impl Reader<'_> {
    /// Newest first.
    pub fn activity(&self, query: &ActivityQuery) -> Result<(Vec<ActivityRow>, Pagination)> {
        self.activity_page(query, Paging::new(query.page, query.page_size))
    }

    /// Like [`Self::activity`], with a large page of its own in place of the query's.
    pub fn activity_batch(&self, query: &ActivityQuery) -> Result<Vec<ActivityRow>> {
        Ok(self.activity_page(query, Paging::BATCH)?.0)
    }

    /// Adds what answered each row's request, and with which warnings.
    pub fn with_warnings(&self, rows: Vec<ActivityRow>) -> Result<Vec<WarnedRow>> {
        let sql = "SELECT warnings, answered_by FROM activity WHERE id = ?";
        let mut statement = self.db.prepare_cached(sql)?;
        (rows.into_iter())
            .map(|row| {
                let (warnings, answered_by): (Option<Json<_>>, Option<Name<_>>) =
                    statement.query_row([row.id as i64], |of| of.try_into())?;
                let mut warned =
                    WarnedRow::new(row, warnings.map(|json| json.0).unwrap_or_default());
                warned.answered_by = answered_by.map(|name| name.0);
                Ok(warned)
            })
            .collect()
    }

    fn activity_page(
        &self,
        query: &ActivityQuery,
        paging: Paging,
    ) -> Result<(Vec<ActivityRow>, Pagination)> {
        let since = query.since.map_or(0, |since| since.timestamp());
        let mut totals = tally::totals(self.db, query.token_id, since)?;
        // Drop a `since` that excludes nothing, so that the query can use the index alone.
        let is_timed = since > 0 && totals != tally::totals(self.db, query.token_id, 0)?;
        totals.retain(|class, _| is_wanted(query, outcome(*class)));
        let total: i64 = totals.values().sum();
        // Cap the limit at the rows that exist, or SQLite would scan all older rows for more.
        let limit = paging.limit().min(total.saturating_sub(paging.offset()));
        let mut rows = Vec::new();
        if limit > 0 {
            let signed = |id: u64| i64::try_from(id).unwrap_or(i64::MAX);
            let sql = select_ids(query, is_timed, totals.into_keys());
            let mut ids = self.db.prepare_cached(&sql)?;
            let ids = ids.query_map(
                (
                    query.before.map_or(i64::MAX, signed),
                    query.token_id.map(signed),
                    since,
                    limit,
                    paging.offset(),
                ),
                |row| row.get::<_, i64>(0),
            )?;
            let mut select_row = self.db.prepare_cached(SELECT_ROW)?;
            for id in ids {
                rows.push(select_row.query_row([id?], read_row)?);
            }
        }
        Ok((rows, paging.of(total)))
    }
}

fn is_wanted(query: &ActivityQuery, outcome: Option<Outcome>) -> bool {
    query.kind.is_none_or(|wanted| wanted == kind(outcome))
        && (query.outcome.is_none() || query.outcome == outcome)
}

fn kind(outcome: Option<Outcome>) -> ActivityKind {
    outcome.map_or(ActivityKind::Admin, |_| ActivityKind::Request)
}

/// Each class is one run of an index in id order, and SQLite merges the runs without sorting.
fn select_ids(
    query: &ActivityQuery,
    is_timed: bool,
    classes: impl Iterator<Item = Class>,
) -> String {
    let source = match query.token_id {
        Some(_) => "activity_by_token WHERE token_id = ?2 AND",
        None => "activity_by_class WHERE",
    };
    let since = if is_timed { "AND at >= ?3" } else { "" };
    let runs: Vec<String> = classes
        .map(|class| {
            format!(
                "SELECT id FROM activity INDEXED BY {source} class = {class} AND id < ?1 {since}"
            )
        })
        .collect();
    let runs = runs.join(" UNION ALL ");
    format!("{runs} ORDER BY id DESC LIMIT ?4 OFFSET ?5")
}

fn read_row(row: &Row<'_>) -> rusqlite::Result<ActivityRow> {
    let outcome = outcome(row.get(2)?);
    let change = (row.get::<_, Option<Json<AdminChange>>>(15)?).map(|json| json.0);
    Ok(ActivityRow {
        id: row.get::<_, i64>(0)?.unsigned_abs(),
        at: row.get::<_, Seconds>(1)?.0,
        kind: kind(outcome),
        outcome,
        actor: row.get::<_, Name<_>>(3)?.0,
        token_id: row.get::<_, Option<i64>>(4)?.map(i64::unsigned_abs),
        method: row.get(5)?,
        path: row.get(6)?,
        status: row.get(7)?,
        resource: row.get(8)?,
        action: row.get::<_, Option<Name<_>>>(9)?.map(|name| name.0),
        error_code: row.get::<_, Option<Name<_>>>(10)?.map(|name| name.0),
        error_message: row.get(11)?,
        peer: row.get(12)?,
        user_agent: row.get(13)?,
        duration_micros: row.get(14)?,
        token_name: row.get(16)?,
        event: change.as_ref().map(|change| change.event),
        changes: change
            .as_ref()
            .map(describe_change::describe)
            .unwrap_or_default(),
        before: change.as_ref().and_then(|change| change.before.clone()),
        after: change.and_then(|change| change.after),
    })
}
