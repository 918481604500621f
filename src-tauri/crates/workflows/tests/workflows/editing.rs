use chrono::TimeDelta;
use serde_json::json;
use tgm_fake_server::{Fault, Habits, Put, Settings};
use tgm_model::{FailureKind, time};
use tgm_workflows::{Needs, Request, State, Workflows};

use crate::support::{Admin, REPLACES, Screen, granted, id, in_days};

async fn tick(admin: &Admin, number: u32) -> Request {
    admin
        .edit(number, |draft| {
            draft.permissions.push(granted("alert", "R"))
        })
        .await
}

fn fields_sent(admin: &Admin) -> Vec<String> {
    let world = admin.world();
    let bodies = world.log.iter().filter_map(|sent| sent.body.as_object());
    bodies
        .map(|body| body.keys().cloned().collect::<Vec<_>>().join(" "))
        .collect()
}

#[tokio::test(start_paused = true)]
async fn one_tick_on_a_server_that_replaces_changes_nothing_else() {
    let admin = Admin::start(REPLACES).await;
    let wanted = admin.record(1).settings.granting("alert", "R");
    let report = admin.run(tick(&admin, 1).await).await;
    assert_eq!(
        (report.headline.as_str(), report.notes),
        ("Saved ERP sync", vec![])
    );
    assert_eq!(admin.record(1).settings, wanted);
    assert_eq!(
        fields_sent(&admin),
        ["name description expiresAt isFullAccess permissions"]
    );
}

#[tokio::test(start_paused = true)]
async fn an_unchanged_field_that_is_refused_is_left_out() {
    let admin = Admin::start(Habits {
        has_unique_names: true,
        ..Habits::default()
    })
    .await;
    let wanted = admin.record(3).settings.granting("alert", "R");
    let report = admin.run(tick(&admin, 3).await).await;
    assert_eq!((report.state, report.notes), (State::Done, vec![]));
    assert_eq!(admin.record(3).settings, wanted);
    assert_eq!(
        fields_sent(&admin)[2..],
        ["description isFullAccess permissions"]
    );
}

#[tokio::test(start_paused = true)]
async fn refusals_that_name_no_field_cost_the_harmless_fields_first() {
    let admin = Admin::start(Habits::default()).await;
    let plan = admin.plan(tick(&admin, 1).await).await;
    (1..=3).for_each(|at| admin.fail_after(at, Fault::Status(400)));
    assert_eq!(admin.apply(&plan).await.state, State::Done);
    let fewer = [
        "name expiresAt isFullAccess permissions",
        "expiresAt isFullAccess permissions",
        "permissions",
    ];
    assert_eq!(fields_sent(&admin)[1..], fewer);
}

#[tokio::test(start_paused = true)]
async fn a_field_that_is_always_refused_is_all_that_is_lost() {
    let admin = Admin::start(REPLACES).await;
    let expires_at = Some(in_days(5));
    let wanted = Settings {
        description: None,
        expires_at,
        ..admin.record(1).settings
    };
    let plan = admin
        .plan(Request::SetExpiry {
            id: id(1),
            expires_at,
        })
        .await;
    for at in [1, 4] {
        admin.fail_after(at, Fault::Status(400));
    }
    let report = admin.apply(&plan).await;
    assert_eq!(admin.record(1).settings, wanted);
    assert!(report.steps[0].is_otherwise_changed, "{report:?}");
}

#[tokio::test(start_paused = true)]
async fn a_conflict_that_names_no_field_is_final() {
    let admin = Admin::start(REPLACES).await;
    let plan = admin.plan(tick(&admin, 1).await).await;
    admin.fail_after(1, Fault::Status(409));
    assert!(admin.confirm(&plan, &mut Screen::default()).await.is_err());
    assert_eq!(admin.writes().len(), 1);
}

#[tokio::test(start_paused = true)]
async fn access_that_a_colleague_withdraws_during_a_save_is_not_put_back() {
    for fault in [Some(Fault::DroppedBefore), Some(Fault::DroppedAfter), None] {
        let admin = Admin::start(REPLACES).await;
        let plan = admin
            .plan(admin.edit(1, |draft| draft.name = "ERP".into()).await)
            .await;
        if let Some(fault) = fault {
            admin.fail_after(1, fault);
        }
        admin.world().afterwards = Some(Box::new(|sent, records| {
            if sent.method == "PUT" {
                records[0].settings.grants.clear();
            }
        }));
        let report = admin.apply(&plan).await;
        assert!(report.headline.contains("has no permissions"), "{report:?}");
        assert_eq!(admin.writes().len(), 1);
    }
}

