//! `token list` and `token show`.

use clap::{Args, ValueEnum};
use tgm_desk::{Listing, TokenServer};
use tgm_model::row::{TokenRow, grant_lines};
use tgm_model::standing::{Relative, Standing};
use tgm_model::time::{self, Time};
use tgm_model::{
    Failure, FailureKind, Permission, Status, Token, access, matrix, owner, permissions_summary,
};

use super::{ABOUT_TOKEN, to_json, values};
use crate::output;
use crate::server_choice::{Folder, ServerChoice};
use crate::table::{self, Cell, Color};

#[derive(Args)]
#[command(
    after_help = "A pipe gets: id, name, status, preview, access, last use and expiry.

Examples:
  tgmctl token list --client acme-corp
  tgmctl token list --can work_order:delete --json --connection Acme"
)]
pub struct List {
    /// Only those with this status. A replaced token is active too
    #[arg(long, value_delimiter = ',', ignore_case = true)]
    status: Vec<State>,
    /// Only the active tokens that may do all of this
    #[arg(long, value_name = "RESOURCE:ACTIONS", value_parser = values::permission)]
    can: Vec<Permission>,
    /// Print an array of tokens in TGM's field names
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    server: ServerChoice,
}

#[derive(Clone, Copy, ValueEnum)]
enum State {
    Active,
    Replaced,
    Expired,
    Revoked,
}

#[derive(Args)]
#[command(after_help = "Example:\n  tgmctl token show \"ERP sync\" --connection Acme")]
pub struct Show {
    #[arg(help = ABOUT_TOKEN)]
    token: String,
    /// Print the token in TGM's field names
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    server: ServerChoice,
}

impl List {
    pub async fn run(self, folder: &Folder) -> Result<(), Failure> {
        let listing = self
            .server
            .with(folder, async |server| self.read(server).await)
            .await?;
        if self.json {
            output::json(&listing.tokens.iter().map(to_json).collect())?;
        } else if listing.tokens.is_empty() && table::is_for_people() {
            output::note("No tokens to list");
        } else {
            let headings = [
                "ID",
                "NAME",
                "STATUS",
                "PREVIEW",
                "ACCESS",
                "LAST USED",
                "EXPIRES",
            ];
            table::print(headings, listing.rows().map(row).collect())?;
        }
        let incomplete = |gap| {
            Failure::new(
                FailureKind::ServerError,
                format!("The list is incomplete. {gap}"),
            )
        };
        listing.incomplete.map(incomplete).map_or(Ok(()), Err)
    }

    async fn read(&self, server: &TokenServer<'_>) -> Result<Listing, Failure> {
        let mut listing = server.list().await?;
        if !self.can.is_empty() {
            // A summary may be abridged, and details from an earlier look may be out of date.
            let is_unclear = |token: &Token| {
                let listed = Token {
                    permissions: None,
                    ..token.clone()
                };
                token.status == Status::Active
                    && !token.is_full_access
                    && listed.known_permissions().is_none()
            };
            listing = server
                .with_details(listing, is_unclear, output::progress("Reading permissions"))
                .await?;
            // A misspelt resource would read as "nobody can".
            let mut held: Vec<_> = listing
                .tokens
                .iter()
                .flat_map(Token::apparent_permissions)
                .collect();
            held.sort_by(|one, other| one.resource_name.cmp(&other.resource_name));
            held.dedup_by(|one, other| one.resource_name == other.resource_name);
            matrix::respell(
                &server.client().await?.resource_names().await?,
                &held,
                &self.can,
            )?;
        }
        listing.retain(|token, standing| {
            let has = |state: &State| match state {
                State::Active => token.status == Status::Active,
                State::Replaced => standing.is_replaced,
                State::Expired => token.status == Status::Expired,
                State::Revoked => token.status == Status::Revoked,
            };
            let can = |wanted: &Permission| {
                (wanted.actions().iter())
                    .all(|action| access::holds(token, &wanted.resource_name, action))
            };
            (self.status.is_empty() || self.status.iter().any(has)) && self.can.iter().all(can)
        });
        Ok(listing)
    }
}

