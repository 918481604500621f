use reqwest::Method;
use serde_json::value::RawValue;
use tgm_model::Failure;
use tgm_model::local::{
    Forwarding, RecordedBody, RecordingRow, RecordingsImported, RecordingsMeta, RecordingsQuery,
    Routes,
};

use crate::Client;
use crate::request::NO_BODY;

impl Client {
    pub async fn routes(&self) -> Result<Routes, Failure> {
        self.local_data(&["routes"], &()).await
    }

    pub async fn set_routes(&self, routes: &Routes) -> Result<Routes, Failure> {
        self.write_local(Method::PUT, "routes", Some(routes)).await
    }

    pub async fn recordings(
        &self,
        query: &RecordingsQuery,
    ) -> Result<(Vec<RecordingRow>, RecordingsMeta), Failure> {
        let reply = self.read_local(&["recordings"], query).await?;
        Ok((reply.data, reply.meta))
    }

    pub async fn recorded_body(&self, id: u32) -> Result<RecordedBody, Failure> {
        self.local_data(&["recordings", &id.to_string()], &()).await
    }

    pub async fn import_recordings(&self, har: &RawValue) -> Result<RecordingsImported, Failure> {
        (self.for_import())
            .write_local(Method::POST, "recordings", Some(&har))
            .await
    }

    /// With no `id`, all of them.
    pub async fn delete_recordings(&self, id: Option<u32>) -> Result<(), Failure> {
        self.require_local()?;
        let id = id.map(|id| id.to_string());
        let path: Vec<_> = ["_local", "recordings"]
            .into_iter()
            .chain(id.as_deref())
            .collect();
        self.write(Method::DELETE, &path, NO_BODY).await.map(drop)
    }

    pub async fn forwarding(&self) -> Result<Option<Forwarding>, Failure> {
        self.local_data(&["forwarding"], &()).await
    }

    pub async fn stop_forwarding(&self) -> Result<(), Failure> {
        self.require_local()?;
        let path = ["_local", "forwarding"];
        self.write(Method::DELETE, &path, NO_BODY).await.map(drop)
    }
}
