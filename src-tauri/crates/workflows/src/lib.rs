//! Every change to a token. [`Workflows::plan`] only reads, and says what would change and what
//! confirmation that needs. [`Workflows::apply`] reads again, writes, reads back and reports.
//!
//! It knows no window, terminal, keyring or data folder. A front end shows plans and reports,
//! and decides nothing.

mod assumed;
mod bulk;
mod check;
mod confirmation;
mod definitions;
mod details;
mod edit;
mod end;
mod field;
mod issue;
mod observer;
mod plan;
mod put;
mod report;
mod request;
mod review;
mod rotate;
mod run;
mod update;

use chrono::TimeDelta;
use tgm_client::Client;
use tgm_model::time::{self, ServerTime};
use tgm_model::{Failure, FailureKind, rotation};

use assumed::Assumed;
pub use assumed::settings_of;
pub use check::{CheckObserver, CheckPlan, CheckReport, CheckRow, CheckVerdict};
pub use confirmation::{Confirmation, Needs, is_typed};
pub use definitions::{Compared, Comparison, Verdict, Wanted};
pub use details::{DETAILS_AT_ONCE, read_details};
pub use observer::{Delivery, KeptValue, Observer};
pub use plan::{Plan, RotationTerms};
use plan::{Proposal, Server};
pub use report::{Effect, Outcome, Report, State, Step, StepKind};
pub use request::{BulkAction, Cut, Life, Request};
pub use review::narrowed;

/// The changes that can be made on one server.
#[derive(Clone, Debug)]
pub struct Workflows {
    client: Client,
    server: Server,
}

impl Workflows {
    /// On Production, a change that ends a value or widens a token must be confirmed by typing.
    pub fn new(client: Client, is_production: bool) -> Self {
        let server = Server {
            address: format!("{} {:?}", client.base_url(), client.scope_headers()),
            is_production,
            is_local: client.is_local(),
        };
        Self { client, server }
    }

    pub async fn plan(&self, request: Request) -> Result<Plan, Failure> {
        let assumed = match &request {
            // The editor has read the token already, and apply reads it again.
            Request::Edit { base, .. } => {
                Assumed::of(vec![(**base).clone()], server_time(&self.client).await?)
            }
            // Likewise for a review.
            Request::Review { cuts } => {
                let tokens = cuts.iter().map(|cut| cut.token.clone()).collect();
                Assumed::of(tokens, server_time(&self.client).await?)
            }
            _ => Assumed::read(&self.client, &request).await?,
        };
        Plan::new(request, assumed, self.server.clone())
    }

    /// Sets definitions against the server's tokens. It only reads, and tells `progress` how many
    /// tokens' details it has of those that it needs.
    pub async fn compare(
        &self,
        wanted: &[Wanted],
        resource_names: &[String],
        progress: impl FnMut(usize, usize),
    ) -> Result<Comparison, Failure> {
        definitions::compare(&self.client, wanted, resource_names, progress).await
    }

    /// After an `Err` or [`Outcome::Stale`], nothing on the server has changed.
    ///
    /// Of `plan`, only the request and what it assumed are used. What is sent, and the
    /// confirmation that it needs, are worked out again here.
    pub async fn apply(
        &self,
        plan: &Plan,
        confirmation: &Confirmation,
        observer: &mut impl Observer,
    ) -> Result<Outcome, Failure> {
        if plan.server.address != self.server.address {
            let message = "This change was planned for another server";
            return Err(Failure::new(FailureKind::Conflict, message));
        }
        let plan = Plan::new(plan.request.clone(), plan.assumed(), self.server.clone())?;
        confirmation.check(&plan)?;
        let client = &self.client;
        if let Request::Bulk { .. } | Request::Review { .. } = plan.request {
            // It checks each token just before that token's turn.
            let report = write(client, &plan, observer).await?;
            return Ok(Outcome::Applied { report });
        }

        let found = match (Assumed::read(client, &plan.request).await, &plan.request) {
            (Err(gone), Request::Delete { .. }) if gone.kind == FailureKind::NotFound => {
                let report = end::already_deleted(plan.subject()?).into();
                return Ok(Outcome::Applied { report });
            }
            (found, _) => found?.continuing(&plan),
        };
        if let Some(step) = rotate::dead_end(&plan, &found) {
            return Ok(Outcome::Applied {
                report: step.into(),
            });
        }
        let changes = plan.assumed().differences(&found);
        let fresh = Plan::new(
            edit::rebased(&plan.request, &found)?,
            found,
            self.server.clone(),
        )?;
        if !changes.is_empty() && !end::is_already_revoked(&fresh) {
            let plan = Box::new(fresh);
            return Ok(Outcome::Stale { changes, plan });
        }
        let report = write(client, &fresh, observer).await?;
        Ok(Outcome::Applied { report })
    }
}

