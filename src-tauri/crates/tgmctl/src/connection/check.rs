//! `tgmctl connection check`: the manual's unconfirmed guesses, set against one server.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use serde_json::json;
use tgm_desk::{Desk, TokenServer, write_whole};
use tgm_model::Failure;
use tgm_workflows::{CheckReport, CheckRow, CheckVerdict};

use crate::exit::Exit;
use crate::network::NetworkFlags;
use crate::prompt::Consent;
use crate::server_choice::{self, Folder, Way, not_blank, on_connection, on_url, with_flag};
use crate::table::{self, Cell, Color};
use crate::{destination, interrupt, output};

#[derive(Args)]
#[command(
    after_help = "It only reads, unless you add --with-token. It exits with 3 if the server differs from a guess,
and with 1 if the check ended early or could not delete its token.
A pipe gets: verdict, guess and what was seen.

Examples:
  tgmctl connection check Acme
  tgmctl connection check Acme --with-token --report check.md"
)]
#[command(group = ArgGroup::new("network").args(["proxy", "proxy_user", "client_cert"]).multiple(true).requires("url"))]
pub struct Check {
    /// The connection's name or id
    #[arg(required_unless_present = "url", conflicts_with_all = ["url", "client", "sandbox", "ca_file", "allow_plain_http", "network"])]
    name: Option<String>,
    /// Also make a ten-minute token with one read permission, try changes on it, and delete it
    #[arg(long)]
    with_token: bool,
    #[command(flatten)]
    consent: Consent,
    /// Also write the report as Markdown, with no host, name, record or secret
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Print the report as an object
    #[arg(long)]
    json: bool,
    /// In place of NAME: a server of which nothing is saved, with the JWT in TGM_JWT. It counts as Production
    #[arg(long, value_name = "URL")]
    url: Option<String>,
    /// The client to send as X-Client-ID
    #[arg(long, value_name = "ID", requires = "url", value_parser = not_blank)]
    client: Option<String>,
    #[command(flatten)]
    way: Way,
    #[command(flatten)]
    network: NetworkFlags,
}

impl Check {
    pub async fn run(&self, folder: &Folder) -> Result<Exit, Failure> {
        let job = async |server: &TokenServer| self.on(server).await;
        if let Some(url) = &self.url {
            let settings = self.way.settings(url, self.client.as_deref());
            return on_url(settings, &self.network, job)
                .await
                .map_err(with_flag);
        }
        let name = self.name.as_deref().unwrap_or_default();
        let on_it =
            async |desk: &Desk| on_connection(desk, &desk.connections.find(name)?.id, job).await;
        folder.with_desk(on_it).await
    }

    async fn on(&self, server: &TokenServer<'_>) -> Result<Exit, Failure> {
        let file = self.report.as_deref().map(destination::check_file);
        let file = file.transpose()?;
        let mut consent = None;
        if self.with_token {
            let plan = server.plan_check().await?;
            output::remark(format_args!("On {}:", server_choice::in_words(server)));
            output::remark(format_args!("  New token: {}", plan.token_name));
            let question = "Check the server with this token?";
            let confirmation = self.consent.get(&plan.needs, &plan.summary, question)?;
            interrupt::defer();
            consent = Some((plan, confirmation));
        }
        let mut last = "";
        let progress = |doing| {
            if self.with_token && std::mem::replace(&mut last, doing) != doing {
                output::remark(format_args!("{doing}…"));
            }
            interrupt::flow()
        };
        let consent = consent.as_ref().map(|(plan, given)| (plan, given));
        let report = server.check(consent, progress).await?;

        let printed = self.print(&report);
        report.notes.iter().for_each(output::warning);
        report.left_behind.iter().for_each(output::error);
        if let Some(file) = file {
            write_whole(&file, |file| file.write_all(report.markdown.as_bytes()))?;
        }
        if !report.left_behind.is_empty() {
            report.failure.iter().for_each(output::error);
            return Ok(Exit::FAILED);
        }
        report.failure.map_or(printed, Err)?;
        let is_different = |row: &CheckRow| row.verdict == CheckVerdict::Different;
        Ok(Exit::noting(report.rows.iter().any(is_different)))
    }

    fn print(&self, report: &CheckReport) -> Result<(), Failure> {
        if self.json {
            return output::json(&json!({
                "guesses": report.rows,
                "leftBehind": report.left_behind,
                "isComplete": report.failure.is_none(),
            }));
        }
        let row = |row: &CheckRow| {
            let label = row.verdict.label();
            let verdict = match row.verdict {
                CheckVerdict::Confirmed => Cell::coloured(label, Color::Green),
                CheckVerdict::Different => Cell::coloured(label, Color::Yellow),
                CheckVerdict::NotTried => label.into(),
            };
            [verdict, row.guess.into(), (&row.detail).into()]
        };
        let rows = report.rows.iter().map(row).collect();
        table::print(["VERDICT", "GUESS", "WHAT WAS SEEN"], rows)?;
        output::remark(&report.headline);
        Ok(())
    }
}
