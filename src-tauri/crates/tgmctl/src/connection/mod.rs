//! `tgmctl connection …`: the window's connections and sign-ins.

mod check;
mod edit;
mod list;

use clap::{Args, Subcommand, ValueEnum};
use tgm_client::jwt;
use tgm_desk::{
    Connection, ConnectionSettings, Connections, NetworkEdit, Reach, Stage, WithoutKeyring,
};
use tgm_formats::one_line;
use tgm_model::time::in_local_words;
use tgm_model::{Failure, FailureKind};
use tgm_workflows::Needs;

use crate::exit::Exit;
use crate::network::{NetworkFlags, with_saved_password_advice};
use crate::output;
use crate::prompt::{self, Consent};
use crate::server_choice::{Folder, JWT_VARIABLE, Way, advising, not_blank, with_flag};

#[derive(Subcommand)]
#[command(after_help = "Examples:
  tgmctl connection add Acme --url https://tgm.example.com --client acme-corp
  tgmctl connection login Acme")]
pub enum Command {
    #[command(flatten)]
    Saved(Box<SavedCommand>),
    /// Try the app's unconfirmed guesses about TGM on a server, and report each
    Check(Box<check::Check>),
}

/// The commands that always need the data folder.
#[derive(Subcommand)]
pub enum SavedCommand {
    /// Save a server. The window shows it too
    Add(Add),
    /// List the connections, and who is signed in
    #[command(
        after_help = "A pipe gets: id, name, environment, URL, client, sandbox, access and sign-in.

Example:
  tgmctl connection list --json"
    )]
    List {
        /// Print an array of connections
        #[arg(long)]
        json: bool,
    },
    /// Change whether a connection is read-only, its proxy or its certificates
    Edit(edit::Edit),
    /// Call the server, and print the way taken: the proxy, the address and the certificates
    #[command(after_help = "Example:\n  tgmctl connection test Acme")]
    Test(Which),
    /// Remove a connection with its sign-in, history and reviews. The server is not touched
    #[command(after_help = "Example:\n  tgmctl connection remove Acme --yes")]
    Remove {
        #[command(flatten)]
        which: Which,
        #[command(flatten)]
        consent: Consent,
    },
    /// Keep an admin's JWT in the system keyring. It is read from a pipe, or asked for
    #[command(
        after_help = "TGM documents no way to sign in without a person, and its JWT lasts 24 hours.

Examples:
  tgmctl connection login Acme
  xclip -out -selection clipboard | tgmctl connection login Acme"
    )]
    Login(Which),
    /// Forget a connection's JWT, in the window too
    #[command(after_help = "Example:\n  tgmctl connection logout Acme")]
    Logout(Which),
}

#[derive(Args)]
pub struct Which {
    /// The connection's name or id
    name: String,
}

#[derive(Args)]
#[command(after_help = "Example:
  tgmctl connection add Acme --url https://tgm.example.com --client acme-corp --environment staging")]
