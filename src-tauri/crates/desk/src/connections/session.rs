//! Signing in and out, and the client of a connection that is signed in.

use std::time::Duration;

use secrecy::SecretString;
use serde::Serialize;
use tgm_client::{Client, Endpoint, Network, jwt};
use tgm_model::time::{self, Time};
use tgm_model::{Failure, FailureKind, Jwt};

use super::credentials::Held;
use super::file::Record;
use super::{ConnectionSettings, Connections, position, random_id};
use crate::blocking;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub enum SessionState {
    SignedOut,
    SignedIn,
    Expired,
}

/// What the window is told about a sign-in. It never gets the JWT itself.
#[derive(Clone, Debug, PartialEq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct Session {
    pub state: SessionState,
    pub account: Option<String>,
    pub expires_at: Option<Time>,
    /// Why a sign-in lasts only until the app quits.
    pub keyring_problem: Option<String>,
    /// The keyring refused, and a retry may work.
    pub can_ask_keyring_again: bool,
}

impl Connections {
    pub async fn client(&self, id: &str) -> Result<Client, Failure> {
        let (record, held) = self.held(id).await?;
        let name = &record.settings.name;
        let required = |message| Failure::new(FailureKind::SignInRequired, message);
        let jwt = held
            .jwt()
            .ok_or_else(|| required(format!("You are not signed in to {name}.")))?;
        if expired_at(&jwt).is_some() {
            return Err(required(format!("Your sign-in to {name} has expired.")));
        }
        Ok(self.signed_out_client(&record).await?.with_jwt(jwt))
    }

    pub async fn session(&self, id: &str) -> Result<Session, Failure> {
        let (_, held) = self.held(id).await?;
        let jwt = held.jwt();
        let claims = jwt.as_ref().map(jwt::claims).unwrap_or_default();
        Ok(Session {
            state: match &jwt {
                None => SessionState::SignedOut,
                Some(jwt) if expired_at(jwt).is_some() => SessionState::Expired,
                Some(_) => SessionState::SignedIn,
            },
            account: claims.account,
            expires_at: claims.expires_at,
            keyring_problem: held.keyring_problem,
            can_ask_keyring_again: held.can_ask_again,
        })
    }

    pub async fn ask_keyring_again(&self, id: &str) -> Result<Session, Failure> {
        self.credentials.ask_again(id);
        (self.record(id)?.network.labels()).for_each(|label| self.credentials.ask_again(label));
        self.session(id).await
    }

    pub async fn sign_in_with_jwt(&self, id: &str, pasted: &str) -> Result<Session, Failure> {
        let jwt = jwt::from_pasted(pasted)?;
        self.adopt(&self.record(id)?, jwt).await
    }

    /// For a program that ends at once: it fails, and changes nothing, unless the keyring takes the
    /// JWT.
    pub async fn store_sign_in(&self, id: &str, pasted: &str) -> Result<Session, Failure> {
        let jwt = jwt::from_pasted(pasted)?;
        let signed_in = self.verified(&self.record(id)?, &jwt).await?;
        let purpose = purpose(&signed_in);
        self.credentials
            .set(id, purpose.clone().unwrap_or_default(), jwt.expose().into());
        if let Some(problem) = self.credentials.get(id, purpose).await.keyring_problem {
            let message = format!("{problem} A JWT is stored nowhere else.");
            return Err(Failure::new(FailureKind::Storage, message).beside("keyring"));
        }
        self.label(&signed_in).await?;
        self.session(id).await
    }

    /// How long a call waits for a keyring that is silent, as while it asks to be unlocked.
    pub fn set_keyring_patience(&self, patience: Duration) {
        self.credentials.set_patience(patience);
    }

    pub async fn sign_in_with_password(
        &self,
        id: &str,
        identifier: &str,
        password: String,
    ) -> Result<Session, Failure> {
        let identifier = identifier.trim();
        if identifier.is_empty() {
            return Err(Failure::invalid("identifier", "Enter your e-mail address"));
        }
        if password.is_empty() {
            return Err(Failure::invalid("password", "Enter your password"));
        }
        let password = SecretString::from(password);
        let record = self.record(id)?;
        let client = self.signed_out_client(&record).await?;
        let login_path = &record.settings.login_path;
        let jwt = client.sign_in(login_path, identifier, &password).await?;
        self.adopt(&record, jwt).await
    }

