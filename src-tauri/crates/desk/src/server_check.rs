//! Passes Check this server on to `tgm-workflows`, and tells History whose token that was.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Duration;

use chrono::Utc;
use serde::{Deserialize, Serialize};
use tgm_journal::Sending;
use tgm_model::{Failure, FailureKind};
use tgm_workflows::{CheckObserver, CheckPlan, CheckReport, Confirmation};

use crate::file_lock::FileLock;
use crate::json_file::{Content, JsonFile};
use crate::{Desk, Target};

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
        let (_turn, abandoned) = take_turn(folder, name).await?;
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

/// `checks.json`, beside a connection's journal.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Checks {
    /// Newest first.
    token_names: Vec<String>,
}

impl Content for Checks {
    const VERSION: u32 = 1;
}

/// One check at a time has a token on a connection. So the names that earlier ones noted in
/// `folder`, which this gives, are of checks that are over. An unusable folder stops no check.
async fn take_turn(
    folder: PathBuf,
    name: String,
) -> Result<(Option<FileLock>, Vec<String>), Failure> {
    let Ok(lock) = FileLock::exclusive(&folder.join("checking.lock"), Duration::ZERO) else {
        return Ok((None, Vec::new()));
    };
    let busy = "This connection is being checked already";
    let lock = lock.ok_or_else(|| Failure::new(FailureKind::Busy, busy))?;
    let file = JsonFile::<Checks>::open(folder.join("checks.json"));
    let earlier = file.read(|checks| checks.token_names.clone());
    let noted = file.update(|checks| {
        checks.token_names.insert(0, name);
        checks.token_names.truncate(NAMES_KEPT);
    });
    drop(noted.await);
    Ok((Some(lock), earlier))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_version_1_file_gives_its_names() {
        let folder = tempfile::tempdir().unwrap();
        let version_1 = r#"{"version": 1, "tokenNames": ["TGM Tokens check 3fa9c01e"]}"#;
        std::fs::write(folder.path().join("checks.json"), version_1).unwrap();
        let earlier = async |name: &str| {
            take_turn(folder.path().into(), name.into())
                .await
                .unwrap()
                .1
        };
        assert_eq!(earlier("next").await, ["TGM Tokens check 3fa9c01e"]);
        assert_eq!(earlier("last").await, ["next", "TGM Tokens check 3fa9c01e"]);
    }
}
