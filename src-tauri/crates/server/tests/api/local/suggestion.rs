use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::{Value, json};
use tgm_model::{Action, Actions, Permission, Resource};

use crate::permissions::attempt;
use crate::support::{TestApp, TestToken, grant};

fn suggestion(app: &TestApp, token: &TestToken) -> Value {
    let path = format!("/_local/tokens/{}/suggested-permissions", token.id);
    app.admin().get(&path).json(200)
}

#[test]
fn it_has_what_was_permitted_and_counts_what_was_refused() {
    let app = TestApp::start();
    let token = app.token_for("work_orders", "CRUD");
    let unused = suggestion(&app, &token);
    assert_eq!(
        unused["data"],
        json!({"isFullAccess": false, "permissions": []})
    );
    assert_eq!(unused["meta"]["firstRequestAt"], json!(null));

    app.full_token().get("/api/alerts").data(200);
    token.get("/api/work-orders/9").refused(404, "NOT_FOUND");
    app.set_faults(json!([{"status": 500}]));
    token
        .post("/api/work-orders", json!({}))
        .refused(500, "INJECTED_FAULT");
    for path in ["/api/units", "/api/units/1", "/api/admin/tokens"] {
        token.get(path).forbidden();
    }
    token.post("/api/api-tokens", json!({})).forbidden();

    let Value::Object(reply) = suggestion(&app, &token) else {
        panic!()
    };
    let permissions = [grant("work_order", "CR")];
    assert_eq!(
        reply["data"],
        json!({"isFullAccess": false, "permissions": permissions})
    );
    let meta = &reply["meta"];
    assert_eq!(
        meta["denied"],
        json!([{"resourceName": "unit", "action": "read", "count": 2}])
    );
    assert_eq!(meta["requestCount"], 4);
    assert!(meta["firstRequestAt"].as_str().unwrap() <= meta["lastRequestAt"].as_str().unwrap());
    (app.admin().get("/_local/tokens/9/suggested-permissions")).refused(404, "NOT_FOUND");
}

#[test]
fn the_apps_own_calls_are_audited_but_are_no_evidence() {
    let app = TestApp::start();
    let token = app.token_for("units", "CR");
    let own = token.with("user-agent", "tgm-tokens/9.9.9 (own call)");
    own.get("/api/units").data(200);
    own.post("/api/units", json!({})).data(201);
    own.get("/api/alerts").forbidden();

    let reply = suggestion(&app, &token);
    assert_eq!(reply["data"]["permissions"], json!([]));
    assert_eq!(reply["meta"]["requestCount"], 0);
    assert_eq!(app.admin().get("/_local/activity?kind=request").total(), 3);
}

#[test]
fn starting_afresh_forgets_the_evidence_of_one_token_and_nothing_else() {
    let app = TestApp::start();
    let (token, other) = (app.token_for("units", "CR"), app.full_token());
    other.get("/api/alerts").data(200);
    token.post("/api/units", json!({})).data(201);
    token.get("/api/alerts").forbidden();

    let local = format!("/_local/tokens/{}", token.id);
    let choices = app.admin().act(&local, "restart-evidence").data(200);
    assert!(choices["evidenceSince"].is_string());
    token.get("/api/units").data(200);

    let reply = suggestion(&app, &token);
    assert_eq!(reply["data"]["permissions"], json!([grant("unit", "R")]));
    assert_eq!(reply["meta"]["denied"], json!([]));
    assert_eq!(suggestion(&app, &other)["meta"]["requestCount"], 1);
    assert_eq!(app.admin().get("/_local/activity?kind=request").total(), 4);
    (app.admin().act("/_local/tokens/9", "restart-evidence")).refused(404, "NOT_FOUND");
}

#[test]
fn what_is_unticked_outlasts_a_fresh_start_and_a_restart() {
    let mut app = TestApp::start();
    let (token, other) = (app.full_token(), app.full_token());
    let path = |id| format!("/_local/tokens/{id}/advice-choices");
    let tick = |id, name: &str, letters: &str, is_ticked: bool| {
        let body = json!({"permissions": [grant(name, letters)], "isTicked": is_ticked});
        app.admin().post(&path(id), body)
    };
    tick(token.id, "Work-Orders", "CRU", false).data(200);
    tick(token.id, "work_order", "C", false).data(200);
    tick(token.id, "work_orders", "UD", true).data(200);
    tick(token.id, "unknown", "R", false).invalid("permissions[0].resourceName");
    tick(9, "units", "R", false).refused(404, "NOT_FOUND");
    let local = format!("/_local/tokens/{}", token.id);
    app.admin().act(&local, "restart-evidence").data(200);
    app.restart();

    let choices = |id| app.admin().get(&path(id)).data(200);
    assert_eq!(
        choices(token.id)["unticked"],
        json!([grant("work_order", "CR")])
    );
    assert_eq!(
        choices(other.id),
        json!({"evidenceSince": null, "unticked": []})
    );
}

#[test]
fn it_allows_every_permitted_call_and_no_cell_can_be_spared() {
    let app = TestApp::start();
    let resources: Vec<_> = Resource::all().skip(21).collect();
    let cell = (
        prop::sample::select(resources.clone()),
        prop::sample::select(&Action::ALL),
    );
    let grants = prop::option::of(prop::collection::vec("C?R?U?D?P?", resources.len()));
    let mut runner = TestRunner::new(Config {
        cases: 24,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    });
    let result = runner.run(
        &(grants, prop::collection::vec(cell, 0..12)),
        |(grants, mut calls)| {
            let permissions: Vec<_> = (resources.iter().zip(grants.iter().flatten()))
                .map(|(resource, letters)| grant(resource.plural(), letters))
                .collect();
            let token = app.token(
                json!({"name": "T", "isFullAccess": grants.is_none(), "permissions": permissions}),
            );
            let passes = |&(resource, action): &(Resource, Action)| {
                attempt(&token, resource, action).status != 403
            };
            calls.retain(passes);

            let suggested = suggestion(&app, &token)["data"].clone();
            app.admin().put(&token.path, suggested.clone()).data(200);
            prop_assert!(calls.iter().all(passes));

            let least: Vec<Permission> =
                serde_json::from_value(suggested["permissions"].clone()).unwrap();
            for (position, permission) in least.iter().enumerate() {
                for action in permission.actions().iter() {
                    let mut fewer = least.clone();
                    let rest = permission
                        .actions()
                        .without(Actions::default().with(action));
                    fewer[position] = Permission::new(&permission.resource_name, rest);
                    app.admin()
                        .put(&token.path, json!({"permissions": fewer}))
                        .data(200);
                    prop_assert!(!calls.iter().all(passes));
                }
            }
            Ok(())
        },
    );
    result.unwrap();
}
