use serde_json::json;

use crate::data::EXACT;
use crate::support::{ACME, TestApp, client, column};

const RECORDS: &str = "/_local/records";

#[test]
fn an_import_keeps_ids_and_numbers_the_rest_after_them() {
    let app = TestApp::start();
    let admin = app.admin();
    assert_eq!(admin.get("/api/units").total(), 0);
    let document = json!({"units": [{"n": "a"}, {"id": 7}, {"id": "1"}], "Work-Order": [{}]});
    assert_eq!(
        admin.post(RECORDS, document).data(200),
        json!([{"resource": "unit", "count": 3}, {"resource": "work_order", "count": 1}])
    );
    let words = column(&app.activity("")[0]["changes"], "text");
    assert_eq!(words, json!(["Units: 3", "Work orders: 1"]));
    assert_eq!(
        column(&admin.get("/api/units").data(200), "id"),
        json!([1, 7, 8])
    );
    assert_eq!(admin.post("/api/units", json!({})).data(201)["id"], 9);

    let counts = admin.get("/_local/records/counts").data(200);
    assert_eq!(counts.as_array().unwrap().len(), 25);
    assert_eq!(counts[1], json!({"resource": "unit", "count": 4}));
}

#[test]
fn an_export_imports_back_unchanged() {
    let app = TestApp::builder().tenant("north").start();
    let times = r#""createdAt":"2020-01-02T03:04:05Z","updatedAt":"2021-01-01T00:00:00Z","publishedAt":"2022-01-01T00:00:00Z""#;
    let unit = format!(r#"{{"id":5,{EXACT},{times}}}"#);
    let document = format!(r#"{{"units": [{unit}], "todos": [{{}}], "todos": [{{}}]}}"#);
    app.admin().send("POST", RECORDS, &document).data(200);

    let exported = app.admin().get(RECORDS);
    assert!(exported.text.contains(&unit), "{}", exported.text);
    assert_eq!(column(&exported.json(200)["todos"], "id"), json!([1, 2]));
    let north = app.admin_of("north");
    assert_eq!(north.get(RECORDS).json(200), json!({}));
    north.send("POST", RECORDS, &exported.text).data(200);
    assert_eq!(north.get(RECORDS).text, exported.text);

    let mut from_the_file = Vec::new();
    app.dir
        .export_records(&client(ACME), &mut from_the_file)
        .unwrap();
    assert_eq!(from_the_file, exported.text.as_bytes());
}

#[test]
fn one_bad_record_is_named_and_nothing_is_imported() {
    let app = TestApp::start();
    let admin = app.admin();
    admin.post("/api/units", json!({})).data(201);
    let before = admin.get(RECORDS).text;
    let deep = (0..64).fold(json!(0), |inner, _| json!([inner]));
    for (field, units) in [
        ("units[1].id", json!([{"id": 2}, {"id": 1}])),
        ("units[1].id", json!([{"id": 2}, {"id": 2}])),
        ("units[0].id", json!([{"id": 0}])),
        ("units[0].id", json!([{"id": "a7"}])),
        ("units[0].id", json!([{"id": i64::MAX}])),
        ("units[0].createdAt", json!([{"createdAt": "last week"}])),
        ("units[1]", json!([{}, 7])),
        ("units[0]", json!([{"a": deep}])),
        ("body", json!({})),
    ] {
        (admin.post(RECORDS, json!({"todos": [{}], "units": units}))).invalid(field);
    }
    for name in ["gadgets", "api_tokens"] {
        (admin.post(RECORDS, json!({"todos": [{}], name: [{}]}))).invalid(name);
    }
    assert_eq!(admin.get(RECORDS).text, before);
    assert_eq!(admin.post("/api/todos", json!({})).data(201)["id"], 1);
}

#[test]
fn a_large_import_shows_its_progress() {
    let app = TestApp::start();
    let admin = app.admin();
    let progress = || admin.get("/_local/records/progress").data(200);
    let record = json!({"note": "n".repeat(50)});
    let mut seen = Vec::new();
    std::thread::scope(|scope| {
        let import = scope.spawn(|| admin.post(RECORDS, json!({"units": vec![record; 30_000]})));
        while !import.is_finished() {
            seen.push(progress());
        }
    });
    assert!(
        seen.iter()
            .any(|at| at["total"] == 30_000 && at["done"] != 0)
    );
    assert_eq!(progress(), json!({"done": 0, "total": 0}));
    assert_eq!(admin.get("/api/units").total(), 30_000);
}

#[test]
fn browsing_meets_no_fault_rule_and_leaves_no_row() {
    let app = TestApp::start();
    let admin = app.admin();
    admin
        .post(RECORDS, json!({"units": [{"a": 1}, {"a": 2}]}))
        .data(200);
    app.set_faults(json!([{"status": 500}]));
    let page = admin.get("/_local/records/units?a=2").data(200);
    assert_eq!(column(&page, "id"), json!([2]));
    assert_eq!(app.activity("kind=request"), json!([]));
}

#[test]
fn no_record_gets_an_id_that_would_not_import_back() {
    let app = TestApp::start();
    let admin = app.admin();
    let import = |units| admin.post("/_local/records", json!({"units": units}));
    let last = json!({"id": tgm_model::local::MAX_RECORD_ID});
    import(json!([{"id": "007"}])).invalid("units[0].id");
    import(json!([last, {}])).invalid("id");
    import(json!([last])).data(200);
    admin.post("/api/units", json!({})).invalid("id");
    assert_eq!(admin.get("/api/units").total(), 1);
}
