//! The offline test bench: what only a local tenant can do.

mod activity;
mod console;
mod exact_json;
mod export;
mod forwarding;
mod import;
mod recordings;
mod records;
mod routes;
mod sample;
mod simulation;

use serde::Serialize;
use tgm_client::Client;
use tgm_model::{ClientId, Failure};

use crate::{Desk, Target};

pub use activity::{ActivityFilter, ActivityPage, CallReview, WarnedEntry, WarnedPage};
pub use console::ConsoleView;
pub use export::ExportFormat;
pub use forwarding::{ForwardingWish, TenantForwarding};
pub use import::{ImportPreview, Imported, RecordFile};
pub use recordings::{RecordingPage, RecordingView, write_recordings};
pub use records::{RecordPage, RecordTotal};
pub use routes::{RouteForm, RouteLine};
pub use simulation::Simulation;
pub use tgm_client::ConsoleRequest;
pub use tgm_formats::records::Choices as ImportChoices;

/// How far an import or an export has come, in rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, specta::Type)]
pub struct RowProgress {
    pub done: u64,
    pub total: u64,
}

impl Desk {
    /// The test bench takes a tenant and never a [`Target`], so it cannot reach a remote server.
    async fn local_client(&self, tenant: ClientId) -> Result<Client, Failure> {
        self.client(&Target::Local { tenant }).await
    }
}
