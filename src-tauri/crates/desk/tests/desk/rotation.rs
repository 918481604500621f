use chrono::TimeDelta;
use tgm_desk::{Desk, Target};
use tgm_model::local::Clock;
use tgm_model::rotation::Overlap;
use tgm_model::standing::{ConcernKind, Standing};
use tgm_model::{Environment, Token, TokenDraft, TokenPatch, time};
use tgm_workflows::{Confirmation, KeptValue, Life, Outcome, Plan, Report, Request, State};

use crate::support::{TestDesk, draft, granted, open};

#[tokio::test]
async fn the_successor_has_the_same_settings_and_the_old_token_ends_after_the_overlap() {
    let desk = TestDesk::start().await;
    let settings = TokenDraft {
        description: "Nightly".into(),
        environment: Some(Environment::Prd),
        ..draft("ERP")
    };
    let (old, _) = desk.issue(settings.clone()).await;
    let plan = desk.plan_rotation(&desk.target, &old.id).await.unwrap();
    let (new, _) = desk.issue(plan.successor.clone()).await;
    assert!(new.name.starts_with("ERP (rotated "));
    let renamed_back = TokenDraft {
        name: "ERP".into(),
        expires_at: settings.expires_at,
        ..new.draft().unwrap()
    };
    assert_eq!(renamed_back, settings);

    let earliest = time::now() + TimeDelta::days(1);
    let finish =
        |overlap| desk.finish_rotation(&desk.target, &old.id, &new.id, &plan.successor, overlap);
    let end = finish(Overlap::Day).await.unwrap();
    assert!((earliest..=time::now() + TimeDelta::days(1)).contains(&end));
    assert_eq!(finish(Overlap::Week).await.unwrap(), end);
    assert_eq!(desk.current(&old).await.expires_at, Some(end));
}

#[tokio::test]
async fn the_old_token_is_left_alone_if_the_successor_is_not_as_planned() {
    let desk = TestDesk::start().await;
    let (old, _) = desk.issue(draft("ERP")).await;
    let plan = desk.plan_rotation(&desk.target, &old.id).await.unwrap();
    let (new, _) = desk
        .issue(TokenDraft {
            permissions: vec![granted("todo", "R")],
            ..plan.successor.clone()
        })
        .await;
    let finish = desk.finish_rotation(
        &desk.target,
        &old.id,
        &new.id,
        &plan.successor,
        Overlap::Hour,
    );
    assert!(
        finish
            .await
            .unwrap_err()
            .message
            .contains("Asked for but not granted: Units: read.")
    );
    assert_eq!(desk.current(&old).await.expires_at, old.expires_at);
}

/// Plans a rotation and applies it as far as the new value, which is not saved.
async fn begin_rotation(desk: &TestDesk, old: &Token) -> Plan {
    let request = Request::Rotate {
        id: old.id.clone(),
        overlap: Overlap::Day,
        life: Life::Usual,
    };
    let plan = desk.plan_change(&desk.target, request).await.unwrap();
    *apply(desk, &plan, Confirmation::typed(""))
        .await
        .next
        .unwrap()
}

async fn apply(desk: &TestDesk, plan: &Plan, confirmation: Confirmation) -> Report {
    match desk
        .apply_change(&desk.target, plan, &confirmation, &mut KeptValue::default())
        .await
    {
        Ok(Outcome::Applied { report }) => report,
        other => panic!("{other:?}"),
    }
}

async fn finish(desk: &TestDesk, plan: &Plan) {
    let report = apply(desk, plan, Confirmation::typed("").with_value_saved()).await;
    assert_eq!((report.state, report.notes), (State::Done, vec![]));
}

async fn first_standing(desk: &Desk, target: &Target) -> Standing {
    desk.inventory(target)
        .await
        .unwrap()
        .rows
        .remove(0)
        .standing
}

fn ending_in_days(days: i64) -> TokenDraft {
    TokenDraft {
        expires_at: Some(time::now() + TimeDelta::days(days)),
        ..draft("ERP")
    }
}

