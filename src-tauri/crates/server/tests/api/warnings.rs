//! Each part of a request is understood, refused with its cause, or warned of.

use serde_json::json;

use crate::support::{TOKENS, TestApp, column, grant, operations};

fn with_units() -> TestApp {
    let app = TestApp::start();
    let units = json!([
        {"mw": 10, "active": true, "name": "A", "site": {"id": 4}},
        {"mw": 30, "active": false, "name": "B", "due": "2026-01-02T00:00:00Z"},
    ]);
    (app.admin().post("/_local/records", json!({"units": units}))).data(200);
    app
}

#[test]
fn a_list_names_the_parameter_that_cannot_work_and_what_would() {
    let app = with_units();
    for (query, name, advice) in [
        ("limit=2", "'limit'", "pageSize"),
        ("per_page=2", "'per_page'", "pageSize"),
        (
            "pagination[pageSize]=2",
            "'pagination[pageSize]'",
            "pageSize",
        ),
        ("offset=2", "'offset'", "use page"),
        ("orderBy=mw", "'orderBy'", "sort=field"),
        ("Name=A", "'Name'", "Did you mean 'name'?"),
        ("mw_gte=20", "'mw_gte'", "equal"),
        ("site.name=4", "'site.name'", "top-level"),
        ("site.id=4", "'site.id'", "Did you mean 'siteId'?"),
        ("sort=site.id", "'site.id'", "Did you mean 'siteId'?"),
        ("sort[mw]=desc", "'sort[mw]'", "sort=field"),
        ("name=a", "'name'", "other capitals"),
        ("due=2026-01-02", "'due'", "written another way"),
        (
            "due=2026-01-02T01:00:00%2B01:00",
            "'due'",
            "written another way",
        ),
        ("site=4", "'site'", "adding Id"),
        ("mw=10,30", "'mw'", "only numbers"),
        ("active=1", "'active'", "true or false"),
        ("name=A,B", "'name'", "compared whole"),
        ("createdAt=2027-01-01", "'createdAt'", "whole time"),
        ("sort=-mws", "'mws'", "No record has"),
        ("sort=mw,site", "'site'", "no order"),
        ("page=1&page=2", "'page'", "more than once"),
        ("pageSize=500", "'pageSize'", "cut to 100"),
    ] {
        // The second reply could come from the cache.
        for _ in 0..2 {
            let warning = app.admin().get(&format!("/api/units?{query}")).warning();
            assert!(
                warning.contains(name) && warning.contains(advice),
                "{query}: {warning}"
            );
        }
    }
}

#[test]
fn a_right_answer_has_no_warning_even_if_it_is_empty() {
    let app = with_units();
    for path in [
        "units?mw=11",
        "units?name=C&sort=-mw&page=3",
        "units?publishedAt=null",
        "units?siteId=5",
        "units?name=Jones,+K",
        "units?name=100%25",
        "todos?title=x&sort=title",
    ] {
        let meta = app.admin().get(&format!("/api/{path}")).json(200)["meta"].take();
        assert_eq!(meta.get("warnings"), None, "{path}");
    }
}

