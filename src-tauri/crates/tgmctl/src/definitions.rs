//! `tgmctl plan` and `tgmctl apply`.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use tgm_desk::{DefinitionFile, Summary, TokenServer, load_definitions};
use tgm_formats::definitions::Contents;
use tgm_model::time::in_local_words;
use tgm_model::{Failure, Token};
use tgm_workflows::{Compared, Verdict};

use crate::destination::OutDir;
use crate::exit::Exit;
use crate::output::{self, count};
use crate::prompt::Consent;
use crate::server_choice::{self, Folder, ServerChoice};
use crate::table::{self, Cell, Color};
use crate::{change, interrupt, token};

#[derive(Args)]
pub struct Plan {
    /// Definitions as the window exports them. One may have "lifetime": "90d" in place of expiresAt
    file: PathBuf,
    /// Also revoke the tokens that the file does not name
    #[arg(long)]
    prune: bool,
    /// Print the plan as an array
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    server: ServerChoice,
}

#[derive(Args)]
pub struct Apply {
    /// Where each new value goes, as a private file such as erp-sync.token. Needed to create a token
    #[arg(long, value_name = "DIR")]
    out_dir: Option<PathBuf>,
    #[command(flatten)]
    consent: Consent,
    #[command(flatten)]
    plan: Plan,
}

#[derive(Clone, Copy, PartialEq)]
enum Action {
    Create,
    Change,
    Revoke,
    Unchanged,
    Expired,
    Replaced,
    Unnamed,
}

struct Line<'a> {
    action: Action,
    token: Option<&'a Token>,
    name: &'a str,
    details: Vec<String>,
}

impl Action {
    fn look(self) -> (&'static str, Color) {
        match self {
            Self::Create => ("create", Color::Green),
            Self::Change => ("change", Color::Yellow),
            Self::Revoke => ("revoke", Color::Red),
            Self::Unchanged => ("unchanged", Color::Reset),
            Self::Expired => ("expired", Color::Yellow),
            Self::Replaced => ("replaced", Color::Reset),
            Self::Unnamed => ("extra", Color::Reset),
        }
    }

    fn writes(self) -> bool {
        matches!(self, Self::Create | Self::Change | Self::Revoke)
    }
}

impl Plan {
    pub async fn run(self, folder: &Folder) -> Result<Exit, Failure> {
        // Read first: in a pipeline, the writer may be waiting for this command to leave the tenant.
        let contents = load_definitions(&self.file).await?;
        let show = async |server: &TokenServer| self.show(server, contents).await;
        let (_, actions) = self.server.with(folder, show).await?;
        Ok(Exit::noting(actions.into_iter().any(Action::writes)))
    }

    async fn show(
        &self,
        server: &TokenServer<'_>,
        contents: Contents,
    ) -> Result<(DefinitionFile, Vec<Action>), Failure> {
        let file = server
            .compare_file(contents, output::progress("Reading tokens"))
            .await?;
        file.check()?;
        file.notes.iter().for_each(output::warning);
        for definition in file.entries.iter().map(|entry| &entry.definition) {
            let name = &definition.draft.name;
            (definition.warnings.iter())
                .for_each(|warning| output::warning(format_args!("{name}: {warning}")));
        }
        let compared = file
            .entries
            .iter()
            .filter_map(|entry| entry.compared.as_ref());
        let unnamed = file.unnamed.iter().map(|token| Line {
            action: if self.prune {
                Action::Revoke
            } else {
                Action::Unnamed
            },
            token: Some(token),
            name: &token.name,
            details: vec![format!("{}, and not in the file", token.status_label)],
        });
        let lines: Vec<_> = compared.map(line).chain(unnamed).collect();
        self.print(&lines)?;
        let actions: Vec<_> = lines.iter().map(|line| line.action).collect();
        output::remark(format_args!(
            "On {}: {}",
            server_choice::in_words(server),
            totals(&actions)
        ));
        Ok((file, actions))
    }

