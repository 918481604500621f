use std::path::PathBuf;

use clap::{Parser, Subcommand};
use tgm_model::ClientId;

use crate::{serve, tenant, transfer};

const AFTER_HELP: &str = r#"Examples:
  tgmctl tenant create acme-corp
  tgmctl serve --default-client acme-corp &
  curl http://127.0.0.1:1337/api/admin/tokens \
    -H "Authorization: Bearer $(tgmctl jwt --client acme-corp)" \
    -d '{"name": "ERP sync", "permissions": [{"resourceName": "units", "canRead": true}]}'

Exit codes:
  0  done
  1  failed; standard error says why
  2  the command line was wrong"#;

/// Runs a local stand-in for a TGM server, and manages its tenants
#[derive(Parser)]
#[command(name = "tgmctl", version, after_help = AFTER_HELP)]
pub struct Cli {
    /// The data folder [default: $TGM_DATA_DIR, else the desktop app's folder]
    #[arg(long, global = true, value_name = "DIR")]
    pub data_dir: Option<PathBuf>,
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Serve the API until interrupted
    Serve(serve::Options),
    /// Create, list, delete, back up and restore tenants
    #[command(subcommand)]
    Tenant(tenant::Command),
    /// Print an admin JWT, valid for 24 hours
    #[command(after_help = "Example:\n  JWT=$(tgmctl jwt --client acme-corp)")]
    Jwt {
        /// The tenant that it opens
        #[arg(long, value_name = "ID")]
        client: ClientId,
    },
    /// Add the records of a file to a tenant, all of them or none
    Import(transfer::Import),
    /// Print all of a tenant's records as JSON that imports back unchanged
    #[command(after_help = "Example:\n  tgmctl export --client acme-corp > db.json")]
    Export {
        /// The tenant whose records are printed
        #[arg(long, value_name = "ID")]
        client: ClientId,
    },
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(tgmctl completions bash)")]
    Completions { shell: clap_complete::Shell },
}
