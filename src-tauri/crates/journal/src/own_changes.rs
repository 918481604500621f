//! Recording the changes made from this computer, and never taking one for someone else's.

use chrono::TimeDelta;
use rusqlite::{Connection, params};
use tgm_model::time::Time;
use tgm_model::{Token, TokenId, without_credentials};

use crate::event::{Event, Origin, Settlement, What};
use crate::file::Micros;
use crate::history::{add, settle, standing_out};
use crate::looks::{changed, find, remove, save, watch};
use crate::{Journal, Known, Result};

/// How long after it was sent a write with no verdict may still take effect.
const IN_DOUBT_FOR: TimeDelta = TimeDelta::minutes(5);

/// What a change is about to write to.
#[derive(Clone, Debug)]
pub struct Sending {
    /// It tells this change from any other.
    pub began_at: Time,
    pub ids: Vec<TokenId>,
    /// The name of the token that it creates.
    pub creates: Option<String>,
}

/// What came of a [`Sending`].
#[derive(Clone, Debug)]
pub struct OwnChange {
    pub began_at: Time,
    pub ended_at: Time,
    pub account: Option<String>,
    /// What it was part of: "Access review".
    pub occasion: Option<String>,
    pub writes: Vec<Written>,
}

#[derive(Clone, Debug)]
pub enum Written {
    Seen {
        /// `None` for a new token.
        before: Option<Box<Token>>,
        /// `None` for a deleted token.
        after: Option<Box<Token>>,
        /// What to record if no setting shows the write, as with a preview that hides all.
        unless_shown: Option<String>,
        /// What else moved at the same time, which may be someone else's doing.
        surprise: Option<String>,
    },
    /// It may or may not have been made. A token that may not exist has an empty id.
    Unconfirmed { token: Box<Token>, text: String },
}

impl Journal {
    /// Comes before the first write, since the app may be gone before the reply arrives.
    pub fn begin_change(&mut self, sending: &Sending) -> Result<()> {
        self.write(|db| {
            let (began_at, ids) = (sending.began_at, sending.ids.iter());
            let subjects = ids.map(|id| (Some(id), None));
            let created = sending.creates.as_deref().map(|name| (None, Some(name)));
            for (id, name) in subjects.chain(created) {
                add_doubt(db, began_at, id, name, began_at)?;
            }
            Ok(())
        })
    }

    pub fn end_change(&mut self, change: &OwnChange) -> Result<()> {
        self.write(|db| {
            db.execute(
                "DELETE FROM doubts WHERE began_at = ?",
                [Micros(change.began_at)],
            )?;
            db.execute("UPDATE watch SET changed_at = ?", [Micros(change.ended_at)])?;
            change
                .writes
                .iter()
                .try_for_each(|write| change.record(db, write))
        })
    }
}

impl OwnChange {
    fn event(&self, what: What, token: &Token, note: Option<&String>) -> Event {
        let note = note.or(self.occasion.as_ref());
        Event {
            from: None,
            origin: Origin::Here,
            account: self.account.clone(),
            note: note.map(|note| without_credentials(note).into_owned()),
            ..Event::elsewhere(what, token, self.ended_at, self.ended_at)
        }
    }

