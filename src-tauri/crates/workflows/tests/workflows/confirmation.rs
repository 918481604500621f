use tgm_fake_server::Habits;
use tgm_model::{FailureKind, TokenDraft};
use tgm_workflows::{BulkAction, Confirmation, Needs, Request, Workflows};

use crate::support::{Admin, Screen, granted, id, in_days, rotate};

fn typing(text: &str) -> Needs {
    Needs::Typing {
        text: text.to_owned(),
    }
}

#[tokio::test(start_paused = true)]
async fn on_production_an_edit_is_typed_for_only_if_it_widens_access_or_life() {
    let admin = Admin::start(Habits::default()).await;
    let staging = Workflows::new(admin.client.clone(), false);
    type Edit = fn(&mut TokenDraft);
    let edits: [(Edit, bool); 8] = [
        (|draft| draft.is_full_access = true, true),
        (|draft| draft.expires_at = None, true),
        (|draft| draft.expires_at = Some(in_days(91)), true),
        (|draft| draft.permissions[1] = granted("units", "D"), true),
        (|draft| draft.expires_at = Some(in_days(89)), false),
        (|draft| draft.permissions.truncate(1), false),
        (|draft| draft.permissions[1] = granted("unit", "R"), false),
        (|draft| draft.name = "ERP".into(), false),
    ];
    for (change, widens) in edits {
        let request = admin.edit(1, change).await;
        let needs = if widens {
            typing("ERP sync")
        } else {
            Needs::Nothing
        };
        assert_eq!(
            admin.plan(request.clone()).await.needs,
            needs,
            "{request:?}"
        );
        assert_eq!(staging.plan(request).await.unwrap().needs, Needs::Nothing);
    }
}

#[tokio::test(start_paused = true)]
async fn nothing_is_sent_without_the_confirmation_whatever_the_plan_claims() {
    let admin = Admin::start(Habits::default()).await;
    for request in [
        admin.edit(1, |draft| draft.is_full_access = true).await,
        Request::SetExpiry {
            id: id(1),
            expires_at: None,
        },
        Request::Regenerate { id: id(1) },
        Request::Revoke { id: id(1) },
        Request::Delete { id: id(1) },
        rotate(1),
        Request::Bulk {
            ids: vec![id(1), id(2)],
            action: BulkAction::Revoke,
        },
    ] {
        let mut plan = Workflows::new(admin.client.clone(), false)
            .plan(request)
            .await
            .unwrap();
        plan.needs = Needs::Nothing;
        for given in [
            Confirmation::default(),
            Confirmation::typed(""),
            Confirmation::typed("ERP"),
        ] {
            let refusal = admin
                .workflows
                .apply(&plan, &given, &mut Screen::default())
                .await;
            assert!(
                refusal
                    .unwrap_err()
                    .message
                    .starts_with("On Production, type")
            );
        }
    }
    assert_eq!(admin.writes(), [""; 0]);
}

#[tokio::test(start_paused = true)]
async fn elsewhere_an_end_still_needs_a_yes() {
    let admin = Admin::start(Habits::default()).await;
    let staging = Workflows::new(admin.client.clone(), false);
    let plan = staging.plan(Request::Revoke { id: id(1) }).await.unwrap();
    let apply = async |given| staging.apply(&plan, &given, &mut Screen::default()).await;
    assert!(apply(Confirmation::default()).await.is_err() && !admin.record(1).is_revoked);
    assert!(apply(Confirmation::typed("")).await.is_ok() && admin.record(1).is_revoked);
}

#[tokio::test(start_paused = true)]
async fn a_name_is_typed_as_nearly_as_a_keyboard_allows() {
    let admin = Admin::start(Habits::default()).await;
    admin.world().records[0].settings.name = Some("Plant\u{a0}B – “night”  shift".into());
    let plan = admin.plan(Request::Revoke { id: id(1) }).await;
    let typed = Confirmation::typed("Plant B - \"night\" shift");
    admin
        .workflows
        .apply(&plan, &typed, &mut Screen::default())
        .await
        .unwrap();
    assert!(admin.record(1).is_revoked);
}

#[tokio::test(start_paused = true)]
async fn a_plan_is_not_applied_on_another_server() {
    let (first, second) = (
        Admin::start(Habits::default()).await,
        Admin::start(Habits::default()).await,
    );
    let plan = first.plan(Request::Delete { id: id(1) }).await;
    let refusal = second
        .confirm(&plan, &mut Screen::default())
        .await
        .unwrap_err();
    assert_eq!(
        (refusal.kind, second.world().log.len()),
        (FailureKind::Conflict, 0)
    );
}
