use std::collections::BTreeMap;

use rusqlite::{Connection, params};
use tgm_model::local::AnsweredBy;

use super::Entry;
use super::reliance::Reliances;
use super::tally::Tallies;
use super::unknown_routes::UnknownRoutes;
use super::usage::Usages;
use crate::Result;
use crate::column::{Json, Name};

/// Writes audit rows and updates the tallies, usage and last-use times. Then prunes the oldest
/// requests past `max_requests`.
pub(crate) fn append(db: &Connection, entries: &[Entry], max_requests: i64) -> Result<()> {
    if entries.is_empty() {
        return Ok(());
    }
    let mut insert = db.prepare_cached(
        "INSERT INTO activity (at, class, token_id, actor, method, path, status, resource, action,
                               error_code, error_message, peer, user_agent, duration_micros, change,
                               warnings, answered_by)
         VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
    )?;
    let mut tallies = Tallies::default();
    let mut usages = Usages::default();
    let mut reliances = Reliances::default();
    let mut unknown_routes = UnknownRoutes::default();
    let mut last_uses = BTreeMap::new();
    let mut requests = 0;
    for entry in entries {
        let call = &entry.call;
        insert.execute(params![
            entry.at,
            entry.class(),
            call.token_id,
            Name(call.actor),
            call.method,
            call.path,
            call.status,
            call.need.map(|need| need.resource.singular()),
            call.need.map(|need| need.action.name()),
            call.error.as_ref().map(|(code, _)| Name(code)),
            call.error.as_ref().map(|(_, message)| message),
            call.peer,
            call.user_agent,
            entry.duration_micros,
            entry.change.as_ref().map(Json),
            (!call.warnings.is_empty()).then_some(Json(&call.warnings)),
            call.answered_by.map(AnsweredBy::name),
        ])?;
        tallies.add(call.token_id, entry.at, entry.class(), 1);
        requests += i64::from(entry.change.is_none());
        if let Some(token_id) = call.token_id.filter(|_| call.is_authenticated) {
            last_uses.insert(token_id, entry.at);
            if !call.is_own() {
                usages.add(token_id, call.need, entry.at);
                reliances.add(token_id, entry);
                unknown_routes.add(token_id, entry);
            }
        }
    }

    let mut touch = db.prepare_cached(
        "UPDATE api_tokens SET last_used_at = ?2 WHERE id = ?1 AND last_used_at IS NOT ?2",
    )?;
    for last_use in last_uses {
        touch.execute(last_use)?;
    }
    if requests > 0 {
        prune(db, requests, max_requests, &mut tallies)?;
    }
    usages.save(db)?;
    reliances.save(db)?;
    unknown_routes.save(db)?;
    tallies.save(db)
}

fn prune(db: &Connection, added: i64, max_requests: i64, tallies: &mut Tallies) -> Result<()> {
    let (held, pruned_through): (i64, i64) = db
        .prepare_cached("SELECT request_rows, pruned_through FROM tenant")?
        .query_row([], |row| row.try_into())?;
    let excess = (held + added - max_requests).max(0);
    let mut last = pruned_through;
    if excess > 0 {
        let mut oldest = db.prepare_cached(
            "SELECT id, token_id, at, class FROM activity NOT INDEXED
             WHERE id > ? AND class != 0 ORDER BY id LIMIT ?",
        )?;
        let mut rows = oldest.query([pruned_through, excess])?;
        while let Some(row) = rows.next()? {
            last = row.get(0)?;
            tallies.add(row.get(1)?, row.get(2)?, row.get(3)?, -1);
        }
        db.prepare_cached("DELETE FROM activity WHERE id > ? AND id <= ? AND class != 0")?
            .execute([pruned_through, last])?;
    }
    db.prepare_cached("UPDATE tenant SET request_rows = ?, pruned_through = ?")?
        .execute([held + added - excess, last])?;
    Ok(())
}
