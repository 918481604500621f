use std::io;
use std::net::SocketAddr;

use clap::Args;
use tgm_model::{ClientId, Failure, FailureKind};
use tgm_server::{Config, Origin, Server};
use tgm_store::DataDir;

use crate::interrupt::stop_signal;
use crate::output;

const EXAMPLES: &str = "Examples:
  tgmctl serve --default-client acme-corp
  tgmctl serve --listen 127.0.0.1:0 --base-domain tgm.test
  tgmctl serve --allow-origin http://localhost:5173";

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
    tracing_subscriber::fmt()
        .with_writer(io::stderr)
        .with_target(false)
        .log_internal_errors(false)
        .init();
    let runtime = tokio::runtime::Runtime::new().map_err(cannot_start)?;
    runtime.block_on(serve(dir, options))
}

async fn serve(dir: DataDir, options: Options) -> Result<(), Failure> {
    // Listening for signals comes first, so that one sent right after the announcement is caught.
    let stop_signal = stop_signal().map_err(cannot_start)?;
    if let Some(id) = &options.default_client
        && !dir.tenant_path(id).exists()
    {
        tracing::warn!("There is no tenant '{id}' yet: run `tgmctl tenant create {id}`");
    }
    let host = options.listen.ip();
    if !host.is_loopback() {
        output::note(format_args!(
            "warning: {host} is not a loopback address. Other computers can reach this server, \
             and tokens travel to it unencrypted"
        ));
    }
    let config = Config {
        listen: options.listen,
        default_client: options.default_client,
        base_domain: options.base_domain,
    };
    let server = Server::start(dir, config).await?;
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