    fn print(&self, lines: &[Line]) -> Result<(), Failure> {
        if self.json {
            let to_json = |line: &Line| {
                json!({
                    "action": line.action.look().0,
                    "id": line.token.map(|token| token::id_to_json(&token.id)),
                    "name": line.name,
                    "details": line.details,
                })
            };
            return output::json(&lines.iter().map(to_json).collect());
        }
        let row = |line: &Line| {
            let ((word, colour), id) = (
                line.action.look(),
                line.token.map_or("", |token| &token.id.0),
            );
            [
                Cell::coloured(word, colour),
                id.into(),
                line.name.into(),
                line.details.join("; ").into(),
            ]
        };
        let shown = lines.iter().filter(|line| line.action != Action::Unchanged);
        table::print(
            ["ACTION", "ID", "NAME", "DETAILS"],
            shown.map(row).collect(),
        )
    }
}

fn line(compared: &Compared) -> Line<'_> {
    let token = compared.token.as_ref();
    let mut details: Vec<_> = compared
        .changes
        .iter()
        .map(|change| change.signed())
        .collect();
    let (action, detail) = match compared.verdict {
        Verdict::New => (
            Action::Create,
            Some(change::expires(compared.draft.expires_at)),
        ),
        Verdict::Changed => (Action::Change, None),
        Verdict::Expired => {
            let end = token
                .and_then(|token| token.expires_at)
                .map(|end| format!(" on {}", in_local_words(end)));
            let advice = "It is left so: revoke it to have a new one made, or edit its expiry";
            (
                Action::Expired,
                Some(format!("Expired{}. {advice}", end.unwrap_or_default())),
            )
        }
        Verdict::Replaced => (
            Action::Replaced,
            Some("The file’s later rotation of it counts instead".into()),
        ),
        _ => (Action::Unchanged, None),
    };
    details.extend(detail);
    let name = compared.draft.name.trim();
    Line {
        action,
        token,
        name,
        details,
    }
}

/// "1 to create, 2 unchanged"
fn totals(actions: &[Action]) -> String {
    let labels = [
        (Action::Create, "to create"),
        (Action::Change, "to change"),
        (Action::Revoke, "to revoke"),
        (Action::Unchanged, "unchanged"),
        (Action::Expired, "expired"),
        (Action::Unnamed, "not in the file"),
    ];
    let totals = labels.into_iter().filter_map(|(wanted, label)| {
        let total = actions.iter().filter(|action| **action == wanted).count();
        (total > 0).then(|| format!("{total} {label}"))
    });
    totals.collect::<Vec<_>>().join(", ")
}

impl Apply {
    pub async fn run(self, folder: &Folder) -> Result<(), Failure> {
        let contents = load_definitions(&self.plan.file).await?;
        self.plan
            .server
            .with(folder, async |server| self.on(server, contents).await)
            .await
    }

    async fn on(&self, server: &TokenServer<'_>, contents: Contents) -> Result<(), Failure> {
        let (file, actions) = self.plan.show(server, contents).await?;
        if !actions.iter().any(|action| action.writes()) {
            output::note("Nothing to change");
            return Ok(());
        }
        let creates = actions.contains(&Action::Create);
        let names = file
            .entries
            .iter()
            .map(|entry| entry.definition.draft.name.as_str());
        let mut values = match &self.out_dir {
            Some(folder) => OutDir::new(folder, names),
            None if !creates => OutDir::default(),
            None => {
                let message = "Nothing was changed: a new value is shown only once, so name a folder for it with --out-dir";
                return Err(Failure::invalid("outDir", message));
            }
        };
        let plan = server.plan_file(&file, self.plan.prune).await?;
        for one in &plan.plans {
            one.warnings
                .iter()
                .for_each(|warning| output::warning(format_args!("{} {warning}", one.title)));
        }
        let question = format!("Make {}?", count(plan.plans.len(), "change"));
        let confirmation = self.consent.get(&plan.needs, "", &question)?;
        if creates {
            values.prepare()?;
        }
        interrupt::defer();
        let tell = |summary: &Summary| {
            change::tell(summary).unwrap_or_else(output::error);
            interrupt::flow()
        };
        server
            .apply_file(&plan, &confirmation, &mut values, tell)
            .await
    }
}
