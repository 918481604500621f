//! A tenant's own routes. Requests find them in memory.

use std::sync::Arc;

use parking_lot::RwLock;
use rusqlite::Connection;
use tgm_model::local::{DataCall, RoutePattern, Routes};

use crate::column::Json;
use crate::tenant::Durability;
use crate::{Reader, Result, Tenant};

pub(crate) struct RouteTable {
    patterns: RwLock<Vec<Arc<RoutePattern>>>,
    /// Held from a change's write until it is in memory, so that both end up with the same one.
    changing: tokio::sync::Mutex<()>,
}

impl RouteTable {
    pub fn load(db: &Connection) -> Result<Self> {
        Ok(Self {
            patterns: RwLock::new(patterns(read(db)?)),
            changing: tokio::sync::Mutex::default(),
        })
    }
}

fn patterns(routes: Routes) -> Vec<Arc<RoutePattern>> {
    routes.patterns().into_iter().map(Arc::new).collect()
}

pub(crate) fn read(db: &Connection) -> Result<Routes> {
    let mut statement = db.prepare("SELECT json FROM routes ORDER BY rowid")?;
    let rows = statement.query_map([], |row| Ok(row.get::<_, Json<_>>(0)?.0))?;
    let routes = rows.collect::<Result<_, _>>()?;
    Ok(Routes { routes })
}

impl Reader<'_> {
    pub fn routes(&self) -> Result<Routes> {
        read(self.db)
    }
}

impl Tenant {
    pub fn has_routes(&self) -> bool {
        !self.routes.patterns.read().is_empty()
    }

    /// The first in the order of [`Routes::patterns`].
    pub fn find_route(&self, call: &DataCall) -> Option<Arc<RoutePattern>> {
        let patterns = self.routes.patterns.read();
        patterns
            .iter()
            .find(|pattern| pattern.matches(call))
            .cloned()
    }

    pub async fn set_routes(self: &Arc<Self>, routes: Routes) -> Result<()> {
        routes.check()?;
        let tenant = self.clone();
        // A task of its own, so that a caller who leaves cannot part the file from the memory.
        tokio::spawn(async move {
            let _turn = tenant.routes.changing.lock().await;
            let written = tenant.write(Durability::Synced, move |batch| {
                batch.db.execute("DELETE FROM routes", [])?;
                for route in &routes.routes {
                    (batch.db).execute("INSERT INTO routes VALUES (?)", [Json(route)])?;
                }
                Ok(routes)
            });
            let patterns = patterns(written.await?);
            *tenant.routes.patterns.write() = patterns;
            Ok(())
        })
        .await?
    }
}
