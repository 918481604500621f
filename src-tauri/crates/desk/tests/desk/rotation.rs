use chrono::TimeDelta;
use tgm_model::rotation::Overlap;
use tgm_model::{Environment, TokenDraft, time};

use crate::support::{TestDesk, draft, granted};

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
