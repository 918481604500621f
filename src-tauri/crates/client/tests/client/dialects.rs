//! Each reply in `fixtures/replies.json`, and how it must be read.

use serde_json::{Value, json};
use tgm_model::{Actions, Failure, FailureKind, Permission, Status, Token, change, matrix, time};
use wiremock::matchers::{method, path};
use wiremock::{Mock, MockServer, ResponseTemplate};

use crate::support::*;

/// Keeps the fixture's tokens unexpired however long this test lives.
fn replies() -> Value {
    let text = include_str!("fixtures/replies.json").replace("2031", "2131");
    serde_json::from_str(&text).unwrap()
}

async fn server_with(name: &str) -> MockServer {
    let case = &replies()[name];
    let mut template = ResponseTemplate::new(case["status"].as_u64().unwrap() as u16);
    template = match case["text"].as_str() {
        Some(text) => template.set_body_bytes(text),
        None => template.set_body_json(&case["json"]),
    };
    for (header, value) in case["headers"].as_object().into_iter().flatten() {
        template = template.insert_header(header.as_str(), value.as_str().unwrap());
    }
    let (verb, route) = case["request"].as_str().unwrap().split_once(' ').unwrap();
    let server = MockServer::start().await;
    let mock = Mock::given(method(verb)).and(path(route));
    mock.respond_with(template).mount(&server).await;
    server
}

async fn only_token(name: &str) -> Token {
    let server = server_with(name).await;
    let list = client(&server).list().await.unwrap();
    assert_eq!(list.incomplete, None);
    let [token] = list.tokens.try_into().unwrap();
    token
}

async fn list_failure(name: &str) -> (Failure, usize) {
    let server = server_with(name).await;
    let failure = client(&server).list().await.unwrap_err();
    (failure, requests(&server).await.len())
}

async fn create_failure(name: &str) -> Failure {
    let server = server_with(name).await;
    let failure = client(&server).create(&draft()).await.unwrap_err();
    assert_eq!(requests(&server).await.len(), 1);
    failure
}

fn granted(name: &str, letters: &str) -> Permission {
    Permission::new(name, Actions::from_letters(letters))
}

#[test]
fn every_reply_in_the_fixture_has_a_test() {
    for name in replies().as_object().unwrap().keys() {
        assert!(
            include_str!("dialects.rs").contains(&format!("{name:?}")),
            "{name}"
        );
    }
}

#[tokio::test]
async fn a_list_row_leaves_its_permissions_unknown() {
    let name = "list rows have a summary, and no permissions, description or createdAt";
    let expected = Token {
        id: seven(),
        name: "ERP sync".into(),
        description: None,
        token_preview: "tgm_k3d...9xq2m".into(),
        status: Status::Active,
        status_label: "Active".into(),
        is_full_access: false,
        expires_at: time::parse("2131-01-01"),
        unreadable_expiry: None,
        permissions: None,
        permissions_summary: Some("inspections: CRUD, units: R".into()),
        created_at: None,
        last_used_at: time::parse("2026-11-02T08:15:00Z"),
        unreadable_last_use: None,
    };
    assert_eq!(only_token(name).await, expected);
    assert_eq!(only_token("bare array").await, expected);
}

#[tokio::test]
async fn a_secret_is_given_exactly_as_sent() {
    let name =
        "create reply has no summary and no lastUsedAt; its secret is not 64 characters long";
    let server = server_with(name).await;
    let issued = client(&server).create(&draft()).await.unwrap();
    assert_eq!(issued.secret.expose(), VALUE);
    assert_eq!(
        issued.token.permissions.unwrap(),
        [granted("inspections", "R")]
    );
}

#[tokio::test]
async fn times_are_read_in_every_form() {
    for name in [
        "time without a zone",
        "time as an array or as epoch seconds",
    ] {
        let token = only_token(name).await;
        assert_eq!(token.expires_at, time::parse("2131-01-01T10:30:00Z"));
        assert_eq!(token.last_used_at, time::parse("2026-11-02T08:15:00Z"));
    }
}

#[tokio::test]
async fn an_edit_of_another_field_sends_no_expiry() {
    let mut token = only_token("time without a zone").await;
    token.permissions = Some(vec![]);
    let before = token.draft().unwrap();
    let mut after = before.clone();
    after.name = "Renamed".into();
    assert_eq!(
        json!(change::patch(&before, &after)),
        json!({ "name": "Renamed" })
    );
}

