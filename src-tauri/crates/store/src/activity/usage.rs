//! What each token has asked for, and the least that would allow it.

use std::collections::BTreeMap;

use rusqlite::{Connection, params};
use tgm_model::local::{Evidence, Need, Suggestion};
use tgm_model::{Action, Actions, Permission, Resource};

use super::RequiredPermission;
use crate::column::{Name, Seconds};
use crate::{Reader, Result};

/// The count, first time and last time of each need in a batch.
#[derive(Default)]
pub(super) struct Usages(BTreeMap<(i64, RequiredPermission), (i64, i64, i64)>);

impl Usages {
    pub fn add(&mut self, token_id: i64, need: Option<RequiredPermission>, at: i64) {
        if let Some(need) = need.filter(|need| need.is_permitted.is_some()) {
            let (count, _, last_at) = self.0.entry((token_id, need)).or_insert((0, at, at));
            *count += 1;
            *last_at = at;
        }
    }

    pub fn save(self, db: &Connection) -> Result<()> {
        let mut add = db.prepare_cached(
            "INSERT INTO usage VALUES (?, ?, ?, ?, ?, ?, ?)
             ON CONFLICT DO UPDATE SET count = count + excluded.count, last_at = excluded.last_at",
        )?;
        for ((token_id, need), (count, first_at, last_at)) in self.0 {
            add.execute(params![
                token_id,
                need.resource.singular(),
                need.action.name(),
                need.is_permitted,
                count,
                first_at,
                last_at,
            ])?;
        }
        Ok(())
    }
}

struct Total {
    need: Need,
    is_permitted: bool,
    first_at: Seconds,
    last_at: Seconds,
}

impl Reader<'_> {
    pub fn suggestion(&self, token_id: i64) -> Result<(Suggestion, Evidence)> {
        self.token(token_id)?;
        let totals = self.usage_totals(token_id)?;
        let needs = |is_permitted| -> Vec<Need> {
            let chosen = totals.iter().filter(|of| of.is_permitted == is_permitted);
            chosen.map(|total| total.need.clone()).collect()
        };
        let evidence = Evidence {
            used: needs(true),
            denied: needs(false),
            request_count: totals.iter().map(|total| total.need.count).sum(),
            first_request_at: totals.iter().map(|total| total.first_at.0).min(),
            last_request_at: totals.iter().map(|total| total.last_at.0).max(),
        };
        let permissions = (evidence.used)
            .chunk_by(|one, next| one.resource_name == next.resource_name)
            .map(|needs| {
                let actions: Actions = needs.iter().map(|need| need.action).collect();
                Permission::new(&needs[0].resource_name, actions)
            })
            .collect();
        let suggestion = Suggestion {
            is_full_access: false,
            permissions,
        };
        Ok((suggestion, evidence))
    }

    /// In the order of the resources and actions.
    fn usage_totals(&self, token_id: i64) -> Result<Vec<Total>> {
        let mut statement = self.db.prepare_cached(
            "SELECT resource, action, count, permitted, first_at, last_at
             FROM usage WHERE token_id = ?",
        )?;
        let totals = statement.query_map([token_id], |row| {
            Ok(Total {
                need: Need {
                    resource_name: row.get(0)?,
                    action: row.get::<_, Name<Action>>(1)?.0,
                    count: row.get::<_, i64>(2)?.unsigned_abs(),
                },
                is_permitted: row.get(3)?,
                first_at: row.get(4)?,
                last_at: row.get(5)?,
            })
        })?;
        let mut totals = totals.collect::<Result<Vec<_>, _>>()?;
        totals
            .sort_by_key(|Total { need, .. }| (Resource::parse(&need.resource_name), need.action));
        Ok(totals)
    }
}
