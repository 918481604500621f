use serde_json::{Value, json};

use crate::support::{TOKENS, TestApp, column, grant};

pub fn set_routes(app: &TestApp, routes: Value) {
    let routes = json!({ "routes": routes });
    app.admin().put("/_local/routes", routes).data(200);
}

pub fn needs(resource: &str, action: &str) -> Value {
    json!({"resource": resource, "action": action})
}

fn readings(method: &str, path: &str, action: &str) -> Value {
    let needs = needs("sensor_reading", action);
    json!({"method": method, "path": path, "needs": needs, "records": "sensor_readings"})
}

#[test]
fn a_route_reads_and_changes_a_resources_records_with_its_own_permission() {
    let app = TestApp::start();
    let gateway = app.token_for("sensor_readings", "CRUD");
    (gateway.post("/iot/readings", json!({}))).refused(404, "NOT_FOUND");
    let one = "/iot/readings/{id}";
    let routes = [
        readings("POST", "/iot/readings", "create"),
        readings("GET", "/iot/readings", "read"),
        readings("GET", one, "read"),
        readings("PATCH", one, "update"),
        readings("DELETE", one, "delete"),
    ];
    set_routes(&app, routes.into());

    for value in [7, 9] {
        (gateway.post("/iot/readings", json!({ "value": value }))).data(201);
    }
    let listed = gateway.get("/iot/readings?value=9");
    assert_eq!(listed.header("x-answered-by"), Some("route"));
    assert_eq!(column(&listed.data(200), "id"), json!([2]));
    (gateway.send("PATCH", "/iot/readings/1", r#"{"value":8}"#)).data(200);
    assert_eq!(gateway.get("/iot/readings/1").data(200)["value"], 8);
    gateway.delete("/iot/readings/1").no_content();
    gateway.get("/iot/readings/1").refused(404, "NOT_FOUND");
    assert_eq!(gateway.get("/api/sensor-readings").total(), 1);

    let reader = app.token_for("sensor_readings", "R");
    let refusal = reader.post("/iot/readings", json!({})).forbidden();
    assert!(refusal.contains("'sensor_readings:create'"), "{refusal}");
    let stranger = app.bearer("tgm_wrong").get("/iot/readings");
    stranger.refused(401, "INVALID_TOKEN");
    let rows = app.activity("pageSize=2");
    assert_eq!(column(&rows, "action"), json!(["read", "create"]));

    let path = format!("/_local/tokens/{}/suggested-permissions", gateway.id);
    let least = app.admin().get(&path).json(200);
    let expected = json!([grant("sensor_reading", "CRUD")]);
    assert_eq!(least["data"]["permissions"], expected);
    let relied_on = column(&least["meta"]["undocumented"], "behaviour");
    assert!(relied_on.as_array().unwrap().contains(&json!("ownRoute")));
}

#[test]
fn a_fixed_reply_is_sent_as_written_and_meets_fault_rules() {
    let mut app = TestApp::start();
    let body = r#"{"data":[12345678901234567890.10],"hits":1}"#;
    let routes = format!(
        r#"{{"routes":[{{"method":"GET","path":"/search","needs":{},"reply":{{"body":{body}}}}},
        {{"method":"POST","path":"/workflows","reply":{{"status":422}}}}]}}"#,
        needs("unit", "read")
    );
    app.admin().send("PUT", "/_local/routes", &routes).data(200);
    let (reader, full) = (app.token_for("units", "R"), app.full_token());
    app.restart();
    let (reader, full) = (app.bearer(&reader.value), app.bearer(&full.value));

    app.set_faults(json!([{"resource": "unit", "status": 429, "times": 1}]));
    assert_eq!(full.post("/workflows", json!([1])).status, 422);
    assert_eq!(app.activity("")[0]["outcome"], "failed");
    reader.get("/search?q=pump").refused(429, "INJECTED_FAULT");
    assert_eq!(reader.get("/search?q=pump").text, body);
    app.set_faults(json!([{"status": 503, "times": 1}]));
    (full.post("/workflows", json!({}))).refused(503, "INJECTED_FAULT");
}

