//! Every workflow, under every habit, with every fault at each of its requests in turn.

mod jobs;
mod promises;

use tgm_fake_server::{Exchange, Fault, Habits, Record, is_under_wine};
use tgm_workflows::{Outcome, Report};

use crate::support::{Admin, Screen, world};
use jobs::{Job, Saving};

const MANUAL: &str = include_str!("../../../../../../docs/architecture.md");

/// What one run left behind.
struct Run<'a> {
    job: &'a Job,
    habits: Habits,
    fault: Option<(usize, Fault)>,
    before: Vec<Record>,
    after: Vec<Record>,
    left_by_colleague: Option<Record>,
    log: Vec<Exchange>,
    /// The length of the log when the admin saw the plan.
    planned_at: usize,
    was_warned: bool,
    /// One for each apply that sent something.
    reports: Vec<Report>,
    /// The length of the log when the last of those ended.
    reported_up_to: usize,
    delivered: Vec<String>,
}

#[test]
fn every_promise_holds_whatever_goes_wrong_at_any_request() {
    let runs: usize = std::thread::scope(|threads| {
        let jobs = (jobs::ALL.iter().enumerate())
            .map(|(at, job)| threads.spawn(move || sweep(job, kinds_for(at))));
        let jobs: Vec<_> = jobs.collect();
        jobs.into_iter().map(|job| job.join().unwrap()).sum()
    });
    let words = format!("{},{:03} runs", runs / 1000, runs % 1000);
    assert!(
        MANUAL.contains(&words) || is_under_wine(),
        "docs/architecture.md should say “{words}”"
    );
}

/// Wine passes every socket call through a server process, which makes the whole sweep take many
/// times as long. There each job meets one kind of server, and the jobs take the kinds in turn.
fn kinds_for(job: usize) -> Vec<Habits> {
    let all: Vec<_> = Habits::all().collect();
    match is_under_wine() {
        true => vec![all[job % all.len()]],
        false => all,
    }
}

/// Gives the number of runs.
#[tokio::main(flavor = "current_thread", start_paused = true)]
async fn sweep(job: &Job, kinds: Vec<Habits>) -> usize {
    let admin = Admin::start(Habits::default()).await;
    let mut runs = 0;
    for habits in kinds {
        let requests = run(&admin, job, habits, None).await;
        for (at, fault) in (0..requests).flat_map(|at| Fault::ALL.map(|fault| (at, fault))) {
            run(&admin, job, habits, Some((at, fault))).await;
        }
        runs += 1 + requests * Fault::ALL.len();
    }
    runs
}

/// Gives the number of requests.
async fn run(admin: &Admin, job: &Job, habits: Habits, fault: Option<(usize, Fault)>) -> usize {
    *admin.world() = world(habits);
    admin.world().faults.extend(fault);
    let before = admin.world().records.clone();
    let mut screen = Screen {
        saves_at_once: job.saving == Saving::AtOnce,
        ..Screen::default()
    };
    let (mut reports, mut reported_up_to) = (Vec::new(), 0);
    let mut next = match job.request(&admin.client).await {
        Ok(request) => admin.workflows.plan(request).await.ok(),
        Err(_) => None,
    };
    let planned_at = admin.world().log.len();
    let was_warned = next.as_ref().is_some_and(|plan| !plan.warnings.is_empty());
    while let Some(plan) = next.take() {
        // After a refusal, or on seeing a colleague's change, this admin gives up.
        if let Ok(Outcome::Applied { report }) = admin.confirm(&plan, &mut screen).await {
            if job.saving == Saving::Later && reports.is_empty() && !screen.values.is_empty() {
                next = report.next.as_deref().cloned();
            }
            reports.push(report);
            reported_up_to = admin.world().log.len();
        }
    }

    let world = std::mem::take(&mut *admin.world());
    let run = Run {
        job,
        habits,
        fault,
        before,
        after: world.records,
        left_by_colleague: world.left_by_colleague,
        log: world.log,
        planned_at,
        was_warned,
        reports,
        reported_up_to,
        delivered: screen
            .values
            .iter()
            .map(|(_, value)| value.expose().to_owned())
            .collect(),
    };
    if let Err(broken) = promises::check(&run) {
        let log: Vec<_> = (run.log.iter())
            .map(|sent| {
                format!(
                    "{} {} {} -> {:?}",
                    sent.method, sent.path, sent.body, sent.status
                )
            })
            .collect();
        let said: Vec<_> = run.reports.iter().map(|report| &report.steps).collect();
        panic!(
            "{}, {habits:?}, {fault:?}: {broken}\n{log:#?}\n{said:#?}",
            job.name
        );
    }
    run.log.len()
}
