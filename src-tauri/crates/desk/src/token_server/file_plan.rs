//! Bringing a server in line with a file of definitions.

use std::ops::ControlFlow;

use tgm_model::names::Names;
use tgm_model::{Failure, FailureKind};
use tgm_workflows::{Confirmation, Needs, Plan, Request, server_time};

use super::{Destination, Summary, TokenServer};
use crate::DefinitionFile;

#[derive(Debug)]
#[non_exhaustive]
pub struct FilePlan {
    /// One for each token to create or change, in the file's order, and then each to revoke.
    pub plans: Vec<Plan>,
    pub needs: Needs,
}

impl TokenServer<'_> {
    /// `file` is from [`TokenServer::compare_file`]. If it `prunes`, the tokens that the file does
    /// not name are revoked.
    pub async fn plan_file(
        &self,
        file: &DefinitionFile,
        prunes: bool,
    ) -> Result<FilePlan, Failure> {
        file.check()?;
        let changes = file
            .entries
            .iter()
            .filter_map(|entry| entry.compared.as_ref()?.request());
        let unnamed = file.unnamed.iter().filter(|_| prunes);
        let mut plans = Vec::new();
        for request in changes.chain(unnamed.map(|token| Request::Revoke {
            id: token.id.clone(),
        })) {
            plans.push(self.plan(request).await?);
        }
        let needs = Needs::of_many(&plans, plans.len());
        Ok(FilePlan { plans, needs })
    }

    /// Gives `after_each` the outcome of each plan, and stops if that says so. Trouble with one
    /// token lets the others go on, but nothing is revoked after any.
    pub async fn apply_file(
        &self,
        file: &FilePlan,
        confirmation: &Confirmation,
        destination: &mut impl Destination,
        mut after_each: impl FnMut(&Summary) -> ControlFlow<()>,
    ) -> Result<(), Failure> {
        use FailureKind::{Conflict, Invalid, NotFound};
        confirmation.meets(&file.needs)?;
        let (mut done, mut trouble) = (0, None);
        for plan in &file.plans {
            if trouble.is_some() && matches!(plan.request, Request::Revoke { .. }) {
                break;
            }
            let summary = self
                .apply_one(plan, destination)
                .await
                .unwrap_or_else(Summary::from);
            let kind = summary.failure.as_ref().map(|failure| failure.kind);
            done += usize::from(kind.is_none());
            trouble = kind.or(trouble);
            if after_each(&summary).is_break()
                || !matches!(kind, None | Some(Conflict | Invalid | NotFound))
            {
                break;
            }
        }
        let total = file.plans.len();
        match done == total {
            true => Ok(()),
            false => Err(Failure::new(
                trouble.unwrap_or(FailureKind::Cancelled),
                format!("Made {done} of the {total} changes. Apply the file again for the rest"),
            )),
        }
    }

    async fn apply_one(
        &self,
        plan: &Plan,
        destination: &mut impl Destination,
    ) -> Result<Summary, Failure> {
        let confirmed = &Confirmation::vouched();
        let Request::Create { draft } = &plan.request else {
            return self
                .apply(plan, confirmed, |_, _| ControlFlow::Continue(()))
                .await;
        };
        let client = self.client().await?;
        let (list, time) = tokio::try_join!(client.list(), server_time(&client))?;
        let name = draft.name.trim();
        if let Some(gap) = list.incomplete {
            let message = format!("“{name}” was not created, since it may exist by now. {gap}");
            return Err(Failure::new(FailureKind::ServerError, message));
        }
        if !Names::new(&list.tokens, time.for_expiry)
            .current(name)
            .is_empty()
        {
            let message =
                format!("Someone else created “{name}” meanwhile, so it was left as it is");
            return Err(Failure::new(FailureKind::Conflict, message));
        }
        self.issue(plan, confirmed, destination).await
    }
}
