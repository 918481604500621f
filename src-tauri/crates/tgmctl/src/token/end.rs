//! `token revoke` and `token delete`.

use clap::Args;
use tgm_desk::TokenServer;
use tgm_model::Failure;
use tgm_workflows::{BulkAction, Request};

use crate::prompt::Consent;
use crate::server_choice::{Folder, ServerChoice};
use crate::{change, interrupt, output};

#[derive(Args)]
pub struct End {
    /// Ids or names. Unless each fits exactly one token, nothing is done
    #[arg(required = true, value_name = "TOKEN")]
    tokens: Vec<String>,
    #[command(flatten)]
    consent: Consent,
    #[command(flatten)]
    server: ServerChoice,
}

#[derive(Clone, Copy)]
pub enum Ending {
    Revoke,
    Delete,
}

impl End {
    pub async fn run(self, folder: &Folder, ending: Ending) -> Result<(), Failure> {
        self.server
            .with(folder, async |server| self.on(server, ending).await)
            .await
    }

    async fn on(&self, server: &TokenServer<'_>, ending: Ending) -> Result<(), Failure> {
        let (listing, mut ids) = (server.list().await?, Vec::new());
        for text in &self.tokens {
            let id = &listing.find(text)?.id;
            if !ids.contains(id) {
                ids.push(id.clone());
            }
        }
        let warnings = listing.left_working(&ids);
        let request = match (&ids[..], ending) {
            ([id], Ending::Revoke) => Request::Revoke { id: id.clone() },
            ([id], Ending::Delete) => Request::Delete { id: id.clone() },
            (_, Ending::Revoke) => Request::Bulk {
                ids,
                action: BulkAction::Revoke,
            },
            (_, Ending::Delete) => Request::Bulk {
                ids,
                action: BulkAction::Delete,
            },
        };
        let mut plan = server.plan(request).await?;
        plan.warnings.extend(warnings);
        let confirmation = change::confirm(server, &plan, self.consent)?;
        let mut show = output::progress("Working");
        let progress = move |done, total| {
            show(done, total);
            interrupt::flow()
        };
        change::tell(&server.apply(&plan, &confirmation, progress).await?)
    }
}
