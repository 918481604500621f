//! Recording what the server showed. Each difference from what was known was made elsewhere.

use std::collections::HashMap;

use rusqlite::{Connection, OptionalExtension, params};
use tgm_model::finding::IDLE_AFTER;
use tgm_model::time::Time;
use tgm_model::{Token, TokenId};

use crate::difference::{Zone, differences};
use crate::event::{Event, What};
use crate::file::{Json, Micros};
use crate::own_changes::add_seen;
use crate::{Details, Journal, Known, Result};

/// A server's list.
#[derive(Clone, Debug)]
pub struct Look {
    pub rows: Vec<Token>,
    /// Only a whole list shows that a token is gone.
    pub is_whole: bool,
    pub asked_at: Time,
    pub answered_at: Time,
}

/// A server's answer about one token.
#[derive(Clone, Debug)]
pub struct Reading {
    /// What was known when its details were asked for.
    pub of: Known,
    /// `None` if the server failed on them.
    pub details: Option<Token>,
    pub asked_at: Time,
    pub answered_at: Time,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct LastKnown {
    pub tokens: Vec<Known>,
    pub seen_at: Time,
    pub is_whole: bool,
}

pub(crate) struct Watch {
    pub since: Option<Time>,
    pub looked_at: Option<Time>,
    looked_whole_at: Option<Time>,
    changed_at: Option<Time>,
}

impl Look {
    /// Its tokens, each with the details that are known of it.
    pub fn over(&self, earlier: &[Known]) -> Vec<Known> {
        let earlier: HashMap<_, _> = (earlier.iter()).map(|one| (&one.token.id, one)).collect();
        let listed =
            |row: &Token| Known::listed(earlier.get(&row.id).copied(), row.clone(), self.asked_at);
        self.rows.iter().map(listed).collect()
    }
}

impl Reading {
    /// Gives the token as it stood before. It does nothing if `known` has moved on meanwhile, since
    /// the details may then be the older of the two.
    pub fn add_to(&self, known: &mut Known) -> Option<Token> {
        if !known.is_as(&self.of) {
            return None;
        }
        let Some(details) = self.details.clone() else {
            known.details = Details::Failed;
            return None;
        };
        Some(known.take_details(details, self.asked_at))
    }
}

impl Journal {
    /// `None` before the first look.
    pub fn last_known(&self) -> Result<Option<LastKnown>> {
        let watch = watch(&self.db)?;
        let tokens = all_known(&self.db)?;
        Ok(watch.looked_at.map(|seen_at| LastKnown {
            tokens,
            seen_at,
            is_whole: watch.looked_whole_at == watch.looked_at,
        }))
    }

    /// [`Look::over`] what the journal knows, without recording it.
    pub fn glance(&self, look: &Look) -> Result<Vec<Known>> {
        Ok(look.over(&all_known(&self.db)?))
    }

    /// Gives the look's tokens. A look that something newer has overtaken is not recorded, since
    /// it would seem to undo that.
    pub fn record_look(&mut self, look: &Look) -> Result<Vec<Known>> {
        self.write(|db| {
            let (watch, earlier) = (watch(db)?, all_known(db)?);
            let tokens = look.over(&earlier);
            // A time in the future is left from before the clock was set back.
            let is_newer = |time: Time| (look.asked_at..=chrono::Utc::now()).contains(&time);
            if [watch.looked_at, watch.changed_at]
                .into_iter()
                .flatten()
                .any(is_newer)
            {
                return Ok(tokens);
            }
            let mut unlisted: HashMap<_, _> =
                (earlier.iter()).map(|one| (&one.token.id, one)).collect();
            for known in &tokens {
                let earlier = unlisted.remove(&known.token.id);
                if earlier != Some(known) {
                    save(db, known)?;
                    for event in events_of_row(earlier, known, &watch, look) {
                        add_seen(db, event)?;
                    }
                }
            }
            for missing in (earlier.iter()).filter(|one| unlisted.contains_key(&one.token.id)) {
                note_missing(db, missing, &watch, look)?;
            }
            db.execute(
                "UPDATE watch SET since = coalesce(since, ?1), looked_at = ?1,
                    looked_whole_at = iif(?2, ?1, looked_whole_at)",
                params![Micros(look.asked_at), look.is_whole],
            )?;
            Ok(tokens)
        })
    }

