//! Exactly what goes out.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use tgm_client::{Client, Endpoint};
use tgm_model::{
    Actions, Environment, FailureKind, Permission, Secret, SecretHash, TokenDraft, TokenId,
    TokenPatch, time,
};
use wiremock::MockServer;

use crate::support::*;

async fn scoped(body: Value) -> (MockServer, Client) {
    let server = serving(reply(200, json!({ "data": body }))).await;
    let client = client_for(&Endpoint {
        client_id: Some("acme-corp".into()),
        sandbox: Some("qa".into()),
        ..endpoint(&format!("{}/plant/api/", server.uri()))
    });
    (server, client)
}

fn issued() -> Value {
    json!({ "id": 7, "name": "ERP sync", "status": "REVOKED", "token": VALUE })
}

/// There was one request, with this line, this body, the usual headers and no others.
async fn assert_sent(server: &MockServer, line: &str, body: Option<Value>) {
    assert_eq!(lines(server).await, [line]);
    let request = requests(server).await.remove(0);
    let mut expected = BTreeMap::from([
        ("accept", "application/json".to_owned()),
        ("authorization", format!("Bearer {JWT}")),
        ("host", server.address().to_string()),
        (
            "user-agent",
            format!("tgm-tokens/{}", env!("CARGO_PKG_VERSION")),
        ),
        ("x-client-id", "acme-corp".to_owned()),
        ("x-tenant-id", "qa".to_owned()),
    ]);
    if body.is_some() {
        expected.insert("content-type", "application/json".to_owned());
    }
    if body.is_some() || line.starts_with("POST") {
        expected.insert("content-length", request.body.len().to_string());
    }
    let headers: BTreeMap<_, _> = request
        .headers
        .iter()
        .map(|(name, value)| (name.as_str(), value.to_str().unwrap().to_owned()))
        .collect();
    assert_eq!(headers, expected);
    match body {
        Some(body) => assert_eq!(request.body_json::<Value>().unwrap(), body),
        None => assert_eq!(request.body, b""),
    }
}

fn full_draft() -> TokenDraft {
    TokenDraft {
        description: "Nightly “sync”".into(),
        environment: Some(Environment::Prd),
        expires_at: time::parse("2099-01-01T02:00:00+02:00"),
        permissions: vec![Permission::new("Work-Orders", Actions::from_letters("RU"))],
        ..draft()
    }
}

#[tokio::test]
async fn list() {
    let (server, client) = scoped(json!([])).await;
    assert_eq!(client.list().await.unwrap().tokens, []);
    assert_sent(&server, "GET /plant/api/admin/tokens", None).await;
}

#[tokio::test]
async fn get() {
    let (server, client) = scoped(row(7)).await;
    assert_eq!(client.get(&seven()).await.unwrap().name, "ERP sync");
    assert_sent(&server, "GET /plant/api/admin/tokens/7", None).await;
}

#[tokio::test]
async fn create_sends_no_environment_to_a_remote_server() {
    let (server, client) = scoped(issued()).await;
    client.create(&full_draft()).await.unwrap();
    let body = json!({
        "name": "ERP sync",
        "description": "Nightly “sync”",
        "expiresAt": "2099-01-01T00:00:00Z",
        "isFullAccess": false,
        "permissions": [{
            "resourceName": "Work-Orders",
            "canCreate": false,
            "canRead": true,
            "canUpdate": true,
            "canDelete": false,
            "canPublish": false,
        }],
    });
    assert_sent(&server, "POST /plant/api/admin/tokens", Some(body)).await;
}

#[tokio::test]
async fn create_sends_the_environment_to_the_local_server() {
    let server = serving(reply(201, issued())).await;
    let client = local_client(*server.address());
    client.create(&full_draft()).await.unwrap();
    let request = requests(&server).await.remove(0);
    assert_eq!(request.body_json::<Value>().unwrap()["environment"], "prd");
    assert_eq!(request.headers["x-client-id"], "acme-corp");
}

#[tokio::test]
async fn update() {
    let (server, client) = scoped(row(7)).await;
    let patch = TokenPatch {
        expires_at: Some(None),
        ..TokenPatch::default()
    };
    client.update(&seven(), &patch).await.unwrap();
    let body = json!({ "expiresAt": null });
    assert_sent(&server, "PUT /plant/api/admin/tokens/7", Some(body)).await;
}

#[tokio::test]
async fn delete() {
    let (server, client) = scoped(json!(null)).await;
    client.delete(&seven()).await.unwrap();
    assert_sent(&server, "DELETE /plant/api/admin/tokens/7", None).await;
}

