//! A JWT or a password as entries of the system keyring. Every call here can block for as long as an unlock
//! prompt stays open.

use std::path::Path;

use keyring::{Entry, Error};
use secrecy::{ExposeSecret, SecretString};
use sha2::{Digest, Sha256};

const SERVICE: &str = "tgm-tokens";
/// The keyring library looks for a store only once in a run, so this error is not worth a retry.
pub const ABSENT: &str = "No system keyring was found.";
/// Windows holds at most 1,280 characters in one credential. Only a JWT, which is ASCII, is longer.
const PART_CHARS: usize = 1000;
const MAX_PARTS: usize = tgm_client::jwt::MAX_CHARS.div_ceil(PART_CHARS);

/// A store of named secrets. An error is a reason fit to show.
pub trait Keyring: Send + 'static {
    /// Whether there is a store at all. Never asks to unlock it.
    fn check(&self) -> Result<(), String>;
    fn get(&self, name: &str) -> Result<Option<String>, String>;
    fn set(&self, name: &str, value: &str) -> Result<(), String>;
    /// Succeeds if there is no such entry.
    fn delete(&self, name: &str) -> Result<(), String>;
}

pub struct SystemKeyring;

impl Keyring for SystemKeyring {
    fn check(&self) -> Result<(), String> {
        Entry::new(SERVICE, "check").map(drop).map_err(reason)
    }

    fn get(&self, name: &str) -> Result<Option<String>, String> {
        match Entry::new(SERVICE, name).and_then(|entry| entry.get_password()) {
            Err(Error::NoEntry) => Ok(None),
            other => other.map(Some).map_err(reason),
        }
    }

    fn set(&self, name: &str, value: &str) -> Result<(), String> {
        let entry = entry_on_this_computer(name).map_err(reason)?;
        entry.set_password(value).map_err(reason)
    }

    fn delete(&self, name: &str) -> Result<(), String> {
        match Entry::new(SERVICE, name).and_then(|entry| entry.delete_credential()) {
            Err(Error::NoEntry) => Ok(()),
            other => other.map_err(reason),
        }
    }
}

/// Left to itself, Windows takes a credential along to every computer that its user signs in to.
fn entry_on_this_computer(name: &str) -> Result<keyring_core::Entry, Error> {
    // This also finds the store.
    let usual = Entry::new(SERVICE, name)?;
    if !cfg!(windows) {
        return Ok(usual.inner);
    }
    keyring_core::Entry::new_with_modifiers(SERVICE, name, &[("persistence", "Local")].into())
}

fn reason(error: Error) -> String {
    tracing::warn!(%error, "the keyring could not be used");
    match error {
        Error::NoDefaultStore => ABSENT,
        Error::NoStorageAccess(_) => "The system keyring is locked or refused access.",
        _ => "The system keyring could not be used.",
    }
    .to_owned()
}

/// One data folder's keyring entries. A secret is split over entries 1 to n, and entry 0
/// holds a hash of it and its purpose (the seal).
pub struct Vault {
    keyring: Box<dyn Keyring>,
    scope: String,
}

impl Vault {
    pub fn new(keyring: impl Keyring, folder: &Path) -> Self {
        let folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        Self {
            keyring: Box::new(keyring),
            scope: digest(folder.as_os_str().as_encoded_bytes())[..16].to_owned(),
        }
    }

    pub fn check(&self) -> Result<(), String> {
        self.keyring.check()
    }

    /// The secret, if it is whole and was saved for this very `purpose`.
    pub fn load(&self, id: &str, purpose: &str) -> Result<Option<SecretString>, String> {
        let Some(saved_seal) = self.keyring.get(&self.name(id, 0))? else {
            return Ok(None);
        };
        let mut value = String::new();
        for index in 1..=MAX_PARTS {
            match self.keyring.get(&self.name(id, index))? {
                Some(part) => value.push_str(&part),
                None => break,
            }
        }
        let secret = SecretString::from(value);
        Ok((seal(purpose, &secret) == saved_seal).then_some(secret))
    }

    pub fn save(&self, id: &str, purpose: &str, secret: &SecretString) -> Result<(), String> {
        self.remove(id)?;
        let saved = (1..)
            .zip(secret.expose_secret().as_bytes().chunks(PART_CHARS))
            .try_for_each(|(index, part)| {
                let part = String::from_utf8_lossy(part);
                self.keyring.set(&self.name(id, index), &part)
            })
            .and_then(|()| self.keyring.set(&self.name(id, 0), &seal(purpose, secret)));
        if saved.is_err() {
            // Clean up, but report the error of the save rather than of the clean-up.
            let _ = self.remove(id);
        }
        saved
    }

    /// Deletes every possible part, in case an interrupted save left some behind.
    pub fn remove(&self, id: &str) -> Result<(), String> {
        (0..=MAX_PARTS).try_for_each(|index| self.keyring.delete(&self.name(id, index)))
    }

    fn name(&self, id: &str, index: usize) -> String {
        format!("{}/{id}/{index}", self.scope)
    }
}

fn seal(purpose: &str, secret: &SecretString) -> String {
    digest(format!("{purpose}\n{}", digest(secret.expose_secret().as_bytes())).as_bytes())
}

fn digest(bytes: &[u8]) -> String {
    hex::encode(Sha256::digest(bytes))
}

#[cfg(all(test, windows))]
mod tests {
    use super::*;

    #[test]
    fn an_entry_in_the_credential_manager_does_not_roam() {
        let name = format!("test/{}", super::super::random_id());
        SystemKeyring.set(&name, "value").unwrap();
        let attributes = Entry::new(SERVICE, &name).unwrap().inner.get_attributes();
        SystemKeyring.delete(&name).unwrap();
        assert_eq!(attributes.unwrap()["persistence"], "Local");
    }
}
