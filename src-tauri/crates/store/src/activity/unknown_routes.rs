//! Each token's calls to routes whose permission was unknown.

use std::collections::BTreeMap;

use rusqlite::{Connection, params};
use tgm_model::ErrorCode;
use tgm_model::local::{DataCall, RouteName, RouteNeed, UnknownRoute};
use tgm_model::time::Time;

use super::Entry;
use crate::column::Seconds;
use crate::{Reader, Result};

/// For each token. Paths with names in them would otherwise grow the list for ever.
const MOST_ROUTES: i64 = 200;

/// The count, first time and last time of each route and verdict in a batch.
#[derive(Default)]
pub(super) struct UnknownRoutes<'a>(BTreeMap<(i64, &'a RouteName, bool), (i64, i64, i64)>);

pub(super) struct UnknownCalls {
    pub route: UnknownRoute,
    pub is_permitted: bool,
    pub first_at: Time,
    /// The permission that the route has been given since.
    pub need: Option<RouteNeed>,
}

impl<'a> UnknownRoutes<'a> {
    pub fn add(&mut self, token_id: i64, Entry { call, at, .. }: &'a Entry) {
        if let Some(route) = call.unknown_route.as_deref() {
            let is_refused = matches!(call.error, Some((ErrorCode::InsufficientPermissions, _)));
            let key = (token_id, route, !is_refused);
            let (count, _, last_at) = self.0.entry(key).or_insert((0, *at, *at));
            (*count, *last_at) = (*count + 1, *at);
        }
    }

    pub fn save(self, db: &Connection) -> Result<()> {
        for ((token_id, route, is_permitted), (count, first_at, last_at)) in self.0 {
            let mut add = db.prepare_cached(
                "INSERT INTO unknown_routes SELECT ?1, ?2, ?3, ?4, ?5, ?6, ?7
                 WHERE (SELECT count(*) FROM unknown_routes
                        WHERE token_id = ?1 AND (path, method, permitted) != (?2, ?3, ?4)) < ?8
                 ON CONFLICT DO UPDATE SET count = count + ?5, last_at = ?7",
            )?;
            add.execute(params![
                token_id,
                route.path,
                route.method,
                is_permitted,
                count,
                first_at,
                last_at,
                MOST_ROUTES
            ])?;
        }
        Ok(())
    }
}

impl Reader<'_> {
    /// Those whose permission is still unknown, in the order of their paths.
    pub fn unknown_routes(&self, token_id: i64) -> Result<Vec<UnknownRoute>> {
        let calls = self.unknown_calls(token_id)?.into_iter();
        let mut routes: Vec<_> = calls
            .filter(|of| of.need.is_none())
            .map(|of| of.route)
            .collect();
        routes.dedup_by(|next, kept| {
            let is_same = (&next.path, &next.method) == (&kept.path, &kept.method);
            if is_same {
                kept.count += next.count;
                kept.last_at = kept.last_at.max(next.last_at);
            }
            is_same
        });
        Ok(routes)
    }

    pub(super) fn unknown_calls(&self, token_id: i64) -> Result<Vec<UnknownCalls>> {
        let patterns = self.routes()?.patterns();
        let need_now = |route: &UnknownRoute| {
            let call = DataCall::new(&route.method, &route.path).ok()?;
            let pattern = patterns.iter().find(|pattern| pattern.matches(&call))?;
            pattern.route.needs.clone()
        };
        let mut statement = self.db.prepare_cached(
            "SELECT method, path, permitted, count, first_at, last_at FROM unknown_routes
             WHERE token_id = ? ORDER BY path, method",
        )?;
        let rows = statement.query_map([token_id], |row| {
            let (method, path, is_permitted, count, Seconds(first_at), Seconds(last_at)) =
                row.try_into()?;
            let route = UnknownRoute {
                method,
                path,
                count: i64::unsigned_abs(count),
                last_at,
            };
            Ok(UnknownCalls {
                need: need_now(&route),
                route,
                is_permitted,
                first_at,
            })
        })?;
        Ok(rows.collect::<Result<_, _>>()?)
    }
}
