//! Remote servers: their settings on disk, and their JWTs and passwords in the system keyring.

mod credentials;
mod file;
mod network;
mod session;
mod settings;
#[cfg(test)]
pub(crate) mod tests;
mod trial;
mod upstream;
mod vault;

use std::path::Path;

use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use tgm_model::{Failure, FailureKind};

use crate::blocking;
use crate::journals::Journals;
use crate::json_file::JsonFile;
use credentials::Credentials;
use file::{Record, Records};
use network::NetworkRecord;
pub use network::{NetworkEdit, NetworkSettings, ProxyKind, SavedNetwork, WithoutKeyring};
pub use session::{Session, SessionState};
pub(crate) use session::{build_client, expired_at};
pub use settings::{ConnectionSettings, Stage};
pub use trial::{ConnectionTest, Reach};
use vault::{Keyring, SystemKeyring, Vault};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, specta::Type)]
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
    file: JsonFile<Records>,
    credentials: Credentials,
    notices: Mutex<Vec<String>>,
    journals: Journals,
}

impl Connections {
    /// Never fails: a file that cannot be used is reported in [`Connections::notices`].
    pub fn open(folder: &Path) -> Self {
        Self::with_keyring(folder, SystemKeyring)
    }

    fn with_keyring(folder: &Path, keyring: impl Keyring) -> Self {
        Self {
            file: file::open(folder),
            credentials: Credentials::start(Vault::new(keyring, folder)),
            notices: Mutex::default(),
            journals: Journals::in_folder(folder),
        }
    }

    pub(crate) fn journals(&self) -> Journals {
        self.journals.clone()
    }

    pub fn list(&self) -> Vec<Connection> {
        let records = self.file.read(|file| file.connections.clone());
        records.into_iter().map(Connection::from).collect()
    }

    /// What went wrong with the file or the keyring in this run.
    pub fn notices(&self) -> Vec<String> {
        [self.file.notices(), self.notices.lock().clone()].concat()
    }

    /// Adds a connection, or edits the one with this id.
    pub async fn save(
        &self,
        id: Option<&str>,
        settings: ConnectionSettings,
    ) -> Result<Connection, Failure> {
        self.save_with(id, settings, None, None).await
    }

    /// Saves a form that started from `base`. A setting that the form left alone stays as `tgmctl`
    /// may have set it meanwhile.
    pub async fn save_edit(
        &self,
        base: &Connection,
        settings: ConnectionSettings,
    ) -> Result<Connection, Failure> {
        self.save_with(Some(&base.id), settings, Some(&base.settings), None)
            .await
    }

    /// Adds a connection, or saves a form that started from `base`, with a proxy and a client
    /// certificate.
    pub async fn save_with_network(
        &self,
        base: Option<&Connection>,
        settings: ConnectionSettings,
        edit: &NetworkEdit,
        without_keyring: WithoutKeyring,
    ) -> Result<Connection, Failure> {
        let id = base.map(|base| base.id.as_str());
        let settings = blocking(move || settings.checked()).await?;
        let before = self.network_record(id)?;
        let edited = self.edited(&before, edit).await?;
        let save = async {
            self.prepare(settings.base_url.parse()?, &edited, without_keyring)
                .await?;
            let (base, network) = (
                base.map(|base| &base.settings),
                Some((&before, &edited.record)),
            );
            self.save_with(id, settings, base, network).await
        };
        let saved = save.await;
        match saved {
            Ok(_) => self.forget_passwords(&before, &edited.record).await,
            Err(_) => self.forget_passwords(&edited.record, &before).await,
        }
        saved
    }

    pub async fn set_read_only(&self, id: &str, is_read_only: bool) -> Result<(), Failure> {
        self.change(|records| {
            let at = position(records, id)?;
            records[at].settings.is_read_only = is_read_only;
            Ok(())
        })
        .await
    }

