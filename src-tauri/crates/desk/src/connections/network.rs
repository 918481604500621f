//! A connection's proxy and client certificate, with their passwords in the system keyring.

use std::path::PathBuf;

use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, Serialize};
use tgm_client::{BaseUrl, ClientCertificate, Network, Proxy, ProxyAddress, ProxyLogin};
use tgm_model::{Failure, FailureKind};

use super::{ConnectionSettings, Connections, random_id};
use crate::{SecretText, blocking};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub enum ProxyKind {
    #[default]
    System,
    None,
    Address,
}

/// Text that is left out is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct NetworkSettings {
    pub proxy: ProxyKind,
    pub proxy_address: String,
    pub proxy_user: String,
    pub certificate_file: String,
    pub key_file: String,
}

/// Settings with their passwords. One that is `None` stays as it was saved.
#[derive(Debug, Default, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct NetworkEdit {
    pub settings: NetworkSettings,
    /// What the edit started from. It is refused if something else is saved by now.
    pub base: Option<NetworkSettings>,
    pub proxy_password: Option<SecretText>,
    pub certificate_password: Option<SecretText>,
}

/// What a form is told. It never gets a password back.
#[derive(Clone, Debug, PartialEq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SavedNetwork {
    pub settings: NetworkSettings,
    pub has_proxy_password: bool,
    pub has_certificate_password: bool,
}

/// What a save does with a password that the keyring does not take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WithoutKeyring {
    KeepInMemory,
    /// For a program that ends at once.
    Refuse,
}

/// As in `connections.json`: each password is a random label, under which the keyring has it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct NetworkRecord {
    pub settings: NetworkSettings,
    proxy_password: Option<String>,
    certificate_password: Option<String>,
}

#[derive(Clone, Copy)]
enum Lock {
    Proxy,
    Certificate,
}

const LOCKS: [Lock; 2] = [Lock::Proxy, Lock::Certificate];

impl Lock {
    fn field(self) -> &'static str {
        match self {
            Self::Proxy => "proxyPassword",
            Self::Certificate => "certificatePassword",
        }
    }

    fn owner(self) -> &'static str {
        match self {
            Self::Proxy => "proxy",
            Self::Certificate => "client certificate",
        }
    }

    /// What its password is bound to, if these settings have a use for one. A proxy's is never
    /// sent to another proxy, even after an edit by hand.
    fn purpose(self, settings: &NetworkSettings) -> Option<String> {
        let NetworkSettings {
            proxy_address,
            proxy_user,
            certificate_file,
            key_file,
            ..
        } = settings;
        match self {
            Self::Proxy => (settings.proxy == ProxyKind::Address && !proxy_user.is_empty())
                .then(|| format!("proxy\n{proxy_address}\n{proxy_user}")),
            Self::Certificate => (!certificate_file.is_empty())
                .then(|| format!("certificate\n{certificate_file}\n{key_file}")),
        }
    }
}

impl NetworkRecord {
    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }

    fn label(&self, lock: Lock) -> Option<&String> {
        match lock {
            Lock::Proxy => self.proxy_password.as_ref(),
            Lock::Certificate => self.certificate_password.as_ref(),
        }
    }

    /// The names of its passwords in the keyring.
    pub fn labels(&self) -> impl Iterator<Item = &String> {
        LOCKS.into_iter().filter_map(|lock| self.label(lock))
    }
}

impl NetworkSettings {
    /// The server that calls with these settings reach. With plain http nothing proves who answers,
    /// so a chosen proxy is part of it: the same address may be another plant's behind another.
    pub(super) fn server(&self, settings: &ConnectionSettings) -> Option<String> {
        let server = settings.server()?;
        Some(
            match self.proxy == ProxyKind::Address && server.starts_with("http:") {
                true => format!("{server}\n{}", self.proxy_address),
                false => server,
            },
        )
    }

    /// As they are saved, without what the choices leave unused.
    fn tidied(&self) -> Result<Self, Failure> {
        // Windows' "Copy as path" adds the quotes.
        let path = |text: &str| text.trim().trim_matches('"').to_owned();
        let mut tidy = Self {
            proxy: self.proxy,
            certificate_file: path(&self.certificate_file),
            key_file: path(&self.key_file),
            ..Self::default()
        };
        if self.proxy == ProxyKind::Address {
            tidy.proxy_address = self.proxy_address.parse::<ProxyAddress>()?.to_string();
            tidy.proxy_user = self.proxy_user.trim().to_owned();
        }
        if tidy.certificate_file.is_empty() && !tidy.key_file.is_empty() {
            let message = "Give the certificate that this key belongs to";
            return Err(Failure::invalid("certificateFile", message));
        }
        Ok(tidy)
    }

    fn network(&self, [proxy, certificate]: [SecretString; 2]) -> Result<Network, Failure> {
        let login = Lock::Proxy.purpose(self).map(|_| ProxyLogin {
            user: self.proxy_user.clone(),
            password: proxy,
        });
        let proxy = match self.proxy {
            ProxyKind::System => Proxy::System,
            ProxyKind::None => Proxy::None,
            ProxyKind::Address => Proxy::At(self.proxy_address.parse()?, login),
        };
        let key_file = full_path("keyFile", "key file", &self.key_file)?;
        let file = full_path(
            "certificateFile",
            "client certificate",
            &self.certificate_file,
        )?;
        let certificate = file.map(|file| ClientCertificate {
            file,
            key_file,
            password: certificate,
        });
        Ok(Network::new(proxy, certificate))
    }
}

