use serde_json::json;
use tgm_model::time;

use super::EXACT;
use crate::support::{TestApp, keys};

#[test]
fn a_record_is_kept_exactly() {
    let app = TestApp::start();
    let token = app.token_for("units", "CRUP");
    for response in [
        token.send("POST", "/api/units", &format!("{{{EXACT}}}")),
        token.put("/api/units/1", json!({"more": 1})),
        token.act("/api/units/1", "publish"),
        token.get("/api/units/1"),
        token.get("/api/units"),
    ] {
        assert!(response.text.contains(EXACT), "{}", response.text);
    }
}

#[test]
fn the_server_owns_the_id_and_the_times() {
    let app = TestApp::start();
    let before = time::now();
    let old = "2001-01-01T00:00:00Z";
    let body = json!({"id": 70, "createdAt": old, "updatedAt": old, "publishedAt": old, "a": 1});
    let record = app
        .token_for("units", "C")
        .post("/api/units", body)
        .data(201);
    assert_eq!(
        keys(&record),
        ["id", "a", "createdAt", "updatedAt", "publishedAt"]
    );
    assert_eq!(
        (&record["id"], &record["publishedAt"]),
        (&json!(1), &json!(null))
    );
    let created_at = time::parse(record["createdAt"].as_str().unwrap()).unwrap();
    assert!(created_at >= before);
    assert_eq!(record["updatedAt"], time::format(created_at));
    assert_eq!(app.admin().get("/api/units/1").data(200), record);
}

#[test]
fn ids_count_from_one_for_each_resource() {
    let app = TestApp::start();
    let ids = ["units", "unit", "work-orders", "units", "work_order"]
        .map(|name| app.admin().post(&format!("/api/{name}"), json!({})))
        .map(|response| response.data(201)["id"].clone());
    assert_eq!(ids, [1, 2, 1, 3, 2]);
}

#[test]
fn a_byte_order_mark_is_tolerated() {
    let app = TestApp::start();
    let response = app.admin().send("POST", "/api/units", "\u{feff}{\"a\": 1}");
    assert_eq!(response.data(201)["a"], 1);
}
