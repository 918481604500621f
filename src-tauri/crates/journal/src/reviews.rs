//! Storing the open review's decisions, and the records of finished reviews.

use std::collections::HashMap;

use rusqlite::{Connection, OptionalExtension, params};
use serde::Serialize;
use tgm_model::time::Time;
use tgm_model::{Token, TokenId, without_credentials};

use crate::file::{Json, Micros};
use crate::{Attempt, Decision, Journal, Line, Record, Result};

#[derive(Debug)]
#[non_exhaustive]
pub struct OpenReview {
    pub started_at: Time,
    pub decisions: HashMap<TokenId, Decision>,
}

#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct PastReview {
    pub id: i64,
    pub finished_at: Time,
    pub reviewer: String,
}

/// The tokens as the last review left them.
#[derive(Debug)]
#[non_exhaustive]
pub struct Baseline {
    pub finished_at: Time,
    pub lines: HashMap<TokenId, Line>,
}

impl Journal {
    /// Does nothing if one is open.
    pub fn start_review(&mut self, at: Time) -> Result<()> {
        let sql = "INSERT INTO reviews (started_at) SELECT ?
                   WHERE NOT EXISTS (SELECT 1 FROM reviews WHERE finished_at IS NULL)";
        self.db.execute(sql, [Micros(at)])?;
        Ok(())
    }

    pub fn open_review(&self) -> Result<Option<OpenReview>> {
        let mut select = self
            .db
            .prepare("SELECT token_id, decision FROM decisions")?;
        let rows = select.query_map([], |row| {
            Ok((TokenId(row.get(0)?), row.get::<_, Json<_>>(1)?.0))
        })?;
        let decisions = rows.collect::<rusqlite::Result<_>>()?;
        Ok(started_at(&self.db)?.map(|started_at| OpenReview {
            started_at,
            decisions,
        }))
    }

    pub fn decision(&self, id: &TokenId) -> Result<Option<Decision>> {
        let sql = "SELECT decision FROM decisions WHERE token_id = ?";
        let found = (self.db).query_row(sql, [&id.0], |row| row.get(0).map(|Json(one)| one));
        Ok(found.optional()?)
    }

    /// Replaces any earlier decision on the token, or with `None` takes it back. False if no review
    /// is open.
    pub fn decide(&mut self, id: &TokenId, decision: Option<&Decision>) -> Result<bool> {
        self.write(|db| {
            db.execute("DELETE FROM decisions WHERE token_id = ?", [&id.0])?;
            let is_open = started_at(db)?.is_some();
            if let Some(decision) = decision.filter(|_| is_open) {
                db.execute(
                    "INSERT INTO decisions VALUES (?, ?)",
                    params![id.0, Json(decision)],
                )?;
            }
            Ok(is_open)
        })
    }

    pub fn note_attempts(&mut self, attempts: &[(TokenId, Attempt)]) -> Result<()> {
        self.write(|db| {
            for (id, attempt) in attempts {
                let attempt = Attempt {
                    fate: attempt.fate,
                    remark: without_credentials(&attempt.remark).into_owned(),
                    after: attempt.after.clone().map(Token::without_secrets),
                };
                let sql = "UPDATE decisions SET decision = json_set(decision, '$.attempt', json(?))
                           WHERE token_id = ?";
                db.execute(sql, params![Json(attempt), id.0])?;
            }
            Ok(())
        })
    }

    pub fn discard_review(&mut self) -> Result<()> {
        let sql = "DELETE FROM decisions; DELETE FROM reviews WHERE finished_at IS NULL";
        self.write(|db| Ok(db.execute_batch(sql)?))
    }

    /// Gives the review's id, or `None` if none is open.
    pub fn finish_review(&mut self, record: &Record) -> Result<Option<i64>> {
        self.write(|db| {
            db.execute("DELETE FROM decisions", [])?;
            let finished = db.query_row(
                "UPDATE reviews SET finished_at = ?, reviewer = ?, record = ?,
                    last_event = (SELECT max(id) FROM events)
                 WHERE finished_at IS NULL RETURNING id",
                params![Micros(record.finished_at), record.reviewer, Json(record)],
                |row| row.get(0),
            );
            Ok(finished.optional()?)
        })
    }

    /// The newest first.
    pub fn past_reviews(&self) -> Result<Vec<PastReview>> {
        let mut select = self.db.prepare(
            "SELECT id, finished_at, reviewer FROM reviews WHERE finished_at ORDER BY id DESC",
        )?;
        let rows = select.query_map([], |row| {
            Ok(PastReview {
                id: row.get(0)?,
                finished_at: row.get::<_, Micros>(1)?.0,
                reviewer: row.get(2)?,
            })
        })?;
        Ok(rows.collect::<rusqlite::Result<_>>()?)
    }

    pub fn review_record(&self, id: i64) -> Result<Option<Record>> {
        let sql = "SELECT record FROM reviews WHERE id = ? AND finished_at";
        let found = self
            .db
            .query_row(sql, [id], |row| row.get(0).map(|Json(record)| record));
        Ok(found.optional()?)
    }

    /// `None` before the first review is finished.
    pub fn baseline(&self) -> Result<Option<Baseline>> {
        let last = self.past_reviews()?.into_iter().next();
        let record = last.map(|last| self.review_record(last.id)).transpose()?;
        Ok(record.flatten().map(|record| {
            let lines = record.lines.into_iter().filter(|line| line.after.is_some());
            Baseline {
                finished_at: record.finished_at,
                lines: lines.map(|line| (line.token().id.clone(), line)).collect(),
            }
        }))
    }
}

fn started_at(db: &Connection) -> Result<Option<Time>> {
    let sql = "SELECT started_at FROM reviews WHERE finished_at IS NULL";
    let found = db.query_row(sql, [], |row| row.get(0).map(|Micros(time)| time));
    Ok(found.optional()?)
}
