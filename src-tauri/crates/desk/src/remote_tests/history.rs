use chrono::Utc;
use serde_json::json;
use tgm_fake_server::Put;
use tgm_journal::Origin;
use tgm_model::TokenDraft;
use tgm_model::rotation::Overlap;
use tgm_workflows::{BulkAction, Confirmation, KeptValue, Life, Request};

use super::*;

const HERE: &str = "(This computer, as admin)";

impl Scene {
    async fn edit(&self, number: u32, change: impl FnOnce(&mut TokenDraft)) {
        let base = self.token(number).await;
        let mut draft = base.draft().unwrap();
        change(&mut draft);
        self.save_token(&self.target, &base, &draft).await.unwrap();
    }
}

#[tokio::test(start_paused = true)]
async fn each_difference_between_two_looks_is_recorded_once_with_its_interval() {
    let scene = Scene::with(&["A", "B", "C", "D"]).await;
    let before_first = Utc::now() - TimeDelta::microseconds(1);
    scene.refresh().await;
    let changed_at = Utc::now();
    scene.grant_elsewhere(1, "work_orders", "D");
    scene.elsewhere(2, |one| one.is_revoked = true);
    scene.elsewhere(3, |one| one.value = format!("tgm_{}", "n3w0".repeat(16)));
    scene.server.world().records.remove(3);
    scene.server.world().add(Settings {
        expires_at: None,
        ..named("E")
    });
    scene.refresh().await;
    scene.refresh().await;
    assert_eq!(
        scene.story().await,
        [
            "A: + Work orders: delete (Elsewhere)",
            "B: Revoked (Elsewhere)",
            "C: Regenerated: now tgm_n3w...0n3w0 (Elsewhere)",
            "E: Created; + Units: read, update; Expires: never (Elsewhere)",
            "D: Deleted (Elsewhere)",
        ]
    );
    for entry in scene.entries().await {
        assert!(
            (before_first..changed_at).contains(&entry.from.unwrap()) && entry.until > changed_at
        );
    }
    assert_eq!(
        scene.headlines().await,
        ["A gained access outside this app."]
    );
}

#[tokio::test(start_paused = true)]
async fn a_failed_or_incomplete_list_records_no_deletion() {
    let scene = Scene::watching(&["A", "B"]).await;
    let last_seen = Utc::now();
    scene.fail_after(0, Fault::Status(500));
    scene.inventory(&scene.target).await.unwrap_err();
    scene.requests();
    scene.server.world().rewrite = Some(Box::new(|_, rows| rows[1] = json!("unreadable")));
    assert!(scene.refresh().await.incomplete.is_some());
    assert_eq!(scene.story().await, [""; 0]);

    scene.server.world().rewrite = None;
    scene.server.world().records.pop();
    scene.refresh().await;
    assert_eq!(scene.story().await, ["B: Deleted (Elsewhere)"]);
    assert!(scene.entries().await[0].from.unwrap() < last_seen);
}

#[tokio::test(start_paused = true)]
async fn an_abridged_summary_invents_no_change_and_hides_none() {
    let scene = Scene::with(&["A", "B"]).await;
    scene.grant_elsewhere(1, "sensors", "R");
    scene.server.world().rewrite = Some(Box::new(|_, data| {
        for row in data.as_array_mut().into_iter().flatten() {
            let summary = row["permissionsSummary"].as_str().unwrap();
            row["permissionsSummary"] = json!(summary.split(',').next());
        }
    }));
    scene.refresh().await;
    scene.grant_elsewhere(1, "alerts", "D");
    scene.refresh().await;
    // B's summary was whole until now.
    scene.grant_elsewhere(2, "alerts", "R");
    scene.refresh().await;
    assert_eq!(
        scene.story().await,
        [
            "A: + Alerts: delete (Elsewhere)",
            "B: + Alerts: read (Elsewhere)"
        ]
    );
}

#[tokio::test(start_paused = true)]
async fn an_edit_from_here_is_ours_where_full_access_comes_with_no_permissions() {
    let scene = Scene::with(&["A"]).await;
    scene.elsewhere(1, |one| one.settings.is_full_access = true);
    scene.server.world().rewrite = Some(Box::new(|_, data| {
        data.as_object_mut()
            .map(|token| token.remove("permissions"));
    }));
    scene.refresh().await;
    scene
        .edit(1, |draft| draft.description = "Nightly\nOwner: Bo".into())
        .await;
    scene.refresh().await;
    assert_eq!(
        scene.story().await,
        [format!("A: Owner: “Ana” to “Bo” {HERE}")]
    );
}

