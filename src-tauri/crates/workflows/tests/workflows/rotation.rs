use chrono::TimeDelta;
use serde_json::json;
use tgm_fake_server::{Fault, Habits, Record};
use tgm_model::rotation::Overlap;
use tgm_model::{FailureKind, time};
use tgm_workflows::{Confirmation, Life, Request, State};

use crate::support::{Admin, REPLACES, Screen, applied, id, in_days, rotate};

#[tokio::test(start_paused = true)]
async fn the_old_token_is_shortened_only_once_the_value_is_saved_and_keeps_its_access() {
    let admin = Admin::start(REPLACES).await;
    let mut old = admin.record(1);
    let finish = admin.run(rotate(1)).await.next.unwrap();
    let unsaved = Confirmation::typed("ERP sync");
    let refusal = admin
        .workflows
        .apply(&finish, &unsaved, &mut Screen::default())
        .await;
    assert!(
        refusal
            .unwrap_err()
            .message
            .starts_with("Save the new token’s value")
    );
    assert_eq!(admin.record(1), old);

    assert_eq!(admin.apply(&finish).await.state, State::Done);
    old.settings.expires_at = admin.record(1).settings.expires_at;
    assert_eq!(admin.record(1), old);
    assert!(
        (in_days(1)..=time::now() + TimeDelta::days(1)).contains(&old.settings.expires_at.unwrap())
    );
    assert_eq!(admin.record(9).settings.grants, old.settings.grants);
}

#[tokio::test(start_paused = true)]
async fn a_withdrawn_permission_is_shown_and_the_successor_does_not_get_it_back() {
    let admin = Admin::start(Habits::default()).await;
    let plan = admin.plan(rotate(1)).await;
    admin.world().records[0].settings.grants.pop_last();
    let (changes, plan) = admin.find_stale(&plan).await;
    assert_eq!(
        (changes[0].text.as_str(), admin.writes().len()),
        ("Units: read", 0)
    );
    assert_eq!(plan.rotation.as_ref().unwrap().access, "inspections: CR");
    admin.apply(&plan).await;
    assert_eq!(
        admin.record(9).settings.grants,
        admin.record(1).settings.grants
    );
}

#[tokio::test(start_paused = true)]
async fn a_colleagues_revocation_or_rotation_stops_it() {
    let admin = Admin::start(Habits::default()).await;
    let plans = [admin.plan(rotate(1)).await, admin.plan(rotate(2)).await];
    admin.world().records[0].is_revoked = true;
    admin.run(rotate(2)).await;
    for plan in plans {
        let refusal = admin
            .confirm(&plan, &mut Screen::default())
            .await
            .unwrap_err();
        assert_eq!(refusal.kind, FailureKind::Conflict);
    }
    assert_eq!(admin.writes(), ["POST "]);
}

#[tokio::test(start_paused = true)]
async fn the_successor_gets_at_most_a_year_unless_the_admin_chooses() {
    let admin = Admin::start(Habits::default()).await;
    admin.world().records[0].created_at = in_days(-1000);
    let plan = admin.plan(rotate(1)).await;
    let usual = plan
        .rotation
        .as_ref()
        .unwrap()
        .successor
        .expires_at
        .unwrap();
    assert!((in_days(365)..=time::now() + TimeDelta::days(365)).contains(&usual));

    let expires_at = Some(in_days(500));
    let chosen = Request::Rotate {
        id: id(1),
        overlap: Overlap::Hour,
        life: Life::Chosen { expires_at },
    };
    admin.apply(&plan.with(chosen).unwrap()).await;
    assert_eq!(admin.record(9).settings.expires_at, expires_at);
}

#[tokio::test(start_paused = true)]
async fn the_old_token_is_left_alone_until_the_successors_permissions_are_seen() {
    for summary in [json!(null), json!("")] {
        let admin = Admin::start(Habits::default()).await;
        admin.world().rewrite = Some(Box::new(move |_, data| {
            if data["id"] == 9 {
                data["permissions"] = json!(null);
                data["permissionsSummary"] = summary.clone();
            }
        }));
        let mut screen = Screen {
            saves_at_once: true,
            ..Screen::default()
        };
        let report = applied(
            admin
                .confirm(&admin.plan(rotate(1)).await, &mut screen)
                .await,
        );
        assert_eq!((screen.values.len(), admin.writes().len()), (1, 1));
        assert!(
            report.notes.concat().contains("ERP sync was left as it is"),
            "{report:?}"
        );
    }
}

#[tokio::test(start_paused = true)]
async fn the_successor_of_one_of_two_namesakes_says_which() {
    let admin = Admin::start(Habits::default()).await;
    admin.world().records[1].settings.name = Some("ERP sync".into());
    let new = admin.run(rotate(2)).await.token.unwrap();
    assert!(new.name.starts_with("ERP sync #2 (rotated "), "{new:?}");
}

#[tokio::test(start_paused = true)]
async fn a_successor_whose_value_was_lost_is_regenerated_and_not_made_again() {
    let admin = Admin::start(Habits::default()).await;
    let plan = admin.plan(rotate(1)).await;
    admin.fail_after(2, Fault::DroppedAfter);
    let regenerate = admin.apply(&plan).await.next.unwrap();
    let finish = admin.apply(&regenerate).await.next.unwrap();
    assert_eq!(admin.apply(&finish).await.state, State::Done);
    assert_eq!(admin.writes(), ["POST ", "POST /9/regenerate", "PUT /1"]);
}

#[tokio::test(start_paused = true)]
async fn an_overlap_is_extended_up_to_a_week_from_now() {
    let admin = Admin::start(REPLACES).await;
    let extend = |number| Request::ExtendOverlap {
        id: id(number),
        by: Overlap::Week,
    };
    admin.run(extend(4)).await;
    let end = admin.record(4).settings.expires_at.unwrap();
    assert!((in_days(7)..=time::now() + TimeDelta::days(7)).contains(&end));
    let refusal = admin.workflows.plan(extend(1)).await.unwrap_err();
    assert!(refusal.message.contains("no active successor"), "{refusal}");
}

#[tokio::test(start_paused = true)]
async fn a_value_that_dies_while_on_show_cannot_finish_the_rotation() {
    type Meddling = fn(&mut [Record]);
    let cases: [(Meddling, &str); 3] = [
        (
            |records| records[8].value = format!("tgm_{}", "z".repeat(64)),
            "the value that you have no longer works",
        ),
        (
            |records| records[8].is_revoked = true,
            "It is revoked, so its value does not work",
        ),
        (
            |records| records[0].is_revoked = true,
            "ERP sync is revoked and has stopped already",
        ),
    ];
    for (meddle, words) in cases {
        let admin = Admin::start(Habits::default()).await;
        let finish = admin.run(rotate(1)).await.next.unwrap();
        meddle(&mut admin.world().records);
        let report = admin.apply(&finish).await;
        assert!(
            report.notes[0].contains(words) && report.next.is_none(),
            "{report:?}"
        );
        assert_eq!(admin.writes(), ["POST "]);
    }
}

#[tokio::test(start_paused = true)]
async fn regenerating_a_successor_that_is_in_use_is_warned_of() {
    let admin = Admin::start(Habits::default()).await;
    admin.world().records[6].last_used_at = Some(in_days(0));
    let finish = |needs_value| Request::FinishRotation {
        id: id(6),
        successor: id(7),
        overlap: Overlap::Day,
        needs_value,
        planned: None,
    };
    let plan = admin.plan(finish(false)).await.with(finish(true)).unwrap();
    assert!(plan.warnings[0].starts_with("The new token has been used"));
}
