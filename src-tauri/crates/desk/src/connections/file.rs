//! `connections.json`, which holds no secret.

use std::collections::HashSet;
use std::path::Path;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use super::{ConnectionSettings, NetworkRecord};
use crate::json_file::{Content, JsonFile};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Record {
    pub id: String,
    pub settings: ConnectionSettings,
    #[serde(default, skip_serializing_if = "NetworkRecord::is_default")]
    pub network: NetworkRecord,
    /// A random label for the current sign-in. Without it the keyring's copy is never used, so
    /// signing out holds even when the keyring is locked.
    pub sign_in: Option<String>,
}

impl Record {
    /// A JWT and a history are kept for one of these.
    pub fn server(&self) -> Option<String> {
        self.network.settings.server(&self.settings)
    }
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Records {
    #[serde(deserialize_with = "distinct")]
    pub connections: Vec<Record>,
}

impl Content for Records {
    const VERSION: u32 = 2;

    /// Version 2 added `network`. Until a connection has one, older releases can read the file.
    fn version(&self) -> u32 {
        let has_network = self.connections.iter().any(|one| !one.network.is_default());
        if has_network { 2 } else { 1 }
    }
}

/// Refuses repeated ids, which would send a change to the wrong server.
fn distinct<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Record>, D::Error> {
    let records = Vec::<Record>::deserialize(deserializer)?;
    let mut ids = HashSet::new();
    match records.iter().all(|record| ids.insert(&record.id)) {
        true => Ok(records),
        false => Err(D::Error::custom("two connections have one id")),
    }
}

pub fn open(folder: &Path) -> JsonFile<Records> {
    JsonFile::open(folder.join("connections.json"))
}
