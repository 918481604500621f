use serde_json::{Value, json};
use tgm_server::restore_tenant;

use super::routes::{needs, set_routes};
use crate::support::{ACME, Response, TestApp, client, column};

const RECORDINGS: &str = "/_local/recordings";

/// Each is a method and a target, a status and a body.
fn import(app: &TestApp, calls: &[(&str, u16, &str)]) -> Response {
    let entry = |(call, status, text): &(&str, u16, &str)| {
        let (method, target) = call.split_once(' ').unwrap();
        let content = json!({"mimeType": "application/json", "text": text});
        json!({
            "request": {"method": method, "url": format!("https://tgm.test{target}")},
            "response": {"status": status, "content": content},
        })
    };
    let entries: Value = calls.iter().map(entry).collect();
    (app.admin()).post(RECORDINGS, json!({"log": {"entries": entries}}))
}

#[test]
fn a_recording_answers_its_own_call_before_records_and_routes() {
    let app = TestApp::builder().tenant("north").start();
    let reader = app.token_for("units", "R");
    let real = r#"{"data":["real"],"page":{}}"#;
    let calls = [
        ("GET /api/units?b=2&a=1", 200, real),
        ("GET /api/todos", 200, real),
        ("GET /search?q=pump", 200, real),
    ];
    assert_eq!(import(&app, &calls).data(200)["kept"], 3);

    let replayed = reader.get("/api/units?a=1&b=2");
    assert_eq!(replayed.text, real);
    assert_eq!(replayed.header("x-answered-by"), Some("recording"));
    let missed = reader.get("/api/units?a=2");
    assert_eq!(missed.data(200), json!([]));
    assert!(missed.warning().contains("none with this query"));
    let sources = column(&app.activity("pageSize=2"), "answeredBy");
    assert_eq!(sources, json!([null, "recording"]));
    assert_eq!(app.admin_of("north").get("/api/todos").data(200), json!([]));

    reader.get("/api/todos").forbidden();
    assert!(reader.get("/search?q=pump").forbidden().contains("unknown"));
    let mut route = json!({"method": "GET", "path": "/search", "needs": needs("unit", "read")});
    set_routes(&app, json!([route]));
    assert_eq!(reader.get("/search?q=pump").text, real);
    let missed = reader.get("/search").refused(404, "NOT_FOUND");
    assert!(missed.contains("none with this query"), "{missed}");
    assert_eq!(
        app.admin().get("/api/units/7").refused(404, "NOT_FOUND"),
        "No record has this id"
    );
    route["reply"] = json!({"body": "fixed"});
    set_routes(&app, json!([route]));
    assert_eq!(reader.get("/search?q=pump").text, real);
    assert_eq!(reader.get("/search?q=valve").text, "\"fixed\"");

    app.set_faults(json!([{"resource": "unit", "status": 503, "times": 1}]));
    (reader.get("/api/units?a=1&b=2")).refused(503, "INJECTED_FAULT");
}

#[test]
fn neither_a_failed_nor_an_older_reply_replaces_a_good_one() {
    let app = TestApp::start();
    let full = app.full_token();
    let replayed = || {
        let reply = full.get("/api/units/7");
        (reply.status, reply.text)
    };
    import(&app, &[("GET /api/units/7", 404, "1")]).data(200);
    assert_eq!(replayed(), (404, "1".into()));
    import(&app, &[("GET /api/units/7", 200, "2")]).data(200);
    let worse = import(&app, &[("GET /api/units/7", 500, "3")]).data(200);
    assert_eq!(worse["kept"], 0);
    assert!(
        worse["notes"][0]
            .as_str()
            .unwrap()
            .contains("a better reply")
    );
    let request = json!({"method": "GET", "url": "https://tgm.test/api/units/7"});
    let older = json!({"startedDateTime": "2020-01-01T00:00:00Z", "request": request, "response": {"status": 200}});
    let imported = app
        .admin()
        .post(RECORDINGS, json!({"log": {"entries": [older]}}));
    assert_eq!(imported.data(200)["kept"], 0);
    assert_eq!(replayed(), (200, "2".into()));
}

#[test]
fn recordings_are_browsed_and_deleted_and_leave_no_trace() {
    let app = TestApp::start();
    let long = format!("\"{}\"", "turbine-secret ".repeat(2000));
    let calls = [("GET /b", 200, &*long), ("POST /a?x=%C3%A9", 201, "[]")];
    import(&app, &calls).data(200);
    let admin = app.admin();
    let page = admin.get(RECORDINGS).json(200);
    assert_eq!(
        column(&page["data"], "target"),
        json!(["/a?x=%C3%A9", "/b"])
    );
    assert_eq!(page["data"][1]["contentType"], "application/json");
    assert_eq!(page["meta"]["space"]["count"], 2);
    let found = admin.get(&format!("{RECORDINGS}?search=get+/B")).data(200);
    let one = format!("{RECORDINGS}/{}", found[0]["id"]);
    assert_eq!(admin.get(&one).data(200)["text"], long);

    admin.delete(&one).no_content();
    admin.delete(&one).refused(404, "NOT_FOUND");
    admin.get("/b").refused(404, "NOT_FOUND");
    admin.act("/_local", "reset").data(200);
    assert_eq!(admin.get(RECORDINGS).total(), 1);
    admin.delete(RECORDINGS).no_content();
    let space = &admin.get(RECORDINGS).json(200)["meta"]["space"];
    assert_eq!((&space["count"], &space["bytes"]), (&json!(0), &json!(0)));
    for file in app.files() {
        let text = String::from_utf8_lossy(&std::fs::read(&file).unwrap_or_default()).into_owned();
        assert!(!text.contains("turbine-secret"), "{file:?}");
    }
}

#[test]
fn an_import_past_either_bound_keeps_nothing() {
    let app = TestApp::start();
    let targets: Vec<_> = (0..10_001).map(|n| format!("GET /x/{n}")).collect();
    let calls: Vec<_> = targets.iter().map(|call| (&**call, 200, "1")).collect();
    assert!(import(&app, &calls).invalid("recordings").contains("10000"));
    assert_eq!(app.admin().get(RECORDINGS).total(), 0);
    assert_eq!(import(&app, &calls[1..]).data(200)["kept"], 10_000);

    let nearly_full = "UPDATE recording_totals SET bytes = 100 * 1024 * 1024 - 5";
    app.database().execute(nearly_full, []).unwrap();
    import(&app, &[("GET /x/1", 200, "1234567")]).invalid("recordings");
    assert_eq!(app.admin().get("/x/1").text, "1");
    import(&app, &[("GET /x/1", 200, "123456")]).data(200);
}

#[test]
fn routes_and_recordings_travel_with_a_backup() {
    let app = TestApp::builder().tenant("north").start();
    import(&app, &[("GET /search", 200, "1")]).data(200);
    let route = json!({"method": "GET", "path": "/workflows", "reply": {"body": 2}});
    set_routes(&app, json!([route]));
    let backup = app.scratch("backup");
    app.dir.backup_tenant(&client(ACME), &backup).unwrap();
    restore_tenant(&app.dir, Some(app.server()), &client("north"), &backup).unwrap();
    let north = app.admin_of("north");
    assert_eq!(north.get("/search").text, "1");
    assert_eq!(north.get("/workflows").text, "2");
}
