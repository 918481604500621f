//! Remote servers: their settings on disk, and their JWTs in the system keyring.

mod credentials;
mod file;
mod session;
mod settings;
#[cfg(test)]
pub(crate) mod tests;
mod vault;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use parking_lot::Mutex;
use serde::Serialize;
use tgm_client::{Client, Endpoint};
use tgm_model::{Failure, FailureKind};

use crate::blocking;
use crate::journals::Journals;
use credentials::Credentials;
use file::{ConnectionsFile, Record};
pub use session::{Reach, Session, SessionState};
pub use settings::{ConnectionSettings, Stage};
use vault::{Keyring, SystemKeyring, Vault};

#[derive(Clone, Debug, PartialEq, Serialize, specta::Type)]
pub struct Connection {
    /// Changes when the connection is pointed at another server, client or sandbox, so that cached
    /// data and late replies from the old one are never shown for the new one.
    pub id: String,
    pub settings: ConnectionSettings,
}

impl From<Record> for Connection {
    fn from(Record { id, settings, .. }: Record) -> Self {
        Self { id, settings }
    }
}

pub struct Connections {
    /// Locked during each change to the file, so that changes run one at a time.
    folder: tokio::sync::Mutex<PathBuf>,
    records: Mutex<Vec<Record>>,
    credentials: Credentials,
    /// Signed-out clients, kept because loading the trust store is slow.
    clients: Mutex<HashMap<String, (Endpoint, Client)>>,
    notices: Mutex<Vec<String>>,
    journals: Journals,
}

impl Connections {
    /// Never fails: a file that cannot be used is reported in [`Connections::notices`].
    pub fn open(folder: &Path) -> Self {
        Self::with_keyring(folder, SystemKeyring)
    }

    fn with_keyring(folder: &Path, keyring: impl Keyring) -> Self {
        let (file, records) = ConnectionsFile::open(folder);
        Self {
            folder: folder.to_owned().into(),
            records: Mutex::new(records.unwrap_or_default()),
            credentials: Credentials::start(Vault::new(keyring, folder)),
            clients: Mutex::default(),
            notices: Mutex::new(file.notice().into_iter().collect()),
            journals: Journals::in_folder(folder),
        }
    }

    pub(crate) fn journals(&self) -> Journals {
        self.journals.clone()
    }

    pub fn list(&self) -> Vec<Connection> {
        let records = self.records.lock().clone();
        records.into_iter().map(Connection::from).collect()
    }

    /// What went wrong with the file or the keyring in this run.
    pub fn notices(&self) -> Vec<String> {
        self.notices.lock().clone()
    }

    /// Adds a connection, or edits the one with this id.
    pub async fn save(
        &self,
        id: Option<&str>,
        settings: ConnectionSettings,
    ) -> Result<Connection, Failure> {
        let settings = blocking(move || settings.checked()).await?;
        let (saved, replaced) = self.change(|records| put(records, id, settings)).await?;
        self.clients.lock().remove(&saved.id);
        if let Some(replaced) = replaced {
            self.journals
                .follow_connection(&replaced.id, &saved.id)
                .await;
            self.forget(&replaced).await;
        }
        Ok(saved.into())
    }

    /// Its history and reviews go with it.
    pub async fn remove(&self, id: &str) -> Result<(), Failure> {
        let removed = self
            .change(|records| Ok(records.remove(position(records, id)?)))
            .await?;
        self.journals.remove_connection(id).await;
        self.forget(&removed).await;
        Ok(())
    }

    pub(crate) fn ca_file(&self, id: &str) -> Result<Option<String>, Failure> {
        let file = self.record(id)?.settings.ca_file;
        Ok(Some(file).filter(|file| !file.is_empty()))
    }

    pub(crate) fn stage(&self, id: &str) -> Result<Stage, Failure> {
        Ok(self.record(id)?.settings.environment)
    }

    pub(crate) fn settings(&self, id: &str) -> Result<ConnectionSettings, Failure> {
        Ok(self.record(id)?.settings)
    }

    /// Whether nobody has signed in, or they signed out. A sign-in that has only expired, or that
    /// no keyring kept, does not count.
    pub(crate) fn is_left(&self, id: &str) -> Result<bool, Failure> {
        Ok(self.record(id)?.sign_in.is_none())
    }

    fn record(&self, id: &str) -> Result<Record, Failure> {
        let records = self.records.lock();
        Ok(records[position(&records, id)?].clone())
    }

    /// Re-reads the file first, so that a hand edit or a damaged file is not overwritten.
    async fn change<T>(
        &self,
        edit: impl FnOnce(&mut Vec<Record>) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let turn = self.folder.lock().await;
        let folder = turn.clone();
        let (file, found) = blocking(move || Ok(ConnectionsFile::open(&folder))).await?;
        if let Some(notice) = file.notice() {
            self.report(notice);
        }
        let mut records = found.unwrap_or_else(|| self.records.lock().clone());
        let outcome = edit(&mut records)?;
        let records = blocking(move || file.save(&records).map(|()| records)).await?;
        *self.records.lock() = records;
        Ok(outcome)
    }

    fn report(&self, notice: String) {
        let mut notices = self.notices.lock();
        if !notices.contains(&notice) {
            notices.push(notice);
        }
    }

    async fn forget(&self, record: &Record) {
        self.clients.lock().remove(&record.id);
        if record.sign_in.is_none() {
            return;
        }
        if let Err(problem) = self.credentials.forget(&record.id).await {
            self.report(format!(
                "{problem} The JWT for {} will not be used again, but may still be there, under “tgm-tokens”.",
                record.settings.name
            ));
        }
    }
}

/// The record as saved, and the one that it replaces if that was for another server.
fn put(
    records: &mut Vec<Record>,
    id: Option<&str>,
    settings: ConnectionSettings,
) -> Result<(Record, Option<Record>), Failure> {
    let is_twin = |other: &Record| {
        Some(other.id.as_str()) != id
            && other.settings.environment == settings.environment
            && other.settings.name.to_lowercase() == settings.name.to_lowercase()
    };
    if records.iter().any(is_twin) {
        return Err(Failure::invalid(
            "name",
            "Another connection has this name and environment",
        ));
    }
    let fresh = Record {
        id: random_id(),
        settings,
        sign_in: None,
    };
    let Some(id) = id else {
        records.push(fresh.clone());
        return Ok((fresh, None));
    };
    let at = position(records, id)?;
    let record = &mut records[at];
    if record.settings.server() == fresh.settings.server() {
        record.settings = fresh.settings;
        Ok((record.clone(), None))
    } else {
        Ok((fresh.clone(), Some(std::mem::replace(record, fresh))))
    }
}

fn position(records: &[Record], id: &str) -> Result<usize, Failure> {
    records.iter().position(|one| one.id == id).ok_or_else(|| {
        Failure::new(
            FailureKind::NotFound,
            "This connection has been removed, or now leads to another server.",
        )
    })
}

fn random_id() -> String {
    format!("{:016x}", rand::random::<u64>())
}
