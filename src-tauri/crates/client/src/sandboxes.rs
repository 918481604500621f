//! The sandboxes that `X-Tenant-ID` can name.

use serde::Serialize;
use serde_json::Value;
use tgm_model::{Failure, without_credentials};

use crate::Client;
use crate::endpoint::scope_problem;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, specta::Type)]
#[non_exhaustive]
pub struct Sandbox {
    pub slug: String,
    /// Empty if the server gave none.
    pub name: String,
}

impl Client {
    /// One whose slug could not be sent is left out.
    pub async fn sandboxes(&self) -> Result<Vec<Sandbox>, Failure> {
        let reply = self.read(&["api", "sandboxes"], &[]).await?;
        let sandbox = |entry: &Value| {
            Some(Sandbox {
                slug: entry["slug"].as_str()?.to_owned(),
                name: without_credentials(entry["name"].as_str().unwrap_or_default()).into_owned(),
            })
        };
        let data = reply.data()?;
        let all = (data.as_array()).and_then(|entries| entries.iter().map(sandbox).collect());
        let mut all: Vec<Sandbox> = all.ok_or_else(|| reply.not_tgm())?;
        all.retain(|one| scope_problem("sandbox", &one.slug).is_none());
        Ok(all)
    }
}
