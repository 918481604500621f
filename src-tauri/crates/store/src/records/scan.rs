//! Finds a page by reading every row: for tokens, and for whatever does not fit in an index.

use std::cmp::Ordering;

use super::Rows;
use super::key::{self, Key};
use super::plan::{Found, Plan, sorted_window};
use super::row::Row;
use crate::Result;

/// Matches past the page are let go in batches of at least this many.
const SURPLUS: usize = 1024;

struct Match {
    keys: Vec<Key>,
    id: i64,
    rowid: i64,
}

pub(super) fn find(rows: &impl Rows, plan: &Plan<'_>) -> Result<Found> {
    let mut found = Found {
        filters: vec![Default::default(); plan.filters.len()],
        sort: vec![Default::default(); plan.sort.len()],
        ..Found::default()
    };
    let order = |a: &Match, b: &Match| compare(plan, a, b);
    let needed = plan.window.end;
    let mut matches = Vec::new();
    rows.scan(super::ALL_ROWS, &mut |stored| {
        let row = Row::parse(stored.json)?;
        let key_of = |field| {
            let mut key = Key::new();
            row.write_key(field, &mut key);
            key
        };
        let mut passes = true;
        for ((field, wanted), (kinds, seen)) in plan.filters.iter().zip(&mut found.filters) {
            let key = key_of(field);
            kinds.add(&key);
            if wanted.contains(&key) {
                seen.insert(key);
            } else {
                passes = false;
            }
        }
        let keys: Vec<Key> = plan.sort.iter().map(|sort| key_of(&sort.field)).collect();
        (found.sort.iter_mut().zip(&keys)).for_each(|(kinds, key)| kinds.add(key));
        if passes {
            found.total += 1;
            let (id, rowid) = (stored.id, stored.rowid);
            matches.push(Match { keys, id, rowid });
        }
        if matches.len() > needed.saturating_add(SURPLUS.max(needed / 4)) {
            matches.select_nth_unstable_by(needed, order);
            matches.truncate(needed);
        }
        Ok(())
    })?;
    let page = sorted_window(&mut matches, plan.window.clone(), order);
    found.page = page.iter().map(|of| (of.rowid, None)).collect();
    Ok(found)
}

fn compare(plan: &Plan<'_>, a: &Match, b: &Match) -> Ordering {
    let time = a.keys.get(plan.tie.key).map_or(&[][..], Vec::as_slice);
    (plan.sort.iter().zip(a.keys.iter().zip(&b.keys)))
        .map(|(sort, (a, b))| key::compare(a, b, sort.is_descending))
        .find(|order| order.is_ne())
        .unwrap_or_else(|| plan.tie.compare(time, (a.id, a.rowid), (b.id, b.rowid)))
}
