//! `tgmctl check`: the window's findings, for cron.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use tgm_desk::{Desk, ExpiryCalendar, Listing, Target, TokenServer};
use tgm_model::standing::Concern;
use tgm_model::{Failure, FailureKind, Status, Token};

use crate::exit::Exit;
use crate::output::{self, count};
use crate::server_choice::{Folder, ServerChoice, on_connection};
use crate::table::{self, Cell, Color};
use crate::{destination, token};

#[derive(Args)]
#[command(
    after_help = "It checks every signed-in connection unless one server is named. It exits with 3 if anything
needs attention, and with 1 or 4 if a server could not be read.
A pipe gets: server, id, name, finding and reason.

Examples:
  tgmctl check
  tgmctl check --connection Acme --ics expiries.ics"
)]
pub struct Check {
    /// Also write the tokens' expiries as a calendar
    #[arg(long, value_name = "FILE")]
    ics: Option<PathBuf>,
    /// Print an array of findings
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    server: ServerChoice,
}

#[derive(Default)]
struct Results {
    /// Each server that was read, by its label.
    listings: Vec<(String, Listing)>,
    calendar: ExpiryCalendar,
    failures: Vec<Failure>,
}

impl Check {
    pub async fn run(self, folder: &Folder) -> Result<Exit, Failure> {
        let ics = self
            .ics
            .as_deref()
            .map(destination::check_file)
            .transpose()?;
        let mut results = Results::default();
        match self.server.is_made() {
            true => {
                self.server
                    .with(folder, async |server| results.add(server).await)
                    .await?
            }
            false => {
                folder
                    .with_desk(async |desk| results.add_connections(desk).await)
                    .await?
            }
        }
        let findings: Vec<_> = results.findings().collect();
        self.print(&findings)?;
        // Signing in would not be enough if anything else failed too.
        let worst = (results.failures.iter())
            .min_by_key(|failure| failure.kind == FailureKind::SignInRequired);
        if let Some(worst) = worst {
            results.failures.iter().for_each(output::error);
            return Ok(Exit::of(worst));
        }
        ics.map_or(Ok(()), |file| results.calendar.save(&file))?;
        if findings.is_empty() && table::is_for_people() {
            let servers: Vec<_> = results
                .listings
                .iter()
                .map(|(label, _)| label.as_str())
                .collect();
            output::remark(format_args!(
                "Nothing needs attention on {}",
                servers.join(", ")
            ));
        }
        Ok(Exit::noting(!findings.is_empty()))
    }

    fn print(&self, findings: &[(&str, &Token, &Concern)]) -> Result<(), Failure> {
        if self.json {
            let to_json = |(server, token, concern): &(&str, &Token, &Concern)| {
                json!({
                    "server": server,
                    "id": token::id_to_json(&token.id),
                    "name": token.name,
                    "kind": concern.kind,
                    "finding": concern.label,
                    "reason": concern.reason,
                })
            };
            return output::json(&findings.iter().map(to_json).collect());
        }
        let row = |(server, token, concern): &(&str, &Token, &Concern)| {
            let finding = Cell::coloured(concern.label, Color::Yellow);
            [
                server.into(),
                (&token.id.0).into(),
                (&token.name).into(),
                finding,
                (&concern.reason).into(),
            ]
        };
        table::print(
            ["SERVER", "ID", "NAME", "FINDING", "REASON"],
            findings.iter().map(row).collect(),
        )
    }
}

impl Results {
    async fn add(&mut self, server: &TokenServer<'_>) -> Result<(), Failure> {
        let (label, is_active) = (server.label(), |token: &Token| {
            token.status == Status::Active
        });
        let progress = output::progress(&format!("Checking {label}"));
        let listing = server
            .with_details(server.list().await?, is_active, progress)
            .await?;
        if let Some(gap) = &listing.incomplete {
            let message = format!("{label} could not be checked in full. {gap}");
            self.failures
                .push(Failure::new(FailureKind::ServerError, message));
        }
        self.calendar.add(server, listing.rows());
        self.listings.push((label, listing));
        Ok(())
    }

    /// A sign-in that has expired, or that the keyring does not give, is a failure. Only a connection
    /// that nobody is meant to be signed in to is passed over.
    async fn add_connections(&mut self, desk: &Desk) -> Result<(), Failure> {
        for connection in desk.connections.list() {
            let (id, label) = (connection.id, connection.settings.label());
            if desk.connections.is_left(&id)? {
                output::remark(format_args!("{label} is signed out, so it is not checked"));
                continue;
            }
            if let Err(failure) =
                on_connection(desk, &id, async |server| self.add(server).await).await
            {
                let message = format!("{label} could not be checked. {failure}");
                self.failures.push(Failure::new(failure.kind, message));
            }
            let alerts = desk
                .alerts(&Target::Remote { id })
                .await
                .unwrap_or_default();
            if !alerts.is_empty() {
                output::warning(format_args!(
                    "{label} has {} to look at in the window’s History",
                    count(alerts.len(), "change")
                ));
            }
        }
        match self.listings.is_empty() && self.failures.is_empty() {
            true => Err(Failure::new(
                FailureKind::SignInRequired,
                "No connection is signed in, so nothing was checked. Sign in with `tgmctl connection login`, or name a server",
            )),
            false => Ok(()),
        }
    }

    fn findings(&self) -> impl Iterator<Item = (&str, &Token, &Concern)> {
        self.listings.iter().flat_map(|(label, listing)| {
            listing.rows().flat_map(move |(token, standing)| {
                (standing.concerns.iter()).map(move |concern| (label.as_str(), token, concern))
            })
        })
    }
}