    fn record(&self, db: &Connection, write: &Written) -> Result<()> {
        let (before, after, unless_shown, surprise) = match write {
            Written::Unconfirmed { token, text } => {
                let token = token.clone().without_secrets();
                let (id, name) = match token.id.0.is_empty() {
                    true => (None, Some(token.name.as_str())),
                    false => (Some(&token.id), None),
                };
                add_doubt(db, self.began_at, id, name, self.ended_at)?;
                return add(db, &self.event(What::Sent, &token, Some(text)));
            }
            Written::Seen {
                before,
                after,
                unless_shown,
                surprise,
            } => (before.as_deref(), after.as_deref(), unless_shown, surprise),
        };
        let Some(seen) = before.or(after) else {
            return Ok(());
        };
        let mut known = self.caught_up(db, seen, before.is_some())?;
        let found = known.token.clone();
        let what = match after {
            None => Some(What::Deleted),
            Some(_) if before.is_none() => Some(What::Created),
            Some(after) => changed(known.take_whole(after.clone(), self.ended_at), &known.token),
        };
        match after {
            Some(_) => save(db, &known)?,
            None => remove(db, &seen.id)?,
        }
        let mut event = match what {
            Some(what) => self.event(what, &known.token, surprise.as_ref()),
            None if unless_shown.is_some() => {
                self.event(What::Sent, &known.token, unless_shown.as_ref())
            }
            None => return Ok(()),
        };
        if surprise.is_some() {
            event.origin = Origin::Unsure;
        }
        self.settle_undone(db, &found, after.and(Some(&known.token)))?;
        add(db, &event)
    }

    /// What is known of the token, once all that happened before the write is recorded.
    fn caught_up(&self, db: &Connection, seen: &Token, existed: bool) -> Result<Known> {
        let (watch, earlier) = (watch(db)?, find(db, &seen.id)?);
        let mut known =
            (earlier.clone()).unwrap_or_else(|| Known::listed(None, seen.clone(), self.began_at));
        let before = known.take_whole(seen.clone(), self.ended_at);
        let (what, from) = match &earlier {
            _ if !existed => return Ok(known),
            None => (Some(What::Created), watch.last_whole_look()),
            // A description, say, may have changed at any time since the details were last read.
            Some(earlier) => {
                let shows_in_list = before.description == known.token.description
                    && (before.permissions == known.token.permissions
                        || earlier.has_true_summary());
                let from = match shows_in_list {
                    true => watch.last_sight_of(earlier),
                    false => earlier.details_at,
                };
                (changed(before, &known.token), from)
            }
        };
        if let (Some(what), Some(from)) = (what, from) {
            add_seen(
                db,
                Event::elsewhere(what, &known.token, from, self.ended_at),
            )?;
        }
        Ok(known)
    }

    /// What was undone elsewhere still stands out, since nobody here has dealt with it.
    fn settle_undone(&self, db: &Connection, before: &Token, after: Option<&Token>) -> Result<()> {
        for (number, event) in standing_out(db, Some(&before.id))? {
            if event.is_undone_in(after) && !event.is_undone_in(Some(before)) {
                let settlement = Settlement {
                    is_undone: true,
                    at: self.ended_at,
                    account: self.account.clone(),
                };
                settle(db, number, event, settlement)?;
            }
        }
        Ok(())
    }
}

fn add_doubt(
    db: &Connection,
    began_at: Time,
    id: Option<&TokenId>,
    name: Option<&str>,
    sent_at: Time,
) -> Result<()> {
    let name = name.map(|name| without_credentials(name.trim()));
    let row = params![Micros(began_at), id.map(|id| &id.0), name, Micros(sent_at)];
    db.prepare_cached("INSERT INTO doubts VALUES (?, ?, ?, ?)")?
        .execute(row)?;
    Ok(())
}

/// Adds an event that was seen on the server. It was made elsewhere, unless it may be a write from
/// here that got no verdict.
pub(crate) fn add_seen(db: &Connection, mut event: Event) -> Result<()> {
    let mut select = db.prepare_cached(
        "SELECT EXISTS (SELECT 1 FROM doubts WHERE (token_id = ? OR token_name = ?) AND sent_at >= ?)",
    )?;
    let (token, from) = (&event.token, event.from.unwrap_or(event.until));
    let name = matches!(event.what, What::Created).then(|| token.name.trim());
    let is_in_doubt: bool = select.query_row(
        params![token.id.0, name, Micros(from - IN_DOUBT_FOR)],
        |row| row.get(0),
    )?;
    if is_in_doubt && !matches!(event.what, What::Woke { .. }) {
        event.origin = Origin::Unsure;
        event.note =
            Some("A change from this computer got no verdict at about this time.".to_owned());
    }
    add(db, &event)
}