fn row((token, standing): (&Token, &Standing)) -> [Cell; 7] {
    let when = |time: Option<Time>, unreadable: &Option<String>| {
        time.map_or_else(
            || unreadable.as_deref().unwrap_or("never").into(),
            Cell::day,
        )
    };
    let access = match token
        .known_permissions()
        .filter(|all| !all.is_empty() && !table::is_for_people())
    {
        Some(all) => permissions_summary(token.is_full_access, &all),
        None => TokenRow::new(token.clone(), time::now()).access,
    };
    [
        (&token.id.0).into(),
        (&token.name).into(),
        status(token, standing),
        (&token.token_preview).into(),
        access.into(),
        when(token.last_used_at, &token.unreadable_last_use),
        when(token.expires_at, &token.unreadable_expiry),
    ]
}

pub fn status(token: &Token, standing: &Standing) -> Cell {
    let colour = match token.status {
        Status::Active if !standing.is_replaced => Color::Green,
        Status::Revoked => Color::Red,
        _ => Color::Yellow,
    };
    Cell::coloured(&standing.label, colour)
}

impl Show {
    pub async fn run(self, folder: &Folder) -> Result<(), Failure> {
        let read = async |server: &TokenServer| {
            let listing = server.list().await?;
            let id = listing.find(&self.token)?.id.clone();
            let mut listing = server
                .with_details(listing, |token| token.id == id, |_, _| ())
                .await?;
            listing.retain(|token, _| token.id == id);
            Ok(listing)
        };
        let listing = self.server.with(folder, read).await?;
        let gone = || Failure::new(FailureKind::NotFound, "The token has just been deleted");
        let (token, standing) = listing.rows().next().ok_or_else(gone)?;
        match self.json {
            true => output::json(&to_json(token)),
            false => table::print(["", ""], facts(token, standing)),
        }
    }
}

fn facts(token: &Token, standing: &Standing) -> Vec<[Cell; 2]> {
    let words = if table::is_for_people() {
        time::in_local_words
    } else {
        time::format
    };
    let when = |time: Option<Time>, unreadable: &Option<String>| {
        time.map(words)
            .or(unreadable.clone())
            .unwrap_or("never".into())
    };
    let description = owner::split(token.description.as_deref().unwrap_or_default());
    let relative = |other: &Relative| format!("{} (id {})", other.name, other.id);
    let mut facts = vec![
        ["Id".into(), (&token.id.0).into()],
        ["Name".into(), (&token.name).into()],
        ["Status".into(), status(token, standing)],
    ];
    let mut add = |label: &str, text: Option<String>| {
        facts.extend(
            text.filter(|text| !text.is_empty())
                .map(|text| [label.into(), text.into()]),
        );
    };
    add("Preview", Some(token.token_preview.clone()));
    add("Description", Some(description.text));
    add("Owner", Some(description.owner));
    add("Created", token.created_at.map(words));
    add(
        "Last used",
        Some(when(token.last_used_at, &token.unreadable_last_use)),
    );
    add(
        "Expires",
        Some(when(token.expires_at, &token.unreadable_expiry)),
    );
    add("Successor", standing.successor.as_ref().map(relative));
    add(
        "Takes over from",
        standing.predecessor.as_ref().map(relative),
    );
    match grant_lines(&token.apparent_permissions()) {
        grants if token.is_full_access || grants.is_empty() => {
            add(
                "Access",
                Some(TokenRow::new(token.clone(), time::now()).access),
            );
        }
        grants => (grants.iter()).for_each(|grant| {
            add(
                "Access",
                Some(format!("{}: {}", grant.label, grant.actions)),
            )
        }),
    }
    let concerns = standing.concerns.iter();
    facts.extend(concerns.map(|concern| {
        [
            Cell::coloured("Needs attention", Color::Yellow),
            (&concern.reason).into(),
        ]
    }));
    facts
}