#[tokio::test]
async fn full_access_is_read_without_its_prefix() {
    assert!(
        only_token("boolean without its is- prefix")
            .await
            .is_full_access
    );
}

#[tokio::test]
async fn a_new_status_is_shown_as_sent_and_is_not_active() {
    let token = only_token("nulls, a new field and a new status").await;
    assert_eq!(
        (token.status, token.status_label.as_str()),
        (Status::Other, "SUSPENDED")
    );
    assert_eq!((token.expires_at, token.last_used_at), (None, None));
    assert_eq!(token.unreadable_expiry, None);
}

#[tokio::test]
async fn the_clock_overrules_a_remote_status_but_not_the_local_one() {
    let name = "stored status lags the clock";
    assert_eq!(only_token(name).await.status, Status::Expired);
    let server = server_with(name).await;
    let local = local_client(*server.address()).list().await.unwrap();
    assert_eq!(local.tokens[0].status, Status::Active);
}

#[tokio::test]
async fn a_server_that_ignores_the_page_gives_an_incomplete_list() {
    let server = server_with("paged list").await;
    let list = client(&server).list().await.unwrap();
    assert_eq!(list.tokens.len(), 1);
    assert!(list.incomplete.unwrap().contains("sent 1 of 3 tokens"));
    assert_eq!(requests(&server).await.len(), 2);
}

#[tokio::test]
async fn an_unknown_resource_and_each_spelling_outlast_an_edit() {
    let server = server_with("resource that this app has never heard of").await;
    let client = client(&server);
    let before = client.get(&seven()).await.unwrap().draft().unwrap();
    // This server has no resource-names, so the documented ones stand in.
    let names = client.resource_names().await.unwrap();
    assert_eq!(names.len(), 26);

    let mut ticked = before.permissions.clone();
    ticked.push(granted("unit", "C"));
    let matrix = matrix::build(&names, &before.permissions, &ticked);
    assert_eq!(matrix.rows.len(), 27);
    let mut after = before.clone();
    after.permissions = matrix.permissions;
    assert_eq!(
        change::patch(&before, &after).permissions.unwrap(),
        [granted("maintenance_record", "R"), granted("units", "CR")]
    );
}

#[tokio::test]
async fn resource_names_may_be_objects() {
    let server = server_with("resource names as objects").await;
    assert_eq!(
        client(&server).resource_names().await.unwrap(),
        ["unit", "outage"]
    );
}

#[tokio::test]
async fn after_an_empty_success_the_token_is_fetched_again() {
    let server = server_with("empty success").await;
    let revoked = reply(
        200,
        json!({ "id": 7, "name": "ERP sync", "status": "REVOKED" }),
    );
    Mock::given(method("GET"))
        .respond_with(revoked)
        .mount(&server)
        .await;
    let token = client(&server).revoke(&seven()).await.unwrap();
    assert_eq!(token.status, Status::Revoked);
    assert_eq!(
        lines(&server).await,
        ["POST /api/admin/tokens/7/revoke", "GET /api/admin/tokens/7"]
    );
}

#[tokio::test]
async fn refusals_of_a_read() {
    for (name, kind, words, tries) in [
        (
            "documented error",
            FailureKind::SignInRequired,
            "Expired",
            1,
        ),
        (
            "Spring error",
            FailureKind::Forbidden,
            "This account may not manage tokens",
            1,
        ),
        (
            "sign-in page with a 200",
            FailureKind::NotTgm,
            "did not answer as a TGM API",
            1,
        ),
        (
            "redirect to another origin",
            FailureKind::Redirected,
            "https://sso.example.com/login",
            1,
        ),
        ("rate limit", FailureKind::RateLimited, "a wait of 1 s", 3),
    ] {
        let (failure, sent) = list_failure(name).await;
        assert_eq!((failure.kind, sent), (kind, tries), "{name}");
        assert!(failure.message.contains(words), "{failure}");
    }
}

#[tokio::test]
async fn a_strapi_error_shows_its_message() {
    let expected = Failure::new(FailureKind::Invalid, "Name already taken");
    assert_eq!(create_failure("Strapi error").await, expected);
}

#[tokio::test]
async fn a_gateway_page_leaves_the_outcome_unknown_and_shows_no_markup() {
    let failure = create_failure("gateway page").await;
    assert_eq!(failure.kind, FailureKind::OutcomeUnknown);
    assert!(failure.message.contains("504") && !failure.message.contains('<'));
}
