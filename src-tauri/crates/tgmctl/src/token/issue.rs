//! The commands that make a value: `token create`, `rotate` and `regenerate`.

use chrono::TimeDelta;
use clap::Args;
use tgm_desk::{RotationWish, Summary, TokenServer};
use tgm_model::names::Names;
use tgm_model::{Failure, Permission, TokenDraft, expiry, matrix};
use tgm_workflows::{Life, Plan, Request};

use super::ABOUT_TOKEN;
use super::values::{self, Expiry};
use crate::destination::{DeliveryFlags, Place};
use crate::prompt::Consent;
use crate::server_choice::{Folder, ServerChoice, advising};
use crate::{change, output};

#[derive(Args)]
#[command(
    after_help = r#"If the value cannot be delivered, the token is deleted again.

Examples:
  TGM_TOKEN=$(tgmctl token create "ERP sync" --grant work_order:read,create --client acme-corp)
  tgmctl token create BI --grant unit:read --grant sensor:read --expires 1y --out bi.token --connection Acme"#
)]
pub struct Create {
    /// What the token is called
    name: String,
    /// Allow these actions on a resource: create, read, update, delete, publish or all
    #[arg(long, value_name = "RESOURCE:ACTIONS", value_parser = values::permission)]
    grant: Vec<Permission>,
    /// Allow everything
    #[arg(long, conflicts_with = "grant")]
    full_access: bool,
    /// A length such as 12h or 90d, a date (at 00:00 UTC), 2031-01-31T18:00+01:00, or never [default: 90d]
    #[arg(long, value_name = "WHEN", value_parser = values::expiry)]
    expires: Option<Expiry>,
    /// What it is for. A line "Owner: …" names who answers for it
    #[arg(long, value_name = "TEXT")]
    description: Option<String>,
    #[command(flatten)]
    consent: Consent,
    #[command(flatten)]
    delivery: DeliveryFlags,
    #[command(flatten)]
    server: ServerChoice,
}

#[derive(Args)]
#[command(
    after_help = r#"The old token is shortened only after the new value is delivered. If the command is
stopped or fails, the old value keeps working, and the same command finishes the job.

Examples:
  tgmctl token rotate "ERP sync" --deliver 'gh secret set TGM_TOKEN' --connection Acme
  tgmctl token rotate 17 --overlap 2h --out erp.token --yes --client acme-corp"#
)]
pub struct Rotate {
    #[arg(help = ABOUT_TOKEN)]
    token: String,
    /// How long the old value goes on working, up to 7d
    #[arg(long, value_name = "LENGTH", default_value = "1d", value_parser = values::overlap)]
    overlap: TimeDelta,
    /// When the new token expires [default: as long a life as the old one had, up to a year]
    #[arg(long, value_name = "WHEN", value_parser = values::expiry)]
    expires: Option<Expiry>,
    /// Only shorten the old token, whose successor's value is deployed already
    #[arg(long, conflicts_with_all = ["expires", "out", "deliver", "json"])]
    finish: bool,
    #[command(flatten)]
    consent: Consent,
    #[command(flatten)]
    delivery: DeliveryFlags,
    #[command(flatten)]
    server: ServerChoice,
}

#[derive(Args)]
#[command(
    after_help = r#"This is for a leak. To change a value with no outage, use rotate.

Example:
  tgmctl token regenerate "ERP sync" --out erp.token --connection Acme"#
)]
pub struct Regenerate {
    #[arg(help = ABOUT_TOKEN)]
    token: String,
    #[command(flatten)]
    consent: Consent,
    #[command(flatten)]
    delivery: DeliveryFlags,
    #[command(flatten)]
    server: ServerChoice,
}

impl Create {
    pub async fn run(self, folder: &Folder) -> Result<(), Failure> {
        let create = async |server: &TokenServer| {
            let place = self.delivery.checked(false)?;
            let (listing, offered) = (
                server.list().await?,
                server.client().await?.resource_names().await?,
            );
            let now = listing.time.for_expiry;
            let usual = expiry::starting_draft(None, now);
            let draft = TokenDraft {
                name: self.name.clone(),
                description: self.description.clone().unwrap_or_default(),
                expires_at: self
                    .expires
                    .map_or(usual.expires_at, |expiry| expiry.from(now)),
                is_full_access: self.full_access,
                permissions: matrix::respell(&offered, &[], &self.grant)?,
                ..usual
            };
            let mut plan = server
                .plan(Request::Create { draft })
                .await
                .map_err(values::with_flag)?;
            if let Some(twin) = Names::new(&listing.tokens, now).current(&self.name).first() {
                plan.warnings.push(format!(
                    "Token {} has this name too, so commands may need the id.",
                    twin.id
                ));
            }
            issue(server, &plan, self.consent, place, &self.delivery).await
        };
        self.server.with(folder, create).await
    }
}

impl Regenerate {
    pub async fn run(self, folder: &Folder) -> Result<(), Failure> {
        let regenerate = async |server: &TokenServer| {
            let place = self.delivery.checked(true)?;
            let listing = server.list().await?;
            let id = listing.find(&self.token)?.id.clone();
            let mut plan = server.plan(Request::Regenerate { id: id.clone() }).await?;
            plan.warnings.extend(listing.left_working(&[id]));
            issue(server, &plan, self.consent, place, &self.delivery).await
        };
        self.server.with(folder, regenerate).await
    }
}

impl Rotate {
    pub async fn run(self, folder: &Folder) -> Result<(), Failure> {
        self.server
            .with(folder, async |server| self.on(server).await)
            .await
    }

    async fn on(&self, server: &TokenServer<'_>) -> Result<(), Failure> {
        let mut place = match self.finish {
            true => Place::Stdout { as_json: false },
            false => self.delivery.checked(true)?,
        };
        let listing = server.list().await?;
        let mut wish = RotationWish::default();
        (wish.overlap, wish.only_finishes) = (self.overlap, self.finish);
        if let Some(expiry) = self.expires {
            let expires_at = expiry.from(listing.time.for_expiry);
            wish.life = Life::Chosen { expires_at };
        }
        let planned = server.plan_rotation(&listing, listing.find(&self.token)?, wish, &place);
        let mut rotation = planned.await.map_err(|failure| match failure.field.as_deref() {
            Some("successor") => advising(
                failure,
                "If its value is deployed, run `tgmctl token rotate` with --finish. If nobody has it, delete that token and rotate again",
            ),
            _ => values::with_flag(failure),
        })?;
        if let Request::Rotate { id, .. } = &rotation.plan.request {
            let warnings = listing.left_working(std::slice::from_ref(id));
            rotation.plan.warnings.extend(warnings);
        }
        rotation.resumption.into_iter().for_each(output::note);
        let confirmation = change::confirm(server, &rotation.plan, self.consent)?;
        tell(
            &server.rotate(rotation, confirmation, &mut place).await?,
            &self.delivery,
        )
    }
}

/// Has a create or a regenerate confirmed, and sees its value to `place`.
async fn issue(
    server: &TokenServer<'_>,
    plan: &Plan,
    consent: Consent,
    mut place: Place,
    delivery: &DeliveryFlags,
) -> Result<(), Failure> {
    let confirmation = change::confirm(server, plan, consent)?;
    let summary = server.issue(plan, &confirmation, &mut place).await?;
    tell(&summary, delivery)
}

fn tell(summary: &Summary, delivery: &DeliveryFlags) -> Result<(), Failure> {
    change::tell(summary)?;
    delivery.print(summary.token.as_ref())
}
