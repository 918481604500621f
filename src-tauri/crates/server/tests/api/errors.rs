use serde_json::json;

use crate::support::{ACME, TOKENS, TestApp, Wire};

#[test]
fn an_unknown_route_is_a_404() {
    let app = TestApp::start();
    for path in [
        "/",
        "/api",
        "/api/gadgets",
        "/api/units/",
        "/api//units",
        "/api/units/1/parts",
        "/api/admin",
        "/api/admin/tokens/1/revoke/now",
        "/_local/nothing",
    ] {
        app.admin().get(path).refused(404, "NOT_FOUND");
        assert_eq!(app.admin().send("HEAD", path, "").status, 404);
    }
}

#[test]
fn a_wrong_method_is_a_405_that_lists_the_right_ones() {
    let app = TestApp::start();
    for (method, path, allowed) in [
        ("PATCH", "/api/units/1", "GET, HEAD, PUT, DELETE"),
        ("DELETE", "/api/units", "GET, HEAD, POST"),
        ("GET", "/api/admin/tokens/1/revoke", "POST"),
        ("DELETE", "/api/admin/tokens/resource-names", "GET, HEAD"),
        ("POST", "/_local/health", "GET, HEAD"),
    ] {
        let response = app.admin().send(method, path, "");
        response.refused(405, "METHOD_NOT_ALLOWED");
        assert_eq!(response.header("allow"), Some(allowed));
    }
}

#[test]
fn a_body_that_is_not_one_json_object_is_a_400() {
    let app = TestApp::start();
    for path in [TOKENS, "/api/units"] {
        for body in [
            "",
            "{",
            "[]",
            "null",
            "name=x",
            r#"{"name": "a"} {}"#,
            r#"{"name": 'a'}"#,
        ] {
            app.admin().send("POST", path, body).invalid("body");
        }
        assert_eq!(app.admin().get(path).data(200), json!([]));
    }
}

#[test]
fn what_is_not_http_is_refused_in_the_same_shape() {
    let app = TestApp::start();
    for request in [
        "hello\r\n\r\n",
        "GET / HTTP/1.1\r\nContent-Length: x\r\n\r\n",
    ] {
        let mut wire = Wire::open(&app);
        wire.write(request)
            .response()
            .refused(400, "VALIDATION_ERROR");
        assert!(wire.is_closed());
    }
}

#[test]
fn the_checks_run_in_order() {
    let app = TestApp::start();
    let token = app.token_for("todos", "R");
    let nobody = app.stranger();
    nobody.get("/nothing").refused(400, "CLIENT_ID_REQUIRED");
    let unknown = nobody.at("north");
    unknown.get("/nothing").refused(404, "CLIENT_NOT_FOUND");
    (nobody.at(ACME).get("/nothing")).refused(401, "INVALID_TOKEN");
    token.get("/nothing").refused(404, "NOT_FOUND");
    token
        .delete("/api/units")
        .refused(405, "METHOD_NOT_ALLOWED");
    token.send("PUT", "/api/units/9", "{").forbidden();

    let admin = app.admin();
    admin.send("PUT", "/api/units/9", "{").invalid("body");
    let absent = admin.send("PUT", "/api/admin/tokens/9", "{");
    absent.refused(404, "NOT_FOUND");
    admin.send("PUT", &token.path, "{").invalid("body");
    admin.act(&token.path, "revoke").data(200);
    (admin.send("PUT", &token.path, "{")).refused(409, "TOKEN_REVOKED");
}

#[test]
fn an_internal_error_shows_no_internals() {
    let app = TestApp::start();
    app.database().execute_batch("DROP TABLE records").unwrap();
    let message = app.admin().get("/api/units").refused(500, "INTERNAL_ERROR");
    assert!(!message.contains("records"), "{message}");
}

#[test]
fn a_404_shows_the_path_and_the_likely_slip() {
    let app = TestApp::start();
    for (path, slip) in [
        ("/api/units/", "ends in a slash"),
        ("//api/units", "doubled slash"),
        ("/api//units", "doubled slash"),
        ("/api/admin/tokens/", "ends in a slash"),
        ("/units", "'/api/units'"),
        ("/api/v1/units/3", "'/api/units/3'"),
        ("/api/api/admin/tokens", "'/api/admin/tokens'"),
        ("/api/workorders", "'/api/work-orders'"),
    ] {
        let message = app.admin().get(path).refused(404, "NOT_FOUND");
        assert!(
            message.contains(&format!("'{path}'")) && message.contains(slip),
            "{message}"
        );
    }
    let token = app.full_token();
    let message = token
        .get(&format!("/api/{}", token.value))
        .refused(404, "NOT_FOUND");
    assert!(!message.contains(&token.value[4..]), "{message}");
}
