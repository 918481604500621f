use reqwest::Method;
use serde::Serialize;
use tgm_model::{Failure, Secret, resource_segment};

use crate::Client;

/// What a data route answered to an API token.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, specta::Type)]
pub struct Trial {
    pub status: u16,
    /// The server's words, if it refused.
    pub message: Option<String>,
}

impl Client {
    /// Reads one record of a resource with an API token in place of the JWT, once.
    pub async fn try_read(&self, secret: &Secret, resource_name: &str) -> Result<Trial, Failure> {
        let route = resource_segment(resource_name);
        let request = self
            .request(Method::GET, &["api", &route])?
            .query(&[("page", 1), ("pageSize", 1)])
            .bearer_auth(secret.expose());
        let reply = self.send(request).await.map_err(|lost| lost.failure)?;
        let is_success = reply.status.is_success();
        if is_success && reply.is_web_page() {
            return Err(reply.not_tgm());
        }
        Ok(Trial {
            status: reply.status.as_u16(),
            message: reply.message().filter(|_| !is_success),
        })
    }
}
