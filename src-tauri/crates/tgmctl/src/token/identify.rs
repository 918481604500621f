//! `token identify`

use clap::Args;
use serde_json::json;
use tgm_desk::{Desk, Target, TokenServer};
use tgm_model::standing::Standing;
use tgm_model::{Failure, FailureKind, Secret, Token};

use super::read::status;
use super::to_json;
use crate::server_choice::{Folder, ServerChoice, leave};
use crate::{output, prompt, table};

const MAX_BYTES: u64 = 1 << 20;

#[derive(Args)]
#[command(
    after_help = "It searches every tenant and connection unless one server is named. No part of the value
goes to a remote server, so a match there is by preview, and only probable.
A pipe gets: server, id, name, status, and exact or probable.

Example:
  grep tgm_ build.log | tgmctl token identify"
)]
pub struct Identify {
    /// Print an array of tokens, each with its "server" and "isExact"
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    server: ServerChoice,
}

struct Found {
    matches: Vec<Match>,
    /// Where the token could still be, and why.
    gaps: Vec<String>,
}

struct Match {
    server: String,
    token: Token,
    standing: Standing,
    is_exact: bool,
}

impl Identify {
    pub async fn run(self, folder: &Folder) -> Result<(), Failure> {
        let text = prompt::secret("Paste the value, which is not shown:", MAX_BYTES)?;
        let found = match self.server.is_made() {
            true => {
                self.server
                    .with(folder, async |server| on_one(server, &text).await)
                    .await?
            }
            false => {
                folder
                    .with_desk(async |desk| everywhere(desk, &text).await)
                    .await?
            }
        };
        found.gaps.iter().for_each(output::warning);
        self.print(&found.matches)?;
        let none = |place| {
            Err(Failure::new(
                FailureKind::NotFound,
                format!("No token has this value{place}"),
            ))
        };
        match (&found.matches[..], &found.gaps[..]) {
            ([], []) => none(""),
            ([], _) => none(", among those that could be searched"),
            _ => Ok(()),
        }
    }

    fn print(&self, matches: &[Match]) -> Result<(), Failure> {
        if self.json {
            let with_place = |found: &Match| {
                let mut token = to_json(&found.token);
                (token["server"], token["isExact"]) = (json!(found.server), json!(found.is_exact));
                token
            };
            return output::json(&matches.iter().map(with_place).collect());
        }
        let row = |Match {
                       server,
                       token,
                       standing,
                       is_exact,
                   }: &Match| {
            let certainty = if *is_exact { "exact" } else { "probable" };
            [
                server.into(),
                (&token.id.0).into(),
                (&token.name).into(),
                status(token, standing),
                certainty.into(),
            ]
        };
        table::print(
            ["SERVER", "ID", "NAME", "STATUS", "MATCH"],
            matches.iter().map(row).collect(),
        )
    }
}

async fn on_one(server: &TokenServer<'_>, text: &Secret) -> Result<Found, Failure> {
    let ((tokens, gap), is_exact) = (server.identify(text).await?, server.settings()?.is_none());
    let found = |(token, standing)| Match {
        server: server.label(),
        token,
        standing,
        is_exact,
    };
    Ok(Found {
        matches: tokens.into_iter().map(found).collect(),
        gaps: gap.into_iter().collect(),
    })
}

async fn everywhere(desk: &Desk, text: &Secret) -> Result<Found, Failure> {
    let visit = desk.visit().await?;
    let identified = desk.identify_token(text).await;
    leave(visit).await;
    let (identified, label) = (identified?, |target: Target| {
        TokenServer::saved(desk, target).label()
    });
    let matches = identified.matches.into_iter().map(|seen| Match {
        server: label(seen.target),
        token: seen.token,
        standing: seen.standing,
        is_exact: seen.is_exact,
    });
    let gaps = identified.unsearched.into_iter();
    Ok(Found {
        matches: matches.collect(),
        gaps: gaps
            .map(|gap| {
                format!(
                    "{} was not fully searched. {}",
                    label(gap.target),
                    gap.reason
                )
            })
            .collect(),
    })
}
