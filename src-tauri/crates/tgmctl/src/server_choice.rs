//! Which server a command acts on. There is no default, so none is changed by accident.

use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use clap::{ArgGroup, Args};
use tgm_desk::{ConnectionSettings, Desk, NetworkEdit, Stage, Target, TokenServer, Visit};
use tgm_model::{Failure, FailureKind};

use crate::cli::usage_error;
use crate::network::{self, NetworkFlags, full_path};
use crate::{interrupt, output, prompt};

pub const JWT_VARIABLE: &str = "TGM_JWT";

/// Keeps the admin's secrets from a command that tgmctl runs.
pub fn without_secrets(mut command: Command) -> Command {
    for name in [
        JWT_VARIABLE,
        network::PROXY_PASSWORD_VARIABLE,
        network::CERTIFICATE_PASSWORD_VARIABLE,
    ] {
        command.env_remove(name);
    }
    command
}

#[derive(Args)]
#[command(next_help_heading = "Server")]
#[command(group = ArgGroup::new("network").args(["proxy", "proxy_user", "client_cert"]).multiple(true).requires("url"))]
pub struct ServerChoice {
    /// A local tenant, whether or not a server runs. With --url, that server's client
    #[arg(long, value_name = "ID", value_parser = not_blank)]
    client: Option<String>,
    /// A saved connection, by its name or id
    #[arg(long, value_name = "NAME", conflicts_with_all = ["client", "url", "sandbox", "ca_file", "allow_plain_http", "proxy", "proxy_user", "client_cert"])]
    connection: Option<String>,
    /// A server of which nothing is saved, with the JWT in TGM_JWT. It counts as Production
    #[arg(long, value_name = "URL")]
    url: Option<String>,
    #[command(flatten)]
    way: Way,
    #[command(flatten)]
    network: NetworkFlags,
}

/// How a server at a URL is reached.
#[derive(Args)]
pub struct Way {
    /// The sandbox to send as X-Tenant-ID
    #[arg(long, value_name = "NAME", requires = "url", value_parser = not_blank)]
    sandbox: Option<String>,
    /// Certificates to trust on top of the system's
    #[arg(long, value_name = "FILE", requires = "url")]
    ca_file: Option<PathBuf>,
    /// Allow http:// beyond this computer, which shows the JWT and new tokens to the network
    #[arg(long, requires = "url")]
    allow_plain_http: bool,
}

/// An empty shell variable in place of a sandbox would lead to the server's live data.
pub fn not_blank(text: &str) -> Result<String, &'static str> {
    (!text.trim().is_empty())
        .then(|| text.to_owned())
        .ok_or("it must not be empty")
}

impl Way {
    pub fn settings(&self, url: &str, client: Option<&str>) -> ConnectionSettings {
        ConnectionSettings {
            name: String::new(),
            base_url: url.to_owned(),
            client_id: client.unwrap_or_default().to_owned(),
            sandbox: self.sandbox.clone().unwrap_or_default(),
            environment: Stage::Production,
            ca_file: full_path(self.ca_file.as_deref()),
            login_path: String::new(),
            allow_plain_http: self.allow_plain_http,
            is_read_only: false,
        }
    }
}

/// What a command needs to open the data folder, which not every one does.
pub struct Folder {
    pub path: Option<PathBuf>,
    /// "tgmctl token edit"
    pub command: String,
}

impl Folder {
    pub async fn with_desk<T>(
        &self,
        job: impl AsyncFnOnce(&Desk) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let desk = Desk::open(self.path.clone())?.used_by(&self.command);
        // A person may have a keyring to unlock.
        let patience = if prompt::is_attended() { 60 } else { 10 };
        (desk.connections).set_keyring_patience(Duration::from_secs(patience));
        let outcome = job(&desk).await;
        desk.notices().iter().for_each(output::warning);
        outcome
    }
}

impl ServerChoice {
    pub fn is_made(&self) -> bool {
        self.client.is_some() || self.connection.is_some() || self.url.is_some()
    }

