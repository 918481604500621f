use std::fs;

use tgm_model::FailureKind;

use super::*;
use crate::connections::SessionState;

async fn state(scene: &Scene) -> SessionState {
    scene.app.session(&scene.id).await.unwrap().state
}

#[tokio::test]
async fn a_long_jwt_reads_back_exactly_and_sign_out_removes_every_part() {
    let mut scene = Scene::new().await;
    for length in [16_000, 8000, 1281, 1000, 200] {
        let jwt = jwt_of_length(length);
        scene.app.sign_in_with_jwt(&scene.id, &jwt).await.unwrap();
        assert_eq!(scene.keyring.len(), 1 + length.div_ceil(1000));
        scene.restart();
        assert_eq!(scene.jwt_sent().await, jwt);
    }
    let long = jwt_of_length(8000);
    scene.app.sign_in_with_jwt(&scene.id, &long).await.unwrap();
    assert!(!scene.all_on_disk().contains("eyJ"));

    scene.app.sign_out(&scene.id).await.unwrap();
    assert_eq!(scene.keyring.len(), 0);
    assert_eq!(state(&scene).await, SessionState::SignedOut);
}

#[tokio::test]
async fn a_jwt_with_a_part_missing_is_not_used() {
    let mut scene = Scene::signed_in(&jwt_of_length(3000)).await;
    scene.keyring.entries.lock().pop_last();
    scene.restart();
    assert_eq!(state(&scene).await, SessionState::SignedOut);
}

#[tokio::test]
async fn removing_the_connection_removes_the_jwt() {
    let scene = Scene::signed_in(&jwt_of_length(3000)).await;
    scene.app.remove(&scene.id).await.unwrap();
    assert_eq!(scene.keyring.len(), 0);
}

#[tokio::test]
async fn another_server_client_or_sandbox_is_a_new_connection_with_no_jwt() {
    for (field, value) in [
        ("baseUrl", "tgm.test"),
        ("clientId", "other"),
        ("sandbox", "qa"),
    ] {
        let scene = Scene::signed_in(&jwt_lasting(3600)).await;
        let mut moved = json!(settings(&scene.server.uri()));
        moved[field] = json!(value);
        let moved = serde_json::from_value(moved).unwrap();
        let new_id = scene.app.save(Some(&scene.id), moved).await.unwrap().id;

        assert_eq!(scene.keyring.len(), 0);
        let kind = async |id| scene.app.client(id).await.unwrap_err().kind;
        assert_eq!(kind(&scene.id).await, FailureKind::NotFound);
        assert_eq!(kind(&new_id).await, FailureKind::SignInRequired);
    }
}

#[tokio::test]
async fn other_edits_keep_the_jwt_and_hold_at_once() {
    let jwt = jwt_lasting(3600);
    let scene = Scene::signed_in(&jwt).await;
    let edited = ConnectionSettings {
        name: "Renamed".into(),
        is_read_only: true,
        ..settings(&format!("{}/api/", scene.server.uri()))
    };
    scene.app.save(Some(&scene.id), edited).await.unwrap();

    assert_eq!(scene.jwt_sent().await, jwt);
    let client = scene.app.client(&scene.id).await.unwrap();
    let refusal = client.create(&Default::default()).await.unwrap_err();
    assert_eq!(refusal.kind, FailureKind::ReadOnly);
}

#[tokio::test]
async fn an_address_edited_by_hand_gets_no_jwt() {
    let mut scene = Scene::signed_in(&jwt_lasting(3600)).await;
    let elsewhere = open_server().await;
    let text = fs::read_to_string(scene.file()).unwrap();
    let edited = text.replace(&scene.server.uri(), &elsewhere.uri());
    fs::write(scene.file(), edited).unwrap();

    // Any save makes the running app take the edit in.
    let other = ConnectionSettings {
        name: "Other".into(),
        ..settings("tgm.test")
    };
    scene.app.save(None, other).await.unwrap();
    assert_eq!(state(&scene).await, SessionState::SignedOut);
    scene.restart();
    let refusal = scene.app.client(&scene.id).await.unwrap_err();
    assert_eq!(refusal.kind, FailureKind::SignInRequired);
}

