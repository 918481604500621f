//! Each token's calls to routes whose permission is unknown.

use std::collections::BTreeMap;

use rusqlite::{Connection, params};
use tgm_model::local::{RouteName, UnknownRoute};

use super::Entry;
use crate::column::Seconds;
use crate::{Reader, Result};

/// For each token. Paths with names in them would otherwise grow the list for ever.
const MOST_ROUTES: i64 = 200;

/// The count and the last time of each route in a batch.
#[derive(Default)]
pub(super) struct UnknownRoutes<'a>(BTreeMap<(i64, &'a RouteName), (i64, i64)>);

impl<'a> UnknownRoutes<'a> {
    pub fn add(&mut self, token_id: i64, entry: &'a Entry) {
        if let Some(route) = entry.call.unknown_route.as_deref() {
            let (count, last_at) = self.0.entry((token_id, route)).or_default();
            (*count, *last_at) = (*count + 1, entry.at);
        }
    }

    pub fn save(self, db: &Connection) -> Result<()> {
        for ((token_id, RouteName { method, path }), (count, last_at)) in self.0 {
            let mut add = db.prepare_cached(
                "INSERT INTO unknown_routes SELECT ?1, ?2, ?3, ?4, ?5
                 WHERE (SELECT count(*) FROM unknown_routes
                        WHERE token_id = ?1 AND (path, method) != (?2, ?3)) < ?6
                 ON CONFLICT DO UPDATE SET count = count + ?4, last_at = ?5",
            )?;
            add.execute(params![token_id, path, method, count, last_at, MOST_ROUTES])?;
        }
        Ok(())
    }
}

impl Reader<'_> {
    /// In the order of their paths.
    pub fn unknown_routes(&self, token_id: i64) -> Result<Vec<UnknownRoute>> {
        let mut statement = self.db.prepare_cached(
            "SELECT method, path, count, last_at FROM unknown_routes
             WHERE token_id = ? ORDER BY path, method",
        )?;
        let rows = statement.query_map([token_id], |row| {
            let (method, path, count, Seconds(last_at)) = row.try_into()?;
            Ok(UnknownRoute {
                method,
                path,
                count: i64::unsigned_abs(count),
                last_at,
            })
        })?;
        Ok(rows.collect::<Result<_, _>>()?)
    }
}
