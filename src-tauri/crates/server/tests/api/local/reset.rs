use serde_json::json;

use crate::support::{TestApp, column};

#[test]
fn records_faults_and_the_clock_go_and_tokens_and_history_stay() {
    let app = TestApp::start();
    let (admin, token) = (app.admin(), app.full_token());
    for _ in 0..2 {
        token.post("/api/units", json!({})).data(201);
    }
    assert_eq!(token.get("/api/units").total(), 2);
    app.shift_clock(1);
    app.set_faults(json!([{"status": 500}]));

    let removed = admin.act("/_local", "reset").data(200);
    assert_eq!(removed, json!([{"resource": "unit", "count": 2}]));
    let events = column(&app.activity(""), "event");
    assert_eq!(events, json!(["reset", null, null, null, "created"]));
    assert_eq!(
        admin.get("/_local/clock").data(200),
        json!({"offsetSeconds": 0})
    );
    assert_eq!(admin.get("/_local/faults").data(200), json!({"rules": []}));
    assert_eq!(token.get("/api/units").total(), 0);
    assert_eq!(token.get("/api/api-tokens").total(), 1);
    assert_eq!(token.post("/api/units", json!({})).data(201)["id"], 1);
}