#[tokio::test]
async fn revoke() {
    let (server, client) = scoped(issued()).await;
    client.revoke(&seven()).await.unwrap();
    assert_sent(&server, "POST /plant/api/admin/tokens/7/revoke", None).await;
}

#[tokio::test]
async fn regenerate() {
    let (server, client) = scoped(issued()).await;
    client.regenerate(&seven()).await.unwrap();
    assert_sent(&server, "POST /plant/api/admin/tokens/7/regenerate", None).await;
}

#[tokio::test]
async fn resource_names() {
    let (server, client) = scoped(json!(["unit", "outage"])).await;
    assert_eq!(client.resource_names().await.unwrap(), ["unit", "outage"]);
    assert_sent(&server, "GET /plant/api/admin/tokens/resource-names", None).await;
}

#[tokio::test]
async fn scope_headers_are_left_out_unless_set() {
    let server = serving(reply(200, json!([]))).await;
    client(&server).list().await.unwrap();
    let headers = requests(&server).await.remove(0).headers;
    assert!(!headers.contains_key("x-client-id") && !headers.contains_key("x-tenant-id"));
}

#[tokio::test]
async fn an_id_cannot_lead_to_another_route() {
    let server = serving(reply(200, json!({}))).await;
    let client = client(&server);
    for id in ["", ".", "..", ".\t."] {
        let refusal = client.delete(&TokenId(id.into())).await.unwrap_err();
        assert_eq!(refusal.kind, FailureKind::Invalid);
    }
    client.delete(&TokenId("../8?%2e".into())).await.unwrap();
    let escaped = "DELETE /api/admin/tokens/..%2F8%3F%252e";
    assert_eq!(lines(&server).await, [escaped]);
}

#[tokio::test]
async fn a_read_only_connection_reads_and_sends_no_write() {
    let server = serving(reply(200, json!([]))).await;
    let client = client_for(&Endpoint {
        is_read_only: true,
        ..endpoint(&server.uri())
    });
    for refusal in [
        client.create(&draft()).await.err(),
        client.update(&seven(), &TokenPatch::default()).await.err(),
        client.revoke(&seven()).await.err(),
        client.regenerate(&seven()).await.err(),
        client.delete(&seven()).await.err(),
    ] {
        assert_eq!(refusal.unwrap().kind, FailureKind::ReadOnly);
    }
    client.list().await.unwrap();
    assert_eq!(lines(&server).await, ["GET /api/admin/tokens"]);
}

#[tokio::test]
async fn a_trial_carries_the_token_in_place_of_the_jwt_and_is_sent_once() {
    let server = serving(reply(429, json!({ "error": { "message": "Slow down" } }))).await;
    let (client, secret) = (client(&server), Secret::new(VALUE));
    let trial = client.try_read(&secret, "work_order").await.unwrap();

    assert_eq!(
        (trial.status, trial.message.as_deref()),
        (429, Some("Slow down"))
    );
    assert_eq!(
        lines(&server).await,
        ["GET /api/work-orders?page=1&pageSize=1"]
    );
    let headers = requests(&server).await.remove(0).headers;
    let sent: Vec<_> = headers.get_all("authorization").iter().collect();
    assert_eq!(sent, [&format!("Bearer {VALUE}")]);
}

#[tokio::test]
async fn only_the_local_server_is_told_that_a_call_is_the_apps_own() {
    let server = serving(reply(200, json!({ "data": [] }))).await;
    for client in [local_client(*server.address()), client(&server)] {
        client.try_read(&Secret::new(VALUE), "unit").await.unwrap();
    }
    let is_marked = |request: &wiremock::Request| {
        format!("{} {:?}", request.url, request.headers).contains(tgm_model::local::OWN_CALL_MARK)
    };
    let marks: Vec<_> = requests(&server).await.iter().map(is_marked).collect();
    assert_eq!(marks, [true, false]);
}

#[tokio::test]
async fn only_the_local_server_is_asked_to_identify_a_hash() {
    let server = serving(reply(200, json!({ "data": row(7) }))).await;
    let hash = SecretHash([0x0a; 32]);
    let refusal = client(&server).identify(hash).await.unwrap_err();
    assert_eq!(refusal.kind, FailureKind::LocalOnly);

    let found = local_client(*server.address()).identify(hash).await;
    assert_eq!(found.unwrap().unwrap().id, seven());
    assert_eq!(lines(&server).await, ["POST /_local/identify"]);
    let body: Value = requests(&server).await[0].body_json().unwrap();
    assert_eq!(body, json!({ "sha256": "0a".repeat(32) }));
}
