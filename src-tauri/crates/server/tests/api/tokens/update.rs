use serde_json::json;

use crate::support::{TOKENS, TestApp, Wire, column, grant, in_hours};

#[test]
fn only_the_fields_sent_change_and_permissions_are_replaced() {
    let app = TestApp::start();
    let admin = app.admin();
    let token = app.token(json!({
        "name": "ERP", "description": "Nightly", "expiresAt": in_hours(5),
        "permissions": [grant("units", "R"), grant("todos", "CR")],
    }));
    let mut expected = admin.get(&token.path).data(200);
    expected["permissionsSummary"] = json!("alerts: U");
    for (field, value) in [
        ("permissions", json!([grant("alerts", "U")])),
        ("name", json!("Renamed")),
        ("description", json!(null)),
        ("expiresAt", json!(null)),
    ] {
        expected[field] = value.clone();
        let reply = admin.put(&token.path, json!({field: value}));
        assert_eq!(reply.data(200), expected);
        assert_eq!(admin.get(&token.path).data(200), expected);
    }
}

#[test]
fn a_reply_can_be_edited_and_sent_back_even_after_expiry() {
    let app = TestApp::start();
    let token = app.token(json!({"name": "ERP", "expiresAt": in_hours(1)}));
    app.shift_clock(2);
    let mut edited = token.created.clone();
    edited["name"] = json!("Edited");
    edited["id"] = json!(9);
    let saved = app.admin().put(&token.path, edited).data(200);
    assert_eq!(
        (&saved["id"], &saved["name"]),
        (&json!(1), &json!("Edited"))
    );
    assert_eq!(saved["status"], "EXPIRED");
    assert_eq!(saved.get("token"), None);
}

#[test]
fn a_later_expiry_makes_an_expired_token_active() {
    let app = TestApp::start();
    let token = app.token(json!({"name": "T", "isFullAccess": true, "expiresAt": in_hours(1)}));
    app.shift_clock(3);
    token.get("/api/units").refused(401, "TOKEN_EXPIRED");
    let extend = |hours| (app.admin()).put(&token.path, json!({"expiresAt": in_hours(hours)}));
    extend(2).invalid("expiresAt");
    assert_eq!(extend(4).data(200)["status"], "ACTIVE");
    token.get("/api/units").data(200);
}

#[test]
fn a_refused_edit_changes_nothing() {
    let app = TestApp::start();
    let token = app.token(json!({"name": "T", "environment": "dev"}));
    let before = app.admin().get(&token.path).data(200);
    for (field, value) in [
        ("environment", json!("prd")),
        ("environment", json!(null)),
        ("expiresAt", json!("soon")),
        ("expires_at", json!(null)),
    ] {
        let body = json!({"name": "Changed", "isFullAccess": true, field: value});
        app.admin().put(&token.path, body).invalid(field);
    }
    let unchanged = app.admin().put(&token.path, json!({"environment": "dev"}));
    assert_eq!(unchanged.data(200), before);
}

#[test]
fn a_permission_change_holds_for_the_next_request_on_an_open_connection() {
    let app = TestApp::start();
    let (admin, token) = (app.admin(), app.token_for("units", "R"));
    let mut wire = Wire::open(&app);
    for (letters, status) in [("R", 200), ("C", 403), ("R", 200), ("", 403)] {
        let body = json!({"permissions": [grant("units", letters)]});
        admin.put(&token.path, body).data(200);
        let response = wire.head("GET /api/units", &token.value, "").response();
        assert_eq!(response.status, status);
    }
}

#[test]
fn a_status_that_would_stop_a_token_is_refused_and_points_to_revoke() {
    let app = TestApp::start();
    let token = app.full_token();
    for status in [
        json!("REVOKED"),
        json!("revoked"),
        json!("EXPIRED"),
        json!("disabled"),
        json!(false),
    ] {
        let body = json!({"name": "Changed", "status": status});
        let message = app.admin().put(&token.path, body.clone()).invalid("status");
        assert!(
            message.contains(&format!("{}/revoke", token.path)),
            "{message}"
        );
        app.admin().post(TOKENS, body).invalid("status");
    }
    let flagged = app.admin().put(&token.path, json!({"isActive": false}));
    assert!(flagged.invalid("isActive").contains("/revoke"));
    assert_eq!(
        column(&app.admin().get(TOKENS).data(200), "name"),
        json!(["Everything"])
    );
}