pub(super) fn full_path(field: &str, name: &str, text: &str) -> Result<Option<PathBuf>, Failure> {
    let path = Some(text.trim().trim_matches('"')).filter(|text| !text.is_empty());
    match path.map(PathBuf::from) {
        Some(path) if path.is_relative() => Err(Failure::invalid(
            field,
            format!("Give the {name}’s full path"),
        )),
        other => Ok(other),
    }
}

impl NetworkEdit {
    fn given(&self, lock: Lock) -> Option<SecretString> {
        let given = match lock {
            Lock::Proxy => &self.proxy_password,
            Lock::Certificate => &self.certificate_password,
        };
        given.as_ref().map(|text| text.0.expose().into())
    }

    /// For a server of which nothing is saved.
    pub(crate) fn unsaved(&self) -> Result<Network, Failure> {
        let passwords = LOCKS.map(|lock| self.given(lock).unwrap_or_default());
        self.settings.tidied()?.network(passwords)
    }
}

pub(super) fn changed_meanwhile() -> Failure {
    Failure::new(
        FailureKind::Conflict,
        "The connection’s proxy or client certificate has been changed meanwhile. Start the edit again.",
    )
}

/// An edit on top of what was saved.
pub(super) struct Edited {
    pub record: NetworkRecord,
    pub network: Network,
    /// The label, purpose and value of each password that the keyring lacks.
    new_passwords: Vec<(String, String, SecretString)>,
}

impl Connections {
    pub fn network(&self, id: &str) -> Result<SavedNetwork, Failure> {
        let saved = self.record(id)?.network;
        Ok(SavedNetwork {
            has_proxy_password: saved.proxy_password.is_some(),
            has_certificate_password: saved.certificate_password.is_some(),
            settings: saved.settings,
        })
    }

    pub(super) async fn saved_network(&self, saved: &NetworkRecord) -> Result<Network, Failure> {
        let proxy = self.password(saved, Lock::Proxy).await?;
        let certificate = self.password(saved, Lock::Certificate).await?;
        saved.settings.network([proxy, certificate])
    }

    /// Empty if none was saved.
    async fn password(&self, saved: &NetworkRecord, lock: Lock) -> Result<SecretString, Failure> {
        let (Some(label), Some(purpose)) = (saved.label(lock), lock.purpose(&saved.settings))
        else {
            return Ok(SecretString::default());
        };
        let held = self.credentials.get(label, Some(purpose)).await;
        held.secret.ok_or_else(|| {
            let problem = held.keyring_problem.map(|problem| problem + " ");
            let message = format!(
                "{}The password of the {} is not at hand. Give it to the connection again",
                problem.unwrap_or_default(),
                lock.owner()
            );
            Failure::invalid(lock.field(), message)
        })
    }

    pub(super) async fn edited(
        &self,
        saved: &NetworkRecord,
        edit: &NetworkEdit,
    ) -> Result<Edited, Failure> {
        if edit
            .base
            .as_ref()
            .is_some_and(|base| *base != saved.settings)
        {
            return Err(changed_meanwhile());
        }
        let settings = edit.settings.tidied()?;
        let mut new_passwords = Vec::new();
        let mut password_for = async |lock: Lock| {
            let Some(purpose) = lock.purpose(&settings) else {
                return Ok::<_, Failure>((None, SecretString::default()));
            };
            Ok(match edit.given(lock) {
                Some(given) if !given.expose_secret().is_empty() => {
                    let label = format!("password-{}", random_id());
                    new_passwords.push((label.clone(), purpose, given.clone()));
                    (Some(label), given)
                }
                None if lock.purpose(&saved.settings) == Some(purpose) => (
                    saved.label(lock).cloned(),
                    self.password(saved, lock).await?,
                ),
                _ => (None, SecretString::default()),
            })
        };
        let (proxy_password, proxy) = password_for(Lock::Proxy).await?;
        let (certificate_password, certificate) = password_for(Lock::Certificate).await?;
        Ok(Edited {
            network: settings.network([proxy, certificate])?,
            record: NetworkRecord {
                settings,
                proxy_password,
                certificate_password,
            },
            new_passwords,
        })
    }

    /// Checks an edit and gives the keyring its new passwords, before the file names them.
    pub(super) async fn prepare(
        &self,
        base: BaseUrl,
        edited: &Edited,
        without_keyring: WithoutKeyring,
    ) -> Result<(), Failure> {
        let network = edited.network.clone();
        blocking(move || network.check(&base)).await?;
        for (label, purpose, password) in &edited.new_passwords {
            self.credentials
                .set(label, purpose.clone(), password.clone());
            let held = self.credentials.get(label, Some(purpose.clone())).await;
            let Some(problem) = held.keyring_problem else {
                continue;
            };
            if without_keyring == WithoutKeyring::Refuse {
                let message = format!("{problem} A password is stored nowhere else.");
                return Err(Failure::new(FailureKind::Storage, message).beside("keyring"));
            }
            self.report(format!(
                "{problem} The connection’s password is kept only until you quit."
            ));
        }
        Ok(())
    }

    /// Removes the passwords of `gone` that `kept` does not name.
    pub(super) async fn forget_passwords(&self, gone: &NetworkRecord, kept: &NetworkRecord) {
        for label in gone
            .labels()
            .filter(|label| !kept.labels().any(|other| other == *label))
        {
            if let Err(problem) = self.credentials.forget(label).await {
                self.report(format!(
                    "{problem} A connection’s password will not be used again, but may still be there, under “tgm-tokens”."
                ));
            }
        }
    }
}
