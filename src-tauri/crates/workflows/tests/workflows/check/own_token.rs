use std::sync::{Arc, Mutex};

use chrono::TimeDelta;
use serde_json::json;
use tgm_client::{Client, Endpoint};
use tgm_fake_server::{Fault, Habits, JWT, Record};
use tgm_model::{FailureKind, Jwt};
use tgm_workflows::CheckVerdict::Different;
use tgm_workflows::{Confirmation, Needs, Workflows};

use super::{Watcher, assert_wrote_only_to, guesses};
use crate::support::{Admin, REPLACES, find};

/// Collects each state that the check's token is in after a request, as a kill would leave it.
fn states_of_own_token(admin: &Admin) -> Arc<Mutex<Vec<Record>>> {
    let states = Arc::new(Mutex::new(Vec::new()));
    let seen = states.clone();
    admin.world().afterwards = Some(Box::new(move |_, records| {
        let mut seen = seen.lock().unwrap();
        seen.extend(find(records, 9).cloned());
        seen.dedup();
    }));
    states
}

async fn every_state(habits: Habits) -> Vec<Record> {
    let admin = Admin::start(habits).await;
    let states = states_of_own_token(&admin);
    admin.check_with_token().await;
    states.lock().unwrap().clone()
}

/// A server with this token on top of the usual ones, `minutes` after it was made.
async fn holding(record: &Record, minutes: i64) -> Admin {
    let admin = Admin::start(Habits::default()).await;
    let mut world = admin.world();
    world.records.push(record.clone());
    world.issued = 20;
    world.clock_ahead = TimeDelta::minutes(minutes);
    drop(world);
    admin
}

#[tokio::test(start_paused = true)]
async fn it_needs_consent_for_this_server_and_never_runs_read_only() {
    let admin = Admin::start(Habits::default()).await;
    let plan = admin.workflows.plan_check().unwrap();
    let text = plan.token_name.clone();
    assert_eq!(plan.needs, Needs::Typing { text });
    let run = async |workflows: &Workflows, plan, confirmation| {
        let mut watcher = admin.watcher();
        let checked = workflows.check_with_token(plan, &confirmation, &[], &mut watcher);
        checked.await.unwrap_err().kind
    };
    let mut waived = plan.clone();
    waived.needs = Needs::Nothing;
    for confirmation in [Confirmation::default(), Confirmation::typed("yes")] {
        assert_eq!(
            run(&admin.workflows, &waived, confirmation).await,
            FailureKind::Invalid
        );
    }
    let mut renamed = plan.clone();
    renamed.token_name = "ERP sync".into();
    let yes = Confirmation::vouched;
    assert_eq!(
        run(&admin.workflows, &renamed, yes()).await,
        FailureKind::Conflict
    );
    let other = Admin::start(Habits::default()).await;
    assert_eq!(
        run(&other.workflows, &plan, yes()).await,
        FailureKind::Conflict
    );

    let endpoint = Endpoint {
        is_read_only: true,
        ..Endpoint::new(admin.url().parse().unwrap())
    };
    let client = Client::signed_out(&endpoint).unwrap();
    let read_only = Workflows::new(client.with_jwt(Jwt::new(JWT)), false);
    assert_eq!(
        read_only.plan_check().unwrap_err().kind,
        FailureKind::ReadOnly
    );
    assert_eq!(run(&read_only, &plan, yes()).await, FailureKind::ReadOnly);
    assert_eq!(admin.world().log.len() + other.world().log.len(), 0);
    assert_eq!(
        read_only.check(&mut admin.watcher()).await.unwrap().failure,
        None
    );

    admin.world().records[0].settings.name = Some(plan.token_name.clone());
    assert_eq!(
        run(&admin.workflows, &plan, yes()).await,
        FailureKind::Conflict
    );
    assert_eq!(admin.writes(), [""; 0]);
}

#[tokio::test(start_paused = true)]
async fn a_stop_at_any_step_deletes_the_token() {
    let mut stops_with_a_token = 0;
    for steps_left in 0.. {
        let admin = Admin::start(REPLACES).await;
        let before = admin.records();
        let watcher = Watcher {
            steps_left,
            ..admin.watcher()
        };
        let report = admin.try_check(&[], watcher).await.unwrap();
        assert_eq!((admin.records(), report.left_behind), (before, vec![]));
        let Some(failure) = report.failure else { break };
        assert_eq!(failure.kind, FailureKind::Cancelled);
        stops_with_a_token += usize::from(!admin.writes().is_empty());
    }
    assert!(stops_with_a_token > 5, "{stops_with_a_token}");
}

#[tokio::test(start_paused = true)]
async fn after_a_fault_at_any_request_the_token_is_gone_or_named() {
    let faults = Fault::ALL.into_iter();
    let faults =
        faults.filter(|fault| !matches!(fault, Fault::ColleagueEdits | Fault::ColleagueRevokes));
    // Each kind of PUT and each switch once. All twelve would take a minute.
    for habits in Habits::all().step_by(5) {
        let untroubled = Admin::start(habits).await;
        let true_differences = guesses(&untroubled.check_with_token().await, Different);
        let requests = untroubled.world().log.len();
        for (at, fault) in (0..requests).flat_map(|at| faults.clone().map(move |fault| (at, fault)))
        {
            let context = format!("{habits:?} {fault:?} at {at}");
            let admin = Admin::start(habits).await;
            let before = admin.records();
            admin.fail_after(at, fault);
            let report = admin.try_check(&[], admin.watcher()).await;
            let after = admin.records();
            assert_eq!(after[..8], before, "{context}");
            assert_wrote_only_to(&admin.world(), 9);
            if let Some(left) = after.get(8) {
                assert_eq!(fault, Fault::Outage, "{context}");
                let said = report.as_ref().unwrap().left_behind.concat();
                let name = left.settings.name.as_deref().unwrap();
                assert!(
                    said.contains(name.trim_end_matches(" (edited)")),
                    "{context}: {said}"
                );
            }
            // A 401 to a token's value is the server's word, and the others are only trouble.
            if let (Ok(report), false) = (report, fault == Fault::Status(401)) {
                let is_true = |guess| true_differences.contains(guess);
                assert!(
                    guesses(&report, Different).iter().all(is_true),
                    "{context}\n{}",
                    report.markdown
                );
            }
        }
    }
}

