//! Whole jobs on one server, for a program: from finding a token by name to a delivered value.

mod apply;
mod check;
mod file_plan;
mod rotation;
mod rotation_note;
mod summary;

use tgm_client::{Client, jwt};
use tgm_model::names::{Names, still_works};
use tgm_model::standing::{Standing, standings};
use tgm_model::time::{self, ServerTime};
use tgm_model::{Failure, FailureKind, Status, Token, TokenId};
use tgm_workflows::{Plan, Request, Workflows, read_details};

use crate::connections::{build_client, expired_at};
use crate::{ConnectionSettings, Desk, NetworkEdit, Stage, Target};
pub use apply::Destination;
pub use file_plan::FilePlan;
pub use rotation::{Rotation, RotationWish};
pub use summary::Summary;

/// A desk's target, or a server of which nothing is saved.
pub struct TokenServer<'a>(Route<'a>);

enum Route<'a> {
    Saved(&'a Desk, Target),
    /// It counts as Production.
    Unsaved(Client, Box<ConnectionSettings>),
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listing {
    pub tokens: Vec<Token>,
    /// One for each token.
    pub standings: Vec<Standing>,
    /// Why the server may have more.
    pub incomplete: Option<String>,
    pub time: ServerTime,
}

impl<'a> TokenServer<'a> {
    pub fn saved(desk: &'a Desk, target: Target) -> Self {
        Self(Route::Saved(desk, target))
    }

    /// It needs no data folder or keyring. The settings' name and environment are not used.
    pub async fn unsaved(settings: ConnectionSettings, pasted_jwt: &str) -> Result<Self, Failure> {
        Self::unsaved_on(settings, &NetworkEdit::default(), pasted_jwt).await
    }

    /// [`TokenServer::unsaved`], with a proxy or a client certificate.
    pub async fn unsaved_on(
        settings: ConnectionSettings,
        network: &NetworkEdit,
        pasted_jwt: &str,
    ) -> Result<Self, Failure> {
        let client = build_client(settings.endpoint()?, network.unsaved()?).await?;
        let required = |message| Failure::new(FailureKind::SignInRequired, message).beside("jwt");
        let jwt = jwt::from_pasted(pasted_jwt).map_err(|refusal| required(refusal.message))?;
        if let Some(expiry) = expired_at(&jwt) {
            return Err(required(format!(
                "The JWT expired on {}",
                time::in_words(expiry)
            )));
        }
        let settings = ConnectionSettings {
            name: client.base_url(),
            environment: Stage::Production,
            ..settings
        };
        Ok(Self(Route::Unsaved(
            client.with_jwt(jwt),
            Box::new(settings),
        )))
    }

    /// `None` for a local tenant.
    pub fn settings(&self) -> Result<Option<ConnectionSettings>, Failure> {
        match &self.0 {
            Route::Saved(_, Target::Local { .. }) => Ok(None),
            Route::Saved(desk, Target::Remote { id }) => desk.connections.settings(id).map(Some),
            Route::Unsaved(_, settings) => Ok(Some((**settings).clone())),
        }
    }

    /// "Acme (Production)", or a local tenant's id.
    pub fn label(&self) -> String {
        self.described(|settings| settings.label())
    }

    /// The same on every computer, whatever the connection is called there.
    pub(crate) fn key(&self) -> String {
        self.described(|settings| settings.server().unwrap_or_default())
    }

    fn described(&self, describe: impl FnOnce(ConnectionSettings) -> String) -> String {
        match &self.0 {
            Route::Saved(_, Target::Local { tenant }) => tenant.to_string(),
            _ => self
                .settings()
                .ok()
                .flatten()
                .map(describe)
                .unwrap_or_default(),
        }
    }

    pub async fn client(&self) -> Result<Client, Failure> {
        match &self.0 {
            Route::Saved(desk, target) => desk.client(target).await,
            Route::Unsaved(client, _) => Ok(client.clone()),
        }
    }

    /// On a saved connection this is a look, which its history learns from.
    pub async fn list(&self) -> Result<Listing, Failure> {
        let (tokens, incomplete, time) = match &self.0 {
            Route::Saved(desk, target) => {
                let seen = desk.look(target).await?;
                (
                    seen.plain_tokens().cloned().collect(),
                    seen.incomplete.clone(),
                    seen.time,
                )
            }
            Route::Unsaved(client, _) => {
                let list = client.list().await?;
                (
                    list.tokens,
                    list.incomplete,
                    ServerTime::shifted(time::now(), 0),
                )
            }
        };
        Ok(self.listing(tokens, incomplete, time))
    }

    /// The listing, with fresh details of each token that is `wanted`.
    pub async fn with_details(
        &self,
        mut listing: Listing,
        wanted: impl Fn(&Token) -> bool,
        progress: impl FnMut(usize, usize),
    ) -> Result<Listing, Failure> {
        read_details(&self.client().await?, &mut listing.tokens, wanted, progress).await?;
        Ok(self.listing(listing.tokens, listing.incomplete, listing.time))
    }

    fn listing(&self, tokens: Vec<Token>, incomplete: Option<String>, time: ServerTime) -> Listing {
        let unfinished = match &self.0 {
            Route::Saved(desk, target) => desk.tokens.rotations.among(target, &tokens),
            Route::Unsaved(..) => self.notes().unfinished(&tokens),
        };
        Listing {
            standings: standings(&tokens, &unfinished, time),
            tokens,
            incomplete,
            time,
        }
    }

    /// Refuses at once on a read-only connection, so that nobody confirms in vain.
    pub async fn plan(&self, request: Request) -> Result<Plan, Failure> {
        if self
            .settings()?
            .is_some_and(|settings| settings.is_read_only)
        {
            let message = format!("{} is read-only, so nothing was sent", self.label());
            return Err(Failure::new(FailureKind::ReadOnly, message));
        }
        self.workflows().await?.plan(request).await
    }

    pub(crate) async fn workflows(&self) -> Result<Workflows, Failure> {
        match &self.0 {
            Route::Saved(desk, target) => desk.workflows(target).await,
            Route::Unsaved(client, _) => Ok(Workflows::new(client.clone(), true)),
        }
    }
}

impl Listing {
    /// By [`Names::find`]. Only an id is taken if the list is incomplete, since that may hide a
    /// namesake.
    pub fn find(&self, id_or_name: &str) -> Result<&Token, Failure> {
        let found = Names::new(&self.tokens, self.time.for_expiry).find(id_or_name);
        let is_id = found
            .as_ref()
            .is_ok_and(|token| token.id.0 == id_or_name.trim().trim_start_matches("id:"));
        match &self.incomplete {
            Some(gap) if !is_id => Err(Failure::new(
                FailureKind::ServerError,
                format!("“{id_or_name}” cannot be looked up in an incomplete list. {gap}"),
            )),
            _ => found,
        }
    }

    /// A warning for each earlier token of these tokens' families that still works. A name means only
    /// the latest, so a change by name leaves those as they are.
    pub fn left_working(&self, ids: &[TokenId]) -> Vec<String> {
        let is_left = |(old, standing): &(&Token, &Standing)| {
            let is_succeeded = standing
                .successor
                .as_ref()
                .is_some_and(|new| ids.contains(&new.id));
            is_succeeded && old.status == Status::Active && !ids.contains(&old.id)
        };
        self.rows()
            .filter(is_left)
            .map(|(old, _)| still_works(old))
            .collect()
    }

    pub fn rows(&self) -> impl Iterator<Item = (&Token, &Standing)> {
        self.tokens.iter().zip(&self.standings)
    }

    /// The standings stay those among the whole list.
    pub fn retain(&mut self, keeps: impl Fn(&Token, &Standing) -> bool) {
        let rows = self.tokens.drain(..).zip(self.standings.drain(..));
        (self.tokens, self.standings) = rows
            .filter(|(token, standing)| keeps(token, standing))
            .unzip();
    }
}
