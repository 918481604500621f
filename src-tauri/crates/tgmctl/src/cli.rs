use std::ffi::OsString;
use std::fmt::Display;
use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use tgm_model::{ClientId, without_credentials};

use crate::{check, connection, definitions, output, run, serve, tenant, token, transfer};

const AFTER_HELP: &str = r#"Examples:
  tgmctl tenant create acme-corp
  TGM_TOKEN=$(tgmctl token create "ERP sync" --grant work_order:read,create --client acme-corp)
  tgmctl serve --default-client acme-corp
  tgmctl run --save-least erp-sync.json -- pytest
  tgmctl apply erp-sync.json --out-dir values --connection Acme

Exit codes:
  0  done
  1  failed; standard error says why
  2  the command line was wrong
  3  check has findings, plan has changes, a server differs from a guess, or run saw a refused call
  4  sign-in is needed"#;

const PLAN_HELP: &str = "It exits with 3 if apply would change anything.
A pipe gets: action, id, name and details.

Example:
  tgmctl plan erp-sync.json --connection Acme";

/// Manages the API tokens of a TGM server, and runs a local stand-in for one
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
    #[command(flatten)]
    Client(Box<ClientCommand>),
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
    Export(transfer::Export),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(tgmctl completions bash)")]
    Completions { shell: clap_complete::Shell },
    /// Write a man page for each command into a folder
    #[command(after_help = "Example:\n  tgmctl man ~/.local/share/man/man1")]
    Man {
        /// Created if it is missing. Older pages in it are replaced
        folder: PathBuf,
    },
}

/// The commands that act on any server.
#[derive(Subcommand)]
pub enum ClientCommand {
    /// List, create, edit, rotate, revoke and identify tokens
    #[command(subcommand)]
    Token(token::Command),
    /// Save remote servers, and sign in to them
    #[command(subcommand)]
    Connection(connection::Command),
    /// List what needs attention, such as tokens that expire soon
    Check(check::Check),
    /// Show what apply would do. It only reads
    #[command(after_help = PLAN_HELP)]
    Plan(definitions::Plan),
    /// Create and change tokens, until they are as a file defines them
    #[command(
        after_help = "Example:\n  tgmctl apply erp-sync.json --out-dir values --connection Acme"
    )]
    Apply(definitions::Apply),
    /// Run a command against a private, throwaway server, and report its calls
    Run(run::Options),
}

/// The command line, and the command's name, such as "tgmctl token edit". It exits on a wrong one.
pub fn parse() -> (Cli, String) {
    let arguments: Vec<OsString> = std::env::args_os().collect();
    let is_secret = |argument: &OsString| {
        let text = argument.to_string_lossy();
        without_credentials(&text) != text
    };
    let parsed = Cli::command().try_get_matches_from(&arguments);
    // Clap's own message would repeat the argument. What `run` passes on is not ours to judge.
    let judged = match parsed.as_ref().map(|matches| matches.subcommand_name()) {
        Ok(Some("run")) => arguments.iter().position(|argument| argument == "--"),
        Ok(Some("token" | "connection" | "check" | "plan" | "apply")) | Err(_) => None,
        Ok(_) => Some(0),
    };
    if arguments
        .iter()
        .take(judged.unwrap_or(usize::MAX))
        .any(is_secret)
    {
        output::error(
            "An argument holds a token’s value or a JWT, where other programs can read it. \
                       `token identify` and `connection login` read one from standard input, and --url reads TGM_JWT",
        );
        std::process::exit(2);
    }
    let matches = parsed.unwrap_or_else(|error| error.exit());
    let names = std::iter::successors(matches.subcommand(), |(_, inner)| inner.subcommand());
    let name = names.fold("tgmctl".to_owned(), |line, (name, _)| {
        format!("{line} {name}")
    });
    (
        Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()),
        name,
    )
}

/// For a wrong command line that clap cannot see. Call it before anything needs cleaning up.
pub fn usage_error(message: impl Display) -> ! {
    clap::Error::raw(ErrorKind::ValueValidation, format!("{message}\n")).exit()
}
