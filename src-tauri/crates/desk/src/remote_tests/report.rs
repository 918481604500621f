use tgm_journal::{Fate, Verdict};

use super::review::narrow;
use super::*;

#[tokio::test(start_paused = true)]
async fn an_outage_half_way_is_reported_as_it_was_and_the_rest_can_still_be_done() {
    for does_the_rest in [false, true] {
        let scene = Scene::reviewing(&["A", "B", "C"]).await;
        for number in 1..=3 {
            scene.say(number, Verdict::Revoke, "Unused").await.unwrap();
        }
        scene
            .apply_review(|| scene.fail_after(3, Fault::Outage))
            .await;
        if does_the_rest {
            scene.requests();
            scene.apply_review(|| {}).await;
            assert_eq!(scene.finish().await.0, [Fate::Revoked; 3]);
        } else {
            let (fates, report) = scene.finish().await;
            assert_eq!(fates, [Fate::Revoked, Fate::Unconfirmed, Fate::Skipped]);
            assert!(report.contains("could not be read at the end"), "{report}");
        }
    }
}

#[tokio::test(start_paused = true)]
async fn the_next_review_shows_what_changed_since_and_a_servers_text_stays_text() {
    let scene = Scene::reviewing(&["A"]).await;
    scene.grant_elsewhere(1, "alerts", "R");
    scene.finish().await;
    let markup = "<script>alert(1)</script><img src=//x>";
    scene.grant_elsewhere(1, "work_orders", "D");
    let described = Settings {
        description: Some(format!("{markup}\nOwner: {markup}")),
        ..named(markup)
    };
    scene.server.world().add(described.granting("<img>", "R"));
    scene.start_review(&scene.target).await.unwrap();

    let since = scene
        .review_token(&scene.target, &id(1))
        .await
        .unwrap()
        .entries;
    assert_eq!(
        since
            .iter()
            .map(|one| in_one_line(&one.changes))
            .collect::<Vec<_>>(),
        ["+ Work orders: delete"]
    );
    let items = scene.reviews(&scene.target).await.unwrap().items;
    assert_eq!(
        items.iter().map(|item| item.is_new).collect::<Vec<_>>(),
        [true, false]
    );
    scene.say(2, Verdict::Keep, markup).await.unwrap();
    let (_, report) = scene.finish().await;
    assert!(
        report.contains("Since the last review. </i>+ Work orders: delete (Elsewhere"),
        "{report}"
    );
    assert!(
        report.contains("&lt;script&gt;")
            && !report.contains("<script")
            && !report.contains("<img")
    );
}

#[tokio::test(start_paused = true)]
async fn the_report_has_what_changed_between_a_decision_and_the_end() {
    let scene = Scene::reviewing(&["A"]).await;
    scene.say(1, Verdict::Keep, "").await.unwrap();
    scene.elsewhere(1, |one| {
        one.settings.description = Some("Nightly\nOwner: Bo".into())
    });
    scene.plan_review(&scene.target).await.unwrap();
    let (fates, report) = scene.finish().await;
    assert_eq!(fates, [Fate::Kept]);
    for text in ["Owner: <bdi>Bo</bdi>", "Owner: “Ana” to “Bo” (Elsewhere"] {
        assert!(report.contains(text), "{text} is not in {report}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_token_with_a_value_pasted_into_it_can_be_cut_and_the_report_hides_the_value() {
    let scene = Scene::with(&["A", "B"]).await;
    let secret = scene.server.world().records[0].value.clone();
    for number in 1..=2 {
        scene.elsewhere(number, |one| {
            one.settings.description = Some(secret.clone())
        });
    }
    scene.start_review(&scene.target).await.unwrap();
    scene.say(1, Verdict::Revoke, "Leaked").await.unwrap();
    scene.say(2, narrow("R"), "Only reads").await.unwrap();
    scene.apply_review(|| {}).await;
    let (fates, report) = scene.finish().await;
    assert_eq!(fates, [Fate::Revoked, Fate::Narrowed]);
    assert!(!report.contains(&secret));
    assert_eq!(
        scene.server.world().records[1].settings.description,
        Some(secret)
    );
}

#[tokio::test(start_paused = true)]
async fn a_save_that_damaged_its_token_is_not_blamed_on_a_later_change() {
    let scene = Scene::reviewing(&["A"]).await;
    scene.say(1, narrow("R"), "Only reads").await.unwrap();
    scene.server.world().afterwards = Some(Box::new(|exchange, records| {
        if exchange.method == "PUT" {
            records[0].settings.expires_at = None;
        }
    }));
    scene.apply_review(|| {}).await;
    let (fates, report) = scene.finish().await;
    assert_eq!(fates, [Fate::Failed]);
    assert!(!report.contains("changed again since"), "{report}");
}

#[tokio::test(start_paused = true)]
async fn an_owner_that_could_not_be_read_is_not_reported_as_none() {
    let scene = Scene::with(&["A"]).await;
    scene.fail_after(1, Fault::Status(500));
    scene.start_review(&scene.target).await.unwrap();
    let (_, report) = scene.finish().await;
    assert!(report.contains("Owner: <bdi>not known</bdi>"), "{report}");
}

#[tokio::test(start_paused = true)]
async fn the_report_tells_of_a_read_only_connection_and_of_a_token_that_is_gone() {
    let scene = Scene::reviewing(&["A", "B"]).await;
    let mut read_only = settings(&scene.server.url());
    read_only.is_read_only = true;
    scene
        .connections
        .save(Some(&scene.id), read_only)
        .await
        .unwrap();
    scene.say(1, Verdict::Revoke, "Unused").await.unwrap();
    scene.server.world().records.pop();
    let (fates, report) = scene.finish().await;
    assert_eq!(fates, [Fate::Skipped]);
    for text in ["was read-only", "B (id 2): Deleted (Elsewhere"] {
        assert!(report.contains(text), "{text} is not in {report}");
    }
}
