use serde_json::json;

use crate::support::{TestApp, keys};

#[test]
fn top_level_fields_are_merged_and_null_is_stored() {
    let app = TestApp::start();
    let admin = app.admin();
    let old = "2001-01-01T00:00:00Z";
    let unit = json!({"kept": 1, "gone": 2, "inner": {"a": 1}, "createdAt": old});
    admin
        .post("/_local/records", json!({"units": [unit]}))
        .data(200);
    admin.get("/api/units/1").data(200);

    let edit = json!({"gone": null, "inner": {"b": 2}, "new": true, "id": 5, "createdAt": null});
    let record = admin.put("/api/units/1", edit).data(200);
    assert!(record["updatedAt"].as_str().unwrap() > old);
    let expected = json!({
        "id": 1, "kept": 1, "gone": null, "inner": {"b": 2}, "new": true,
        "createdAt": old, "updatedAt": record["updatedAt"], "publishedAt": null,
    });
    assert_eq!(record, expected);
    assert_eq!(admin.get("/api/units/1").data(200), expected);
}

#[test]
fn an_absent_record_is_not_created() {
    let app = TestApp::start();
    (app.admin().put("/api/units/1", json!({}))).refused(404, "NOT_FOUND");
    assert_eq!(app.admin().get("/api/units").total(), 0);
}

#[test]
fn a_token_without_read_sees_only_the_servers_fields() {
    let app = TestApp::start();
    app.admin()
        .post("/api/units", json!({"private": 1}))
        .data(201);
    let token = app.token_for("units", "UP");
    for response in [
        token.put("/api/units/1", json!({"a": 2})),
        token.act("/api/units/1", "publish"),
    ] {
        let own = ["id", "createdAt", "updatedAt", "publishedAt"];
        assert_eq!(keys(&response.data(200)), own);
    }
    let stored = app.admin().get("/api/units/1").data(200);
    assert_eq!((&stored["private"], &stored["a"]), (&json!(1), &json!(2)));
}

#[test]
fn updates_cannot_grow_a_record_past_two_mebibytes() {
    let app = TestApp::start();
    let admin = app.admin();
    let part = |name: &str| json!({name: "x".repeat(1_000_000)});
    admin.post("/api/units", part("a")).data(201);
    let full = admin.put("/api/units/1", part("b")).data(200);
    let message = admin.put("/api/units/1", part("c")).invalid("body");
    assert!(message.contains("2 MiB"), "{message}");
    assert_eq!(admin.get("/api/units/1").data(200), full);

    admin.put("/api/units/1", json!({"a": null})).data(200);
    admin.put("/api/units/1", part("c")).data(200);
}

#[test]
fn a_larger_imported_record_can_change_but_not_grow() {
    let app = TestApp::start();
    let admin = app.admin();
    let unit = json!({"notes": "x".repeat(3 << 20), "state": 1});
    (admin.post("/_local/records", json!({"units": [unit]}))).data(200);
    admin.put("/api/units/1", json!({"state": 2})).data(200);
    admin.act("/api/units/1", "publish").data(200);
    (admin.put("/api/units/1", json!({"more": 1}))).invalid("body");
}