#[tokio::test(start_paused = true)]
async fn details_that_are_ahead_of_the_list_invent_no_loss_of_access() {
    let scene = Scene::watching(&["A"]).await;
    scene.elsewhere(1, |one| {
        one.settings.is_full_access = true;
        one.settings.grants.clear();
    });
    scene.token(1).await;
    scene.refresh().await;
    assert_eq!(scene.story().await, ["A: + Full access (Elsewhere)"]);
    let back = scene.put_back(&scene.target, &id(1), 1).await.unwrap();
    assert_eq!(back.draft.permissions, [granted("units", "RU")]);
}

#[tokio::test(start_paused = true)]
async fn what_was_undone_elsewhere_still_stands_out_and_is_not_credited_to_a_later_edit() {
    let scene = Scene::watching(&["A"]).await;
    scene.grant_elsewhere(1, "units", "D");
    scene.refresh().await;
    scene.elsewhere(1, |one| one.settings = named("A"));
    scene.refresh().await;
    scene.edit(1, |draft| draft.name = "B".into()).await;
    assert_eq!(
        scene.headlines().await,
        ["A gained access outside this app."]
    );
}

#[tokio::test(start_paused = true)]
async fn changes_made_here_are_recorded_as_such_and_a_colleagues_just_before_as_theirs() {
    let scene = Scene::watching(&["A", "B", "C"]).await;
    scene.grant_elsewhere(1, "roles", "U");
    scene
        .edit(1, |draft| draft.permissions.push(granted("alerts", "R")))
        .await;
    scene.regenerate_token(&scene.target, &id(2)).await.unwrap();
    scene.revoke_token(&scene.target, &id(2)).await.unwrap();
    scene.delete_token(&scene.target, &id(3)).await.unwrap();
    let draft = TokenDraft {
        name: "D".into(),
        is_full_access: true,
        ..TokenDraft::default()
    };
    scene.create_token(&scene.target, draft).await.unwrap();
    scene.refresh().await;
    assert_eq!(
        scene.story().await,
        [
            "A: + Roles: update (Elsewhere)".to_owned(),
            format!("A: + Alerts: read {HERE}"),
            format!("B: Regenerated: now tgm_f4k...00004 {HERE}"),
            format!("B: Revoked {HERE}"),
            format!("C: Deleted {HERE}"),
            format!("D: Created; + Full access; Expires: never {HERE}"),
        ]
    );
    assert_eq!(
        scene.headlines().await,
        ["A gained access outside this app."]
    );
}

/// Every change that the server ends up with is in the history, and none is laid at another's door.
#[tokio::test(start_paused = true)]
async fn no_change_from_here_is_said_to_be_made_elsewhere_whatever_goes_wrong() {
    let requests: [fn() -> Request; 6] = [
        || Request::Create {
            draft: TokenDraft {
                name: "New".into(),
                is_full_access: true,
                ..TokenDraft::default()
            },
        },
        || Request::SetExpiry {
            id: id(1),
            expires_at: None,
        },
        || Request::Regenerate { id: id(1) },
        || Request::Delete { id: id(1) },
        || Request::Rotate {
            id: id(1),
            overlap: Overlap::Day,
            life: Life::Usual,
        },
        || Request::Bulk {
            ids: vec![id(1), id(2)],
            action: BulkAction::Revoke,
        },
    ];
    let faults = [Fault::DroppedBefore, Fault::DroppedAfter, Fault::Outage];
    for (request, fault) in requests
        .into_iter()
        .flat_map(|one| faults.map(|fault| (one, fault)))
    {
        for at in 0.. {
            let scene = Scene::watching(&["A", "B"]).await;
            scene.server.world().habits.put = Put::Replaces;
            let plan = scene.plan_change(&scene.target, request()).await.unwrap();
            let before = scene.server.world().records.clone();
            scene.requests();
            scene.fail_after(at, fault);
            let (confirmation, mut kept) = (Confirmation::vouched(), KeptValue::default());
            drop(
                scene
                    .apply_change(&scene.target, &plan, &confirmation, &mut kept)
                    .await,
            );
            let sent = scene.requests().len();
            scene.refresh().await;

            let (entries, story) = (scene.entries().await, scene.story().await);
            let context = format!("{:?}, {fault:?} at {at}: {story:#?}", request());
            assert!(
                entries.iter().all(|one| one.origin != Origin::Elsewhere),
                "{context}"
            );
            let is_changed = scene.server.world().records != before;
            assert_eq!(
                entries.iter().any(|one| !one.changes.is_empty()),
                is_changed,
                "{context}"
            );
            if sent <= at {
                break;
            }
        }
    }
}

