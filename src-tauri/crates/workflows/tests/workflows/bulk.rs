use tgm_fake_server::{Fault, Habits};
use tgm_workflows::{BulkAction, Report, State};

use crate::support::{Admin, Screen, applied, bulk, id, in_days, settings};

fn states(report: &Report) -> Vec<State> {
    report.steps.iter().map(|step| step.state).collect()
}

#[tokio::test(start_paused = true)]
async fn a_replaced_token_is_not_lengthened() {
    let admin = Admin::start(Habits::default()).await;
    let expires_at = Some(in_days(80));
    let plan = admin
        .plan(bulk(&[4, 5], BulkAction::SetExpiry { expires_at }))
        .await;
    assert_eq!(plan.warnings, ["1 replaced token will not be lengthened."]);
    assert_eq!(
        states(&admin.apply(&plan).await),
        [State::NotDone, State::Done]
    );
    let ends = [4, 5].map(|number| admin.record(number).settings.expires_at);
    assert_eq!(ends, [Some(in_days(1)), expires_at]);
}

#[tokio::test(start_paused = true)]
async fn an_outage_stops_the_run_with_one_token_in_doubt_and_it_can_be_taken_up_again() {
    let admin = Admin::start(Habits::default()).await;
    let plan = admin.plan(bulk(&[1, 2, 4, 5], BulkAction::Revoke)).await;
    admin.fail_after(4, Fault::Outage);
    let report = admin.apply(&plan).await;
    assert_eq!(states(&report), [State::Done, State::Unconfirmed]);
    assert_eq!(report.headline, "Revoked 1 of 4.");
    assert_eq!(admin.world().log.last().unwrap().path, "/2");

    admin.world().faults.clear();
    assert_eq!(
        states(&admin.apply(&report.next.unwrap()).await),
        [State::Done; 3]
    );
    let revoked = ["/1", "/2", "/4", "/5"].map(|path| format!("POST {path}/revoke"));
    assert_eq!(admin.writes(), revoked);
}

#[tokio::test(start_paused = true)]
async fn a_token_that_a_colleague_changed_is_passed_over() {
    let admin = Admin::start(Habits::default()).await;
    let plan = admin.plan(bulk(&[1, 2], BulkAction::Delete)).await;
    admin.world().records[0].settings.name = Some("Keep this".into());
    assert_eq!(
        states(&admin.apply(&plan).await),
        [State::NotDone, State::Done]
    );
    assert_eq!(admin.writes(), ["DELETE /2"]);
}

#[tokio::test(start_paused = true)]
async fn a_token_that_was_widened_or_rotated_since_the_plan_is_not_lengthened() {
    let admin = Admin::start(Habits::default()).await;
    let plan = admin
        .plan(bulk(&[1, 8], BulkAction::SetExpiry { expires_at: None }))
        .await;
    admin.world().records[0]
        .settings
        .grants
        .insert(("users".into(), 'D'));
    admin
        .world()
        .add(settings("Deploy (rotated 2026-01-05)", None));
    assert_eq!(states(&admin.apply(&plan).await), [State::NotDone; 2]);
    assert_eq!(admin.writes(), [""; 0]);
}

#[tokio::test(start_paused = true)]
async fn the_admin_can_stop_it_between_tokens() {
    let admin = Admin::start(Habits::default()).await;
    let plan = admin.plan(bulk(&[1, 2], BulkAction::Delete)).await;
    let mut screen = Screen {
        stops_after: Some(1),
        ..Screen::default()
    };
    let report = applied(admin.confirm(&plan, &mut screen).await);
    assert_eq!((report.state, admin.writes().len()), (State::NotDone, 1));
    assert_eq!(report.next.unwrap().tokens[0].id, id(2));
}
