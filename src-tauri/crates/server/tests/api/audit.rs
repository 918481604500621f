use serde_json::{Value, json};
use tgm_model::{Secret, time};

use crate::support::{ACME, TOKENS, TestApp, Wire, column, grant, in_hours, wait_until};

/// Makes every write of an audit row fail.
const JAM: &str =
    "CREATE TRIGGER jam BEFORE INSERT ON activity BEGIN SELECT raise(ABORT, 'jammed'); END";

fn count_in_file(app: &TestApp, table: &str) -> i64 {
    let sql = format!("SELECT count(*) FROM {table}");
    app.database()
        .query_row(&sql, [], |row| row.get(0))
        .unwrap()
}

#[test]
fn a_request_row_says_who_asked_for_what_and_what_came_of_it() {
    let app = TestApp::start();
    let token = app.token_for("units", "R");
    let before = time::now();
    let caller = token.with("user-agent", "erp/2.1");
    let message = caller.put("/api/work-orders/7?x=1", json!({})).forbidden();

    let row = &app.activity("")[0];
    assert!(time::parse(row["at"].as_str().unwrap()).unwrap() >= before);
    assert!(row["durationMicros"].as_u64().unwrap() > 0);
    let expected = json!({
        "id": 2, "at": row["at"], "kind": "request", "actor": "token",
        "tokenId": token.id, "tokenName": "Narrow",
        "method": "PUT", "path": "/api/work-orders/7?x=1", "resource": "work_order", "action": "update",
        "status": 403, "outcome": "refused",
        "errorCode": "INSUFFICIENT_PERMISSIONS", "errorMessage": message,
        "peer": "127.0.0.1", "userAgent": "erp/2.1", "durationMicros": row["durationMicros"],
        "event": null, "before": null, "after": null, "changes": [],
    });
    assert_eq!(row, &expected);
}

#[test]
fn every_use_has_exactly_one_row() {
    let app = TestApp::start();
    let token = app.full_token();
    token.post("/api/units", json!({}));
    token.get("/api/units");
    token.send("POST", "/api/units", "{");
    token.delete("/api/units/9");
    token.delete("/api/units/1");
    token.get("/nothing");
    token.get(TOKENS);
    app.admin().act(&token.path, "revoke");
    token.get("/api/units");
    token.bearer("tgm_unknown").get("/api/units");
    app.stranger().at(ACME).get(TOKENS);
    app.admin().get("/api/units");
    app.admin().get(TOKENS);

    let rows = app.activity("kind=request");
    let seen: Vec<Value> = (rows.as_array().unwrap().iter().rev())
        .map(|row| json!([row["status"], row["actor"], row["tokenId"]]))
        .collect();
    let mut expected = [201, 200, 400, 404, 204, 404, 403, 401]
        .map(|s| json!([s, "token", 1]))
        .to_vec();
    expected.extend(vec![json!([401, "unknown", null]); 2]);
    expected.push(json!([200, "admin", null]));
    assert_eq!(seen, expected);
}

#[test]
fn an_admin_row_has_before_and_after_and_outlives_its_token() {
    let app = TestApp::start();
    let (admin, token) = (app.admin(), app.token_for("units", "R"));
    token.get("/api/units");
    let edit = json!({"name": "Wider", "permissions": [grant("units", "RU")]});
    admin.put(&token.path, edit).data(200);
    admin.act(&token.path, "regenerate").data(200);
    admin.act(&token.path, "revoke").data(200);
    admin.delete(&token.path).no_content();

    let rows = app.activity("tokenId=1");
    let events = json!([
        "deleted",
        "revoked",
        "regenerated",
        "updated",
        null,
        "created"
    ]);
    assert_eq!(column(&rows, "event"), events);
    assert_eq!(column(&rows, "tokenName"), json!(vec!["Wider"; 6]));
    let update = &rows[3];
    assert_eq!(
        (&update["kind"], &update["actor"]),
        (&json!("admin"), &json!("admin"))
    );
    assert_eq!(
        update["before"]["permissions"],
        json!([grant("units", "R")])
    );
    assert_eq!(
        update["after"]["permissions"],
        json!([grant("units", "RU")])
    );
    let words = json!(["Name: “Narrow” to “Wider”", "Units: update"]);
    assert_eq!(column(&update["changes"], "text"), words);
    assert_eq!(column(&rows[5]["changes"], "text"), json!(["Units: read"]));
}