/// The present by this server's clocks. Only a local tenant is asked.
pub async fn server_time(client: &Client) -> Result<ServerTime, Failure> {
    let offset = match client.is_local() {
        true => client.clock().await?.offset_seconds,
        false => 0,
    };
    Ok(ServerTime::shifted(time::now(), offset))
}

impl Plan {
    /// The same plan with other choices, such as another overlap. It reads nothing, so a change
    /// on the server since the first plan is still caught when this one is applied.
    pub fn with(&self, request: Request) -> Result<Self, Failure> {
        let is_like = std::mem::discriminant(&request) == std::mem::discriminant(&self.request);
        if !is_like || request.token_ids() != self.request.token_ids() {
            let message = "A plan cannot be turned into another change";
            return Err(Failure::new(FailureKind::Internal, message));
        }
        Self::new(request, self.assumed(), self.server.clone())
    }

    /// The same rotation, with an overlap of this length in place of its request's.
    pub fn with_overlap(&self, length: TimeDelta) -> Result<Self, Failure> {
        rotation::check_overlap(length)?;
        let mut assumed = self.assumed();
        assumed.surroundings.overlap_seconds = length.num_seconds().try_into().ok();
        Self::new(self.request.clone(), assumed, self.server.clone())
    }

    /// Reads and writes nothing. An `Err` says why the request cannot be carried out.
    pub(crate) fn new(request: Request, assumed: Assumed, server: Server) -> Result<Self, Failure> {
        let request = rotate::with_life_fixed(request, &assumed)?;
        let proposal: Proposal = match &request {
            Request::Create { draft } => issue::propose_create(draft, &assumed)?,
            Request::Regenerate { .. } => issue::propose_regenerate(assumed.subject()?)?,
            Request::Edit { .. } | Request::SetExpiry { .. } | Request::ExtendOverlap { .. } => {
                edit::propose(&request, &assumed, server.is_local)?
            }
            Request::Revoke { .. } => end::propose_revoke(assumed.subject()?),
            Request::Delete { .. } => end::propose_delete(assumed.subject()?),
            Request::Rotate { overlap, life, .. } => rotate::propose(&assumed, *overlap, *life)?,
            Request::FinishRotation { .. } => rotate::propose_finish(&request, &assumed)?,
            Request::Bulk { ids, action } => bulk::propose(ids, *action, &assumed)?,
            Request::Review { cuts } => review::propose(cuts)?,
        };
        Ok(proposal.into_plan(request, assumed, server))
    }
}

/// Carries out a plan. But for a change to many tokens, it was made from the server's state of a moment ago.
async fn write(
    client: &Client,
    plan: &Plan,
    observer: &mut impl Observer,
) -> Result<Report, Failure> {
    match &plan.request {
        Request::Create { draft } => issue::apply_create(client, plan, draft, observer).await,
        Request::Regenerate { .. } => issue::apply_regenerate(client, plan, observer).await,
        Request::Edit { .. } | Request::SetExpiry { .. } | Request::ExtendOverlap { .. } => {
            edit::apply(client, plan).await.map(Report::from)
        }
        Request::Revoke { .. } => end::revoke(client, plan.subject()?).await.map(Report::from),
        Request::Delete { .. } => end::delete(client, plan.subject()?).await.map(Report::from),
        Request::Rotate { .. } | Request::FinishRotation { .. } => {
            rotate::apply(client, plan, observer).await
        }
        Request::Bulk { action, .. } => bulk::apply(client, plan, *action, observer).await,
        Request::Review { cuts } => review::apply(client, plan, cuts, observer).await,
    }
}
