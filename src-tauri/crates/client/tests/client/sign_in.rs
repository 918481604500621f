use serde_json::{Value, json};
use tgm_client::Endpoint;
use tgm_model::{Failure, Jwt};
use wiremock::matchers::path;
use wiremock::{Mock, MockServer, ResponseTemplate};

use crate::support::*;

async fn sign_in(server: &MockServer) -> Result<Jwt, Failure> {
    let client = client_for(&Endpoint {
        client_id: Some("acme-corp".into()),
        is_read_only: true,
        ..endpoint(&format!("{}/plant", server.uri()))
    });
    let password = " hunter2 ".into();
    client.sign_in("", "a@example.com", &password).await
}

#[tokio::test]
async fn the_password_is_posted_as_typed_with_no_other_credential() {
    let server = serving(reply(200, json!({ "jwt": JWT }))).await;
    sign_in(&server).await.unwrap();

    assert_eq!(lines(&server).await, ["POST /plant/api/auth/local"]);
    let request = requests(&server).await.remove(0);
    let body = json!({ "identifier": "a@example.com", "password": " hunter2 " });
    assert_eq!(request.body_json::<Value>().unwrap(), body);
    assert_eq!(request.headers["x-client-id"], "acme-corp");
    assert!(!request.headers.contains_key("authorization"));
}

#[tokio::test]
async fn the_jwt_is_taken_from_any_of_six_places() {
    for name in ["jwt", "token", "accessToken"] {
        for body in [json!({ name: JWT }), json!({ "data": { name: JWT } })] {
            let server = serving(reply(200, body)).await;
            assert_eq!(sign_in(&server).await.unwrap().expose(), JWT);
        }
    }
}

#[tokio::test]
async fn each_dead_end_points_to_pasting() {
    for template in [
        ResponseTemplate::new(405),
        reply(
            200,
            json!({ "twoFactorRequired": true, "token": "challenge-1" }),
        ),
        ResponseTemplate::new(200).set_body_string("<!doctype html>"),
        ResponseTemplate::new(302).insert_header("Location", "/sso"),
    ] {
        let server = serving(template).await;
        let failure = sign_in(&server).await.unwrap_err();
        assert!(
            failure.message.ends_with("paste the JWT instead."),
            "{failure}"
        );
        assert_eq!(requests(&server).await.len(), 1);
    }
}

#[tokio::test]
async fn a_refusal_is_shown_without_the_password() {
    let body = json!({ "error": { "message": "Rejected value [ hunter2 ]" } });
    let server = serving(reply(400, body)).await;
    let expected = "The server refused the sign-in: Rejected value [[redacted]]";
    assert_eq!(
        sign_in(&server).await.unwrap_err(),
        Failure::invalid("password", expected)
    );
}

#[tokio::test]
async fn a_404_on_the_default_path_is_followed_by_one_try_of_auth_login() {
    let tries = ["POST /plant/api/auth/local", "POST /plant/auth/login"];
    let server = MockServer::start().await;
    let failure = sign_in(&server).await.unwrap_err();
    assert_eq!(
        failure.message,
        "This server has no sign-in at /api/auth/local or /auth/login. Sign in with your browser and paste the JWT instead."
    );
    assert_eq!(lines(&server).await, tries);

    server.reset().await;
    Mock::given(path("/plant/auth/login"))
        .respond_with(reply(200, json!({ "token": JWT })))
        .mount(&server)
        .await;
    assert_eq!(sign_in(&server).await.unwrap().expose(), JWT);
    assert_eq!(lines(&server).await, tries);
}

#[tokio::test]
async fn a_path_of_ones_own_and_a_wrong_client_get_no_second_try() {
    let server = MockServer::start().await;
    let client = client_for(&endpoint(&server.uri()));
    let password = "hunter2".into();
    let refused = client.sign_in("/sso", "a@example.com", &password).await;
    assert!(refused.is_err());
    assert_eq!(lines(&server).await, ["POST /sso"]);

    let body = json!({ "error": { "code": "CLIENT_NOT_FOUND" } });
    let server = serving(reply(404, body)).await;
    sign_in(&server).await.unwrap_err();
    assert_eq!(requests(&server).await.len(), 1);
}

#[tokio::test]
async fn whatever_else_answers_auth_login_points_to_pasting() {
    for template in [
        ResponseTemplate::new(200).set_body_raw("<html>", "text/html"),
        ResponseTemplate::new(403),
        reply(401, json!({ "message": "Unauthorized" })),
    ] {
        let server = MockServer::start().await;
        let second = Mock::given(path("/plant/auth/login"));
        second.respond_with(template).mount(&server).await;
        let message = sign_in(&server).await.unwrap_err().message;
        assert!(
            message.contains("/auth/login") && message.contains("paste"),
            "{message}"
        );
    }
}