#[test]
fn an_unknown_permission_takes_full_access_and_is_listed_but_never_guessed() {
    let app = TestApp::start();
    let route = json!({"method": "GET", "path": "/units/{name}/load", "records": "unit"});
    set_routes(&app, json!([route]));
    let everything: Vec<_> = (tgm_model::Resource::all())
        .map(|resource| grant(resource.singular(), "CRUDP"))
        .collect();
    let ticked = app.token(json!({"name": "Every tick", "permissions": everything}));
    let refusal = ticked.get("/units/north/load").forbidden();
    assert!(refusal.contains("unknown") && refusal.contains("full access"));

    let full = app.full_token();
    for name in ["north", "south"] {
        full.get(&format!("/units/{name}/load")).data(200);
    }
    let token = format!("/_local/tokens/{}", full.id);
    let least = || (app.admin().get(&format!("{token}/suggested-permissions"))).json(200);
    assert_eq!(least()["data"]["permissions"], json!([]));
    let unknown = &least()["meta"]["unknownRoutes"];
    assert_eq!(column(unknown, "path"), json!(["/units/{name}/load"]));
    assert_eq!(unknown[0]["count"], 2);
    assert_eq!(least()["meta"]["requestCount"], 2);

    let mut known = route.clone();
    known["needs"] = needs("sensor", "read");
    set_routes(&app, json!([known]));
    full.get("/units/west/load").data(200);
    assert_eq!(
        least()["data"]["permissions"],
        json!([grant("sensor", "R")])
    );
    assert_eq!(column(&least()["meta"]["used"], "count"), json!([3]));
    assert_eq!(least()["meta"].get("unknownRoutes"), None);

    set_routes(&app, json!([route]));
    app.admin().act(&token, "restart-evidence").data(200);
    assert_eq!(least()["meta"].get("unknownRoutes"), None);
}

#[test]
fn no_route_shadows_the_admin_or_local_routes() {
    let app = TestApp::start();
    let fixed = |path| json!({"method": "GET", "path": path, "reply": {"body": "shadow"}});
    for path in [TOKENS, "/_local/health", "/api/api-tokens"] {
        let refused = app
            .admin()
            .put("/_local/routes", json!({"routes": [fixed(path)]}));
        refused.invalid("routes[0].path");
    }
    set_routes(&app, json!([fixed("/{a}/{b}"), fixed("/{a}/{b}/{c}")]));
    let full = app.full_token();
    assert_eq!(full.get("/any/thing").text, "\"shadow\"");
    full.get(TOKENS).forbidden();
    full.get("/_local/routes").forbidden();
    assert_eq!(app.admin().get(TOKENS).data(200)[0]["id"], full.id);
}

#[test]
fn a_parameter_does_not_lend_its_permission_to_the_26_resources() {
    let app = TestApp::start();
    let wide =
        |path| json!({"method": "GET", "path": path, "needs": needs("unit", "read"), "reply": {}});
    let mut patch = wide("/api/{name}/{id}");
    patch["method"] = json!("PATCH");
    set_routes(
        &app,
        json!([wide("/api/{plant}"), wide("/{a}/{b}/{c}"), patch]),
    );
    let reader = app.token_for("units", "R");
    assert_eq!(reader.get("/api/north").status, 200);
    reader.get("/api/users").forbidden();
    reader.get("/api/users/1").forbidden();
    (reader.send("PATCH", "/api/users/1", "{}")).refused(405, "METHOD_NOT_ALLOWED");
    assert_eq!(reader.get("/api/units").data(200), json!([]));
}

#[test]
fn a_changed_route_is_not_answered_from_the_cache() {
    let app = TestApp::start();
    let full = app.full_token();
    full.post("/api/units", json!({"name": "Unit"})).data(201);
    full.post("/api/todos", json!({"name": "Todo"})).data(201);
    let name = || full.get("/api/units").data(200)[0]["name"].clone();
    assert_eq!(name(), "Unit");
    let route = json!({"method": "GET", "path": "/api/units", "records": "todo"});
    set_routes(&app, json!([route]));
    assert_eq!(name(), "Todo");
    set_routes(&app, json!([]));
    assert_eq!(name(), "Unit");
}
