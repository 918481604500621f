use reqwest::Method;
use serde_json::json;
use tgm_model::{Failure, FailureKind, SecretHash, Token};

use crate::Client;
use crate::reply::token;

impl Client {
    /// The local token whose value has this hash. Asking does not count as a use.
    pub async fn identify(&self, hash: SecretHash) -> Result<Option<Token>, Failure> {
        self.require_local()?;
        let body = json!({ "sha256": hex::encode(hash.0) });
        let path = ["_local", "identify"];
        match self.write(Method::POST, &path, Some(&body)).await {
            Ok(reply) => token::read(&reply.data()?, true)
                .map(Some)
                .ok_or_else(|| reply.not_tgm()),
            Err(failure) if failure.kind == FailureKind::NotFound => Ok(None),
            Err(failure) => Err(failure),
        }
    }
}
