//! A connection as the place that a local tenant forwards to.

use tgm_client::Forwarder;
use tgm_model::local::{ForwardedCall, Forwarding};
use tgm_model::{Failure, FailureKind, Secret};
use tgm_server::{Link, Sending, Upstream};
use tgm_workflows::{Confirmation, Needs};

use super::file::{Record, Records};
use super::{Connections, Stage};
use crate::blocking;
use crate::json_file::JsonFile;

struct ConnectionUpstream {
    forwarder: Forwarder,
    /// As it was when the user agreed.
    agreed: Record,
    file: JsonFile<Records>,
}

impl Upstream for ConnectionUpstream {
    fn send(&self, call: ForwardedCall) -> Sending<'_> {
        Box::pin(async move {
            let agreed = (&self.agreed.id, &self.agreed.settings, &self.agreed.network);
            let is_agreed = |now: &Record| (&now.id, &now.settings, &now.network) == agreed;
            // Looked at for each call, so that making the connection read-only holds at once.
            if !(self.file).read(|file| file.connections.iter().any(is_agreed)) {
                let message = "The connection was changed or removed after forwarding began, so \
                               nothing was sent. Stop forwarding, or start it again.";
                return Err(Failure::new(FailureKind::Conflict, message));
            }
            self.forwarder.send(call).await
        })
    }
}

impl Connections {
    /// What must be confirmed before calls are forwarded to it.
    pub fn forwarding_needs(&self, id: &str, allows_writes: bool) -> Result<Needs, Failure> {
        needs(&self.record(id)?, allows_writes)
    }

    /// Sends nothing, and takes no sign-in: the calls go with `token`, which stays in the link.
    pub async fn link(
        &self,
        id: &str,
        allows_writes: bool,
        confirmation: &Confirmation,
        token: Secret,
    ) -> Result<Link, Failure> {
        let record = self.record(id)?;
        confirmation.meets(&needs(&record, allows_writes)?)?;
        let mut endpoint = record.settings.endpoint()?;
        endpoint.is_read_only = !allows_writes;
        let network = self.saved_network(&record.network).await?;
        let forwarding = Forwarding {
            server: record.settings.label(),
            url: endpoint.base_url.to_string(),
            client_id: record.settings.client_id.clone(),
            sandbox: record.settings.sandbox.clone(),
            allows_writes,
            problem: None,
        };
        let upstream = ConnectionUpstream {
            forwarder: blocking(move || Forwarder::new(&endpoint, &network, &token)).await?,
            agreed: record,
            file: self.file.clone(),
        };
        Ok(Link::new(forwarding, upstream))
    }
}

fn needs(record: &Record, allows_writes: bool) -> Result<Needs, Failure> {
    let settings = &record.settings;
    if allows_writes && settings.is_read_only {
        let message = format!(
            "{} is read-only, so writes cannot be forwarded to it",
            settings.label()
        );
        return Err(Failure::new(FailureKind::ReadOnly, message).beside("allowsWrites"));
    }
    Ok(
        match allows_writes && settings.environment == Stage::Production {
            true => Needs::Typing {
                text: settings.name.clone(),
            },
            false => Needs::Nothing,
        },
    )
}
