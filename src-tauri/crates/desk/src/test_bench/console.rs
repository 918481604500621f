//! The request console.

use serde::Serialize;
use tgm_client::ConsoleRequest;
use tgm_model::{ClientId, Failure, Secret, redact};

use super::exact_json::for_display;
use crate::{Desk, blocking};

/// It has no `Debug`, because the body may hold a new token's value.
#[derive(Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct ConsoleView {
    pub status: u16,
    pub reason: String,
    pub retry_after: Option<String>,
    pub micros: u32,
    pub body: String,
    pub is_cut_short: bool,
    pub holds_secret: bool,
}

impl Desk {
    /// Sends with `token`, or with the admin's JWT if there is none.
    pub async fn send_request(
        &self,
        tenant: ClientId,
        request: &ConsoleRequest,
        token: Option<&Secret>,
    ) -> Result<ConsoleView, Failure> {
        let client = self.local_client(tenant).await?;
        let reply = client.call(request, token).await?;
        blocking(move || {
            let (body, is_cut_short) = for_display(&reply.body);
            Ok(ConsoleView {
                status: reply.status,
                reason: reply.reason.to_owned(),
                retry_after: reply.retry_after,
                micros: reply.elapsed.as_micros().try_into().unwrap_or(u32::MAX),
                holds_secret: redact(&body) != body,
                is_cut_short,
                body,
            })
        })
        .await
    }

    /// Returns the name of the environment variable that the command reads its credential from.
    pub async fn copy_as_curl(
        &self,
        tenant: ClientId,
        request: &ConsoleRequest,
        as_admin: bool,
    ) -> Result<String, Failure> {
        let variable = if as_admin { "TGM_JWT" } else { "TGM_TOKEN" };
        let command = self.local_client(tenant).await?.curl(request, variable)?;
        self.clipboard.copy_text(command).await?;
        Ok(variable.to_owned())
    }
}
