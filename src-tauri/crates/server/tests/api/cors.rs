//! Calls from web pages.

use crate::support::{Caller, Response, TestApp};

const PAGE: &str = "http://localhost:5173";

fn allow(app: &TestApp, origin: &str) {
    app.server()
        .set_allowed_origins(vec![origin.parse().unwrap()]);
}

fn preflight(caller: &Caller, origin: &str) -> Response {
    (caller.with("origin", origin))
        .with("access-control-request-method", "PUT")
        .with(
            "access-control-request-headers",
            "authorization,x-client-id",
        )
        .send("OPTIONS", "/api/units/1", "")
}

#[test]
fn no_page_is_let_in_by_default_and_the_refusal_names_cors() {
    let app = TestApp::builder().default_client("acme").start();
    let reply = preflight(&app.stranger(), PAGE);
    let message = reply.forbidden();
    assert!(
        ["CORS", PAGE, "--allow-origin"]
            .iter()
            .all(|word| message.contains(word))
    );
    assert_eq!(reply.header("access-control-allow-origin"), None);
    assert_eq!(app.activity("outcome=refused")[0]["errorMessage"], message);

    let read = app.admin().with("origin", PAGE).get("/api/units");
    assert_eq!(
        (read.status, read.header("access-control-allow-origin")),
        (200, None)
    );
}

#[test]
fn an_allowed_page_may_ask_and_read_every_reply_but_still_needs_a_token() {
    let app = TestApp::start();
    allow(&app, PAGE);
    let reply = preflight(&app.stranger(), PAGE);
    reply.no_content();
    assert_eq!(reply.header("access-control-allow-methods"), Some("PUT"));
    assert_eq!(
        reply.header("access-control-allow-headers"),
        Some("authorization,x-client-id")
    );
    assert_eq!(reply.header("access-control-allow-origin"), Some(PAGE));
    for (caller, status) in [
        (app.admin(), 200),
        (app.stranger().at("acme"), 401),
        (app.stranger(), 400),
    ] {
        let reply = caller.with("origin", PAGE).get("/api/units");
        assert_eq!(
            (reply.status, reply.header("access-control-allow-origin")),
            (status, Some(PAGE))
        );
    }
}

#[test]
fn only_the_very_origin_is_allowed_unless_all_are() {
    let app = TestApp::start();
    for other in [
        "http://localhost:5174",
        "https://localhost:5173",
        "http://localhost:51730",
        "null",
    ] {
        allow(&app, PAGE);
        preflight(&app.stranger(), other).forbidden();
        allow(&app, "*");
        preflight(&app.stranger(), other).no_content();
    }
}
