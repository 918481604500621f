use serde_json::json;
use tgm_server::delete_tenant;
use tgm_store::StoreError;

use crate::support::{ACME, Caller, TOKENS, TestApp, client, column};

fn unnamed(app: &TestApp) -> Caller {
    app.stranger().bearer(&app.jwt(ACME))
}

#[test]
fn the_header_or_a_subdomain_names_the_client_in_any_letter_case() {
    let app = TestApp::builder().base_domain("TGM.test").start();
    let caller = unnamed(&app);
    caller.at("AcMe").get(TOKENS).data(200);
    for host in [
        "acme.localhost",
        "ACME.LocalHost:1337",
        "acme.tgm.test:80",
        "acme.tgm.test.",
    ] {
        caller.with("host", host).get(TOKENS).data(200);
        caller.with("host", host).at("Acme").get(TOKENS).data(200);
    }
}

#[test]
fn any_other_host_is_served_and_names_no_client() {
    let app = TestApp::builder().base_domain("tgm.test").start();
    for host in [
        "127.0.0.1:1337",
        "[::1]:1337",
        "localhost",
        "host.docker.internal",
        "tgm.test",
        "api.tgm.test",
        "api.localhost",
        "acme.other.test",
        "acme.eu.tgm.test",
        "acme.localhost.example.com",
    ] {
        let caller = unnamed(&app).with("host", host);
        caller.get(TOKENS).refused(400, "CLIENT_ID_REQUIRED");
        caller.at(ACME).get(TOKENS).data(200);
    }
}

#[test]
fn a_header_and_subdomain_that_differ_are_refused() {
    let app = TestApp::builder().tenant("north").start();
    let caller = app.admin().with("host", "north.localhost");
    caller.get(TOKENS).refused(400, "CLIENT_ID_MISMATCH");
}

#[test]
fn a_bad_or_unknown_id_is_refused_and_creates_nothing() {
    let app = TestApp::builder().default_client(ACME).start();
    let caller = unnamed(&app);
    let files = app.files();
    for id in [
        "",
        "../acme",
        "a/b",
        "a_b",
        "-a",
        "a-",
        "api",
        "é",
        &"a".repeat(64),
    ] {
        caller.at(id).get(TOKENS).refused(400, "CLIENT_ID_INVALID");
    }
    let misspelt = caller.with("host", "a_b.localhost");
    misspelt.get(TOKENS).refused(400, "CLIENT_ID_INVALID");
    for id in ["north", &"a".repeat(63)] {
        let response = caller.at(id).post(TOKENS, json!({"name": "ERP"}));
        response.refused(404, "CLIENT_NOT_FOUND");
    }
    assert_eq!(app.files(), files);
}

#[test]
fn the_default_client_serves_only_requests_that_name_none() {
    let app = TestApp::builder().tenant("north").start();
    let caller = unnamed(&app);
    caller.get(TOKENS).refused(400, "CLIENT_ID_REQUIRED");
    app.server().set_default_client(Some(client(ACME)));
    caller.get(TOKENS).data(200);
    caller.at("north").get(TOKENS).refused(401, "INVALID_TOKEN");
    app.server().set_default_client(None);
    caller.get(TOKENS).refused(400, "CLIENT_ID_REQUIRED");
}

#[test]
fn nothing_crosses_tenants() {
    let app = TestApp::builder().tenant("north").start();
    let token = app.full_token();
    token.post("/api/units", json!({"name": "U1"})).data(201);
    token.get("/api/units").data(200);
    app.shift_clock(5);
    app.set_faults(json!([{"status": 500}]));

    let north = app.admin_of("north");
    assert_eq!(north.get("/_local/activity").data(200), json!([]));
    assert_eq!(north.get(TOKENS).data(200), json!([]));
    assert_eq!(north.get("/api/units").data(200), json!([]));
    assert_eq!(north.get("/_local/clock").data(200)["offsetSeconds"], 0);
    north.get("/api/units/1").refused(404, "NOT_FOUND");
    north.act(&token.path, "revoke").refused(404, "NOT_FOUND");
    for outsider in [token.at("north"), app.admin().at("north")] {
        outsider.get("/api/units").refused(401, "INVALID_TOKEN");
    }
    north.act("/_local", "reset").data(200);
    app.set_faults(json!([]));
    assert_eq!(token.get("/api/units").total(), 1);
}

#[test]
fn a_tenant_created_while_serving_answers_at_once() {
    let app = TestApp::start();
    let early = app.stranger().at("north").get(TOKENS);
    early.refused(404, "CLIENT_NOT_FOUND");
    app.dir.create_tenant(&client("north")).unwrap();
    app.admin_of("north").get(TOKENS).data(200);
}

#[test]
fn a_tenant_deleted_and_created_again_knows_nothing_of_the_old_one() {
    let app = TestApp::builder().tenant("acme-2").start();
    let (admin, token) = (app.admin(), app.full_token());
    token.post("/api/units", json!({})).data(201);
    token.get("/api/units").data(200);
    app.shift_clock(1);

    delete_tenant(&app.dir, Some(app.server()), &client(ACME)).unwrap();
    token.get("/api/units").refused(404, "CLIENT_NOT_FOUND");
    assert_eq!(app.dir.tenants().unwrap(), [client("acme-2")]);
    let is_left = |path: &std::path::PathBuf| path.to_string_lossy().contains("acme.db");
    assert!(!app.files().iter().any(is_left));

    app.dir.create_tenant(&client(ACME)).unwrap();
    app.full_token();
    token.get("/api/units").refused(401, "INVALID_TOKEN");
    admin.get(TOKENS).refused(401, "INVALID_TOKEN");
    assert_eq!(app.admin().get("/api/units").total(), 0);
    assert_eq!(
        app.admin().get("/_local/clock").data(200)["offsetSeconds"],
        0
    );
}

#[test]
fn deleting_behind_a_running_server_is_refused() {
    let app = TestApp::start();
    let refusal = delete_tenant(&app.dir, None, &client(ACME)).unwrap_err();
    assert!(matches!(refusal, StoreError::FolderHeld(Some(at)) if at == app.address()));
    app.admin().get(TOKENS).data(200);
}

#[test]
fn more_tenants_than_open_files_keep_their_data_and_settings() {
    let app = TestApp::start();
    let token = app.full_token();
    app.set_faults(json!([{"resource": "todo", "status": 418}]));
    token.get("/api/units").data(200);
    let others: Vec<_> = (0..40).map(|number| format!("t{number}")).collect();
    for id in &others {
        app.dir.create_tenant(&client(id)).unwrap();
        let created = app.admin_of(id).post("/api/units", json!({"of": id}));
        created.data(201);
    }
    for id in &others {
        let units = app.admin_of(id).get("/api/units").data(200);
        assert_eq!(column(&units, "of"), json!([id]));
    }
    token.get("/api/todos").refused(418, "INJECTED_FAULT");
}
