use serde_json::json;

use crate::support::{TestApp, Wire, column, wait_until};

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

#[test]
fn a_write_that_a_rule_delays_is_cancelled_even_if_its_caller_has_gone() {
    let app = TestApp::start();
    let (admin, token) = (app.admin(), app.full_token());
    app.set_faults(json!([{"delayMs": 600_000, "times": 2}]));
    let [mut waiting, gone] = [(); 2].map(|()| {
        let mut wire = Wire::open(&app);
        wire.head("POST /api/units", &token.value, "Content-Length: 2\r\n")
            .write("{}");
        wire
    });
    wait_until(|| admin.get("/_local/faults").data(200) == json!({"rules": []}));
    drop(gone);

    admin.act("/_local", "reset").data(200);
    assert!(
        waiting
            .response()
            .refused(409, "INJECTED_FAULT")
            .contains("reset")
    );
    wait_until(|| column(&app.activity("outcome=failed"), "status") == json!([409, 409]));
    assert_eq!(token.get("/api/units").total(), 0);
}