#[test]
fn last_use_moves_on_a_403_but_not_on_a_401() {
    let app = TestApp::start();
    let token = app.token(json!({"name": "T", "expiresAt": in_hours(1)}));
    let last_used = || app.admin().get(&token.path).data(200)["lastUsedAt"].clone();
    app.shift_clock(2);
    token.get("/api/units").refused(401, "TOKEN_EXPIRED");
    assert_eq!(last_used(), json!(null));

    app.shift_clock(0);
    token.get("/api/units").forbidden();
    assert_eq!(last_used(), app.activity("")[0]["at"]);
    let long_ago = "UPDATE api_tokens SET last_used_at = 0";
    app.database().execute_batch(long_ago).unwrap();
    token.get("/api/units").forbidden();
    assert_eq!(last_used(), app.activity("")[0]["at"]);
}

#[test]
fn two_hundred_parallel_reads_during_an_edit_all_succeed_and_are_all_recorded() {
    let app = TestApp::start();
    let (admin, token) = (app.admin(), app.token_for("units", "R"));
    let start = std::sync::Barrier::new(201);
    std::thread::scope(|scope| {
        for _ in 0..200 {
            scope.spawn(|| {
                start.wait();
                token.get("/api/units").data(200);
            });
        }
        start.wait();
        admin.put(&token.path, json!({"name": "Edited"})).data(200);
    });
    assert_eq!(admin.get("/_local/activity?kind=request").total(), 200);
    let after = admin.get(&token.path).data(200);
    assert_eq!(after["name"], "Edited");
    assert!(after["lastUsedAt"].is_string());
}

#[test]
fn the_rows_of_reads_reach_the_file_unasked_and_on_shutdown() {
    let mut app = TestApp::start();
    let token = app.full_token();
    token.get("/api/units");
    wait_until(|| count_in_file(&app, "activity") == 2);
    token.get("/api/units");
    app.stop();
    assert_eq!(count_in_file(&app, "activity"), 3);
}

#[test]
fn a_request_is_recorded_even_if_its_client_has_left() {
    let app = TestApp::start();
    let token = app.full_token();
    app.set_faults(json!([{"delayMs": 50}]));
    Wire::open(&app).head("GET /api/units", &token.value, "");
    wait_until(|| app.activity("kind=request") != json!([]));
}

#[test]
fn a_change_whose_row_cannot_be_written_is_not_made_and_no_row_is_lost() {
    let app = TestApp::start();
    let token = app.full_token();
    let db = app.database();
    db.execute_batch(JAM).unwrap();
    token.get("/api/units").data(200);
    for response in [
        app.admin().post(TOKENS, json!({"name": "Unsaved"})),
        app.admin().act(&token.path, "regenerate"),
        token.post("/api/units", json!({})),
    ] {
        response.refused(500, "INTERNAL_ERROR");
    }
    db.execute_batch("DROP TRIGGER jam").unwrap();

    assert_eq!(token.get("/api/units").total(), 0);
    assert_eq!(count_in_file(&app, "api_tokens"), 1);
    assert_eq!(
        column(&app.activity(""), "status"),
        json!([200, 500, 200, 201])
    );
}

#[test]
fn requests_stop_being_served_before_their_rows_would_be_dropped() {
    let app = TestApp::start();
    let token = app.full_token();
    let db = app.database();
    db.execute_batch(JAM).unwrap();
    let mut wire = Wire::open(&app);
    let mut read = || {
        wire.head("GET /api/units", &token.value, "")
            .response()
            .status
    };
    let served = (0..10_000).take_while(|_| read() == 200).count();
    assert!(served < 10_000);

    db.execute_batch("DROP TRIGGER jam").unwrap();
    assert_eq!(read(), 200);
    assert_eq!(
        app.admin().get("/_local/activity?kind=request").total(),
        served + 1
    );
}

#[test]
fn no_credential_reaches_the_data_folder_wherever_a_caller_puts_it() {
    let mut app = TestApp::start();
    let (token, jwt) = (app.full_token(), app.jwt(ACME));
    let foreign = Secret::generate(None).expose().to_owned();
    for secret in [&token.value, &jwt, &foreign] {
        let encoded = secret.replace('_', "%5F").replace('J', "%4A");
        token.get(&format!("/api/units/{secret}"));
        token.get(&format!("/api/units?q={secret}&{secret}"));
        token.get(&format!("/api/units?q={encoded}"));
        token.get(&format!("/api/units?{}={secret}", "a-".repeat(225)));
        token.with("user-agent", secret).get("/api/units");
        token.bearer(secret).get("/api/units");
        token.send(secret, "/api/units", "");
    }
    let renewed = app.admin().act(&token.path, "regenerate").data(200);
    assert_eq!(app.admin().get("/_local/activity?kind=request").total(), 21);

    app.stop();
    let renewed = renewed["token"].as_str().unwrap();
    let signature = jwt.rsplit('.').next().unwrap();
    for file in app.files() {
        let content = String::from_utf8_lossy(&std::fs::read(&file).unwrap()).into_owned();
        for secret in [&token.value, &foreign, renewed, signature] {
            assert!(!content.contains(&secret[4..16]), "in {}", file.display());
        }
    }
}