#[tokio::test]
async fn a_copied_data_folder_neither_shares_nor_disturbs_a_sign_in() {
    let jwt = jwt_lasting(3600);
    let mut scene = Scene::signed_in(&jwt).await;
    let folder = TempDir::new().unwrap();
    fs::copy(scene.file(), folder.path().join("connections.json")).unwrap();
    let copy = Connections::with_keyring(folder.path(), scene.keyring.clone());

    let session = copy.session(&scene.id).await.unwrap();
    assert_eq!(session.state, SessionState::SignedOut);
    let other = jwt_lasting(7200);
    copy.sign_in_with_jwt(&scene.id, &other).await.unwrap();
    copy.remove(&scene.id).await.unwrap();

    scene.restart();
    assert_eq!(scene.jwt_sent().await, jwt);
}

#[tokio::test]
async fn with_a_locked_keyring_a_sign_in_lasts_until_the_app_quits() {
    let mut scene = Scene::new().await;
    scene.keyring.turn(Mood::Locked);
    let jwt = jwt_lasting(3600);
    let session = scene.app.sign_in_with_jwt(&scene.id, &jwt).await.unwrap();

    assert_eq!(session.keyring_problem.as_deref(), Some("Locked."));
    assert_eq!(scene.jwt_sent().await, jwt);
    assert!(!scene.all_on_disk().contains("eyJ"));
    scene.restart();
    assert_eq!(state(&scene).await, SessionState::SignedOut);
}

#[tokio::test]
async fn a_keyring_that_refused_a_save_or_a_load_can_be_asked_again() {
    let mut scene = Scene::new().await;
    let jwt = jwt_lasting(3600);
    scene.keyring.turn(Mood::Locked);
    scene.app.sign_in_with_jwt(&scene.id, &jwt).await.unwrap();
    for _ in ["the save", "the load after a restart"] {
        let refused = scene.app.ask_keyring_again(&scene.id).await.unwrap();
        assert!(refused.can_ask_keyring_again);

        scene.keyring.turn(Mood::Open);
        let session = scene.app.ask_keyring_again(&scene.id).await.unwrap();
        assert_eq!(
            (session.keyring_problem, session.can_ask_keyring_again),
            (None, false)
        );
        assert_eq!(scene.jwt_sent().await, jwt);

        scene.keyring.turn(Mood::Locked);
        scene.restart();
    }
}

#[tokio::test]
async fn a_sign_out_holds_even_if_the_keyring_keeps_its_copy() {
    let mut scene = Scene::signed_in(&jwt_lasting(3600)).await;
    scene.keyring.turn(Mood::Locked);
    scene.app.sign_out(&scene.id).await.unwrap();
    assert!(scene.app.notices().concat().contains("may still be there"));

    scene.keyring.turn(Mood::Open);
    scene.restart();
    assert_eq!(state(&scene).await, SessionState::SignedOut);
}

#[tokio::test]
async fn a_hanging_keyring_holds_nothing_up_and_its_late_answer_counts() {
    let jwt = jwt_lasting(3600);
    let mut scene = Scene::signed_in(&jwt).await;
    scene.keyring.turn(Mood::Hanging);
    scene.restart();

    let session = scene.app.session(&scene.id).await.unwrap();
    assert_eq!(session.state, SessionState::SignedOut);
    assert!(session.keyring_problem.unwrap().contains("not answered"));

    scene.keyring.turn(Mood::Open);
    let answered = async {
        while state(&scene).await != SessionState::SignedIn {
            tokio::task::yield_now().await;
        }
    };
    let patience = std::time::Duration::from_secs(30);
    tokio::time::timeout(patience, answered).await.unwrap();
    assert_eq!(scene.jwt_sent().await, jwt);
}
