//! What each token has asked for, and the least that would allow it.

use std::collections::BTreeMap;

use rusqlite::{Connection, params};
use tgm_model::local::{Evidence, Need, Suggestion};
use tgm_model::time::Time;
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
    /// `None` on a route whose permission is unknown.
    need: Option<(Resource, Action)>,
    is_permitted: bool,
    count: u64,
    first_at: Time,
    last_at: Time,
}

impl Reader<'_> {
    pub fn suggestion(&self, token_id: i64) -> Result<(Suggestion, Evidence)> {
        self.token(token_id)?;
        let totals = self.usage_totals(token_id)?;
        // In the order of the resources and actions.
        let needs = |is_permitted| -> Vec<Need> {
            let mut counts = BTreeMap::<_, u64>::new();
            let chosen = totals.iter().filter(|of| of.is_permitted == is_permitted);
            for (need, count) in chosen.filter_map(|total| Some((total.need?, total.count))) {
                *counts.entry(need).or_default() += count;
            }
            let need = |((resource, action), count): ((Resource, Action), u64)| Need {
                resource_name: resource.singular().to_owned(),
                action,
                count,
            };
            counts.into_iter().map(need).collect()
        };
        let evidence = Evidence {
            used: needs(true),
            denied: needs(false),
            request_count: totals.iter().map(|total| total.count).sum(),
            first_request_at: totals.iter().map(|total| total.first_at).min(),
            last_request_at: totals.iter().map(|total| total.last_at).max(),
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

    /// A call to a route whose permission was unknown counts for the one that it has now.
    fn usage_totals(&self, token_id: i64) -> Result<Vec<Total>> {
        let mut statement = self.db.prepare_cached(
            "SELECT resource, action, count, permitted, first_at, last_at
             FROM usage WHERE token_id = ?",
        )?;
        let totals = statement.query_map([token_id], |row| {
            let (resource, Name(action), count, is_permitted, Seconds(first_at), Seconds(last_at)) =
                row.try_into()?;
            Ok(Total {
                need: Resource::parse(String::as_str(&resource)).zip(Some(action)),
                is_permitted,
                count: i64::unsigned_abs(count),
                first_at,
                last_at,
            })
        })?;
        let mut totals = totals.collect::<Result<Vec<_>, _>>()?;
        totals.extend(
            self.unknown_calls(token_id)?
                .into_iter()
                .map(|calls| Total {
                    need: (calls.need)
                        .and_then(|of| Some((Resource::parse(&of.resource)?, of.action))),
                    is_permitted: calls.is_permitted,
                    count: calls.route.count,
                    first_at: calls.first_at,
                    last_at: calls.route.last_at,
                }),
        );
        Ok(totals)
    }
}