    /// Forgets the JWT even if `connections.json` cannot be written.
    pub async fn sign_out(&self, id: &str) -> Result<(), Failure> {
        let record = self.record(id)?;
        let unlabelled = self
            .change(|records| {
                let at = position(records, id)?;
                records[at].sign_in = None;
                Ok(())
            })
            .await;
        self.forget(&record).await;
        unlabelled
    }

    /// Keeps a JWT once the server has accepted it. Until then, the one before it stays.
    async fn adopt(&self, record: &Record, jwt: Jwt) -> Result<Session, Failure> {
        let signed_in = self.verified(record, &jwt).await?;
        self.label(&signed_in).await?;
        if let Some(purpose) = purpose(&signed_in) {
            self.credentials
                .set(&record.id, purpose, jwt.expose().into());
        }
        self.session(&record.id).await
    }

    /// The record with a new sign-in, if the server accepts the JWT.
    async fn verified(&self, record: &Record, jwt: &Jwt) -> Result<Record, Failure> {
        if let Some(expiry) = expired_at(jwt) {
            return Err(Failure::invalid(
                "jwt",
                format!("This JWT expired on {}", time::in_words(expiry)),
            ));
        }
        let client = self.signed_out_client(record).await?;
        let verdict = verify(client, &record.settings, jwt).await;
        verdict.map_err(|refusal| match refusal.kind {
            FailureKind::SignInRequired => refusal.beside("jwt"),
            _ => refusal,
        })?;
        // Bind the JWT to the settings that it was verified with, even if the file has changed
        // since.
        Ok(Record {
            sign_in: Some(random_id()),
            ..record.clone()
        })
    }

    async fn label(&self, signed_in: &Record) -> Result<(), Failure> {
        self.change(|records| {
            let at = position(records, &signed_in.id)?;
            records[at].sign_in.clone_from(&signed_in.sign_in);
            Ok(())
        })
        .await
    }

    pub(super) async fn held(&self, id: &str) -> Result<(Record, Held), Failure> {
        let (record, held) = self.file.read(|file| {
            let record = &file.connections[position(&file.connections, id)?];
            Ok::<_, Failure>((record.clone(), self.credentials.get(id, purpose(record))))
        })?;
        Ok((record, held.await))
    }

    async fn signed_out_client(&self, record: &Record) -> Result<Client, Failure> {
        // Built anew for each job, so that a replaced file or a changed proxy counts at once.
        let network = self.saved_network(&record.network).await?;
        build_client(record.settings.endpoint()?, network).await
    }
}

/// The key that binds a stored JWT to one sign-in to one server.
pub(super) fn purpose(record: &Record) -> Option<String> {
    let (server, sign_in) = (record.server()?, record.sign_in.as_ref()?);
    Some(format!("{server}\n{sign_in}"))
}

pub(crate) fn expired_at(jwt: &Jwt) -> Option<Time> {
    let expiry = jwt::claims(jwt).expires_at;
    expiry.filter(|expiry| *expiry <= time::now())
}

pub(crate) async fn build_client(endpoint: Endpoint, network: Network) -> Result<Client, Failure> {
    blocking(move || Client::signed_out_on(&endpoint, &network)).await
}

/// Checks that the server accepts the JWT. A server refuses another client's JWT like any bad one,
/// so the `aud` claim is read to explain that case.
pub(super) async fn verify(
    client: Client,
    settings: &ConnectionSettings,
    jwt: &Jwt,
) -> Result<(), Failure> {
    let Err(refusal) = client.with_jwt(jwt.clone()).check_access().await else {
        return Ok(());
    };
    let wanted = settings.client_id.trim();
    let is_refused = refusal.kind == FailureKind::SignInRequired && !wanted.is_empty();
    Err(match jwt::claims(jwt).audience {
        Some(owner) if is_refused && !owner.eq_ignore_ascii_case(wanted) => Failure::new(
            FailureKind::WrongClient,
            format!(
                "{refusal} The JWT was issued for {owner}, and the connection is for {wanted}."
            ),
        ),
        _ => refusal,
    })
}
