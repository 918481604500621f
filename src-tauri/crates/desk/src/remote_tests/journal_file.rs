use std::fs;

use super::*;

impl Scene {
    async fn notices(&self) -> String {
        self.overview().await.unwrap().notices.join("\n")
    }
}

#[tokio::test(start_paused = true)]
async fn the_journal_holds_no_secret_even_if_a_description_does() {
    let scene = Scene::with(&["A"]).await;
    let pasted = scene.server.world().records[0].value.clone();
    scene.elsewhere(1, |one| {
        one.settings.description = Some(format!("Use {pasted}"))
    });
    scene.refresh().await;
    scene.elsewhere(1, |one| one.settings.name = Some(pasted.clone()));
    scene.regenerate_token(&scene.target, &id(1)).await.unwrap();
    scene.start_review(&scene.target).await.unwrap();
    scene.finish_review(&scene.target, "Ana").await.unwrap();
    let stored = fs::read(&scene.journal_files()[0]).unwrap();
    let stored = String::from_utf8_lossy(&stored);
    assert!(stored.contains("Use [redacted]"));
    assert!(!stored.contains("f4kf4kf4k") && !stored.contains("eyJ"));
}

#[tokio::test(start_paused = true)]
async fn a_damaged_journal_is_kept_aside_and_reported_and_a_new_one_begins() {
    let damages: [fn(&mut Vec<u8>); 4] = [
        |bytes| *bytes = b"not a database, but long enough to be looked at".repeat(9),
        |bytes| bytes.truncate(bytes.len() / 2),
        |bytes| bytes[4096..].fill(0xa5),
        |bytes| {
            let at = bytes
                .windows(9)
                .rposition(|word| word == b"\"details\"")
                .unwrap();
            bytes[at] = b'!';
        },
    ];
    for damage in damages {
        let scene = Scene::watching(&["A"]).await;
        let file = scene.journal_files().remove(0);
        let mut bytes = fs::read(&file).unwrap();
        damage(&mut bytes);
        fs::write(&file, &bytes).unwrap();

        assert_eq!(scene.refresh().await.rows[0].owner.as_deref(), Some("Ana"));
        scene.revoke_token(&scene.target, &id(1)).await.unwrap();
        assert_eq!(scene.story().await.len(), 1);
        let aside = file.with_extension("damaged-1.db");
        assert_eq!(fs::read(&aside).unwrap(), bytes);
        let notices = scene.notices().await;
        assert!(
            notices.contains("is damaged") && notices.contains(aside.to_str().unwrap()),
            "{notices}"
        );
    }
}

#[tokio::test(start_paused = true)]
async fn a_newer_releases_journal_is_left_alone_and_the_list_is_still_true() {
    let mut scene = Scene::watching(&["A", "B"]).await;
    let file = scene.journal_files().remove(0);
    let mut bytes = fs::read(&file).unwrap();
    // SQLite's `user_version`.
    bytes[63] = 99;
    fs::write(&file, &bytes).unwrap();
    scene.restart();

    scene.refresh().await;
    scene.revoke_token(&scene.target, &id(1)).await.unwrap();
    scene.requests();
    assert_eq!(scene.refresh().await.rows[1].owner.as_deref(), Some("Ana"));
    assert_eq!(scene.requests(), ["GET", "GET /1"]);
    assert!(scene.notices().await.contains("newer release"));
    scene.start_review(&scene.target).await.unwrap_err();
    assert_eq!(fs::read(&file).unwrap(), bytes);
}

#[tokio::test(start_paused = true)]
async fn another_server_has_another_history_and_removing_the_connection_removes_both() {
    let mut scene = Scene::watching(&["A"]).await;
    scene.revoke_token(&scene.target, &id(1)).await.unwrap();
    let mut point_at = async |sandbox: &str| {
        let mut changed = settings(&scene.server.url());
        changed.sandbox = sandbox.to_owned();
        scene.id = scene
            .connections
            .save(Some(&scene.id), changed)
            .await
            .unwrap()
            .id;
        scene.target = Target::Remote {
            id: scene.id.clone(),
        };
        scene.story().await.len()
    };
    assert_eq!(point_at("qa").await, 0);
    assert_eq!(point_at("").await, 1);
    assert_eq!(scene.journal_files().len(), 2);
    scene.connections.remove(&scene.id).await.unwrap();
    assert!(scene.journal_files().is_empty());
}