#[tokio::test]
async fn a_rotated_token_reads_replaced_and_needs_no_attention_anywhere() {
    let desk = TestDesk::start().await;
    let (old, value) = desk.issue(draft("ERP")).await;
    finish(&desk, &begin_rotation(&desk, &old).await).await;
    assert!(
        desk.identify_token(&value).await.unwrap().matches[0]
            .standing
            .is_replaced
    );

    let listed = first_standing(&desk, &desk.target).await;
    assert_eq!(
        (listed.label.as_str(), &listed.concerns),
        ("Replaced", &vec![])
    );
    assert_eq!(
        desk.token_view(&desk.target, &old.id)
            .await
            .unwrap()
            .standing,
        listed
    );
    assert_eq!(desk.attention_count(&desk.target).await.unwrap(), 0);
    assert_eq!(
        desk.list_tokens(&desk.target).await.unwrap().rows[0].findings,
        []
    );
    assert_eq!(
        desk.token_details(&desk.target, &old.id)
            .await
            .unwrap()
            .findings,
        []
    );
    let file = desk.folder.path().join("review.csv");
    desk.export_token_list(&desk.target, file.clone())
        .await
        .unwrap();
    assert!(
        !std::fs::read_to_string(file)
            .unwrap()
            .contains("It expires")
    );
}

#[tokio::test]
async fn a_rotation_follows_the_tenants_clock() {
    let desk = TestDesk::start().await;
    let (old, _) = desk.issue(draft("ERP")).await;
    let client = desk.client(&desk.target).await.unwrap();
    client
        .set_clock(Clock {
            offset_seconds: 2 * 86_400,
        })
        .await
        .unwrap();
    let earliest = time::now() + TimeDelta::days(3);
    finish(&desk, &begin_rotation(&desk, &old).await).await;
    let end = desk.current(&old).await.expires_at.unwrap();
    assert!((earliest..=time::now() + TimeDelta::days(3)).contains(&end));
}

#[tokio::test]
async fn an_unfinished_rotation_of_a_token_that_ends_soon_anyway_is_known_after_a_restart() {
    let desk = TestDesk::start().await;
    let (old, _) = desk.issue(ending_in_days(3)).await;
    let rest = begin_rotation(&desk, &old).await;
    // It finds the server that the first desk runs.
    let restarted = async || {
        let again = open(&desk.folder);
        again.launch_server(Some("0")).await;
        first_standing(&again, &desk.target).await
    };
    assert_eq!(
        restarted().await.concerns[0].kind,
        ConcernKind::RotationUnfinished
    );
    finish(&desk, &rest).await;
    assert!(restarted().await.is_replaced);
}

#[tokio::test]
async fn rotations_v1_opens_and_holds_until_the_expiry_changes_elsewhere() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("rotations.json"),
        include_str!("fixtures/rotations-v1.json"),
    )
    .unwrap();
    let desk = TestDesk::start_in(folder).await;
    let expires_at = time::parse("2090-01-03");
    let (old, _) = desk
        .issue(TokenDraft {
            expires_at,
            ..draft("ERP")
        })
        .await;
    desk.issue(TokenDraft {
        expires_at: None,
        ..draft("ERP (rotated 2089-12-31)")
    })
    .await;
    let shift = (time::parse("2090-01-01").unwrap() - time::now()).num_seconds();
    desk.client(&desk.target)
        .await
        .unwrap()
        .set_clock(Clock {
            offset_seconds: shift,
        })
        .await
        .unwrap();

    assert!(!first_standing(&desk, &desk.target).await.is_replaced);
    let elsewhere = TokenPatch {
        expires_at: Some(time::parse("2090-01-02")),
        ..TokenPatch::default()
    };
    let client = desk.client(&desk.target).await.unwrap();
    client.update(&old.id, &elsewhere).await.unwrap();
    assert!(first_standing(&desk, &desk.target).await.is_replaced);
}

#[tokio::test]
async fn setting_an_expiry_by_hand_does_not_finish_a_rotation() {
    let desk = TestDesk::start().await;
    let (old, _) = desk
        .issue(TokenDraft {
            expires_at: None,
            ..draft("ERP")
        })
        .await;
    begin_rotation(&desk, &old).await;
    desk.set_expiry(&desk.target, &old.id, ending_in_days(2).expires_at)
        .await
        .unwrap();
    let rows = desk.inventory(&desk.target).await.unwrap().rows;
    assert_eq!(
        rows[0].standing.concerns[0].kind,
        ConcernKind::RotationUnfinished
    );
    assert!(rows[1].standing.predecessor.as_ref().unwrap().is_unfinished);
}
