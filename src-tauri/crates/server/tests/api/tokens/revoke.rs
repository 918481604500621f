use serde_json::json;

use crate::support::{TestApp, Wire, in_hours};

#[test]
fn the_next_request_on_an_open_connection_is_refused() {
    let app = TestApp::start();
    let token = app.full_token();
    let mut wire = Wire::open(&app);
    let mut read = || wire.head("GET /api/units", &token.value, "").response();
    read().data(200);
    let revoked = app.admin().act(&token.path, "revoke").data(200);
    assert_eq!(revoked["status"], "REVOKED");
    assert!(revoked["lastUsedAt"].is_string());
    read().refused(401, "TOKEN_REVOKED");
}

#[test]
fn a_write_whose_body_arrives_after_the_revocation_is_not_made() {
    let app = TestApp::start();
    let token = app.full_token();
    let mut wire = Wire::open(&app);
    let more = "Content-Length: 2\r\nExpect: 100-continue\r\n";
    let go_ahead = wire.head("POST /api/units", &token.value, more).response();
    assert_eq!(go_ahead.status, 100);
    app.admin().act(&token.path, "revoke").data(200);
    wire.write("{}").response().refused(401, "TOKEN_REVOKED");
    assert_eq!(app.admin().get("/api/units").total(), 0);
}

#[test]
fn a_revoked_token_never_comes_back() {
    let mut app = TestApp::start();
    let (admin, token) = (app.admin(), app.full_token());
    let revoked = admin.act(&token.path, "revoke").data(200);
    for body in [
        json!({"status": "ACTIVE"}),
        json!({"expiresAt": in_hours(9)}),
    ] {
        admin.put(&token.path, body).refused(409, "TOKEN_REVOKED");
    }
    (admin.act(&token.path, "regenerate")).refused(409, "TOKEN_REVOKED");
    assert_eq!(admin.act(&token.path, "revoke").data(200), revoked);
    app.restart();
    (app.bearer(&token.value).get("/api/units")).refused(401, "TOKEN_REVOKED");
}
