//! Passes Check this server on to `tgm-workflows`, and tells History whose token that was.

use std::fs;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Duration;

use chrono::Utc;
use tgm_journal::Sending;
use tgm_model::{Failure, FailureKind};
use tgm_workflows::{CheckObserver, CheckPlan, CheckReport, Confirmation};

use crate::file_lock::FileLock;
use crate::{Desk, Target, blocking, write_whole};

/// An older check's token is known by its age instead.
const NAMES_KEPT: usize = 20;

/// Consent to a check with a token of its own.
pub type CheckConsent<'a> = (&'a CheckPlan, &'a Confirmation);

/// Waits in real time.
pub(crate) struct Progress<F>(pub F);

impl<F: FnMut(&'static str) -> ControlFlow<()> + Send> CheckObserver for Progress<F> {
    fn progress(&mut self, doing: &'static str) -> ControlFlow<()> {
        (self.0)(doing)
    }

    async fn wait(&mut self, length: Duration) {
        tokio::time::sleep(length).await;
    }
}

impl Desk {
    /// Asks no server. It is refused on a read-only connection.
    pub async fn plan_check(&self, target: &Target) -> Result<CheckPlan, Failure> {
        self.workflows(target).await?.plan_check()
    }

    /// Without `consent` it only reads. `progress` is called before each step, and after `Break`
    /// the check only deletes its token. After an `Err`, nothing on the server has changed.
    pub async fn check_server(
        &self,
        target: &Target,
        consent: Option<CheckConsent<'_>>,
        progress: impl FnMut(&'static str) -> ControlFlow<()> + Send,
    ) -> Result<CheckReport, Failure> {
        let Target::Remote { id } = target else {
            let message = "A local tenant has nothing unconfirmed to check";
            return Err(Failure::new(FailureKind::Invalid, message));
        };
        let (workflows, mut observer) = (self.workflows(target).await?, Progress(progress));
        let Some((plan, confirmation)) = consent else {
            return workflows.check(&mut observer).await;
        };
        let _changing = self.journals.announce_change(target).await;
        let (folder, name) = (self.journals.of_connection(id), plan.token_name.clone());
        let (_turn, abandoned) = blocking(move || take_turn(&folder, name)).await?;
        let began_at = Utc::now();
        for name in plan.token_names() {
            let sending = Sending {
                began_at,
                ids: Vec::new(),
                creates: Some(name),
            };
            let noted = self.in_journal(target, move |journal| journal.begin_change(&sending));
            drop(noted.await);
        }
        let report = workflows
            .check_with_token(plan, confirmation, &abandoned, &mut observer)
            .await;
        let steps = report.as_ref().map_or(&[][..], |report| &report.steps);
        let occasion = Some("Check of the server".to_owned());
        self.note_steps(target, occasion, began_at, steps).await;
        report
    }
}

/// One check at a time has a token on a connection. So the names that earlier ones noted in
/// `folder`, which this gives, are of checks that are over. An unusable folder stops no check.
fn take_turn(folder: &Path, name: String) -> Result<(Option<FileLock>, Vec<String>), Failure> {
    let Ok(lock) = FileLock::exclusive(&folder.join("checking.lock"), Duration::ZERO) else {
        return Ok((None, Vec::new()));
    };
    let busy = || {
        Failure::new(
            FailureKind::Busy,
            "This connection is being checked already",
        )
    };
    let lock = lock.ok_or_else(busy)?;
    let note = folder.join("check-tokens.txt");
    let earlier = fs::read_to_string(&note).unwrap_or_default();
    let earlier: Vec<_> = earlier
        .lines()
        .take(NAMES_KEPT)
        .map(str::to_owned)
        .collect();
    let names = [&[name], &earlier[..]].concat().join("\n");
    drop(write_whole(&note, |file| file.write_all(names.as_bytes())));
    Ok((Some(lock), earlier))
}
