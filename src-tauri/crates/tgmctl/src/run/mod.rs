//! `tgmctl run`: a command against a private server that lasts as long as it does.

mod calls;
mod child;
mod least;

use std::ffi::{OsStr, OsString};
use std::net::Ipv4Addr;
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::Args;
use tgm_client::Client;
use tgm_desk::{DefinitionEntry, DefinitionFile, load_definitions};
use tgm_formats::rules;
use tgm_model::{ClientId, Failure, FailureKind, Issued, Resource, TokenDraft, matrix};
use tgm_server::{Config, Server};
use tgm_store::DataDir;

use crate::exit::Exit;
use crate::replay::ReplayFiles;
use crate::serve::cannot_start;
use crate::server_choice::without_secrets;
#[cfg(windows)]
use crate::windows::program_search::ProgramSearch;
use crate::{output, transfer};
use calls::Calls;
use child::Signals;
use least::LeastFile;

#[derive(Args)]
#[command(
    after_help = "The command gets TGM_URL, TGM_TOKEN and TGM_CLIENT_ID. The exit code is the command's if that
failed, else 3 if a call got a 401 or 403 that no fault rule caused, else 0.

Examples:
  tgmctl run --save-least erp-sync.json -- pytest
  tgmctl run --token erp-sync.json --records units.csv -- pytest
  tgmctl run --routes routes.json --recordings acme.har -- pytest"
)]
pub struct Options {
    /// The token's definition, whose expiry is ignored [default: full access]
    #[arg(long, value_name = "FILE")]
    token: Option<PathBuf>,
    /// Records to load first, as `tgmctl import` reads them. Repeat it for several files
    #[arg(long, value_name = "FILE")]
    records: Vec<PathBuf>,
    #[command(flatten)]
    files: ReplayFiles,
    /// Fault rules, such as {"rules": [{"resource": "unit", "status": 429, "times": 2}]}
    #[arg(long, value_name = "FILE")]
    faults: Option<PathBuf>,
    /// If the command succeeds, write the least that it needs as a definition
    #[arg(long, value_name = "FILE")]
    save_least: Option<PathBuf>,
    /// Also exit with 3 if a call failed or got a warning, or if no permission was used
    #[arg(long)]
    strict: bool,
    /// The throwaway tenant's id, for an integration that sends one of its own
    #[arg(long, value_name = "ID", default_value = "test")]
    client: ClientId,
    /// The program and its arguments. No shell reads them
    #[arg(last = true, required = true)]
    command: Vec<OsString>,
}

impl Options {
    pub async fn run(self) -> Result<Exit, Failure> {
        // First, so that no signal can end the process while it has a folder to remove.
        let mut signals = Signals::catch().map_err(cannot_start)?;
        let definition = match &self.token {
            Some(file) => Some(only_definition(file).await?),
            None => None,
        };
        let draft = match &definition {
            Some(entry) => scoped(&entry.definition.draft)?,
            None => TokenDraft {
                name: "Integration".to_owned(),
                is_full_access: true,
                ..TokenDraft::default()
            },
        };
        let faults = self.faults.as_deref().map(rules::read_faults).transpose()?;
        let least = match &self.save_least {
            Some(file) => Some(LeastFile::checked(file, definition).await?),
            None => None,
        };

        let folder = tempfile::Builder::new()
            .prefix("tgmctl-run-")
            .tempdir()
            .map_err(cannot_start)?;
        let (server, admin) = self.start_server(folder.path()).await?;
        let test = async {
            if let Some(faults) = &faults {
                admin.set_faults(faults).await?;
            }
            let issued = admin.send_create(&draft).await?;
            let ending = signals
                .run(self.command(&admin.base_url(), &issued))
                .await?;
            Ok::<_, Failure>((ending, Calls::read(&admin, &issued.token).await))
        };
        let outcome = test.await;
        server.stop().await;
        let (ending, calls) = outcome?;
        let calls = match calls {
            Err(failure) if ending.exit != Exit::DONE => {
                output::error(failure);
                return Ok(ending.exit);
            }
            calls => calls?,
        };
        calls.print(&self.client);
        match least {
            Some(least) if ending.exit == Exit::DONE && !ending.was_signalled => {
                least.save(&calls)?
            }
            Some(_) => output::warning(
                "The least it needs was not saved, because the command did not run to a good end",
            ),
            None => {}
        }
        Ok(match ending.exit {
            Exit::DONE => Exit::noting(calls.has_refusal() || self.strict && !calls.are_clean()),
            failed => failed,
        })
    }

    async fn start_server(&self, folder: &Path) -> Result<(Server, Client), Failure> {
        let dir = DataDir::open(Some(folder.to_owned()))?;
        dir.create_tenant(&self.client)?;
        let lock = dir.lock()?;
        for file in &self.records {
            transfer::import_plainly(&lock, &self.client, file)?;
        }
        self.files.add_to(&lock, &self.client).await?;
        let jwt = tgm_server::admin_jwt(&dir, &self.client)?;
        let config = Config {
            listen: (Ipv4Addr::LOCALHOST, 0).into(),
            default_client: Some(self.client.clone()),
            base_domain: None,
        };
        let server = Server::start_with(lock, config)?;
        let admin = Client::local(server.address(), &self.client, jwt)?;
        Ok((server, admin))
    }

    fn command(&self, url: &str, issued: &Issued) -> Command {
        let mut command = without_secrets(Command::new(program(&self.command[0])));
        command
            .args(&self.command[1..])
            .env("TGM_URL", url)
            .env("TGM_TOKEN", issued.secret.expose())
            .env("TGM_CLIENT_ID", self.client.as_str());
        // A company's proxy could not reach the server. Tools differ in which spelling they read.
        let spellings = ["no_proxy", "NO_PROXY"];
        let set = |name: &str| {
            std::env::var(name)
                .ok()
                .filter(|hosts| !hosts.trim().is_empty())
        };
        for name in spellings {
            match set(name).or_else(|| spellings.into_iter().find_map(set)) {
                Some(hosts) if hosts.trim() == "*" => command.env(name, hosts),
                Some(hosts) => command.env(name, format!("{hosts},127.0.0.1")),
                None => command.env(name, "127.0.0.1"),
            };
        }
        command
    }
}

/// Given a batch file by its full name, the standard library quotes each argument for cmd.exe.
fn program(name: &OsStr) -> OsString {
    #[cfg(windows)]
    if let Some(file) = ProgramSearch::of_environment().startable(name.as_ref()) {
        return file.into();
    }
    name.to_owned()
}

fn resource_names() -> Vec<String> {
    Resource::all()
        .map(|resource| resource.singular().to_owned())
        .collect()
}

async fn only_definition(path: &Path) -> Result<DefinitionEntry, Failure> {
    let mut file = DefinitionFile::reviewed(load_definitions(path).await?, &resource_names());
    file.check()?;
    match (file.entries.pop(), file.entries.len()) {
        (Some(entry), 0) => Ok(entry),
        (_, more) => Err(Failure::new(
            FailureKind::Conflict,
            format!(
                "{} holds {} definitions, and a run has one token",
                path.display(),
                more + 1
            ),
        )),
    }
}

/// The definition's access, for as long as the run lasts.
fn scoped(draft: &TokenDraft) -> Result<TokenDraft, Failure> {
    Ok(TokenDraft {
        expires_at: None,
        permissions: matrix::respell(&resource_names(), &[], &draft.permissions)?,
        ..draft.clone()
    })
}
