use std::path::PathBuf;

use clap::Subcommand;
use tgm_model::{ClientId, Failure, FailureKind};
use tgm_store::{DataDir, StoreError};

use crate::output;

const EXAMPLES: &str = "Examples:
  tgmctl tenant create acme-corp
  tgmctl tenant backup acme-corp acme-corp.backup
  tgmctl tenant restore acme-corp acme-corp.backup --yes";

#[derive(Subcommand)]
#[command(after_help = EXAMPLES)]
pub enum Command {
    /// Create a tenant. A running server sees it at once
    #[command(after_help = "Example:\n  tgmctl tenant create acme-corp")]
    Create {
        /// 1 to 63 of a-z, 0-9 and hyphens
        id: ClientId,
    },
    /// Print the tenants' ids, one a line
    #[command(after_help = "Example:\n  tgmctl tenant list")]
    List,
    /// Delete a tenant with its tokens, records and history. No server may be running
    #[command(after_help = "Example:\n  tgmctl tenant delete acme-corp --yes")]
    Delete {
        id: ClientId,
        /// Confirm that this cannot be undone
        #[arg(long, required = true)]
        yes: bool,
    },
    /// Copy a tenant to a file, even while a server is running
    #[command(after_help = "Example:\n  tgmctl tenant backup acme-corp acme-corp.backup")]
    Backup {
        id: ClientId,
        file: PathBuf,
        /// Replace the file if it exists
        #[arg(long)]
        yes: bool,
    },
    /// Make a tenant what it was in a backup. No server may be running
    #[command(after_help = "Example:\n  tgmctl tenant restore acme-corp acme-corp.backup --yes")]
    Restore {
        id: ClientId,
        file: PathBuf,
        /// Replace the tenant if it exists. Tokens revoked since the backup work again
        #[arg(long)]
        yes: bool,
    },
}

pub fn run(dir: &DataDir, command: Command) -> Result<(), Failure> {
    match command {
        Command::Create { id } => {
            dir.create_tenant(&id)?;
            output::note(format_args!("Created the tenant '{id}'"));
        }
        Command::List => dir.tenants()?.iter().try_for_each(output::line)?,
        Command::Delete { id, .. } => {
            tgm_server::delete_tenant(dir, None, &id).map_err(with_advice)?;
            output::note(format_args!("Deleted the tenant '{id}'"));
        }
        Command::Backup { id, file, yes } => {
            let name = file.display();
            if !yes && file.exists() {
                return Err(unconfirmed(&format!("{name} exists")));
            }
            dir.backup_tenant(&id, &file)?;
            output::note(format_args!("Backed up the tenant '{id}' to {name}"));
        }
        Command::Restore { id, file, yes } => {
            if !yes && dir.tenants()?.contains(&id) {
                return Err(unconfirmed(&format!(
                    "The tenant '{id}' exists, and tokens revoked since the backup would work again"
                )));
            }
            tgm_server::restore_tenant(dir, None, &id, &file).map_err(with_advice)?;
            output::note(format_args!("Restored the tenant '{id}'"));
        }
    }
    Ok(())
}

fn unconfirmed(reason: &str) -> Failure {
    let message = format!("{reason}. Add --yes to replace it");
    Failure::new(FailureKind::Conflict, message)
}

fn with_advice(error: StoreError) -> Failure {
    match error {
        StoreError::FolderHeld(_) => {
            Failure::new(FailureKind::FolderHeld, format!("{error}. Stop it first"))
        }
        other => other.into(),
    }
}
