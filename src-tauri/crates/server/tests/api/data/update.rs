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
