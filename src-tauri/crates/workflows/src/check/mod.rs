//! Check this server: sets each of the manual's unconfirmed guesses against what a server does.

mod own_token;
mod probe;
mod reading;
mod report;
mod trial;

use std::ops::ControlFlow;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tgm_model::{Failure, FailureKind};

use crate::{Confirmation, Needs, Workflows};
use probe::Probe;
use report::Findings;
pub use report::{CheckReport, CheckRow, CheckVerdict};

const SUMMARY: &str = "It makes one token that may read inspections for ten minutes, and then uses, edits and regenerates it, lets it expire, and revokes and deletes it. It also deletes a token that an earlier check is known to have left behind, and changes no other.";

/// The front end, while a check runs.
pub trait CheckObserver: Send {
    /// Is called before each step. After `Break`, the check only deletes its token.
    fn progress(&mut self, doing: &'static str) -> ControlFlow<()>;

    /// Lets time pass on the server.
    fn wait(&mut self, length: Duration) -> impl Future<Output = ()> + Send;
}

/// What a check with a token of its own asks consent for.
#[derive(Clone, Debug, Serialize, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct CheckPlan {
    pub token_name: String,
    pub summary: String,
    pub needs: Needs,
    address: String,
}

impl CheckPlan {
    /// Every name that its token has at some time.
    pub fn token_names(&self) -> [String; 2] {
        let edited = own_token::edited_name(&self.token_name);
        [self.token_name.clone(), edited]
    }
}

impl Workflows {
    /// Asks no server. It is refused on a read-only connection.
    pub fn plan_check(&self) -> Result<CheckPlan, Failure> {
        self.check_plan_for(own_token::new_name())
    }

    fn check_plan_for(&self, token_name: String) -> Result<CheckPlan, Failure> {
        if self.client.is_read_only() {
            let message = "This connection is read-only, so the check can make no token";
            return Err(Failure::new(FailureKind::ReadOnly, message));
        }
        let text = token_name.clone();
        Ok(CheckPlan {
            token_name,
            summary: SUMMARY.to_owned(),
            needs: match self.server.is_production {
                true => Needs::Typing { text },
                false => Needs::Yes,
            },
            address: self.server.address.clone(),
        })
    }

    /// Only reads.
    pub async fn check(&self, observer: &mut impl CheckObserver) -> Result<CheckReport, Failure> {
        let (probe, mut findings) = (Probe::of(&self.client), Findings::default());
        let tokens = reading::list(&probe, &mut findings).await?;
        let run = async {
            let tokens = tokens?;
            reading::rest(&probe, &mut findings, observer, &tokens).await?;
            own_token::leftovers(&probe, &mut findings, &tokens, &[]).await;
            Ok(())
        };
        let failure = run.await.err();
        Ok(findings.into_report(false, failure))
    }

    /// [`Workflows::check`], and then with a token of its own. `abandoned` has the tokens' names
    /// of earlier checks that are known to be over. After an `Err`, nothing has changed.
    pub async fn check_with_token(
        &self,
        plan: &CheckPlan,
        confirmation: &Confirmation,
        abandoned: &[String],
        observer: &mut impl CheckObserver,
    ) -> Result<CheckReport, Failure> {
        let conflict = |message| Err(Failure::new(FailureKind::Conflict, message));
        let name = &plan.token_name;
        if plan.address != self.server.address || !own_token::is_name(name) {
            return conflict("This check was not planned for this server");
        }
        confirmation.meets(&self.check_plan_for(name.clone())?.needs)?;

        let (probe, mut findings) = (Probe::of(&self.client), Findings::default());
        let tokens = reading::list(&probe, &mut findings).await?;
        // The check knows its token by the name, so no other may have that.
        if (tokens.iter().flatten()).any(|token| token.name.starts_with(name)) {
            return conflict("This check has been run already. Start a new one");
        }
        let run = async {
            let tokens = tokens?;
            let resource = reading::rest(&probe, &mut findings, observer, &tokens).await?;
            for left in own_token::leftovers(&probe, &mut findings, &tokens, abandoned).await {
                go_on(observer, "Deleting an earlier check’s token")?;
                if own_token::delete(&probe, &mut findings, observer, &left).await {
                    findings.note_removal(&left);
                }
            }
            trial::run(&probe, &mut findings, observer, name, &resource).await
        };
        let failure = run.await.err();
        Ok(findings.into_report(true, failure))
    }
}

fn go_on(observer: &mut impl CheckObserver, doing: &'static str) -> Result<(), Failure> {
    match observer.progress(doing) {
        ControlFlow::Continue(()) => Ok(()),
        ControlFlow::Break(()) => Err(Failure::new(
            FailureKind::Cancelled,
            "The check was stopped before its end",
        )),
    }
}
