use std::io;
use std::net::SocketAddr;

use clap::Args;
use tgm_model::{ClientId, Failure, FailureKind};
use tgm_server::{Config, Origin, Server};
use tgm_store::DataDir;

use crate::forward::ForwardFlags;
use crate::interrupt::stop_signal;
use crate::replay::ReplayFiles;
use crate::{cli, output};

const EXAMPLES: &str = "Examples:
  tgmctl serve --default-client acme-corp
  tgmctl serve --listen 127.0.0.1:0 --base-domain tgm.test
  tgmctl serve --allow-origin http://localhost:5173
  tgmctl serve --default-client acme-corp --forward Acme
  tgmctl serve --default-client acme-corp --routes routes.json --recordings acme.har";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Options {
    /// Where to listen. Port 0 picks a free one
    #[arg(long, value_name = "HOST:PORT", default_value = "127.0.0.1:1337", value_parser = address)]
    listen: SocketAddr,
    /// The tenant of requests that name none
    #[arg(long, value_name = "ID")]
    default_client: Option<ClientId>,
    /// Read the tenant from the host name ID.NAME, as from ID.localhost
    #[arg(long, value_name = "NAME", value_parser = domain)]
    base_domain: Option<String>,
    /// Let web pages from this origin call the server (CORS). Repeat it for several; '*' is any
    #[arg(long, value_name = "ORIGIN", value_delimiter = ',')]
    allow_origin: Vec<Origin>,
    #[command(flatten)]
    files: ReplayFiles,
    #[command(flatten)]
    forward: ForwardFlags,
}

fn address(text: &str) -> Result<SocketAddr, &'static str> {
    (text.replacen("localhost:", "127.0.0.1:", 1).parse())
        .map_err(|_| "expected an IP address and a port, such as 127.0.0.1:1337")
}

fn domain(text: &str) -> Result<String, &'static str> {
    let is_label = |label: &str| {
        !label.is_empty() && (label.bytes()).all(|b| b.is_ascii_alphanumeric() || b == b'-')
    };
    (text.trim_matches('.').split('.').all(is_label))
        .then(|| text.to_owned())
        .ok_or("expected a host name with no scheme or port, such as tgm.test")
}

pub fn run(dir: DataDir, options: Options) -> Result<(), Failure> {
    if options.files.are_given() && options.default_client.is_none() {
        cli::usage_error(
            "--routes and --recordings go into the tenant that --default-client names",
        );
    }
    tracing_subscriber::fmt()
        .with_writer(io::stderr)
        .with_target(false)
        .log_internal_errors(false)
        .init();
    let runtime = tokio::runtime::Runtime::new().map_err(cannot_start)?;
    runtime.block_on(serve(dir, options))
}

async fn serve(dir: DataDir, options: Options) -> Result<(), Failure> {
    if let Some(id) = &options.default_client
        && !dir.tenant_path(id).exists()
    {
        tracing::warn!("There is no tenant '{id}' yet: run `tgmctl tenant create {id}`");
    }
    let link = options.forward.link(&dir, options.listen).await?;
    // Before the server starts, so that a signal sent right after the announcement is caught.
    let stop_signal = stop_signal().map_err(cannot_start)?;
    let host = options.listen.ip();
    if !host.is_loopback() {
        output::note(format_args!(
            "warning: {host} is not a loopback address. Other computers can reach this server, \
             and tokens travel to it unencrypted"
        ));
    }
    let config = Config {
        listen: options.listen,
        default_client: options.default_client.clone(),
        base_domain: options.base_domain,
    };
    let lock = dir.lock()?;
    if let Some(tenant) = &options.default_client {
        options.files.add_to(&lock, tenant).await?;
    }
    let server = match options.default_client.zip(link) {
        Some((tenant, link)) => Server::start_forwarding(lock, config, &tenant, link)?,
        None => Server::start_with(lock, config)?,
    };
    for (tenant, to) in server.forwardings() {
        let calls = if to.allows_writes {
            "reads and writes"
        } else {
            "reads"
        };
        let (server, url) = (to.server, to.url);
        output::remark(format_args!(
            "Forwarding the {calls} of {tenant} to {server} at {url}"
        ));
    }
    server.set_allowed_origins(options.allow_origin);
    let address = server.address();
    output::line(format_args!("Listening on http://{address}"))?;
    stop_signal.await;
    server.stop().await;
    tracing::info!("Stopped");
    Ok(())
}

pub fn cannot_start(error: io::Error) -> Failure {
    Failure::new(FailureKind::Internal, format!("Could not start: {error}"))
}