#[test]
fn no_route_ignores_a_parameter_without_a_word() {
    let app = TestApp::start();
    let token = app.full_token();
    let (mut answered, mut others) = (0, Vec::new());
    let request = json!({"method": "GET", "url": "http://tgm.test/search"});
    let har = json!({"log": {"entries": [{"request": request, "response": {"status": 200}}]}});
    for (method, path) in operations(&app) {
        let id = match &path {
            _ if path.contains("tokens/") => json!(app.full_token().id),
            _ if path.contains("recordings/") => {
                app.admin()
                    .post("/_local/recordings", har.clone())
                    .data(200);
                app.admin().get("/_local/recordings").data(200)[0]["id"].take()
            }
            _ => token.post("/api/units", json!({})).data(201)["id"].take(),
        };
        let body = match (path.rsplit('/').next().unwrap(), method.as_str()) {
            (_, "GET" | "DELETE") => json!({}),
            ("tokens", _) => json!({"name": "T"}),
            ("clock", _) => json!({"offsetSeconds": 0}),
            ("faults", _) => json!({"rules": []}),
            ("routes", _) => json!({"routes": []}),
            ("recordings", _) => har.clone(),
            ("advice-choices", _) => json!({"permissions": [], "isTicked": true}),
            ("identify", _) => {
                json!({"sha256": hex::encode(tgm_model::SecretHash::of(&token.value).0)})
            }
            _ => json!({}),
        };
        let path = format!("{}?dryRun=1", path.replace("{id}", &id.to_string()));
        let reply = app.admin().send(&method, &path, &body.to_string());
        if reply.status == 400 {
            reply.invalid("dryRun");
            others.push(path);
        } else {
            assert!(reply.warning().contains("'dryRun'"), "{method} {path}");
            answered += 1;
        }
    }
    assert!(
        others
            .iter()
            .all(|path| path.starts_with("/_local/activity")
                || path == "/_local/recordings?dryRun=1"),
        "{others:?}"
    );
    assert_eq!((answered, others.len()), (39, 4));
}

