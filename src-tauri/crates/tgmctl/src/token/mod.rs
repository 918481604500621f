//! `tgmctl token …`

mod edit;
mod end;
mod identify;
mod issue;
mod json;
mod read;
mod values;

use clap::Subcommand;
use tgm_model::Failure;

pub use json::{id_to_json, to_json};

use crate::server_choice::Folder;

const ABOUT_TOKEN: &str = "Its id, or a name, which means the current token of that family";

#[derive(Subcommand)]
#[command(after_help = r#"Examples:
  tgmctl token list --connection Acme
  TGM_TOKEN=$(tgmctl token create "ERP sync" --grant work_order:read,create --client acme-corp)
  tgmctl token rotate "ERP sync" --deliver 'gh secret set TGM_TOKEN' --connection Acme"#)]
pub enum Command {
    /// List a server's tokens
    List(read::List),
    /// Show one token's settings and findings
    Show(read::Show),
    /// Create a token, and deliver its value
    Create(issue::Create),
    /// Change a token's permissions, expiry, name or description
    Edit(edit::Edit),
    /// Deliver a successor's value, and then give the old token an end
    Rotate(issue::Rotate),
    /// Give a token a new value, which stops the old one at once
    Regenerate(issue::Regenerate),
    /// Stop tokens for good. They stay in the list
    #[command(after_help = "Example:\n  tgmctl token revoke \"ERP sync\" 17 --connection Acme")]
    Revoke(end::End),
    /// Stop tokens for good, and remove them from the list
    #[command(after_help = "Example:\n  tgmctl token delete 17 --yes --client acme-corp")]
    Delete(end::End),
    /// Find which token a value is. It reads the value, or log lines, from standard input
    Identify(identify::Identify),
}

pub async fn run(folder: &Folder, command: Command) -> Result<(), Failure> {
    match command {
        Command::List(list) => list.run(folder).await,
        Command::Show(show) => show.run(folder).await,
        Command::Create(create) => create.run(folder).await,
        Command::Edit(edit) => edit.run(folder).await,
        Command::Rotate(rotate) => rotate.run(folder).await,
        Command::Regenerate(regenerate) => regenerate.run(folder).await,
        Command::Revoke(end) => end.run(folder, end::Ending::Revoke).await,
        Command::Delete(end) => end.run(folder, end::Ending::Delete).await,
        Command::Identify(identify) => identify.run(folder).await,
    }
}
