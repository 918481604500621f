use tgm_model::FailureKind;

use super::*;
use crate::connections::{Reach, SessionState};

const TOKENS: &str = "/api/admin/tokens";

#[tokio::test]
async fn a_session_shows_its_account_and_expiry_but_not_its_jwt() {
    let scene = Scene::signed_in(&jwt_claiming(
        json!({ "email": "admin@example.com", "exp": 4_102_444_800_u64 }),
    ))
    .await;
    assert_eq!(
        json!(scene.app.session(&scene.id).await.unwrap()),
        json!({
            "state": "signedIn",
            "account": "admin@example.com",
            "expiresAt": "2100-01-01T00:00:00Z",
            "keyringProblem": null,
            "canAskKeyringAgain": false,
        })
    );
}

#[tokio::test]
async fn an_expired_jwt_is_neither_accepted_nor_sent() {
    let scene = Scene::signed_in(&jwt_lasting(3600)).await;
    let expired = jwt_lasting(-1);
    let refusal = scene.app.sign_in_with_jwt(&scene.id, &expired).await;
    assert!(refusal.unwrap_err().message.contains("expired on"));

    let purpose = crate::connections::session::purpose(&scene.app.record(&scene.id).unwrap());
    scene
        .app
        .credentials
        .set(&scene.id, purpose.unwrap(), expired.into());
    let session = scene.app.session(&scene.id).await.unwrap();
    assert_eq!(session.state, SessionState::Expired);
    let refusal = scene.app.client(&scene.id).await.unwrap_err();
    assert_eq!(refusal.kind, FailureKind::SignInRequired);
}

#[tokio::test]
async fn a_refused_jwt_says_why_and_leaves_the_one_before() {
    let first = jwt_lasting(3600);
    let scene = Scene::signed_in(&first).await;
    let kept = scene.keyring.entries.lock().clone();
    scene.answer(TOKENS, 401, json!({})).await;

    for (claims, kind) in [
        (json!({ "aud": "acme-corp" }), FailureKind::SignInRequired),
        (json!({ "aud": "northwind" }), FailureKind::WrongClient),
    ] {
        let jwt = jwt_claiming(claims);
        let refusal = scene.app.sign_in_with_jwt(&scene.id, &jwt).await;
        assert_eq!(refusal.unwrap_err().kind, kind);
    }
    assert_eq!(*scene.keyring.entries.lock(), kept);
}

#[tokio::test]
async fn a_password_goes_to_the_login_path_and_is_kept_nowhere() {
    let scene = Scene::new().await;
    let custom = ConnectionSettings {
        login_path: "auth/login".into(),
        ..settings(&scene.server.uri())
    };
    scene.app.save(Some(&scene.id), custom).await.unwrap();
    let jwt = jwt_lasting(3600);
    scene
        .answer("/auth/login", 200, json!({ "jwt": jwt }))
        .await;

    let password = "correct horse".to_owned();
    let signing_in = scene
        .app
        .sign_in_with_password(&scene.id, "a@example.com", password);
    assert_eq!(signing_in.await.unwrap().state, SessionState::SignedIn);
    assert_eq!(scene.jwt_sent().await, jwt);
    let kept = format!("{:?}{}", scene.keyring.entries.lock(), scene.all_on_disk());
    assert!(!kept.contains("horse"));
}

#[tokio::test]
async fn a_test_takes_the_jwt_only_to_its_own_server() {
    let scene = Scene::signed_in(&jwt_lasting(3600)).await;
    let elsewhere = MockServer::start().await;
    Mock::given(path(TOKENS))
        .respond_with(ResponseTemplate::new(401))
        .mount(&elsewhere)
        .await;
    let test = async |server: &MockServer| {
        let outcome = scene
            .app
            .test(Some(&scene.id), &settings(&server.uri()))
            .await;
        let request = server.received_requests().await.unwrap().pop().unwrap();
        let had_jwt = request.headers.contains_key("authorization");
        (outcome.map_err(|failure| failure.kind), had_jwt)
    };

    assert_eq!(test(&elsewhere).await, (Ok(Reach::AsksForSignIn), false));
    assert_eq!(test(&scene.server).await, (Ok(Reach::ListsTokens), true));
}

#[tokio::test]
async fn a_test_tells_refusals_apart() {
    let unknown_client = json!({ "error": { "code": "CLIENT_NOT_FOUND", "message": "No" } });
    for (status, body, kind) in [
        (401, json!({}), FailureKind::SignInRequired),
        (403, json!({}), FailureKind::Forbidden),
        (404, unknown_client, FailureKind::WrongClient),
        (404, json!({}), FailureKind::NotTgm),
        (200, json!({ "hello": "world" }), FailureKind::NotTgm),
    ] {
        let scene = Scene::signed_in(&jwt_lasting(3600)).await;
        scene.answer(TOKENS, status, body).await;
        let same = settings(&scene.server.uri());
        let refusal = scene.app.test(Some(&scene.id), &same).await.unwrap_err();
        assert_eq!(refusal.kind, kind);
    }
}

#[tokio::test]
async fn sandboxes_are_fetched_with_the_jwt_only_from_its_own_server() {
    let scene = Scene::signed_in(&jwt_lasting(3600)).await;
    let body = json!([
        { "id": 1, "name": "Quality", "slug": "qa", "status": "ACTIVE", "isActive": true },
        { "id": 2, "name": "Unusable", "slug": "two words", "status": "ACTIVE", "isActive": true },
    ]);
    scene.answer("/api/sandboxes", 200, body).await;
    let elsewhere = MockServer::start().await;
    let fetch = async |server: &MockServer, client_id: &str| {
        let settings = ConnectionSettings {
            client_id: client_id.into(),
            ..settings(&server.uri())
        };
        let found = scene.app.sandboxes(Some(&scene.id), &settings, None).await;
        let request = server.received_requests().await.unwrap().pop().unwrap();
        assert_eq!(request.url.path(), "/api/sandboxes");
        let had_jwt = request.headers.contains_key("authorization");
        (json!(found.ok()), had_jwt)
    };

    let usable = json!([{ "slug": "qa", "name": "Quality" }]);
    assert_eq!(fetch(&scene.server, "acme-corp").await, (usable, true));
    assert!(!fetch(&scene.server, "northwind").await.1);
    assert_eq!(fetch(&elsewhere, "acme-corp").await, (json!(null), false));
}
