use std::collections::HashSet;

use serde_json::{Value, json};

use crate::support::{ACME, TestApp, column, operations};

fn document(app: &TestApp) -> Value {
    app.stranger().get("/_local/openapi.json").json(200)
}

#[test]
fn health_needs_neither_tenant_nor_credential() {
    let app = TestApp::start();
    for caller in [app.stranger(), app.stranger().at("not valid").bearer("x")] {
        assert_eq!(caller.get("/_local/health").data(200)["status"], "ok");
        assert_eq!(caller.send("HEAD", "/_local/health", "").status, 200);
    }
}

#[test]
fn the_described_methods_of_each_path_are_those_that_it_takes() {
    let app = TestApp::start();
    let operations = operations(&app);
    assert_eq!(operations.len(), 43);
    for (_, path) in &operations {
        let refusal = app.admin().send("PATCH", &path.replace("{id}", "9"), "");
        let mut allowed: Vec<_> = refusal.header("allow").unwrap().split(", ").collect();
        allowed.retain(|method| *method != "HEAD");
        let described = operations.iter().filter(|(_, other)| other == path);
        let mut described: Vec<_> = described.map(|(method, _)| method.as_str()).collect();
        allowed.sort_unstable();
        described.sort_unstable();
        assert_eq!(allowed, described, "{path}");
    }
}

#[test]
fn every_operation_but_two_needs_a_credential_and_only_data_takes_a_token() {
    let app = TestApp::start();
    let token = app.full_token();
    for (method, path) in operations(&app) {
        let path = path.replace("{id}", "9");
        if ["/_local/health", "/_local/openapi.json"].contains(&path.as_str()) {
            continue;
        }
        (app.stranger().at(ACME).send(&method, &path, "{}")).refused(401, "INVALID_TOKEN");
        let is_forbidden = token.send(&method, &path, "{}").status == 403;
        assert_eq!(
            is_forbidden,
            !path.starts_with("/api/units"),
            "{method} {path}"
        );
    }
}

/// OpenAPI requires this, and the ids are the names of handlers in different modules.
#[test]
fn no_two_operations_have_the_same_id() {
    let app = TestApp::start();
    let document = document(&app);
    let ids: HashSet<_> = (document["paths"].as_object().unwrap().values())
        .flat_map(|item| item.as_object().unwrap().values())
        .map(|operation| operation["operationId"].as_str().unwrap())
        .collect();
    assert_eq!(ids.len(), operations(&app).len());
}

#[test]
fn every_schema_and_parameter_is_there() {
    let document = document(&TestApp::start());
    for reference in document.to_string().split("\"$ref\":\"#").skip(1) {
        let pointer = reference.split('"').next().unwrap();
        assert!(document.pointer(pointer).is_some(), "{pointer}");
    }
    let schemas = &document["components"]["schemas"];
    assert_eq!(schemas["NewToken"]["required"], json!(["name"]));
    assert_eq!(schemas["TokenChanges"]["additionalProperties"], false);
    assert_eq!(schemas["RecordBody"]["type"], "object");
    assert_eq!(
        schemas["RecordsDocument"]["properties"]["units"]["type"],
        "array"
    );
    for (path, names) in [
        (
            "/api/{resource}",
            json!([
                "resource",
                "page",
                "pageSize",
                "sort",
                "filters",
                "X-Client-ID"
            ]),
        ),
        (
            "/api/{resource}/{id}",
            json!(["resource", "id", "X-Client-ID"]),
        ),
        ("/api/admin/tokens/{id}", json!(["id", "X-Client-ID"])),
    ] {
        assert_eq!(
            column(&document["paths"][path]["get"]["parameters"], "name"),
            names
        );
    }
}
