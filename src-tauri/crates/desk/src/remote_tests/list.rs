use tgm_journal::Details;
use tgm_model::{Action, FailureKind, Status};

use super::*;

#[tokio::test(start_paused = true)]
async fn the_list_comes_in_one_request_and_looks_healthy_only_once_its_details_are_read() {
    let scene = Scene::with(&["ERP", "Forgotten"]).await;
    scene.elsewhere(2, |one| {
        (one.created_at, one.last_used_at) = (in_days(-40), None)
    });
    let first = scene.inventory(&scene.target).await.unwrap();
    assert_eq!(scene.requests(), ["GET"]);
    assert_eq!(
        (
            first.pending,
            first.attention.count,
            first.attention.unknown
        ),
        (2, 0, 1)
    );

    scene.fetch_details(&scene.target, false).await.unwrap();
    let whole = scene.last_inventory(&scene.target).await.unwrap().unwrap();
    assert_eq!(scene.requests(), ["GET /1", "GET /2"]);
    assert_eq!(
        (
            whole.pending,
            whole.attention.count,
            whole.attention.unknown
        ),
        (0, 1, 0)
    );
    let row = &whole.rows[1];
    assert_eq!(row.standing.concerns[0].label, "Never used");
    assert_eq!(row.owner.as_deref(), Some("Ana"));
    assert!(row.search_text.contains("nightly"));
    assert_eq!(scene.story().await, [""; 0]);
}

#[tokio::test(start_paused = true)]
async fn a_refresh_reads_again_only_what_changed_in_more_than_its_use_even_after_a_restart() {
    let mut scene = Scene::watching(&["A", "B", "C"]).await;
    let size = std::fs::metadata(&scene.journal_files()[0]).unwrap().len();
    scene.restart();
    for day in 0..20 {
        scene.elsewhere(1, |one| {
            one.last_used_at = Some(in_days(0) - TimeDelta::minutes(20 - day))
        });
        assert_eq!(scene.refresh().await.rows[0].owner.as_deref(), Some("Ana"));
        assert_eq!(scene.requests(), ["GET"]);
    }
    let sizes = scene
        .journal_files()
        .into_iter()
        .map(|file| std::fs::metadata(file).unwrap().len());
    assert_eq!(sizes.collect::<Vec<_>>(), [size]);

    scene.grant_elsewhere(2, "alert", "R");
    scene.refresh().await;
    assert_eq!(scene.requests(), ["GET", "GET /2"]);
}

#[tokio::test(start_paused = true)]
async fn details_that_fail_are_said_to_be_unknown_and_are_not_asked_for_at_each_refresh() {
    let scene = Scene::with(&["A"]).await;
    scene.fail_after(1, Fault::Status(500));
    let inventory = scene.refresh().await;
    assert_eq!(
        (inventory.failed, inventory.rows[0].details),
        (1, Details::Failed)
    );
    scene.requests();
    scene.refresh().await;
    assert_eq!(scene.requests(), ["GET"]);

    scene.fail_after(1, Fault::Status(500));
    scene
        .export_token_list(&scene.target, scene.file("list.csv"))
        .await
        .unwrap();
    let list = std::fs::read_to_string(scene.file("list.csv")).unwrap();
    assert!(
        list.contains("1,A,Unknown,") && list.ends_with("could not be read.,Unknown\r\n"),
        "{list}"
    );

    scene.requests();
    scene.fetch_details(&scene.target, true).await.unwrap();
    assert_eq!(scene.refresh().await.failed, 0);
}

#[tokio::test(start_paused = true)]
async fn an_export_reads_everything_again_and_has_the_creation_description_and_owner() {
    let scene = Scene::watching(&["A", "B"]).await;
    scene.elsewhere(2, |one| {
        one.settings.description = Some("Owner: =Bo".to_owned())
    });
    scene
        .export_token_list(&scene.target, scene.file("list.csv"))
        .await
        .unwrap();
    assert_eq!(scene.requests(), ["GET", "GET /1", "GET /2"]);
    let list = std::fs::read_to_string(scene.file("list.csv")).unwrap();
    let created = scene.server.world().records[1]
        .created_at
        .format("%F %T")
        .to_string();
    let row = list.lines().last().unwrap();
    assert!(
        row.starts_with("2,B,Owner: =Bo,") && row.contains(&created) && row.ends_with(",'=Bo"),
        "{row}"
    );
    let change = "B: Description: removed; Owner: “Ana” to “=Bo” (Elsewhere)";
    assert_eq!(scene.story().await, [change]);
}

#[tokio::test(start_paused = true)]
async fn with_the_server_gone_the_last_tokens_and_their_access_outlast_a_restart() {
    let mut scene = Scene::with(&["A", "B"]).await;
    let seen_at = scene.refresh().await.seen_at;
    scene.restart();
    scene.fail_after(0, Fault::Outage);
    assert_eq!(
        scene.inventory(&scene.target).await.unwrap_err().kind,
        FailureKind::ServerError
    );
    let last = scene.last_inventory(&scene.target).await.unwrap().unwrap();
    assert_eq!(last.seen_at.timestamp_micros(), seen_at.timestamp_micros());
    assert_eq!(
        (last.rows[0].token.status, last.rows[0].owner.as_deref()),
        (Status::Active, Some("Ana"))
    );
    let holders = scene
        .holders(&scene.target, "unit", Action::Update)
        .await
        .unwrap();
    assert_eq!(holders, [id(1), id(2)]);

    scene.connections.sign_out(&scene.id).await.unwrap();
    assert!(scene.last_inventory(&scene.target).await.unwrap().is_none());
}

#[tokio::test(start_paused = true)]
async fn a_server_that_fails_on_every_tokens_details_is_not_pressed_and_blocks_no_export() {
    let scene = Scene::with(&["A"; 40]).await;
    (1..=40).for_each(|skipped| scene.fail_after(skipped, Fault::Status(403)));
    let file = scene.file("list.csv");
    scene
        .export_token_list(&scene.target, file.clone())
        .await
        .unwrap();
    let list = std::fs::read_to_string(file).unwrap();
    assert_eq!(list.matches("could not be read").count(), 40);
    assert!(scene.requests().len() < 20);
}

/// The window refreshes when it gets the focus back from the file dialog.
#[tokio::test(start_paused = true)]
async fn a_refresh_during_an_export_does_not_bring_older_details_back() {
    let scene = Scene::watching(&["A"]).await;
    for round in 0..40 {
        let owner = format!("Team {round}");
        scene.elsewhere(1, |one| {
            one.settings.description = Some(format!("Owner: {owner}"))
        });
        let is_over = std::cell::Cell::new(false);
        let export = async {
            let file = scene.file("list.csv");
            scene
                .export_token_list(&scene.target, file.clone())
                .await
                .unwrap();
            is_over.set(true);
            std::fs::read_to_string(file).unwrap()
        };
        let refreshes = || async {
            while !is_over.get() {
                scene.inventory(&scene.target).await.unwrap();
            }
        };
        let (list, ..) = tokio::join!(export, refreshes(), refreshes());
        assert!(list.ends_with(&format!(",{owner}\r\n")), "{list}");
    }
}
