//! Check this server, for a program.

use std::ops::ControlFlow;

use tgm_model::Failure;
use tgm_workflows::{CheckPlan, CheckReport};

use super::{Route, TokenServer};
use crate::CheckConsent;
use crate::server_check::Progress;

impl TokenServer<'_> {
    /// Asks no server. It is refused on a read-only connection.
    pub async fn plan_check(&self) -> Result<CheckPlan, Failure> {
        self.workflows().await?.plan_check()
    }

    /// As [`crate::Desk::check_server`].
    pub async fn check(
        &self,
        consent: Option<CheckConsent<'_>>,
        progress: impl FnMut(&'static str) -> ControlFlow<()> + Send,
    ) -> Result<CheckReport, Failure> {
        if let Route::Saved(desk, target) = &self.0 {
            return desk.check_server(target, consent, progress).await;
        }
        let (workflows, observer) = (self.workflows().await?, &mut Progress(progress));
        match consent {
            Some((plan, confirmation)) => {
                (workflows.check_with_token(plan, confirmation, &[], observer)).await
            }
            None => workflows.check(observer).await,
        }
    }
}
