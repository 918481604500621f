use serde_json::json;

use crate::support::{TestApp, grant, in_hours};

#[test]
fn only_the_value_changes_and_the_old_one_stops_at_once() {
    let app = TestApp::start();
    let token = app.token(json!({
        "name": "ERP", "description": "Nightly", "environment": "stg",
        "expiresAt": in_hours(5), "permissions": [grant("units", "R")],
    }));
    token.get("/api/units").data(200);
    let mut expected = app.admin().get(&token.path).data(200);

    let response = app.admin().act(&token.path, "regenerate");
    assert_eq!(response.header("cache-control"), Some("no-store"));
    assert!(response.json(200)["meta"]["message"].is_string());
    let renewed = response.data(200);
    let value = renewed["token"].as_str().unwrap();
    expected["token"] = json!(value);
    expected["tokenPreview"] = json!(format!("tgm_stg_{}...{}", &value[8..11], &value[67..]));
    assert_eq!(renewed, expected);

    token.get("/api/units").refused(401, "INVALID_TOKEN");
    app.bearer(value).get("/api/units").data(200);
}

#[test]
fn an_expired_token_must_be_extended_first() {
    let app = TestApp::start();
    let admin = app.admin();
    let token = app.token(json!({"name": "T", "expiresAt": in_hours(1)}));
    app.shift_clock(2);
    (admin.act(&token.path, "regenerate")).refused(409, "TOKEN_EXPIRED");
    admin.put(&token.path, json!({"expiresAt": null})).data(200);
    admin.act(&token.path, "regenerate").data(200);
}
