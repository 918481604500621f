use serde_json::json;
use tgm_model::{SecretHash, time};

use super::FIELDS;
use crate::support::{TOKENS, TestApp, grant, in_hours, keys};

#[test]
fn the_reply_has_the_settings_and_the_value() {
    let app = TestApp::start();
    let (before, expiry) = (time::now(), in_hours(24));
    let response = app.admin().post(
        TOKENS,
        json!({
            "name": "  ERP sync ",
            "description": "Nightly",
            "expiresAt": expiry,
            "isFullAccess": false,
            "permissions": [
                {"resourceName": "work_orders", "canCreate": true, "canRead": true, "canDelete": false},
                {"resourceName": "inspection", "canPublish": true},
            ],
        }),
    );
    assert_eq!(response.header("cache-control"), Some("no-store"));
    let message = &response.json(201)["meta"]["message"];
    assert!(message.as_str().unwrap().contains("won't be shown again"));

    let token = response.data(201);
    assert_eq!(keys(&token), [&FIELDS[..], &["token"]].concat());
    let value = token["token"].as_str().unwrap();
    let created_at = time::parse(token["createdAt"].as_str().unwrap()).unwrap();
    assert!((before..=time::now()).contains(&created_at));
    assert_eq!(
        token,
        json!({
            "id": 1,
            "name": "ERP sync",
            "description": "Nightly",
            "token": value,
            "tokenPreview": format!("{}...{}", &value[..7], &value[63..]),
            "status": "ACTIVE",
            "isFullAccess": false,
            "expiresAt": expiry,
            "permissions": [grant("work_orders", "CR"), grant("inspection", "P")],
            "permissionsSummary": "work_orders: CR, inspection: P",
            "createdAt": time::format(created_at),
            "lastUsedAt": null,
        })
    );
    let select = "SELECT sha256 FROM api_tokens";
    let stored = app.database().query_row(select, [], |row| row.get(0));
    assert_eq!(SecretHash(stored.unwrap()), SecretHash::of(value));
}

#[test]
fn a_name_is_enough() {
    let token = TestApp::start().token(json!({"name": "Bare"})).created;
    assert_eq!(token["expiresAt"], json!(null));
    assert_eq!(token["isFullAccess"], false);
    assert_eq!(token["permissions"], json!([]));
    assert_eq!(token["permissionsSummary"], "");
}

#[test]
fn the_value_is_its_prefix_and_64_characters() {
    let app = TestApp::start();
    for environment in [None, Some("dev"), Some("stg"), Some("prd")] {
        let token =
            app.token(json!({"name": "E", "environment": environment, "isFullAccess": true}));
        let prefix = environment.map_or("tgm_".to_owned(), |name| format!("tgm_{name}_"));
        let random = token.value.strip_prefix(&prefix).unwrap();
        assert_eq!(random.len(), 64);
        assert!(
            random
                .bytes()
                .all(|b| matches!(b, b'a'..=b'z' | b'0'..=b'9'))
        );
        let preview = format!("{prefix}{}...{}", &random[..3], &random[59..]);
        assert_eq!(token.created["tokenPreview"], preview);
        token.get("/api/units").data(200);
    }
}

#[test]
fn an_expiry_is_read_as_its_instant_and_shown_in_utc() {
    let app = TestApp::start();
    for (sent, shown) in [
        ("2999-01-01T10:30:00+02:00", "2999-01-01T08:30:00Z"),
        ("2999-01-01T10:30:00.250", "2999-01-01T10:30:00Z"),
        ("2999-01-01", "2999-01-01T00:00:00Z"),
    ] {
        let token = app.token(json!({"name": "T", "expiresAt": sent}));
        assert_eq!(token.created["expiresAt"], shown);
    }
}

#[test]
fn a_bad_expiry_never_makes_a_permanent_token() {
    let app = TestApp::start();
    let texts = [
        "tomorrow",
        "2999-02-30T00:00:00Z",
        "",
        &in_hours(-1),
        &in_hours(0),
    ]
    .map(|t| json!(t));
    for expiry in texts
        .into_iter()
        .chain([json!(32_503_680_000_i64), json!(false)])
    {
        let body = json!({"name": "T", "expiresAt": expiry});
        app.admin().post(TOKENS, body).invalid("expiresAt");
    }
    let misspelt = json!({"name": "T", "expires_at": in_hours(1)});
    app.admin().post(TOKENS, misspelt).invalid("expires_at");
    assert_eq!(app.admin().get(TOKENS).data(200), json!([]));
}

#[test]
fn bad_input_names_its_field_and_creates_nothing() {
    let app = TestApp::start();
    let admin = app.admin();
    admin.post(TOKENS, json!({})).invalid("name");
    for (field, value) in [
        ("name", json!(" ")),
        ("name", json!(null)),
        ("name", json!(7)),
        ("name", json!("n".repeat(201))),
        ("description", json!("d".repeat(2001))),
        ("environment", json!("test")),
        ("isFullAccess", json!("false")),
        ("permissions", json!({})),
        ("permissions", json!(null)),
    ] {
        let mut body = json!({"name": "T"});
        body[field] = value;
        admin.post(TOKENS, body).invalid(field);
    }
    for (field, entry) in [
        ("", json!("units")),
        (".resourceName", json!({"canRead": true})),
        (".resourceName", json!({"resourceName": "Todo"})),
        (".canRead", json!({"resourceName": "units", "canRead": 1})),
        (
            ".canWrite",
            json!({"resourceName": "units", "canWrite": true}),
        ),
    ] {
        let body = json!({"name": "T", "permissions": [grant("todos", "R"), entry]});
        (admin.post(TOKENS, body)).invalid(&format!("permissions[1]{field}"));
    }
    assert_eq!(admin.get(TOKENS).data(200), json!([]));
    assert_eq!(app.activity(""), json!([]));
}

#[test]
fn an_unknown_resource_suggests_the_nearest() {
    let app = TestApp::start();
    let body = json!({"name": "T", "permissions": [grant("inspektions", "R")]});
    let message = (app.admin().post(TOKENS, body)).invalid("permissions[0].resourceName");
    assert!(message.contains("did you mean 'inspection'"), "{message}");
}

#[test]
fn the_longest_name_and_description_are_counted_in_characters() {
    let (name, description) = ("電".repeat(200), "🔑".repeat(2000));
    let app = TestApp::start();
    let token = app.token(json!({"name": name, "description": description}));
    let stored = app.admin().get(&token.path).data(200);
    assert_eq!(stored["name"], name);
    assert_eq!(stored["description"], description);
}

#[test]
fn a_credential_is_never_stored_as_a_name_or_description() {
    let app = TestApp::start();
    let (admin, old) = (app.admin(), app.full_token());
    for value in [&old.value, &app.jwt("acme")] {
        for field in ["name", "description"] {
            let mut body = json!({"name": "T"});
            body[field] = json!(format!("Was {value}"));
            let message = admin.post(TOKENS, body.clone()).invalid(field);
            assert!(message.contains("token's value or a JWT"), "{message}");
            admin.put(&old.path, body).invalid(field);
        }
    }
    assert!(!admin.get(TOKENS).text.contains("Was"));
}
