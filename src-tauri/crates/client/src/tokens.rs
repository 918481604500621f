//! The admin routes, but for the list.

use std::time::Duration;

use reqwest::Method;
use serde_json::{Value, json};
use tgm_model::{
    Failure, FailureKind, Issued, Resource, Status, Token, TokenDraft, TokenId, TokenPatch, time,
};

use crate::reply::value::field;
use crate::reply::{Reply, issued, token};
use crate::request::{NO_BODY, outcome_unknown};
use crate::{Client, Pace};

pub(crate) const TOKENS: [&str; 3] = ["api", "admin", "tokens"];
/// How long a new value may be kept waiting for the details that its reply left out.
const DETAILS_WAIT: Duration = Duration::from_secs(3);

fn route<'a>(tail: &[&'a str]) -> Vec<&'a str> {
    [&TOKENS, tail].concat()
}

impl Client {
    pub async fn get(&self, id: &TokenId) -> Result<Token, Failure> {
        let reply = self.read(&route(&[&id.0]), &[]).await?;
        self.token_in(&reply, id).ok_or_else(|| reply.not_tgm())
    }

    /// [`Client::get`], as one of many that share a back-off.
    pub async fn get_at(&self, pace: &Pace, id: &TokenId) -> Result<Token, Failure> {
        let reply = self.read_at(Some(pace), &route(&[&id.0]), &[]).await?;
        pace.note_success();
        self.token_in(&reply, id).ok_or_else(|| reply.not_tgm())
    }

    pub async fn create(&self, draft: &TokenDraft) -> Result<Issued, Failure> {
        let mut issued = self.completed(self.send_create(draft).await?).await;
        if issued.token.name.is_empty() {
            issued.token.name = draft.name.trim().to_owned();
        }
        Ok(issued)
    }

    /// [`Client::create`] in one request. What its reply leaves out is empty, even the id.
    pub async fn send_create(&self, draft: &TokenDraft) -> Result<Issued, Failure> {
        let mut body = json!({
            "name": draft.name.trim(),
            "expiresAt": draft.expires_at.map(time::format),
            "isFullAccess": draft.is_full_access,
            "permissions": draft.permissions,
        });
        if !draft.description.is_empty() {
            body["description"] = json!(draft.description);
        }
        if let Some(environment) = draft.environment.filter(|_| self.destination.is_local) {
            body["environment"] = json!(environment);
        }
        let reply = self.write(Method::POST, &TOKENS, Some(&body)).await?;
        self.issued_in(&reply, None)
    }

    pub async fn update(&self, id: &TokenId, patch: &TokenPatch) -> Result<(), Failure> {
        let path = route(&[&id.0]);
        self.write(Method::PUT, &path, Some(patch)).await.map(drop)
    }

    /// The token as the server has it afterwards.
    pub async fn revoke(&self, id: &TokenId) -> Result<Token, Failure> {
        let path = route(&[&id.0, "revoke"]);
        let reply = self.write(Method::POST, &path, NO_BODY).await?;
        match self.token_in(&reply, id) {
            Some(token) if token.status == Status::Revoked => Ok(token),
            _ => self.get(id).await.map_err(|failure| {
                Failure::new(
                    FailureKind::OutcomeUnknown,
                    format!("The server accepted the revocation, but the token could not be read back. {failure}"),
                )
            }),
        }
    }

    pub async fn regenerate(&self, id: &TokenId) -> Result<Issued, Failure> {
        Ok(self.completed(self.send_regenerate(id).await?).await)
    }

    /// [`Client::regenerate`] in one request. What its reply leaves out is empty.
    pub async fn send_regenerate(&self, id: &TokenId) -> Result<Issued, Failure> {
        let path = route(&[&id.0, "regenerate"]);
        let reply = self.write(Method::POST, &path, NO_BODY).await?;
        self.issued_in(&reply, Some(id))
    }

    pub async fn delete(&self, id: &TokenId) -> Result<(), Failure> {
        let path = route(&[&id.0]);
        self.write(Method::DELETE, &path, NO_BODY).await.map(drop)
    }

    /// The server's resources, or the documented ones if it has no such route.
    pub async fn resource_names(&self) -> Result<Vec<String>, Failure> {
        let reply = match self.read(&route(&["resource-names"]), &[]).await {
            // A server without the route takes the name for an id: not found, or not a number.
            Err(failure)
                if matches!(failure.kind, FailureKind::NotFound | FailureKind::Invalid) =>
            {
                return Ok(Resource::all()
                    .map(|resource| resource.singular().to_owned())
                    .collect());
            }
            other => other?,
        };
        let name = |entry: &Value| {
            let name = field(entry, &["resourceName", "name"]).unwrap_or(entry);
            name.as_str().map(str::to_owned)
        };
        let data = reply.data()?;
        data.as_array()
            .and_then(|entries| entries.iter().map(name).collect())
            .ok_or_else(|| reply.not_tgm())
    }

    fn token_in(&self, reply: &Reply, id: &TokenId) -> Option<Token> {
        token::read(&reply.data().ok()?, self.destination.is_local).filter(|token| token.id == *id)
    }

    /// Fails only if there is no value. The token's id is empty if the server never gave one.
    fn issued_in(&self, reply: &Reply, id: Option<&TokenId>) -> Result<Issued, Failure> {
        let body = reply.json().unwrap_or_else(|_| json!(reply.text()));
        let secret = issued::secret(&body).ok_or_else(|| {
            outcome_unknown(&"The server reported success, but its reply holds no token value.")
        })?;
        let data = field(&body, &["data"]).unwrap_or(&body);
        let id = id.cloned().or_else(|| token::id(data));
        let token = token::read_as(
            id.unwrap_or(TokenId(String::new())),
            data,
            self.destination.is_local,
        );
        Ok(Issued { token, secret })
    }

    /// Looks up the token if the reply did not say which it is.
    async fn completed(&self, Issued { mut token, secret }: Issued) -> Issued {
        if token.token_preview.is_empty() {
            token.token_preview = secret.preview();
        }
        let id = Some(&token.id).filter(|id| !id.0.is_empty());
        if id.is_none() || token.name.is_empty() {
            let details = self.find(id, &token.token_preview);
            if let Ok(Some(found)) = tokio::time::timeout(DETAILS_WAIT, details).await {
                token = found;
            }
        }
        Issued { token, secret }
    }

    async fn find(&self, id: Option<&TokenId>, preview: &str) -> Option<Token> {
        match id {
            Some(id) => self.get(id).await.ok(),
            None => {
                let mut tokens = self.list().await.ok()?.tokens.into_iter();
                tokens.rfind(|token| token.token_preview == preview)
            }
        }
    }
}
