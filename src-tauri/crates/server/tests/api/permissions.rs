use serde_json::json;
use tgm_model::{Action, Actions, Permission, Resource};

use crate::support::{Caller, Response, TestApp, Wire, grant};

fn cells() -> impl Iterator<Item = (Resource, Action)> {
    Resource::all().flat_map(|resource| Action::ALL.map(|action| (resource, action)))
}

/// Aimed at a record that does not exist, so a permitted change answers 404.
fn request(resource: Resource, action: Action) -> (&'static str, String, &'static str) {
    let (method, rest, body) = match action {
        Action::Create => ("POST", "", "{}"),
        Action::Read => ("GET", "", ""),
        Action::Update => ("PUT", "/999", "{}"),
        Action::Delete => ("DELETE", "/999", ""),
        Action::Publish => ("POST", "/999/publish", ""),
    };
    (method, format!("/api/{}{rest}", resource.plural()), body)
}

pub fn attempt(caller: &Caller, resource: Resource, action: Action) -> Response {
    let (method, path, body) = request(resource, action);
    caller.send(method, &path, body)
}

fn status_if_granted(resource: Resource, action: Action) -> u16 {
    match action {
        Action::Read => 200,
        _ if resource == Resource::API_TOKEN => 403,
        Action::Create => 201,
        _ => 404,
    }
}

#[test]
fn each_of_the_130_cells_opens_only_itself() {
    let app = TestApp::start();
    assert_eq!(cells().count(), 130);
    for cell @ (resource, action) in cells() {
        let token = app.token_for(resource.singular(), &action.letter().to_string());
        // Sent at once, since 16,900 round trips take minutes where a socket call is slow.
        let requests = cells().map(|(resource, action)| {
            let (method, path, body) = request(resource, action);
            let length = format!("Content-Length: {}\r\n", body.len());
            Wire::head_text(&format!("{method} {path}"), &token.value, &length) + body
        });
        let mut wire = Wire::open(&app);
        wire.write(&requests.collect::<String>());
        for tried @ (resource, action) in cells() {
            let expected = match tried == cell {
                true => status_if_granted(resource, action),
                false => 403,
            };
            assert_eq!(wire.response().status, expected, "{tried:?} with {cell:?}");
        }
    }
}

#[test]
fn no_permissions_is_no_access_and_the_refusal_names_the_plural() {
    let app = TestApp::start();
    let token = app.token(json!({"name": "Nothing"}));
    for (resource, action) in cells() {
        let need = format!("{}:{}", resource.plural(), action.name());
        let message = attempt(&token, resource, action).forbidden();
        assert_eq!(message, format!("Token does not have '{need}' permission"));
    }
    assert_eq!(
        token.get("/api/Sub-Assembly").forbidden(),
        "Token does not have 'sub_assemblies:read' permission"
    );
}

#[test]
fn full_access_and_an_admin_open_every_cell_but_the_token_writes() {
    let app = TestApp::start();
    for caller in [app.full_token().clone(), app.admin()] {
        for (resource, action) in cells() {
            let status = attempt(&caller, resource, action).status;
            assert_eq!(status, status_if_granted(resource, action));
        }
    }
}

#[test]
fn full_access_is_a_mode_that_keeps_the_permissions_unused() {
    let app = TestApp::start();
    let (admin, token) = (app.admin(), app.full_token());
    let narrowed = admin.put(&token.path, json!({"permissions": [grant("units", "R")]}));
    assert_eq!(narrowed.data(200)["isFullAccess"], true);
    assert_eq!(narrowed.data(200)["permissionsSummary"], "Full access");
    token.get("/api/todos").data(200);

    let off = admin.put(&token.path, json!({"isFullAccess": false}));
    assert_eq!(off.data(200)["permissionsSummary"], "units: R");
    token.get("/api/todos").forbidden();
    token.get("/api/units").data(200);
}

#[test]
fn every_spelling_of_a_grant_opens_every_spelling_of_its_route() {
    let app = TestApp::start();
    let spellings = ["work_order", "work_orders", "work-orders", "Work-Order"];
    for granted in spellings {
        let token = app.token_for(granted, "R");
        let echoed = Permission::new(granted, Actions::from_letters("R"));
        assert_eq!(token.created["permissions"], json!([echoed]));
        for route in spellings {
            token.get(&format!("/api/{route}")).data(200);
        }
    }
}

#[test]
fn a_caller_without_permission_cannot_learn_whether_a_record_exists() {
    let app = TestApp::start();
    app.admin().post("/api/units", json!({})).data(201);
    app.admin().get("/api/units/1").data(200);
    let token = app.token_for("units", "C");
    for (method, rest) in [
        ("GET", ""),
        ("PUT", ""),
        ("DELETE", ""),
        ("POST", "/publish"),
    ] {
        let [present, absent, malformed] = ["1", "2", "x"]
            .map(|id| token.send(method, &format!("/api/units/{id}{rest}"), "{}"))
            .map(|response| response.forbidden());
        assert_eq!((&present, &present), (&absent, &malformed));
    }
}
