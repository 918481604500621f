//! `tgmctl connection …`: the window's connections and sign-ins.

use clap::{ArgGroup, Args, Subcommand, ValueEnum};
use serde_json::json;
use tgm_client::jwt;
use tgm_desk::{Connection, ConnectionSettings, Connections, Session, SessionState, Stage};
use tgm_model::time::{self, in_local_words};
use tgm_model::{Failure, FailureKind};
use tgm_workflows::Needs;

use crate::output;
use crate::prompt::{self, Consent};
use crate::server_choice::{Folder, JWT_VARIABLE, Way, advising, not_blank, with_flag};
use crate::table::{self, Cell, Color};

#[derive(Subcommand)]
#[command(after_help = "Examples:
  tgmctl connection add Acme --url https://tgm.example.com --client acme-corp
  tgmctl connection login Acme")]
pub enum Command {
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
    /// Make a connection read-only, or let it change tokens again
    #[command(group = ArgGroup::new("access").required(true))]
    #[command(after_help = "Example:\n  tgmctl connection edit Acme --read-only")]
    Edit {
        #[command(flatten)]
        which: Which,
        /// Send no change
        #[arg(long, group = "access")]
        read_only: bool,
        /// Allow changes
        #[arg(long, group = "access")]
        no_read_only: bool,
    },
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
}

#[derive(Clone, Copy, ValueEnum)]
enum Environment {
    Production,
    Staging,
    Development,
}

pub async fn run(folder: &Folder, command: Command) -> Result<(), Failure> {
    folder
        .with_desk(async |desk| carry_out(&desk.connections, command).await)
        .await
}

async fn carry_out(connections: &Connections, command: Command) -> Result<(), Failure> {
    let done = match command {
        Command::List { json } => return list(connections, json).await,
        Command::Add(add) => {
            let added = connections
                .save(None, add.settings())
                .await
                .map_err(with_flag)?;
            connections
                .find(&added.settings.name)
                .err()
                .into_iter()
                .for_each(output::warning);
            format!(
                "Added {}. Sign in with `tgmctl connection login`",
                added.settings.label()
            )
        }
        Command::Edit {
            which, read_only, ..
        } => {
            let Connection { id, settings } = connections.find(&which.name)?;
            connections.set_read_only(&id, read_only).await?;
            format!("{} is {}", settings.label(), access(read_only))
        }
        Command::Remove { which, consent } => {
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
        Command::Login(which) => log_in(connections, &connections.find(&which.name)?).await?,
        Command::Logout(which) => {
            let Connection { id, settings } = connections.find(&which.name)?;
            connections.sign_out(&id).await?;
            format!("Signed out of {}", settings.label())
        }
    };
    output::remark(done);
    Ok(())
}

impl Add {
    fn settings(self) -> ConnectionSettings {
        ConnectionSettings {
            name: self.name,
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

/// A connection with its sign-in. That is `None` if there is one, and the keyring does not give it.
type Entry = (Connection, Option<Session>);

async fn list(connections: &Connections, as_json: bool) -> Result<(), Failure> {
    let (mut all, mut problem) = (Vec::new(), None);
    for connection in connections.list() {
        let session = connections.session(&connection.id).await?;
        let is_hidden =
            session.keyring_problem.is_some() && !connections.is_left(&connection.id)?;
        problem = problem.or(session.keyring_problem.clone().filter(|_| is_hidden));
        all.push((connection, (!is_hidden).then_some(session)));
    }
    problem.into_iter().for_each(output::warning);
    if as_json {
        return output::json(&all.iter().map(to_json).collect());
    }
    if all.is_empty() && table::is_for_people() {
        output::note("No connections. Save one with `tgmctl connection add`");
    }
    let headings = [
        "ID",
        "NAME",
        "ENVIRONMENT",
        "URL",
        "CLIENT",
        "SANDBOX",
        "ACCESS",
        "SIGN-IN",
    ];
    table::print(headings, all.iter().map(row).collect())
}

fn to_json((Connection { id, settings }, session): &Entry) -> serde_json::Value {
    let sign_in = session.as_ref().map(|session| {
        json!({
            "state": session.state,
            "account": session.account,
            "expiresAt": session.expires_at.map(time::format),
        })
    });
    json!({
        "id": id,
        "name": settings.name,
        "environment": settings.environment,
        "baseUrl": settings.base_url,
        "clientId": settings.client_id,
        "sandbox": settings.sandbox,
        "caFile": settings.ca_file,
        "isReadOnly": settings.is_read_only,
        "signIn": sign_in.unwrap_or(json!({ "state": "unknown" })),
    })
}

fn row((Connection { id, settings }, session): &Entry) -> [Cell; 8] {
    [
        id.into(),
        (&settings.name).into(),
        format!("{:?}", settings.environment).into(),
        (&settings.base_url).into(),
        (&settings.client_id).into(),
        (&settings.sandbox).into(),
        access(settings.is_read_only).into(),
        match session.as_ref().map(|session| session.state) {
            Some(SessionState::SignedIn) => Cell::coloured("signed in", Color::Green),
            Some(SessionState::Expired) => Cell::coloured("expired", Color::Yellow),
            Some(SessionState::SignedOut) => "signed out".into(),
            None => Cell::coloured("unknown", Color::Yellow),
        },
    ]
}

fn access(is_read_only: bool) -> &'static str {
    if is_read_only {
        "read-only"
    } else {
        "read-write"
    }
}
