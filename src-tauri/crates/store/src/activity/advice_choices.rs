//! What the admin decides about a token's advice: what to leave out, and when to count from.

use std::collections::BTreeMap;
use std::sync::Arc;

use rusqlite::params;
use tgm_model::local::{AdviceChoices, AdviceTick};
use tgm_model::{Action, Actions, Grants, Permission, Resource, time};

use crate::column::{Name, optional_time};
use crate::tenant::Durability;
use crate::{Reader, Result, Tenant};

impl Reader<'_> {
    pub fn advice_choices(&self, token_id: i64) -> Result<AdviceChoices> {
        self.token(token_id)?;
        let sql = "SELECT evidence_since FROM api_tokens WHERE id = ?";
        let since = self.db.query_row(sql, [token_id], |row| row.get(0))?;

        let sql = "SELECT resource, action FROM unticked WHERE token_id = ?";
        let mut statement = self.db.prepare_cached(sql)?;
        let mut unticked = BTreeMap::<String, Actions>::new();
        for row in statement.query_map([token_id], |row| row.try_into())? {
            let (resource, Name(action)): (String, Name<Action>) = row?;
            let actions = unticked.entry(resource).or_default();
            *actions = actions.with(action);
        }
        Ok(AdviceChoices {
            evidence_since: optional_time(since),
            unticked: (unticked.into_iter())
                .map(|(resource, actions)| Permission::new(resource, actions))
                .collect(),
        })
    }
}

impl Tenant {
    pub async fn tick_advice(
        self: &Arc<Self>,
        token_id: i64,
        tick: AdviceTick,
    ) -> Result<AdviceChoices> {
        self.write(Durability::Synced, move |batch| {
            let reader = batch.reader();
            reader.token(token_id)?;
            let named = Grants::from_permissions(&tick.permissions)?;
            let mut statement = batch.db.prepare_cached(match tick.is_ticked {
                true => "DELETE FROM unticked WHERE (token_id, resource, action) = (?, ?, ?)",
                false => "INSERT OR IGNORE INTO unticked VALUES (?, ?, ?)",
            })?;
            for resource in Resource::all() {
                for action in Action::ALL {
                    if named.allows(resource, action) {
                        statement.execute(params![token_id, resource.singular(), action.name()])?;
                    }
                }
            }
            reader.advice_choices(token_id)
        })
        .await
    }

    /// Forgets what the token has asked for so far. Its audit rows and the admin's ticks stay.
    pub async fn restart_evidence(self: &Arc<Self>, token_id: i64) -> Result<AdviceChoices> {
        // The writer stores queued audit rows before it runs this, so none is counted afterwards.
        self.write(Durability::Synced, move |batch| {
            let reader = batch.reader();
            reader.token(token_id)?;
            for table in ["usage", "reliances", "unknown_routes"] {
                let sql = format!("DELETE FROM {table} WHERE token_id = ?");
                batch.db.execute(&sql, [token_id])?;
            }
            let sql = "UPDATE api_tokens SET evidence_since = ? WHERE id = ?";
            batch.db.execute(sql, [time::now().timestamp(), token_id])?;
            reader.advice_choices(token_id)
        })
        .await
    }
}
