use serde_json::json;
use tgm_client::Client;
use tgm_model::FailureKind;
use wiremock::ResponseTemplate;

use crate::support::*;

#[tokio::test]
async fn a_name_that_does_not_resolve() {
    // DNS cannot carry a label this long, so no query leaves the machine.
    let outcome = list_in_child(&format!("http://{}.invalid", "a".repeat(64)), &[]).await;
    assert!(outcome.starts_with("Dns: "), "{outcome}");
}

#[tokio::test]
async fn a_refused_write_is_known_not_to_have_happened() {
    let (_socket, address) = closed_port();
    let remote = client_for(&endpoint(&address.to_string()));
    assert_eq!(
        remote.create(&draft()).await.unwrap_err().kind,
        FailureKind::Refused
    );
    let stopped = local_client(address).list().await.unwrap_err();
    assert_eq!(stopped.kind, FailureKind::ServerStopped);
}

#[test]
fn plain_http_needs_an_opt_in_except_on_loopback() {
    let field = |address| Client::signed_out(&endpoint(address)).err()?.field;
    for exposed in [
        "http://tgm.test",
        "http://192.0.2.1",
        "http://localhost.tgm.test",
    ] {
        assert_eq!(field(exposed).as_deref(), Some("allowPlainHttp"));
    }
    for loopback in ["http://127.0.0.9", "http://[::1]", "http://acme.localhost"] {
        assert_eq!(field(loopback), None);
    }
}

#[tokio::test]
async fn a_localhost_subdomain_reaches_loopback_under_its_own_name() {
    let server = serving(reply(200, json!([]))).await;
    let host = format!("acme.localhost:{}", server.address().port());
    client_for(&endpoint(&host)).list().await.unwrap();
    assert_eq!(requests(&server).await[0].headers["host"], host);
}

#[tokio::test]
async fn a_redirect_takes_no_credential_elsewhere() {
    let elsewhere = serving(reply(200, json!([]))).await;
    let location = format!("{}/login?session=abc", elsewhere.uri());
    let server = serving(ResponseTemplate::new(307).insert_header("Location", location)).await;
    let failure = client(&server).create(&draft()).await.unwrap_err();

    assert_eq!(failure.kind, FailureKind::Redirected);
    assert!(
        failure
            .message
            .contains(&format!("{}/login.", elsewhere.uri()))
    );
    assert_eq!(requests(&elsewhere).await.len(), 0);
}

#[tokio::test]
async fn refusals_are_told_apart() {
    let coded = |code| json!({ "error": { "code": code, "message": "No" } });
    for (status, body, kind) in [
        (400, coded("CLIENT_ID_REQUIRED"), FailureKind::WrongClient),
        (
            404,
            json!({ "message": "Client not found: x" }),
            FailureKind::WrongClient,
        ),
        (404, coded("NOT_FOUND"), FailureKind::NotFound),
        (407, json!({}), FailureKind::Proxy),
        (409, coded("TOKEN_REVOKED"), FailureKind::Conflict),
        (500, json!({}), FailureKind::ServerError),
        (
            503,
            coded("TENANT_UNAVAILABLE"),
            FailureKind::TenantUnavailable,
        ),
    ] {
        let server = serving(reply(status, body)).await;
        assert_eq!(client(&server).get(&seven()).await.unwrap_err().kind, kind);
    }
}

#[tokio::test]
async fn a_refusal_names_its_field_and_repeats_no_credential() {
    let message = format!("Bad {JWT} {}", "x".repeat(5000));
    let server = serving(reply(
        400,
        json!({ "error": { "message": message, "field": "name" } }),
    ))
    .await;
    let failure = client(&server).create(&draft()).await.unwrap_err();
    assert_eq!(failure.field.as_deref(), Some("name"));
    assert!(failure.message.starts_with("Bad [redacted] x"));
    assert_eq!(failure.message.len(), 400);
}

#[tokio::test]
async fn a_reply_may_be_64_mib_and_no_more() {
    const LIMIT: usize = 64 << 20;
    let unstated = |length: usize| {
        let mut answer = b"HTTP/1.1 200 OK\r\n\r\n".to_vec();
        answer.extend_from_slice(&vec![b'x'; length]);
        answer
    };
    let stated = format!("HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n", LIMIT + 1);
    for (answer, kind) in [
        (stated.into_bytes(), FailureKind::ReplyTooLarge),
        (unstated(LIMIT + 1), FailureKind::ReplyTooLarge),
        (unstated(LIMIT), FailureKind::NotTgm),
    ] {
        let server = RawServer::start(answer).await;
        assert_eq!(server.client().list().await.unwrap_err().kind, kind);
    }
}
