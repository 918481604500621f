//! Everything the desktop app does, free of any window.

mod calendar;
mod clipboard;
mod connections;
mod definitions;
mod file_lock;
mod history;
mod identify;
mod journals;
mod json_file;
mod local_server;
mod reminders;
#[cfg(test)]
mod remote_tests;
mod review;
mod secret_text;
mod server_check;
mod settings;
mod templates;
mod tenants;
mod test_bench;
mod token_server;
mod tokens;
mod visit;
mod whole_file;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tgm_client::Client;
use tgm_model::{ClientId, Failure, FailureKind};
use tgm_store::DataDir;
use tgm_workflows::DETAILS_AT_ONCE;

pub use calendar::ExpiryCalendar;
pub use clipboard::{Clearing, Clipboard, Copied};
pub use connections::{
    Connection, ConnectionSettings, ConnectionTest, Connections, NetworkEdit, NetworkSettings,
    ProxyKind, Reach, SavedNetwork, Session, SessionState, Stage, WithoutKeyring,
};
pub use definitions::{
    Definition, DefinitionEntry, DefinitionFile, load_definitions, read_definition_file,
    read_definitions,
};
pub use history::PutBack;
pub use identify::Identification;
use json_file::JsonFile;
pub use local_server::{ServerState, ServerStatus};
pub use reminders::Digest;
pub use review::{DecisionView, LastTime, ReviewItem, ReviewPlan, ReviewToken, Reviews};
pub use secret_text::SecretText;
pub use server_check::CheckConsent;
pub use settings::{Theme, WindowSize};
pub use templates::Templates;
pub use test_bench::{
    ActivityFilter, ActivityPage, CallReview, ConsoleRequest, ConsoleView, ExportFormat,
    ForwardingWish, ImportChoices, ImportPreview, Imported, RecordFile, RecordPage, RecordTotal,
    RecordingPage, RecordingView, RouteForm, RouteLine, RowProgress, Simulation, TenantForwarding,
    WarnedEntry, WarnedPage, write_recordings,
};
pub use tgm_client::{Sandbox, Trial};
pub use token_server::{
    Destination, FilePlan, Listing, Rotation, RotationWish, Summary, TokenServer,
};
pub use tokens::{
    Attention, DetailsProgress, DraftReview, Inventory, InventoryRow, IssueOutcome, RotationPlan,
    SaveOutcome, TokenListing, TokenView, Usage, review_draft, review_draft_locally,
};
pub use visit::Visit;
pub use whole_file::write_whole;

/// The server and client that a click will change.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, specta::Type)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Target {
    Local { tenant: ClientId },
    Remote { id: String },
}

/// What the window needs to draw its frame.
#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct Overview {
    pub tenants: Vec<ClientId>,
    pub connections: Vec<Connection>,
    pub server: ServerStatus,
    /// The last target used if it still exists, else the first tenant or connection.
    pub initial_target: Option<Target>,
    pub theme: Theme,
    pub data_dir: String,
    /// What went wrong out of sight, such as a damaged settings file.
    pub notices: Vec<String>,
}

pub struct Desk {
    dir: DataDir,
    settings: JsonFile<settings::Settings>,
    server: local_server::LocalServer,
    tokens: tokens::TokenMemory,
    journals: journals::Journals,
    reminders: JsonFile<reminders::Reminders>,
    /// What makes the changes, unless that is the window.
    program: Option<String>,
    pub clipboard: Clipboard,
    pub connections: Connections,
}

impl Desk {
    /// Opens a data folder: `dir`, else `TGM_DATA_DIR`, else the user's own. Starts no server.
    pub fn open(dir: Option<PathBuf>) -> Result<Self, Failure> {
        let dir = DataDir::open(dir).map_err(Into::<Failure>::into)?;
        let settings = settings::open(dir.path());
        let connections = Connections::open(dir.path());
        Ok(Self {
            journals: connections.journals(),
            reminders: reminders::open(dir.path()),
            program: None,
            server: local_server::LocalServer::new(settings.read(|settings| settings.port)),
            tokens: tokens::TokenMemory::open(dir.path()),
            clipboard: Clipboard::default(),
            connections,
            settings,
            dir,
        })
    }

    /// History then says that changes were made with `program`, such as "tgmctl apply".
    #[must_use]
    pub fn used_by(self, program: &str) -> Self {
        Self {
            program: Some(program.to_owned()),
            ..self
        }
    }

    pub fn data_dir(&self) -> &Path {
        self.dir.path()
    }

    pub async fn overview(&self) -> Result<Overview, Failure> {
        let tenants = self.tenants().await?;
        let targets = self.targets().await?;
        let (last, theme) = self
            .settings
            .read(|settings| (settings.last_target.clone(), settings.theme));
        Ok(Overview {
            tenants,
            connections: self.connections.list(),
            server: self.server_status().await?,
            initial_target: last
                .filter(|last| targets.contains(last))
                .or(targets.into_iter().next()),
            theme,
            data_dir: self.data_dir().display().to_string(),
            notices: self.notices(),
        })
    }

    /// What went wrong out of sight, such as a damaged settings file.
    pub fn notices(&self) -> Vec<String> {
        [
            self.settings.notices(),
            self.connections.notices(),
            self.tokens.rotations.notices(),
            self.reminders.notices(),
            self.journals.notices(),
        ]
        .concat()
    }

    /// Every local tenant, then every remote connection.
    async fn targets(&self) -> Result<Vec<Target>, Failure> {
        let tenants = self.tenants().await?;
        let connections = self.connections.list().into_iter();
        Ok(tenants
            .into_iter()
            .map(|tenant| Target::Local { tenant })
            .chain(connections.map(|Connection { id, .. }| Target::Remote { id }))
            .collect())
    }

    /// The one way to a server, local or remote.
    pub async fn client(&self, target: &Target) -> Result<Client, Failure> {
        match target {
            Target::Local { tenant } => Client::local(
                self.local_address().await?,
                tenant,
                self.admin_jwt(tenant).await?,
            ),
            Target::Remote { id } => self.connections.client(id).await,
        }
    }

    /// Runs work on the data folder away from the async runtime.
    async fn in_folder<T: Send + 'static, E: Into<Failure>>(
        &self,
        work: impl FnOnce(&DataDir) -> Result<T, E> + Send + 'static,
    ) -> Result<T, Failure> {
        let dir = self.dir.clone();
        blocking(move || work(&dir).map_err(Into::into)).await
    }
}

pub(crate) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Failure> + Send + 'static,
) -> Result<T, Failure> {
    tokio::task::spawn_blocking(work)
        .await
        .map_err(|error| Failure::new(FailureKind::Internal, error))?
}