#[tokio::test(start_paused = true)]
async fn what_widens_a_token_stands_out_and_what_narrows_it_does_not() {
    let scene = Scene::with(&["Full", "Longer", "Shorter", "Narrowed", "Idle", "Unseen"]).await;
    scene.elsewhere(4, |one| one.settings.is_full_access = true);
    scene.elsewhere(5, |one| one.last_used_at = Some(in_days(-200)));
    scene.elsewhere(6, |one| one.last_used_at = Some(in_days(-89)));
    scene.refresh().await;
    scene.elsewhere(1, |one| one.settings.is_full_access = true);
    scene.elsewhere(2, |one| one.settings.expires_at = None);
    scene.elsewhere(3, |one| one.settings.expires_at = Some(in_days(20)));
    scene.elsewhere(4, |one| {
        one.settings = named("Narrowed").granting("roles", "D")
    });
    scene.elsewhere(5, |one| one.last_used_at = Some(in_days(0)));
    scene.elsewhere(6, |one| one.last_used_at = Some(in_days(0)));
    scene.refresh().await;
    let wanted = [
        "Full gained access outside this app.",
        "Longer got a longer life outside this app.",
        "Idle is in use again after 200 idle days.",
    ];
    assert_eq!(scene.headlines().await, wanted);

    let first = scene.entries().await[0].id;
    scene
        .accept_entries(&scene.target, vec![first])
        .await
        .unwrap();
    assert_eq!(scene.headlines().await, wanted[1..]);
    let settled = scene.entries().await.remove(0).settled.unwrap();
    assert!(
        settled.starts_with("Accepted on ") && settled.ends_with(" by admin"),
        "{settled}"
    );
}

#[tokio::test(start_paused = true)]
async fn putting_it_back_undoes_the_widening_alone_and_only_saving_that_settles_it() {
    let scene = Scene::watching(&["A"]).await;
    scene.grant_elsewhere(1, "units", "D");
    scene.elsewhere(1, |one| one.settings.expires_at = None);
    scene.refresh().await;
    scene
        .edit(1, |draft| draft.permissions.push(granted("alerts", "R")))
        .await;
    assert_eq!(scene.headlines().await.len(), 1);

    let entry = scene.entries().await[0].id;
    scene.requests();
    let back = scene
        .put_back(&scene.target, &id(1), entry)
        .await
        .unwrap()
        .draft;
    assert_eq!(scene.requests(), ["GET /1"]);
    assert_eq!(
        back.permissions,
        [granted("alerts", "R"), granted("units", "RU")]
    );
    assert_eq!(back.expires_at, Some(in_days(60)));
    scene.edit(1, |draft| *draft = back).await;
    assert_eq!(scene.headlines().await, [""; 0]);
    assert!(
        scene.entries().await[0]
            .settled
            .as_ref()
            .unwrap()
            .starts_with("Undone")
    );
    scene
        .put_back(&scene.target, &id(1), entry)
        .await
        .unwrap_err();
}

#[tokio::test(start_paused = true)]
async fn the_export_follows_the_filter_and_keeps_a_formula_as_text() {
    let scene = Scene::watching(&["=HYPERLINK(\"x\")", "Öl"]).await;
    scene.grant_elsewhere(1, "alerts", "D");
    scene.revoke_token(&scene.target, &id(2)).await.unwrap();
    scene.refresh().await;
    let export = async |change: fn(&mut HistoryFilter)| {
        let mut filter = HistoryFilter::default();
        change(&mut filter);
        scene
            .export_history(&scene.target, filter, scene.file("h.csv"))
            .await
            .unwrap();
        let text = std::fs::read_to_string(scene.file("h.csv")).unwrap();
        let times = "2026-01-01 00:00:00,".len() * 2;
        text.lines()
            .skip(1)
            .map(|row| row[times..].to_owned())
            .collect::<Vec<_>>()
    };
    let own = r#"2,Öl,Revoked,"This computer, as admin",,"#;
    let theirs = r#"1,"'=HYPERLINK(""x"")",Granted Alerts: delete,Elsewhere,,Not accepted yet"#;
    assert_eq!(export(|_| {}).await, [own, theirs]);
    assert_eq!(
        export(|filter| filter.is_made_here = Some(false)).await,
        [theirs]
    );
    assert_eq!(export(|filter| filter.search = " öL".into()).await, [own]);
    assert_eq!(
        export(|filter| filter.token_id = Some(id(1))).await,
        [theirs]
    );
    assert_eq!(
        export(|filter| filter.since = Some(in_days(1))).await,
        [""; 0]
    );
}
