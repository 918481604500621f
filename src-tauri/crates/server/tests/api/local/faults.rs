use std::time::{Duration, Instant};

use serde_json::json;

use crate::support::{TOKENS, TestApp, Wire, column};

#[test]
fn a_status_rule_fails_its_cell_so_many_times() {
    let app = TestApp::start();
    let token = app.full_token();
    app.set_faults(json!([{
        "resource": "inspection", "action": "read",
        "status": 429, "retryAfterSeconds": 2, "delayMs": 0, "times": 2,
    }]));
    token.get("/api/units").data(200);
    token.post("/api/inspections", json!({})).data(201);
    for left in [json!([1]), json!([])] {
        let response = token.get("/api/inspections");
        response.refused(429, "INJECTED_FAULT");
        assert_eq!(response.header("retry-after"), Some("2"));
        let faults = app.admin().get("/_local/faults").data(200);
        assert_eq!(column(&faults["rules"], "times"), left);
    }
    assert_eq!(app.activity("")[0]["errorCode"], "INJECTED_FAULT");
    token.get("/api/inspections").data(200);
}

#[test]
fn the_first_match_wins_a_rule_lasts_and_a_put_replaces_all() {
    let app = TestApp::start();
    let token = app.full_token();
    app.set_faults(
        json!([{"resource": "Work-Orders", "status": 502, "times": 1}, {"status": 503}]),
    );
    let statuses = [(); 4].map(|()| token.get("/api/work_order").status);
    assert_eq!(statuses, [502, 503, 503, 503]);
    app.set_faults(json!([{"action": "delete", "status": 500}]));
    token.get("/api/work-orders").data(200);
}

#[test]
fn rules_apply_to_data_routes_only_and_after_authorisation() {
    let app = TestApp::start();
    let token = app.token_for("units", "R");
    app.set_faults(json!([{"status": 500, "times": 1}]));
    app.admin().get(TOKENS).data(200);
    token.get("/api/todos").forbidden();
    (token.bearer("tgm_x").get("/api/units")).refused(401, "INVALID_TOKEN");
    token.get("/api/units").refused(500, "INJECTED_FAULT");
}

#[test]
fn a_delay_alone_lets_the_request_through() {
    let app = TestApp::start();
    let token = app.full_token();
    app.set_faults(json!([{"delayMs": 300}]));
    let sent = Instant::now();
    token.post("/api/units", json!({})).data(201);
    assert!(sent.elapsed() >= Duration::from_millis(300));
}

#[test]
fn a_failed_or_dropped_write_is_not_made() {
    let app = TestApp::start();
    let token = app.full_token();
    app.set_faults(json!([{"status": 500, "times": 1}, {"drop": true, "times": 2}]));
    (token.post("/api/units", json!({}))).refused(500, "INJECTED_FAULT");
    assert!(token.try_send("POST", "/api/units", "{}").is_err());
    assert!(
        Wire::open(&app)
            .head("GET /api/units", &token.value, "")
            .is_closed()
    );
    assert_eq!(token.get("/api/units").total(), 0);
    assert_eq!(
        column(&app.activity("outcome=failed"), "status"),
        json!([0, 0, 500])
    );
}

#[test]
fn a_bad_rule_is_named_and_the_old_rules_stay() {
    let app = TestApp::start();
    app.set_faults(json!([{"status": 418}]));
    for (field, rule) in [
        ("status", json!({})),
        ("status", json!({"status": 200})),
        ("status", json!({"status": "500"})),
        ("resource", json!({"status": 500, "resource": "gadget"})),
        ("action", json!({"status": 500, "action": "write"})),
        ("times", json!({"status": 500, "times": 0})),
        ("delayMs", json!({"delayMs": 600_001})),
        ("delay", json!({"status": 500, "delay": 1})),
    ] {
        let response = app.admin().put("/_local/faults", json!({"rules": [rule]}));
        response.invalid(&format!("rules[0].{field}"));
    }
    let many = json!({"rules": vec![json!({"status": 500}); 101]});
    app.admin().put("/_local/faults", many).invalid("rules");
    app.admin().get("/api/units").refused(418, "INJECTED_FAULT");
}
