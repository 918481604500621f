//! `token edit`

use std::ops::ControlFlow;

use clap::{ArgGroup, Args};
use tgm_desk::TokenServer;
use tgm_model::access::actions_on;
use tgm_model::time::Time;
use tgm_model::{Failure, Permission, TokenDraft, matrix};
use tgm_workflows::{Request, settings_of};

use super::values::{self, Expiry};
use super::{ABOUT_TOKEN, to_json};
use crate::cli::usage_error;
use crate::prompt::Consent;
use crate::server_choice::{Folder, ServerChoice};
use crate::{change, output};

#[derive(Args)]
#[command(group = ArgGroup::new("change").required(true).multiple(true))]
#[command(after_help = r#"What is not named stays as it is.

Examples:
  tgmctl token edit "ERP sync" --grant unit:read --withdraw work_order:create --connection Acme
  tgmctl token edit 17 --expires 30d --client acme-corp"#)]
pub struct Edit {
    #[arg(help = ABOUT_TOKEN)]
    token: String,
    /// Allow these actions on a resource: create, read, update, delete, publish or all
    #[arg(long, group = "change", value_name = "RESOURCE:ACTIONS", value_parser = values::permission)]
    grant: Vec<Permission>,
    /// Take these actions away
    #[arg(long, group = "change", value_name = "RESOURCE:ACTIONS", value_parser = values::permission)]
    withdraw: Vec<Permission>,
    /// Allow everything
    #[arg(long, group = "change", conflicts_with_all = ["grant", "withdraw", "no_full_access"])]
    full_access: bool,
    /// Turn full access off, which leaves the token only what --grant gives
    #[arg(long, group = "change")]
    no_full_access: bool,
    /// A length from now such as 12h or 90d, a date (at 00:00 UTC), 2031-01-31T18:00+01:00, or never
    #[arg(long, group = "change", value_name = "WHEN", value_parser = values::expiry)]
    expires: Option<Expiry>,
    /// A new name
    #[arg(long, group = "change")]
    name: Option<String>,
    /// A new description, which replaces any "Owner: …" line too
    #[arg(long, group = "change", value_name = "TEXT")]
    description: Option<String>,
    /// Print the token as JSON afterwards
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    consent: Consent,
    #[command(flatten)]
    server: ServerChoice,
}

impl Edit {
    pub async fn run(self, folder: &Folder) -> Result<(), Failure> {
        let is_withdrawn = |granted: &Permission| {
            let withdrawn = actions_on(&self.withdraw, &granted.resource_name);
            granted.actions().without(withdrawn) != granted.actions()
        };
        if self.grant.iter().any(is_withdrawn) {
            usage_error("--grant and --withdraw name the same permission");
        }
        self.server
            .with(folder, async |server| self.on(server).await)
            .await
    }

    async fn on(&self, server: &TokenServer<'_>) -> Result<(), Failure> {
        let (client, listing) = (server.client().await?, server.list().await?);
        let row = listing.find(&self.token)?;
        let mut token = client.get(&row.id).await?;
        token.recall_last_use(row);
        let draft = self.edited(
            settings_of(&token)?,
            &client.resource_names().await?,
            listing.time.for_expiry,
        )?;
        let base = Box::new(token.clone());
        let mut plan = server
            .plan(Request::Edit { base, draft })
            .await
            .map_err(values::with_flag)?;
        plan.warnings
            .extend(listing.left_working(std::slice::from_ref(&row.id)));
        if plan.changes.is_empty() {
            output::remark(format_args!("{} has those settings already", token.name));
        } else {
            let confirmation = change::confirm(server, &plan, self.consent)?;
            let summary = server
                .apply(&plan, &confirmation, |_, _| ControlFlow::Continue(()))
                .await?;
            change::tell(&summary)?;
            token = summary.token.unwrap_or(token);
            token.recall_last_use(row);
        }
        match self.json {
            true => output::json(&to_json(&token)),
            false => Ok(()),
        }
    }

    fn edited(
        &self,
        held: TokenDraft,
        offered: &[String],
        now: Time,
    ) -> Result<TokenDraft, Failure> {
        let mut draft = TokenDraft {
            name: self.name.clone().unwrap_or(held.name.clone()),
            description: self.description.clone().unwrap_or(held.description.clone()),
            expires_at: self
                .expires
                .map_or(held.expires_at, |expiry| expiry.from(now)),
            is_full_access: self.full_access || held.is_full_access && !self.no_full_access,
            ..held.clone()
        };
        let is_regranted = !self.grant.is_empty() || !self.withdraw.is_empty();
        if is_regranted && draft.is_full_access {
            let message = "The token has full access, so single permissions have no effect. \
                           Add --no-full-access, and --grant all that it needs";
            return Err(Failure::invalid("permissions", message));
        }
        if held.is_full_access && !draft.is_full_access {
            draft.permissions.clear();
        }
        if is_regranted {
            // A misspelt resource would otherwise be withdrawn with no effect.
            matrix::respell(offered, &held.permissions, &self.withdraw)?;
            let kept = |row: &Permission| {
                let withdrawn = actions_on(&self.withdraw, &row.resource_name);
                Permission::new(&row.resource_name, row.actions().without(withdrawn))
            };
            let all: Vec<_> = draft
                .permissions
                .iter()
                .chain(&self.grant)
                .map(kept)
                .collect();
            draft.permissions = matrix::respell(offered, &held.permissions, &all)?;
        }
        Ok(draft)
    }
}
