//! The routes under `/_local`, which no remote server is ever asked for.

mod activity;
mod console;
mod named_tenant;
mod progress;
mod recordings;
mod records;
mod simulation;

use reqwest::Method;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tgm_model::Failure;

use crate::Client;

pub(crate) use console::pasted_token;
pub use console::{ConsoleReply, ConsoleRequest};

#[derive(Deserialize)]
struct Envelope<Data, Meta = Option<Value>> {
    data: Data,
    meta: Meta,
}

impl Client {
    async fn read_local<Data: DeserializeOwned, Meta: DeserializeOwned>(
        &self,
        path: &[&str],
        query: &impl Serialize,
    ) -> Result<Envelope<Data, Meta>, Failure> {
        self.require_local()?;
        let fields = serde_json::to_value(query).unwrap_or_default();
        let query: Vec<_> = (fields.as_object().into_iter().flatten())
            .filter_map(|(name, value)| match value {
                Value::Null => None,
                Value::String(text) => Some((name.as_str(), text.clone())),
                other => Some((name.as_str(), other.to_string())),
            })
            .collect();
        self.read(&[&["_local"], path].concat(), &query)
            .await?
            .json()
    }

    async fn local_data<Data: DeserializeOwned>(
        &self,
        path: &[&str],
        query: &impl Serialize,
    ) -> Result<Data, Failure> {
        let reply: Envelope<Data> = self.read_local(path, query).await?;
        Ok(reply.data)
    }

    async fn write_local<Data: DeserializeOwned>(
        &self,
        method: Method,
        route: &str,
        body: Option<&impl Serialize>,
    ) -> Result<Data, Failure> {
        self.require_local()?;
        let reply: Envelope<Data> = self.write(method, &["_local", route], body).await?.json()?;
        Ok(reply.data)
    }
}