    pub fn record_details(&mut self, readings: &[Reading]) -> Result<()> {
        self.write(|db| {
            for reading in readings {
                let Some(mut known) = find(db, &reading.of.token.id)? else {
                    continue;
                };
                let from = known.details_at.unwrap_or(reading.asked_at);
                let before = reading.add_to(&mut known);
                save(db, &known)?;
                if let Some(what) = before.and_then(|before| changed(before, &known.token)) {
                    add_seen(
                        db,
                        Event::elsewhere(what, &known.token, from, reading.answered_at),
                    )?;
                }
            }
            Ok(())
        })
    }
}

pub(crate) fn changed(before: Token, after: &Token) -> Option<What> {
    let is_changed = !differences(&before, after, Zone::Utc).is_empty();
    let before = Box::new(before);
    is_changed.then_some(What::Changed { before })
}

fn events_of_row(earlier: Option<&Known>, known: &Known, watch: &Watch, look: &Look) -> Vec<Event> {
    let event = |what, from| Event::elsewhere(what, &known.token, from, look.answered_at);
    let Some(earlier) = earlier else {
        // What the first whole list shows was there before the history began.
        let created = watch.looked_whole_at.map(|from| event(What::Created, from));
        return created.into_iter().collect();
    };
    let from = watch.last_sight_of(earlier).unwrap_or(look.asked_at);
    let mut before = earlier.token.clone();
    if earlier.details_at.is_none() {
        before.description.clone_from(&known.token.description);
    }
    let happened = [
        changed(before, &known.token),
        woke(&earlier.token, &known.token, from),
    ];
    happened
        .into_iter()
        .flatten()
        .map(|what| event(what, from))
        .collect()
}

/// A list shows only the last use, so a token counts as idle only as long as it was seen to be.
fn woke(before: &Token, after: &Token, seen_at: Time) -> Option<What> {
    let used_at = after.last_used_at?;
    let never_used_since = before.created_at.filter(|_| before.seems_unused());
    let idle_since = before.last_used_at.or(never_used_since)?;
    let woke = What::Woke {
        idle_days: (seen_at - idle_since).num_days(),
        is_first_use: before.last_used_at.is_none(),
    };
    (used_at > idle_since && seen_at - idle_since >= IDLE_AFTER).then_some(woke)
}

fn note_missing(db: &Connection, missing: &Known, watch: &Watch, look: &Look) -> Result<()> {
    let from = watch.last_sight_of(missing).unwrap_or(look.asked_at);
    if look.is_whole {
        remove(db, &missing.token.id)?;
        return add_seen(
            db,
            Event::elsewhere(What::Deleted, &missing.token, from, look.answered_at),
        );
    }
    let mut kept = missing.clone();
    kept.last_listed_at = Some(from);
    match kept == *missing {
        true => Ok(()),
        false => save(db, &kept),
    }
}

impl Watch {
    pub(crate) fn last_sight_of(&self, known: &Known) -> Option<Time> {
        known.last_listed_at.or(self.looked_at)
    }

    pub(crate) fn last_whole_look(&self) -> Option<Time> {
        self.looked_whole_at
    }
}

pub(crate) fn watch(db: &Connection) -> Result<Watch> {
    let sql = "SELECT since, looked_at, looked_whole_at, changed_at FROM watch";
    Ok(db.query_row(sql, [], |row| {
        let time = |at| (row.get::<_, Option<Micros>>(at)).map(|time| time.map(|time| time.0));
        Ok(Watch {
            since: time(0)?,
            looked_at: time(1)?,
            looked_whole_at: time(2)?,
            changed_at: time(3)?,
        })
    })?)
}

fn all_known(db: &Connection) -> Result<Vec<Known>> {
    let mut select = db.prepare("SELECT known FROM tokens ORDER BY rowid")?;
    let rows = select.query_map([], |row| row.get(0).map(|Json(known)| known))?;
    Ok(rows.collect::<rusqlite::Result<_>>()?)
}

pub(crate) fn find(db: &Connection, id: &TokenId) -> Result<Option<Known>> {
    let mut select = db.prepare_cached("SELECT known FROM tokens WHERE id = ?")?;
    let found = select.query_row([&id.0], |row| row.get(0).map(|Json(known)| known));
    Ok(found.optional()?)
}

pub(crate) fn save(db: &Connection, known: &Known) -> Result<()> {
    let sql = "INSERT INTO tokens VALUES (?1, ?2) ON CONFLICT (id) DO UPDATE SET known = ?2";
    let mut upsert = db.prepare_cached(sql)?;
    upsert.execute(params![known.token.id.0, Json(known)])?;
    Ok(())
}

pub(crate) fn remove(db: &Connection, id: &TokenId) -> Result<()> {
    db.execute("DELETE FROM tokens WHERE id = ?", [&id.0])?;
    Ok(())
}