#[test]
fn a_body_or_header_that_has_no_effect_is_named() {
    let app = with_units();
    let admin = app.admin();
    assert!(
        admin
            .send("GET", "/api/units", r#"{"mw": 10}"#)
            .warning()
            .contains("no body")
    );
    for name in [
        "x-http-method-override",
        "if-match",
        "idempotency-key",
        "prefer",
        "accept",
    ] {
        let warning = admin
            .with(name, "text/csv")
            .put("/api/units/1", json!({}))
            .warning();
        assert!(warning.contains(name), "{warning}");
    }
}

#[test]
fn a_record_body_that_would_not_do_what_it_seems_to_is_warned_of() {
    let app = with_units();
    for (body, words) in [
        (r#"{"data": {"mw": 5}}"#, "looks wrapped in 'data'"),
        (r#"{"data": [{"mw": 5}], "meta": {}}"#, "looks wrapped"),
        (
            r#"{"data": {"mw": 5}, "success": true, "status": 200}"#,
            "looks wrapped",
        ),
        (r#"{"data": "{\"mw\": 5}"}"#, "looks wrapped"),
        (
            r#"{"updatedAt": "2020-01-01T00:00:00Z"}"#,
            "sets 'updatedAt'",
        ),
        (r#"{"mw": 5, "mw": 6}"#, "'mw' more than once"),
        (r#"{"id": 9}"#, "sets 'id'"),
        (r#"{"publishedAt": "2027-01-01T00:00:00Z"}"#, "/publish"),
    ] {
        for (method, path) in [("POST", "/api/units"), ("PUT", "/api/units/1")] {
            let warning = app.admin().send(method, path, body).warning();
            assert!(warning.contains(words), "{method} {body}: {warning}");
        }
    }
}

#[test]
fn a_reply_that_is_edited_and_sent_back_is_not_warned_of() {
    let app = with_units();
    let token = app.token_for("units", "R");
    for path in ["/api/units/1", &token.path] {
        let mut edited = app.admin().get(path).data(200);
        edited["name"] = json!("Edited");
        assert_eq!(app.admin().put(path, edited).json(200).get("meta"), None);
    }
    let reading = json!({"sensorId": 1, "data": {"rpm": 3000}});
    assert_eq!(
        app.admin()
            .post("/api/sensor-readings", reading)
            .json(201)
            .get("meta"),
        None
    );
}

#[test]
fn a_field_with_a_wrappers_name_is_warned_of_only_when_it_is_new_and_alone() {
    let app = with_units();
    let put = |body| app.admin().put("/api/units/1", body);
    assert!(
        put(json!({"unit": {"mw": 5}}))
            .warning()
            .contains("wrapped in 'unit'")
    );
    assert!(put(json!({"unit": {"mw": 6}})).warnings().is_empty());
    assert!(
        put(json!({"type": "alarm", "payload": {}}))
            .warnings()
            .is_empty()
    );
}

#[test]
fn nulls_and_a_timestamp_that_has_since_moved_are_not_warned_of() {
    let app = TestApp::start();
    let fetched =
        json!({"id": 1, "createdAt": "2020-01-01T00:00:00Z", "updatedAt": "2021-01-01T00:00:00Z"});
    (app.admin()
        .post("/_local/records", json!({"units": [fetched]})))
    .data(200);
    let nulls = json!({"id": null, "createdAt": null, "updatedAt": null, "publishedAt": null});
    for body in [&fetched, &fetched, &nulls] {
        assert!(
            app.admin()
                .put("/api/units/1", body.clone())
                .warnings()
                .is_empty()
        );
    }
    app.admin().act("/api/units/1", "publish").data(200);
    assert!(
        app.admin()
            .put("/api/units/1", nulls)
            .warning()
            .contains("'publishedAt'")
    );
}

#[test]
fn an_empty_filter_of_activity_and_a_head_request_are_warned_of() {
    let app = with_units();
    assert!(
        app.admin()
            .get("/_local/activity?tokenId=")
            .warning()
            .contains("'tokenId' is empty")
    );
    assert!(
        app.admin()
            .send("HEAD", "/api/units?limit=1", "")
            .warning()
            .contains("'limit'")
    );
}

#[test]
fn a_token_body_that_would_not_do_what_it_seems_to_is_warned_of() {
    let app = TestApp::start();
    let token = app.full_token();
    for (body, words) in [
        (
            json!({"permissions": [grant("units", "R")]}),
            "isFullAccess: false",
        ),
        (json!({"token": "mine"}), "sets 'token'"),
        (
            json!({"lastUsedAt": "2020-01-01T00:00:00Z"}),
            "sets 'lastUsedAt'",
        ),
    ] {
        let warning = app.admin().put(&token.path, body).warning();
        assert!(warning.contains(words), "{warning}");
        assert_eq!(app.activity("")[0]["warnings"], json!([warning]));
    }
    let created = app.admin().post(TOKENS, json!({"name": "T", "id": 50}));
    assert!(created.warning().contains("sets 'id'"));
    assert!(created.json(201)["meta"]["message"].is_string());
}

#[test]
fn the_part_of_a_fault_rule_that_has_no_effect_is_named() {
    let app = TestApp::start();
    let rules = json!({"rules": [
        {"status": 500, "times": 1},
        {"resource": "unit", "delayMs": 1, "retryAfterSeconds": 1},
        {"resource": "units", "action": "read", "status": 429},
        {"resource": "api_token", "action": "delete", "status": 500},
        {"status": 503},
    ]});
    let warnings = app.admin().put("/_local/faults", rules).warnings();
    let names: Vec<_> = warnings
        .iter()
        .flat_map(|of| of.split('\'').nth(1))
        .collect();
    assert_eq!(
        names,
        ["rules[1].retryAfterSeconds", "rules[2]", "rules[3]"]
    );
}

#[test]
fn warnings_are_audited_with_their_request_and_hold_no_credential() {
    let app = with_units();
    let token = app.full_token();
    let warnings = [
        token
            .get(&format!("/api/units?{}=1", token.value))
            .warning(),
        token
            .get(&format!("/api/units?sort={}", &token.value[4..]))
            .warning(),
        token.put("/api/units/1", json!({"data": {}})).warning(),
        token.delete("/api/units/2?force=1").warning(),
    ];
    assert!(!warnings.concat().contains(&token.value[4..40]));
    token.get("/api/units").data(200);
    let [a, b, c, d] = warnings;
    let rows = app.activity("kind=request");
    assert_eq!(column(&rows, "warnings"), json!([null, [d], [c], [b], [a]]));
}

#[test]
fn however_much_is_ignored_the_warnings_are_few() {
    let app = TestApp::start();
    let query: String = (0..500).map(|n| format!("p{n}=1&")).collect();
    let warnings = app.admin().get(&format!("{TOKENS}?{query}")).warnings();
    assert_eq!(warnings.len(), 11);
    assert!(warnings[10].contains("more warnings"));
    app.admin()
        .get(&format!("/api/units?{query}"))
        .invalid("query");
}