#[tokio::test(start_paused = true)]
async fn the_risk_of_reviving_an_expired_token_is_confirmed_on_every_remote_server() {
    let admin = Admin::start(REPLACES).await;
    let request = admin.edit(3, |draft| draft.description.clear()).await;
    let staging = Workflows::new(admin.client.clone(), false);
    assert_eq!(
        staging.plan(request.clone()).await.unwrap().needs,
        Needs::Yes
    );
    let plan = admin.plan(request).await;
    assert!(matches!(plan.needs, Needs::Typing { .. }) && plan.warnings[0].contains("work again"));

    admin.fail_after(4, Fault::Status(429));
    assert!(
        admin
            .apply(&plan)
            .await
            .headline
            .starts_with("Old import is active")
    );
    let end = admin.record(3).settings.expires_at.unwrap();
    assert!(end <= time::now() + TimeDelta::minutes(5));
}

#[tokio::test(start_paused = true)]
async fn what_the_change_alone_wiped_is_put_back_and_the_state_is_said_first() {
    let admin = Admin::start(REPLACES).await;
    let wanted = admin.record(1).settings.granting("alert", "R");
    let plan = admin.plan(tick(&admin, 1).await).await;
    (1..=3).for_each(|at| admin.fail_after(at, Fault::Status(400)));
    let report = admin.apply(&plan).await;
    assert_eq!(admin.record(1).settings, wanted);
    assert!(
        report
            .headline
            .starts_with("ERP sync is active, has the permissions"),
        "{report:?}"
    );
    assert!(
        report
            .notes
            .concat()
            .contains("name, description and expiry"),
        "{report:?}"
    );
}

#[tokio::test(start_paused = true)]
async fn damage_that_cannot_be_put_back_is_said_first() {
    let admin = Admin::start(Habits::default()).await;
    let plan = admin.plan(tick(&admin, 1).await).await;
    admin.world().afterwards = Some(Box::new(|sent, records| {
        if sent.method == "PUT" {
            records[0].settings.expires_at = None;
        }
    }));
    let report = admin.apply(&plan).await;
    assert!(
        report.headline.ends_with("and never expires."),
        "{report:?}"
    );
    assert!(
        report.notes.concat().contains("The expiry is never"),
        "{report:?}"
    );
}

#[tokio::test(start_paused = true)]
async fn a_changed_field_that_is_refused_is_not_sent_again() {
    let admin = Admin::start(Habits {
        has_unique_names: true,
        ..REPLACES
    })
    .await;
    let before = admin.record(1);
    let plan = admin
        .plan(admin.edit(1, |draft| draft.name = "Dashboard".into()).await)
        .await;
    let refusal = admin
        .confirm(&plan, &mut Screen::default())
        .await
        .unwrap_err();
    assert_eq!(refusal.message, "A token with this name already exists");
    assert_eq!((admin.record(1), admin.writes().len()), (before, 1));
}

#[tokio::test(start_paused = true)]
async fn an_expiry_that_the_server_ignores_is_not_done() {
    let admin = Admin::start(Habits {
        put: Put::ChangesPermissionsAlone,
        ..Habits::default()
    })
    .await;
    let report = admin
        .run(Request::SetExpiry {
            id: id(2),
            expires_at: Some(in_days(5)),
        })
        .await;
    assert_eq!(report.state, State::NotDone);
    assert!(
        report.headline.ends_with("and never expires."),
        "{report:?}"
    );
}

#[tokio::test(start_paused = true)]
async fn a_colleagues_change_is_shown_and_the_edit_is_made_on_top_of_it() {
    let admin = Admin::start(REPLACES).await;
    let plan = admin.plan(tick(&admin, 1).await).await;
    admin.world().records[0].settings.grants.pop_last();
    let wanted = admin.record(1).settings.granting("alert", "R");
    let (changes, plan) = admin.find_stale(&plan).await;
    assert_eq!(
        (changes[0].text.as_str(), admin.writes().len()),
        ("Units: read", 0)
    );
    admin.apply(&plan).await;
    assert_eq!(admin.record(1).settings, wanted);
}

#[tokio::test(start_paused = true)]
async fn a_token_whose_permissions_are_hidden_is_not_put() {
    let admin = Admin::start(REPLACES).await;
    admin.world().rewrite = Some(Box::new(|_, data| data["permissions"] = json!(null)));
    let request = Request::SetExpiry {
        id: id(1),
        expires_at: Some(in_days(5)),
    };
    let refusal = admin.workflows.plan(request).await.unwrap_err();
    assert_eq!(refusal.kind, FailureKind::ServerError);
    assert!(
        refusal.message.contains("did not send the permissions"),
        "{refusal}"
    );
}