    /// The one that has this id, or else this name in any letter case.
    pub fn find(&self, name_or_id: &str) -> Result<Connection, Failure> {
        let mut all = self.list();
        if let Some(at) = all.iter().position(|one| one.id == name_or_id) {
            return Ok(all.swap_remove(at));
        }
        let name = name_or_id.trim();
        all.retain(|one| one.settings.name.to_lowercase() == name.to_lowercase());
        if all.len() > 1 {
            let with_id = |one: &Connection| format!("{} is {}", one.id, one.settings.label());
            let ids: Vec<_> = all.iter().map(with_id).collect();
            let message = format!(
                "Several connections are named “{name}”, so give the id: {}",
                ids.join(", ")
            );
            return Err(Failure::new(FailureKind::Conflict, message));
        }
        let message = format!("There is no connection named “{name}”");
        (all.pop()).ok_or_else(|| Failure::new(FailureKind::NotFound, message))
    }

    /// `network` is the one to replace and the one to save. With none, it stays as it is.
    async fn save_with(
        &self,
        id: Option<&str>,
        settings: ConnectionSettings,
        base: Option<&ConnectionSettings>,
        network: Option<(&NetworkRecord, &NetworkRecord)>,
    ) -> Result<Connection, Failure> {
        let mut settings = blocking(move || settings.checked()).await?;
        let change = self.change(|records| {
            if let Some(id) = id {
                let held = &records[position(records, id)?];
                if network.is_some_and(|(before, _)| *before != held.network) {
                    return Err(network::changed_meanwhile());
                }
                if let Some(base) = base {
                    keep_untouched(&mut settings, base, &held.settings);
                }
            }
            put(
                records,
                id,
                settings,
                network.map(|(_, after)| after.clone()),
            )
        });
        let (saved, replaced) = change.await?;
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
        self.forget_passwords(&removed.network, &NetworkRecord::default())
            .await;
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
    pub fn is_left(&self, id: &str) -> Result<bool, Failure> {
        Ok(self.record(id)?.sign_in.is_none())
    }

    fn record(&self, id: &str) -> Result<Record, Failure> {
        (self.file).read(|file| Ok(file.connections[position(&file.connections, id)?].clone()))
    }

    fn network_record(&self, id: Option<&str>) -> Result<NetworkRecord, Failure> {
        id.map_or(Ok(NetworkRecord::default()), |id| {
            Ok(self.record(id)?.network)
        })
    }

    async fn change<T>(
        &self,
        edit: impl FnOnce(&mut Vec<Record>) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        self.file
            .try_update(|file| edit(&mut file.connections))
            .await
    }

    fn report(&self, notice: String) {
        let mut notices = self.notices.lock();
        if !notices.contains(&notice) {
            notices.push(notice);
        }
    }

    async fn forget(&self, record: &Record) {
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

/// Where a form that started from `base` left a setting alone, the one that the file holds stays.
fn keep_untouched(
    form: &mut ConnectionSettings,
    base: &ConnectionSettings,
    held: &ConnectionSettings,
) {
    fn keep<T: Clone + PartialEq>(form: &mut T, base: &T, held: &T) {
        if form == base {
            form.clone_from(held);
        }
    }
    keep(&mut form.name, &base.name, &held.name);
    keep(&mut form.environment, &base.environment, &held.environment);
    keep(&mut form.ca_file, &base.ca_file, &held.ca_file);
    keep(&mut form.login_path, &base.login_path, &held.login_path);
    keep(
        &mut form.is_read_only,
        &base.is_read_only,
        &held.is_read_only,
    );
}

/// The record as saved, and the one that it replaces if that was for another server.
fn put(
    records: &mut Vec<Record>,
    id: Option<&str>,
    settings: ConnectionSettings,
    network: Option<NetworkRecord>,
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
    let at = id.map(|id| position(records, id)).transpose()?;
    let fresh = Record {
        id: random_id(),
        settings,
        network: network
            .or_else(|| Some(records[at?].network.clone()))
            .unwrap_or_default(),
        sign_in: None,
    };
    let Some(at) = at else {
        records.push(fresh.clone());
        return Ok((fresh, None));
    };
    let record = &mut records[at];
    if record.server() == fresh.server() {
        (record.settings, record.network) = (fresh.settings, fresh.network);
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
