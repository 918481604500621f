//! Counts of rows by time, so that totals and charts never scan the rows themselves.

use std::collections::BTreeMap;

use rusqlite::Connection;
use tgm_model::local::{Bucket, Histogram, HistogramQuery, MAX_BUCKETS, Outcome};
use tgm_model::time::Time;

use super::{Class, outcome};
use crate::{Reader, Result};

/// In seconds, each a multiple of the one before.
const SPANS: [i64; 3] = [1, 60, 3600];
const WHOLE_TENANT: i64 = 0;
const DEFAULT_BUCKETS: u32 = 48;
const DAY: i64 = 86_400;
/// Bucket widths that read well on an axis. Whole days follow.
const WIDTHS: [i64; 17] = [
    1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200,
];

/// Changes to the counts, gathered so that each is written once a batch.
#[derive(Default)]
pub(super) struct Tallies(BTreeMap<(Option<i64>, i64, Class), i64>);

impl Tallies {
    pub fn add(&mut self, token_id: Option<i64>, at: i64, class: Class, count: i64) {
        *self.0.entry((token_id, at, class)).or_default() += count;
    }

    pub fn save(self, db: &Connection) -> Result<()> {
        let mut changes = BTreeMap::<_, i64>::new();
        for ((token_id, at, class), count) in self.0 {
            for scope in token_id.into_iter().chain([WHOLE_TENANT]) {
                for span in SPANS {
                    let key = (scope, span, floor(at, span), class);
                    *changes.entry(key).or_default() += count;
                }
            }
        }
        let mut add = db.prepare_cached(
            "INSERT INTO tallies VALUES (?, ?, ?, ?, ?)
             ON CONFLICT DO UPDATE SET count = count + excluded.count",
        )?;
        let mut remove_if_empty = db.prepare_cached(
            "DELETE FROM tallies WHERE (scope, span, start, class) = (?, ?, ?, ?) AND count = 0",
        )?;
        for (key @ (scope, span, start, class), count) in changes {
            if count != 0 {
                add.execute((scope, span, start, class, count))?;
            }
            if count < 0 {
                remove_if_empty.execute(key)?;
            }
        }
        Ok(())
    }
}

fn floor(seconds: i64, span: i64) -> i64 {
    seconds - seconds.rem_euclid(span)
}

fn scope(token_id: Option<u64>) -> i64 {
    token_id.map_or(WHOLE_TENANT, |id| i64::try_from(id).unwrap_or(i64::MAX))
}

/// Visits the start, class and count of each tally of one span from `from` up to `until`.
fn each(
    db: &Connection,
    (scope, span): (i64, i64),
    (from, until): (i64, i64),
    mut visit: impl FnMut(i64, Class, i64),
) -> Result<()> {
    let mut statement = db.prepare_cached(
        "SELECT start, class, count FROM tallies
         WHERE scope = ? AND span = ? AND start >= ? AND start < ?",
    )?;
    let mut rows = statement.query([scope, span, from, until])?;
    while let Some(row) = rows.next()? {
        visit(row.get(0)?, row.get(1)?, row.get(2)?);
    }
    Ok(())
}

/// The count of each class that has rows: the seconds up to the next minute, the minutes up to the
/// next hour, and then the hours.
pub(super) fn totals(
    db: &Connection,
    token_id: Option<u64>,
    since: i64,
) -> Result<BTreeMap<Class, i64>> {
    let (mut totals, mut from) = (BTreeMap::new(), since);
    for (level, span) in SPANS.into_iter().enumerate() {
        let wider = SPANS.get(level + 1);
        let until = wider.map_or(i64::MAX, |wider| floor(from + wider - 1, *wider));
        each(db, (scope(token_id), span), (from, until), |_, class, n| {
            *totals.entry(class).or_default() += n;
        })?;
        from = until;
    }
    Ok(totals)
}

impl Reader<'_> {
    pub fn histogram(&self, query: &HistogramQuery, now: Time) -> Result<Histogram> {
        let (scope, now) = (scope(query.token_id), now.timestamp());
        let since = match query.since {
            Some(since) => since.timestamp(),
            None => self.db.query_row(
                "SELECT coalesce(min(start), ?) FROM tallies
                 WHERE scope = ? AND span = 1 AND class != 0",
                [now, scope],
                |row| row.get(0),
            )?,
        };
        let since = since.min(now).max(0);
        let wanted = (query.buckets.unwrap_or(DEFAULT_BUCKETS)).clamp(1, MAX_BUCKETS);
        let width = (WIDTHS.into_iter().chain((1..).map(|days| days * DAY)))
            .find(|width| now / width - since / width < i64::from(wanted))
            .unwrap_or(DAY);
        let span = (SPANS.into_iter().rfind(|span| width % span == 0)).unwrap_or(1);

        let (first, end) = (floor(since, width), floor(now, width) + width);
        let mut buckets: Vec<Bucket> = (0..(end - first) / width)
            .map(|position| Bucket {
                start: Time::from_timestamp(first + position * width, 0).unwrap_or_default(),
                allowed: 0,
                refused: 0,
                failed: 0,
            })
            .collect();
        each(self.db, (scope, span), (first, end), |start, class, n| {
            let bucket = &mut buckets[((start - first) / width) as usize];
            match outcome(class) {
                Some(Outcome::Allowed) => bucket.allowed += n as u32,
                Some(Outcome::Refused) => bucket.refused += n as u32,
                Some(Outcome::Failed) => bucket.failed += n as u32,
                None => {}
            }
        })?;
        Ok(Histogram {
            bucket_seconds: width.unsigned_abs(),
            buckets,
        })
    }
}
