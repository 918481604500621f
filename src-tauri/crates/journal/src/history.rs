//! Reading the events, and accepting those that stand out.

use rusqlite::{Connection, OptionalExtension, Params, named_params, params};
use serde::{Deserialize, Serialize};
use tgm_model::time::Time;
use tgm_model::{TokenDraft, TokenId};

use crate::event::{Event, Origin, Settlement};
use crate::file::{Json, Micros};
use crate::looks::watch;
use crate::{Entry, Journal, Result, Zone};

/// The default keeps everything.
#[derive(Clone, Debug, Default, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct HistoryFilter {
    pub token_id: Option<TokenId>,
    /// Part of a token's name, in any letter case.
    pub search: String,
    /// What may have been made elsewhere counts as not.
    pub is_made_here: Option<bool>,
    pub since: Option<Time>,
}

#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct History {
    /// The newest first.
    pub entries: Vec<Entry>,
    pub has_more: bool,
    /// The first look at the server, and the last.
    pub since: Option<Time>,
    pub looked_at: Option<Time>,
}

impl Journal {
    pub fn history(&self, filter: &HistoryFilter, limit: u32, zone: Zone) -> Result<History> {
        let mut events = select(
            &self.db,
            "WHERE token_id = coalesce(:id, token_id) AND instr(token_name, :search)
                AND is_own = coalesce(:is_own, is_own) AND until >= coalesce(:since, until)
             ORDER BY id DESC LIMIT :limit + 1",
            named_params! {
                ":id": filter.token_id.as_ref().map(|id| &id.0),
                ":search": filter.search.trim().to_lowercase(),
                ":is_own": filter.is_made_here,
                ":since": filter.since.map(Micros),
                ":limit": limit,
            },
        )?;
        let has_more = events.len() > limit as usize;
        events.truncate(limit as usize);
        let watch = watch(&self.db)?;
        Ok(History {
            entries: in_words(events, zone),
            has_more,
            since: watch.since,
            looked_at: watch.looked_at,
        })
    }

    /// The entries that stand out, the newest first.
    pub fn alerts(&self, zone: Zone) -> Result<Vec<Entry>> {
        Ok(in_words(standing_out(&self.db, None)?, zone))
    }

    /// The entries since the last review was finished, the oldest first.
    pub fn entries_since_review(&self, of: Option<&TokenId>, zone: Zone) -> Result<Vec<Entry>> {
        let events = select(
            &self.db,
            "WHERE token_id = coalesce(?, token_id)
                AND id > (SELECT coalesce(max(last_event), 0) FROM reviews) ORDER BY id",
            [of.map(|id| &id.0)],
        )?;
        Ok(in_words(events, zone))
    }

    /// The entries no longer stand out. The history keeps who accepted them, and when.
    pub fn accept(&mut self, ids: &[i64], account: Option<&str>, at: Time) -> Result<()> {
        self.write(|db| {
            let mut open = standing_out(db, None)?;
            open.retain(|(id, _)| ids.contains(id));
            open.into_iter().try_for_each(|(id, event)| {
                let settlement = Settlement {
                    is_undone: false,
                    at,
                    account: account.map(str::to_owned),
                };
                settle(db, id, event, settlement)
            })
        })
    }

    /// `current` without the access and life that an entry added, if it added any.
    pub fn put_back(&self, id: i64, current: &TokenDraft) -> Result<Option<TokenDraft>> {
        let sql = "SELECT event FROM events WHERE id = ?";
        let event: Option<Json<Event>> =
            self.db.query_row(sql, [id], |row| row.get(0)).optional()?;
        Ok(event.and_then(|Json(event)| event.put_back(current)))
    }
}

fn in_words(events: Vec<(i64, Event)>, zone: Zone) -> Vec<Entry> {
    let entries = events.into_iter();
    entries
        .map(|(id, event)| event.into_entry(id, zone))
        .collect()
}

fn select(db: &Connection, clauses: &str, params: impl Params) -> Result<Vec<(i64, Event)>> {
    let mut select = db.prepare_cached(&format!("SELECT id, event FROM events {clauses}"))?;
    let rows = select.query_map(params, |row| Ok((row.get(0)?, row.get::<_, Json<_>>(1)?.0)))?;
    Ok(rows.collect::<rusqlite::Result<_>>()?)
}

pub(crate) fn standing_out(db: &Connection, of: Option<&TokenId>) -> Result<Vec<(i64, Event)>> {
    match of {
        Some(id) => select(db, "WHERE stands_out AND token_id = ?", [&id.0]),
        None => select(
            db,
            "INDEXED BY events_standing_out WHERE stands_out ORDER BY id DESC",
            [],
        ),
    }
}

pub(crate) fn add(db: &Connection, event: &Event) -> Result<()> {
    let mut insert = db.prepare_cached("INSERT INTO events VALUES (NULL, ?, ?, ?, ?, ?, ?)")?;
    insert.execute(params![
        event.token.id.0,
        event.token.name.to_lowercase(),
        event.origin == Origin::Here,
        Micros(event.until),
        event.stands_out(),
        Json(event),
    ])?;
    Ok(())
}

pub(crate) fn settle(db: &Connection, id: i64, mut event: Event, how: Settlement) -> Result<()> {
    event.settled = Some(how);
    let sql = "UPDATE events SET stands_out = 0, event = ? WHERE id = ?";
    db.execute(sql, params![Json(event), id])?;
    Ok(())
}