    pub async fn with<T>(
        &self,
        folder: &Folder,
        job: impl AsyncFnOnce(&TokenServer) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        match (&self.url, &self.connection, &self.client) {
            (Some(url), _, client) => {
                let settings = self.way.settings(url, client.as_deref());
                on_url(settings, &self.network, job)
                    .await
                    .map_err(with_flag)
            }
            (_, Some(name), _) => {
                let on_it = async |desk: &Desk| {
                    on_connection(desk, &desk.connections.find(name)?.id, job).await
                };
                folder.with_desk(on_it).await
            }
            (_, _, Some(client)) => {
                let tenant = client
                    .parse()
                    .unwrap_or_else(|error| usage_error(format!("--client: {error}")));
                let on_it = async |desk: &Desk| {
                    let visit = desk.visit().await?;
                    let outcome = job(&TokenServer::saved(desk, Target::Local { tenant })).await;
                    leave(visit).await;
                    outcome
                };
                folder.with_desk(on_it).await
            }
            _ => usage_error("name the server, with --client, --connection or --url"),
        }
    }
}

/// The job is over by now, so an interrupt only ends the wait.
pub async fn leave(visit: Visit) {
    let patience = async {
        tokio::time::sleep(Duration::from_secs(2)).await;
        output::note("Waiting for another tgmctl command, which is using this one’s server");
        interrupt::next().await;
    };
    tokio::select! {
        () = visit.end() => {}
        () = patience => {}
    }
}

pub async fn on_url<T>(
    settings: ConnectionSettings,
    network: &NetworkFlags,
    job: impl AsyncFnOnce(&TokenServer) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let jwt = std::env::var(JWT_VARIABLE).unwrap_or_default();
    let open =
        async |edit: &NetworkEdit| TokenServer::unsaved_on(settings.clone(), edit, &jwt).await;
    let outcome = async { job(&network.attempt(NetworkEdit::default(), open).await?).await }.await;
    outcome.map_err(|mut failure| {
        if failure.kind != FailureKind::SignInRequired {
            return failure;
        }
        if jwt.trim().is_empty() {
            failure.message = format!("{JWT_VARIABLE} is not set");
        }
        advising(
            failure,
            &format!("With --url, {JWT_VARIABLE} must hold an admin’s JWT"),
        )
    })
}

pub async fn on_connection<T>(
    desk: &Desk,
    id: &str,
    job: impl AsyncFnOnce(&TokenServer) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let target = Target::Remote { id: id.to_owned() };
    match job(&TokenServer::saved(desk, target)).await {
        Err(failure) if failure.kind == FailureKind::SignInRequired => {
            let advice = match desk.connections.session(id).await?.keyring_problem {
                Some(problem) => {
                    format!("{problem} Without one, use --url with the JWT in {JWT_VARIABLE}")
                }
                None => "Sign in with `tgmctl connection login`, or in the window".to_owned(),
            };
            Err(advising(failure, &advice))
        }
        outcome => outcome.map_err(network::with_saved_password_advice),
    }
}

/// Names the flag that stands for a field of the window's form.
pub fn with_flag(failure: Failure) -> Failure {
    match failure.field.as_deref() {
        Some("allowPlainHttp") => {
            Failure::new(failure.kind, format!("{failure} with --allow-plain-http"))
        }
        Some("proxyAddress") if failure.message.ends_with("separately") => {
            Failure::new(failure.kind, format!("{failure}, with --proxy-user"))
        }
        _ => failure,
    }
}

pub fn advising(failure: Failure, advice: &str) -> Failure {
    let cause = failure.message.trim_end_matches('.');
    Failure::new(failure.kind, format!("{cause}. {advice}"))
}

/// "Acme (Production), client acme-corp at https://…"
pub fn in_words(server: &TokenServer) -> String {
    let Ok(Some(settings)) = server.settings() else {
        return format!("the local tenant {}", server.label());
    };
    let scope = scope_in_words(&settings);
    match settings.name.contains("://") {
        true => format!("{}{scope}", server.label()),
        false => format!("{}, {}{scope}", server.label(), settings.base_url),
    }
}

/// ", client acme-corp, sandbox qa", or as much of that as is sent.
pub fn scope_in_words(settings: &ConnectionSettings) -> String {
    let scope = [
        ("client", &settings.client_id),
        ("sandbox", &settings.sandbox),
    ];
    let scope = scope.iter().filter(|(_, name)| !name.is_empty());
    scope
        .map(|(kind, name)| format!(", {kind} {name}"))
        .collect()
}
