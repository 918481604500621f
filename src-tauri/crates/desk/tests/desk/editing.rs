use tgm_desk::SaveOutcome;
use tgm_model::{FailureKind, TokenDraft, time};

use crate::support::{TestDesk, draft, granted};

#[tokio::test]
async fn a_double_click_makes_one_token() {
    let desk = TestDesk::start().await;
    let create = || desk.create_token(&desk.target, draft("ERP"));
    let (first, second) = tokio::join!(create(), create());
    let refusals: Vec<_> = [first, second]
        .into_iter()
        .filter_map(Result::err)
        .map(|failure| failure.kind)
        .collect();
    assert_eq!(refusals, [FailureKind::Busy]);
    assert_eq!(desk.list_tokens(&desk.target).await.unwrap().rows.len(), 1);
}

#[tokio::test]
async fn bad_input_names_its_field_and_creates_nothing() {
    let desk = TestDesk::start().await;
    for (draft, field) in [
        (draft(" "), "name"),
        (
            TokenDraft {
                description: "x".repeat(2001),
                ..draft("a")
            },
            "description",
        ),
        (
            TokenDraft {
                expires_at: time::parse("2020-01-01"),
                ..draft("a")
            },
            "expiresAt",
        ),
        (
            TokenDraft {
                permissions: vec![granted("outage", "R")],
                ..draft("a")
            },
            "permissions",
        ),
    ] {
        let failure = desk.create_token(&desk.target, draft).await.unwrap_err();
        assert!(
            failure.field.as_ref().unwrap().starts_with(field),
            "{failure:?}"
        );
    }
    assert!(
        desk.list_tokens(&desk.target)
            .await
            .unwrap()
            .rows
            .is_empty()
    );
}

#[tokio::test]
async fn an_edit_stops_at_someone_elses_change_and_can_be_made_on_top_of_it() {
    let desk = TestDesk::start().await;
    let (base, _) = desk.issue(draft("ERP")).await;
    let edited = |extra| TokenDraft {
        permissions: vec![granted("units", "R"), extra],
        ..base.draft().unwrap()
    };
    desk.save_token(&desk.target, &base, &edited(granted("todo", "C")))
        .await
        .unwrap();

    let outcome = desk
        .save_token(&desk.target, &base, &edited(granted("alert", "R")))
        .await;
    let Ok(SaveOutcome::Conflict {
        current,
        changes,
        merged,
        ..
    }) = outcome
    else {
        panic!("{outcome:?}");
    };
    assert_eq!(changes[0].text, "Todos: create");
    let summary = async || desk.current(&base).await.permissions_summary.unwrap();
    assert_eq!(summary().await, "units: R, todo: C");

    let outcome = desk
        .save_token(&desk.target, &current, &merged)
        .await
        .unwrap();
    assert!(matches!(outcome, SaveOutcome::Saved { discrepancies } if discrepancies.is_empty()));
    assert_eq!(summary().await, "units: R, todo: C, alert: R");
}

#[tokio::test]
async fn use_of_a_token_is_no_conflict_but_revocation_is() {
    let desk = TestDesk::start().await;
    let (base, secret) = desk.issue(draft("ERP")).await;
    assert_eq!(
        desk.try_token(&desk.target, &base, &secret)
            .await
            .unwrap()
            .status,
        200
    );
    let renamed = TokenDraft {
        name: "New".into(),
        ..base.draft().unwrap()
    };
    let outcome = desk
        .save_token(&desk.target, &base, &renamed)
        .await
        .unwrap();
    assert!(matches!(outcome, SaveOutcome::Saved { .. }));

    desk.revoke_token(&desk.target, &base.id).await.unwrap();
    let failure = desk
        .save_token(&desk.target, &base, &renamed)
        .await
        .unwrap_err();
    assert_eq!(failure.kind, FailureKind::Conflict);
}