pub struct Add {
    /// What to call it
    name: String,
    /// The server's address
    #[arg(long)]
    url: String,
    /// The client to send as X-Client-ID
    #[arg(long, value_name = "ID", value_parser = not_blank)]
    client: Option<String>,
    /// On production, a change that ends or widens a token is confirmed by typing
    #[arg(long, default_value = "production", ignore_case = true)]
    environment: Environment,
    /// Send no change
    #[arg(long)]
    read_only: bool,
    #[command(flatten)]
    way: Way,
    #[command(flatten)]
    network: NetworkFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum Environment {
    Production,
    Staging,
    Development,
}

pub async fn run(folder: &Folder, command: Command) -> Result<Exit, Failure> {
    match command {
        Command::Check(check) => check.run(folder).await,
        Command::Saved(command) => folder
            .with_desk(async |desk| carry_out(&desk.connections, *command).await)
            .await
            .map(|()| Exit::DONE),
    }
}

async fn carry_out(connections: &Connections, command: SavedCommand) -> Result<(), Failure> {
    let done = match command {
        SavedCommand::List { json } => return list::list(connections, json).await,
        SavedCommand::Add(add) => {
            let save = async |edit: &NetworkEdit| {
                connections
                    .save_with_network(None, add.settings(), edit, WithoutKeyring::Refuse)
                    .await
            };
            let added = add.network.attempt(NetworkEdit::default(), save).await;
            let added = added.map_err(with_advice)?;
            connections
                .find(&added.settings.name)
                .err()
                .into_iter()
                .for_each(output::warning);
            format!(
                "Added {}. Sign in with `tgmctl connection login` and its name",
                added.settings.label()
            )
        }
        SavedCommand::Edit(edit) => edit.run(connections).await.map_err(with_advice)?,
        SavedCommand::Test(which) => test(connections, &connections.find(&which.name)?).await?,
        SavedCommand::Remove { which, consent } => {
            let Connection { id, settings } = connections.find(&which.name)?;
            let consequence = "Its sign-in, history and reviews go with it. The server and its tokens stay as they are.";
            consent.get(
                &Needs::Yes,
                consequence,
                &format!("Remove {}?", settings.label()),
            )?;
            connections.remove(&id).await?;
            format!("Removed {}", settings.label())
        }
        SavedCommand::Login(which) => log_in(connections, &connections.find(&which.name)?).await?,
        SavedCommand::Logout(which) => {
            let Connection { id, settings } = connections.find(&which.name)?;
            connections.sign_out(&id).await?;
            format!("Signed out of {}", settings.label())
        }
    };
    output::remark(done);
    Ok(())
}

impl Add {
    fn settings(&self) -> ConnectionSettings {
        ConnectionSettings {
            name: self.name.clone(),
            environment: match self.environment {
                Environment::Production => Stage::Production,
                Environment::Staging => Stage::Staging,
                Environment::Development => Stage::Development,
            },
            is_read_only: self.read_only,
            ..self.way.settings(&self.url, self.client.as_deref())
        }
    }
}

fn with_advice(failure: Failure) -> Failure {
    match failure.field.as_deref() {
        Some("keyring") => advising(
            failure,
            "Without one, give the same flags with --url on each command",
        ),
        _ => with_flag(failure),
    }
}

async fn test(
    connections: &Connections,
    Connection { id, settings }: &Connection,
) -> Result<String, Failure> {
    let test = connections
        .trace(Some(id), settings, None)
        .await
        .map_err(with_saved_password_advice)?;
    for point in &test.way {
        output::line(one_line(&format!("{}: {}", point.label, point.text)))?;
    }
    match (test.failure, test.reach) {
        (Some(failure), _) => Err(failure),
        (_, Some(Reach::ListsTokens)) => Ok("Connected. The server lists its tokens".into()),
        _ => Ok("The server answered, and asks for a sign-in".into()),
    }
}

async fn log_in(
    connections: &Connections,
    Connection { id, settings }: &Connection,
) -> Result<String, Failure> {
    let label = format!(
        "Paste an admin’s JWT for {}. It is not shown:",
        settings.base_url
    );
    let pasted = prompt::secret(&label, 2 * jwt::MAX_CHARS as u64)?;
    if pasted.expose().trim().is_empty() {
        return Err(Failure::new(
            FailureKind::Invalid,
            "No JWT was given on standard input",
        ));
    }
    let stored = connections.store_sign_in(id, pasted.expose()).await;
    let session = stored.map_err(|failure| match failure.field.as_deref() {
        Some("keyring") => advising(
            failure,
            &format!("Without one, use --url with the JWT in {JWT_VARIABLE}"),
        ),
        _ => failure,
    })?;
    let account = session.account.map(|account| format!(" as {account}"));
    let end = session
        .expires_at
        .map(|end| format!(", until {}", in_local_words(end)));
    Ok(format!(
        "Signed in to {}{}{}",
        settings.label(),
        account.unwrap_or_default(),
        end.unwrap_or_default()
    ))
}
