//! `serve --forward`: the connection, the consent and the real token.

use std::net::SocketAddr;

use clap::Args;
use tgm_desk::Connections;
use tgm_model::Failure;
use tgm_server::Link;
use tgm_store::DataDir;

use crate::output;
use crate::prompt::{self, Consent};
use crate::server_choice::scope_in_words;

const MAX_TOKEN_BYTES: u64 = 1000;

#[derive(Args)]
#[command(next_help_heading = "Recording")]
pub struct ForwardFlags {
    /// Pass the default client's reads on to this saved connection, and keep the replies. The real
    /// token is asked for, or read from standard input
    #[arg(long, value_name = "CONNECTION", requires = "default_client")]
    forward: Option<String>,
    /// Forward writes too. They change the real server
    #[arg(long, requires = "forward")]
    allow_writes: bool,
    #[command(flatten)]
    consent: Consent,
}

impl ForwardFlags {
    /// Whatever can be refused is refused before the token is asked for.
    pub async fn link(&self, dir: &DataDir, listen: SocketAddr) -> Result<Option<Link>, Failure> {
        let Some(name) = &self.forward else {
            return Ok(None);
        };
        Link::check_address(listen)?;
        let connections = Connections::open(dir.path());
        let connection = connections.find(name)?;
        let (id, settings) = (&connection.id, &connection.settings);
        let server = settings.label() + &scope_in_words(settings);
        let needs = connections.forwarding_needs(id, self.allow_writes)?;
        output::warning(format_args!(
            "Real plant data from {server} will be kept unencrypted in {}, and in the tenant's backups",
            dir.path().display()
        ));
        let consequence = format!("The integration's writes will change {server}.");
        let confirmation = (self.consent).get(&needs, &consequence, "Forward writes?")?;
        let token = prompt::secret(&format!("The real token for {server}:"), MAX_TOKEN_BYTES)?;
        let link = connections.link(id, self.allow_writes, &confirmation, token);
        link.await.map(Some)
    }
}
