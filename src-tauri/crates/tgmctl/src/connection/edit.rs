//! `tgmctl connection edit`

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use tgm_desk::{Connections, NetworkEdit, WithoutKeyring};
use tgm_model::Failure;

use super::Which;
use super::list::access;
use crate::network::{NetworkFlags, full_path};
use crate::output;

#[derive(Args)]
#[command(group = ArgGroup::new("change").required(true).multiple(true).args([
    "read_only", "no_read_only", "ca_file", "no_ca_file", "proxy", "proxy_user", "client_cert", "no_client_cert",
]))]
#[command(
    after_help = "Its address, client and sandbox are changed in the window, or by adding it again.

Examples:
  tgmctl connection edit Acme --read-only
  tgmctl connection edit Acme --proxy proxy.example.com:8080 --proxy-user ann
  tgmctl connection edit Acme --client-cert ann.pfx"
)]
pub struct Edit {
    #[command(flatten)]
    which: Which,
    /// Send no change
    #[arg(long, conflicts_with = "no_read_only")]
    read_only: bool,
    /// Allow changes
    #[arg(long)]
    no_read_only: bool,
    /// Certificates to trust on top of the system's
    #[arg(long, value_name = "FILE", conflicts_with = "no_ca_file")]
    ca_file: Option<PathBuf>,
    /// Trust the system's certificates alone
    #[arg(long)]
    no_ca_file: bool,
    #[command(flatten)]
    network: NetworkFlags,
    /// Show no client certificate
    #[arg(long, conflicts_with = "client_cert")]
    no_client_cert: bool,
}

impl Edit {
    /// Gives what was done, in words.
    pub async fn run(&self, connections: &Connections) -> Result<String, Failure> {
        let base = connections.find(&self.which.name)?;
        let (mut settings, label) = (base.settings.clone(), base.settings.label());
        let changes_trust = self.ca_file.is_some() || self.no_ca_file;
        if changes_trust {
            settings.ca_file = full_path(self.ca_file.as_deref());
        }
        let proxy_user = connections.network(&base.id)?.settings.proxy_user;
        let changes_network = self.network.is_any_given() || self.no_client_cert;
        let saved = if changes_network {
            let mut start = NetworkEdit::default();
            start.settings = connections.network(&base.id)?.settings;
            start.base = Some(start.settings.clone());
            if self.no_client_cert {
                (start.settings.certificate_file, start.settings.key_file) = Default::default();
            }
            let save = async |edit: &NetworkEdit| {
                let settings = settings.clone();
                connections
                    .save_with_network(Some(&base), settings, edit, WithoutKeyring::Refuse)
                    .await
            };
            self.network.attempt(start, save).await?
        } else if changes_trust {
            connections.save_edit(&base, settings).await?
        } else {
            base.clone()
        };
        if !proxy_user.is_empty()
            && connections
                .network(&saved.id)?
                .settings
                .proxy_user
                .is_empty()
        {
            output::warning(format_args!(
                "The sign-in of {proxy_user} went with the earlier proxy"
            ));
        }
        if saved.id != base.id {
            output::warning(
                "With plain http, another proxy counts as another server: you are signed out, and a new history starts",
            );
        }
        if !self.read_only && !self.no_read_only {
            return Ok(format!(
                "Saved {label}. Try it with `tgmctl connection test NAME`"
            ));
        }
        connections.set_read_only(&saved.id, self.read_only).await?;
        Ok(format!("{label} is {}", access(self.read_only)))
    }
}
