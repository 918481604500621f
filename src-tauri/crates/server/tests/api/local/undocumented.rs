use serde_json::{Value, json};

use crate::support::{Caller, TestApp, TestToken, column};

fn undocumented(app: &TestApp, token: &TestToken) -> Value {
    let path = format!("/_local/tokens/{}/suggested-permissions", token.id);
    app.admin().get(&path).json(200)["meta"]["undocumented"].take()
}

fn labelled(token: &Caller) -> Caller {
    token.with("content-type", "application/json")
}

#[test]
fn the_calls_that_the_vendor_shows_rely_on_nothing() {
    let app = TestApp::builder().default_client("acme").start();
    let token = app.full_token();
    let caller = labelled(&token);
    caller
        .post("/api/inspections", json!({"unitId": 100}))
        .data(201);
    caller
        .put("/api/inspections/1", json!({"status": "completed"}))
        .data(200);
    caller.get("/api/inspections?page=1&pageSize=25").data(200);
    caller.get("/api/components?unitId=100").data(200);
    let by_host = app
        .stranger()
        .bearer(&token.value)
        .with("host", "acme.localhost");
    by_host.get("/api/inspections").data(200);
    assert_eq!(undocumented(&app, &token), json!([]));
}

#[test]
fn each_behaviour_is_reported_for_the_token_that_relied_on_it() {
    let app = TestApp::builder().default_client("acme").start();
    app.server().set_allowed_origins(vec!["*".parse().unwrap()]);
    let relied_on = |call: &dyn Fn(&TestToken) -> u16| {
        app.admin().act("/_local", "reset").data(200);
        app.admin().post("/api/units", json!({"mw": 1})).data(201);
        let token = app.full_token();
        assert!(call(&token) < 300);
        column(&undocumented(&app, &token), "behaviour")
    };
    for (method, path, behaviour) in [
        ("GET", "/api/units?sort=mw", "sort"),
        ("GET", "/api/units?mw=1", "filter"),
        ("GET", "/api/units/1", "getById"),
        ("DELETE", "/api/units/1", "delete"),
        ("POST", "/api/units/1/publish", "publish"),
        ("GET", "/api/unit", "pathSpelling"),
        ("HEAD", "/api/units", "head"),
        ("GET", "/api/api-tokens", "tokenRecords"),
        ("GET", "/api/units?pageSize=101", "warned"),
    ] {
        assert_eq!(
            relied_on(&|token| token.send(method, path, "").status),
            json!([behaviour])
        );
    }
    let unnamed = |token: &TestToken| app.stranger().bearer(&token.value).get("/api/units").status;
    assert_eq!(relied_on(&unnamed), json!(["defaultClient"]));
    assert_eq!(
        relied_on(&|token| token.post("/api/units", json!({})).status),
        json!(["unlabelledBody"])
    );
    let from_page = |token: &TestToken| {
        token
            .with("origin", "http://localhost")
            .get("/api/units")
            .status
    };
    assert_eq!(relied_on(&from_page), json!(["browserOrigin"]));
}

#[test]
fn cached_calls_count_and_the_apps_own_do_not_and_a_fresh_start_forgets() {
    let mut app = TestApp::start();
    let token = app.full_token();
    for sort in ["id", "id", "-id"] {
        token.get(&format!("/api/units?sort={sort}")).data(200);
    }
    let own = token.with("user-agent", "TGM Tokens (own call)");
    own.get("/api/units?sort=createdAt&id=1").data(200);
    app.restart();
    let found = undocumented(&app, &token);
    assert_eq!(column(&found, "count"), json!([3]));
    assert_eq!(found[0]["lastCall"], "GET /api/units?sort=-id");

    let path = format!("/_local/tokens/{}", token.id);
    app.admin().act(&path, "restart-evidence").data(200);
    assert_eq!(undocumented(&app, &token), json!([]));
}
