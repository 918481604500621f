//! Check this server.

mod own_token;
mod verdicts;

use std::ops::ControlFlow;
use std::time::Duration;

use tgm_fake_server::{Record, World};
use tgm_workflows::{CheckObserver, CheckReport, CheckRow, CheckVerdict, Confirmation};

use crate::support::Admin;

/// A front end whose waits move the server's clock on.
struct Watcher<'a> {
    admin: &'a Admin,
    /// How many steps it lets begin.
    steps_left: usize,
}

impl CheckObserver for Watcher<'_> {
    fn progress(&mut self, _: &'static str) -> ControlFlow<()> {
        let left = self.steps_left.checked_sub(1);
        self.steps_left = left.unwrap_or(0);
        left.map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()))
    }

    async fn wait(&mut self, length: Duration) {
        self.admin.world().clock_ahead += chrono::TimeDelta::from_std(length).unwrap();
    }
}

impl Admin {
    fn watcher(&self) -> Watcher<'_> {
        Watcher {
            admin: self,
            steps_left: usize::MAX,
        }
    }

    async fn check(&self) -> CheckReport {
        self.workflows.check(&mut self.watcher()).await.unwrap()
    }

    async fn check_with_token(&self) -> CheckReport {
        self.try_check(&[], self.watcher()).await.unwrap()
    }

    async fn try_check(
        &self,
        abandoned: &[String],
        mut watcher: Watcher<'_>,
    ) -> Result<CheckReport, tgm_model::Failure> {
        let plan = self.workflows.plan_check().unwrap();
        let typed = Confirmation::typed(&plan.token_name);
        (self.workflows)
            .check_with_token(&plan, &typed, abandoned, &mut watcher)
            .await
    }

    fn records(&self) -> Vec<Record> {
        self.world().records.clone()
    }
}

fn row<'a>(report: &'a CheckReport, guess: &str) -> &'a CheckRow {
    let mut rows = report.rows.iter();
    rows.find(|row| row.guess.contains(guess)).unwrap()
}

fn guesses(report: &CheckReport, verdict: CheckVerdict) -> Vec<&'static str> {
    let rows = report.rows.iter().filter(|row| row.verdict == verdict);
    rows.map(|row| row.guess).collect()
}

/// Every write was the one create, or named the token that it made. No data route was written to.
#[track_caller]
fn assert_wrote_only_to(world: &World, id: u32) {
    let writes = world.log.iter().filter(|sent| sent.method != "GET");
    let (creates, others): (Vec<_>, Vec<_>) = writes.partition(|sent| sent.path.is_empty());
    assert!(creates.len() <= 1, "{creates:?}");
    for sent in others {
        assert_eq!(
            sent.path.split('/').nth(1),
            Some(&*id.to_string()),
            "{sent:?}"
        );
    }
}
