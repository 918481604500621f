//! `connections.json`, which holds no secret.

use std::collections::HashSet;
use std::path::Path;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};
use tgm_model::{Failure, redact};

use super::ConnectionSettings;
use crate::json_file::JsonFile;

const VERSION: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Record {
    pub id: String,
    pub settings: ConnectionSettings,
    /// A random label for the current sign-in. Without it the keyring's copy is never used, so
    /// signing out holds even when the keyring is locked.
    pub sign_in: Option<String>,
}

#[derive(Default, Serialize, Deserialize)]
struct Contents {
    #[serde(deserialize_with = "distinct")]
    connections: Option<Vec<Record>>,
}

/// Refuses repeated ids, which would send a change to the wrong server.
fn distinct<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Vec<Record>>, D::Error> {
    let records = Vec::<Record>::deserialize(deserializer)?;
    let mut ids = HashSet::new();
    match records.iter().all(|record| ids.insert(&record.id)) {
        true => Ok(Some(records)),
        false => Err(D::Error::custom("two connections have one id")),
    }
}

pub struct ConnectionsFile(JsonFile);

impl ConnectionsFile {
    /// There are no records if the file is missing or cannot be used.
    pub fn open(folder: &Path) -> (Self, Option<Vec<Record>>) {
        let (file, Contents { connections }) =
            JsonFile::open(folder.join("connections.json"), VERSION);
        (Self(file), connections)
    }

    /// Why the file could not be used.
    pub fn notice(&self) -> Option<String> {
        self.0.notice().map(|notice| redact(&notice).into_owned())
    }

    pub fn save(&self, records: &[Record]) -> Result<(), Failure> {
        self.0.save(&Contents {
            connections: Some(records.to_vec()),
        })
    }
}