#[tokio::test(start_paused = true)]
async fn the_list_and_not_a_404_says_whether_the_token_is_gone() {
    let untroubled = Admin::start(Habits::default()).await;
    untroubled.check_with_token().await;
    let deletion = (untroubled.world().log.iter()).position(|sent| sent.method == "DELETE");
    let deletion = deletion.unwrap();
    let gateway = [
        (deletion, Fault::DroppedBefore),
        (deletion + 1, Fault::Status(404)),
    ];
    let no_such_id = [(deletion + 1, Fault::Status(500))];
    for (faults, deletions) in [(&gateway[..], 2), (&no_such_id, 1)] {
        let admin = Admin::start(Habits::default()).await;
        admin.world().faults.extend(faults);
        assert_eq!(admin.check_with_token().await.left_behind, [""; 0]);
        assert_eq!(admin.records().len(), 8);
        let writes = admin.writes().into_iter();
        assert_eq!(
            writes.filter(|write| write == "DELETE /9").count(),
            deletions
        );
    }
}

#[tokio::test(start_paused = true)]
async fn a_reply_with_another_tokens_id_is_not_followed() {
    let admin = Admin::start(Habits::default()).await;
    let before = admin.records();
    admin.world().rewrite = Some(Box::new(|sent, data| {
        if sent.method == "POST" && sent.path.is_empty() {
            data["id"] = json!(1);
        }
    }));
    let report = admin.check_with_token().await;
    assert!(guesses(&report, Different).contains(&"The replies to create and regenerate"));
    assert_eq!(admin.records(), before);
    assert_wrote_only_to(&admin.world(), 9);
}

#[tokio::test(start_paused = true)]
async fn a_token_that_loses_its_expiry_is_deleted_at_once() {
    let admin = Admin::start(Habits::default()).await;
    admin.world().afterwards = Some(Box::new(|sent, records| {
        if sent.method == "PUT" {
            records[8].settings.expires_at = None;
        }
    }));
    let failure = admin.check_with_token().await.failure.unwrap();
    assert!(failure.message.contains("no expiry"), "{failure}");
    assert_eq!(admin.writes(), ["POST ", "PUT /9", "DELETE /9"]);
}

#[tokio::test(start_paused = true)]
async fn whatever_a_kill_leaves_is_short_lived_and_goes_once_its_check_must_be_over() {
    for habits in Habits::all().filter(|habits| !habits.has_short_replies) {
        let states = every_state(habits).await;
        assert!(states.last().unwrap().is_revoked);
        for left in states {
            let life = left.settings.expires_at.unwrap() - left.created_at;
            assert!(life <= TimeDelta::seconds(601), "{left:?}");
            assert_eq!(
                Vec::from_iter(&left.settings.grants),
                [&("inspection".to_owned(), 'R')]
            );
            let name = left.settings.name.as_deref().unwrap();

            let admin = holding(&left, 9).await;
            let notes = admin.check_with_token().await.notes.concat();
            assert!(
                notes.starts_with(name) && notes.contains("still be running"),
                "{notes}"
            );
            assert_eq!(admin.record(9), left);

            let admin = holding(&left, 11).await;
            assert!(
                admin
                    .check()
                    .await
                    .notes
                    .concat()
                    .contains("was left behind")
            );
            assert_eq!(admin.writes(), [""; 0]);
            let notes = admin.check_with_token().await.notes;
            assert_eq!(
                notes,
                [format!(
                    "Deleted {name}, which an earlier check left behind."
                )]
            );
            assert_eq!(admin.records().len(), 8);

            let admin = holding(&left, 0).await;
            let abandoned = [name.trim_end_matches(" (edited)").to_owned()];
            admin.try_check(&abandoned, admin.watcher()).await.unwrap();
            assert_eq!(admin.records().len(), 8);
        }
    }
}

#[tokio::test(start_paused = true)]
async fn a_token_that_differs_in_one_mark_is_never_taken_for_a_leftover() {
    let genuine = every_state(Habits::default()).await.swap_remove(0);
    let changes: [fn(&mut Record); 10] = [
        |one| one.settings.name = Some("TGM Tokens check nightly1".into()),
        |one| one.settings.name.as_mut().unwrap().push_str(" copy"),
        |one| one.settings.description = None,
        |one| one.settings.description = Some("Mine".into()),
        |one| one.settings.is_full_access = true,
        |one| one.settings.grants = [("unit".to_owned(), 'R')].into(),
        |one| one.settings = one.settings.clone().granting("unit", "R"),
        |one| one.settings = one.settings.clone().granting("inspection", "U"),
        |one| one.settings.expires_at = None,
        |one| one.settings.expires_at = Some(one.created_at + TimeDelta::minutes(15)),
    ];
    for change in changes {
        let mut lookalike = genuine.clone();
        change(&mut lookalike);
        let admin = holding(&lookalike, 60).await;
        let abandoned = [genuine.settings.name.clone().unwrap()];
        admin.try_check(&abandoned, admin.watcher()).await.unwrap();
        assert_eq!(admin.record(9), lookalike);
        assert_wrote_only_to(&admin.world(), 21);
    }
}
