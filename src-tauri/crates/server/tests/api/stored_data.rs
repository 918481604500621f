//! Files that this version did not just write: old, newer and damaged ones.

use std::fs;

use serde_json::{Value, json};
use tgm_server::restore_tenant;

use crate::support::{ACME, TOKENS, TestApp, client};

/// A tenant's file as version 1 wrote it, and what the server then answered for some paths.
/// A later version adds its own pair, and never edits this one.
const VERSION_1: (&[u8], &str) = (
    include_bytes!("../fixtures/tenant-v1.db"),
    include_str!("../fixtures/tenant-v1.json"),
);

/// The same tenant, with a permission unticked for token 1 and token 3's evidence started afresh.
const VERSION_2: (&[u8], &str) = (
    include_bytes!("../fixtures/tenant-v2.db"),
    include_str!("../fixtures/tenant-v2.json"),
);

/// The same tenant, after token 1 sorted and was warned of `limit`.
const VERSION_3: (&[u8], &str) = (
    include_bytes!("../fixtures/tenant-v3.db"),
    include_str!("../fixtures/tenant-v3.json"),
);

/// The same tenant with two routes and two recordings, after token 1 called each.
const VERSION_4: (&[u8], &str) = (
    include_bytes!("../fixtures/tenant-v4.db"),
    include_str!("../fixtures/tenant-v4.json"),
);

/// Later versions may add fields to a reply.
fn includes(actual: &Value, expected: &Value) -> bool {
    match (actual, expected) {
        (Value::Object(actual), Value::Object(expected)) => (expected.iter())
            .all(|(key, value)| actual.get(key).is_some_and(|held| includes(held, value))),
        (Value::Array(actual), Value::Array(expected)) => {
            actual.len() == expected.len()
                && actual.iter().zip(expected).all(|(a, b)| includes(a, b))
        }
        _ => actual == expected,
    }
}

#[test]
fn a_version_1_file_opens_whole_and_is_copied_first() {
    let app = TestApp::start();
    let path = app.dir.tenant_path(&client(ACME));
    fs::write(&path, VERSION_1.0).unwrap();
    assert_whole(&app, VERSION_1.1, 5);

    let copy = path.with_extension("db.v1.bak");
    restore_tenant(&app.dir, Some(app.server()), &client(ACME), &copy).unwrap();
    assert_whole(&app, VERSION_1.1, 5);
}

#[test]
fn a_version_1_backup_restores_whole_and_takes_advice_choices() {
    let app = TestApp::start();
    let backup = app.scratch("backup");
    fs::write(&backup, VERSION_1.0).unwrap();
    restore_tenant(&app.dir, Some(app.server()), &client(ACME), &backup).unwrap();
    assert_whole(&app, VERSION_1.1, 5);
    let choices = (app.admin().act("/_local/tokens/1", "restart-evidence")).data(200);
    assert_eq!(choices["unticked"], json!([]));
}

#[test]
fn a_file_of_each_later_version_opens_whole() {
    for ((file, replies), path_count) in [(VERSION_2, 7), (VERSION_3, 7), (VERSION_4, 10)] {
        let app = TestApp::start();
        fs::write(app.dir.tenant_path(&client(ACME)), file).unwrap();
        assert_whole(&app, replies, path_count);
    }
}

#[test]
fn a_file_from_before_routes_exports_none_and_stays_as_it_is() {
    let (app, acme) = (TestApp::start(), client(ACME));
    fs::write(app.dir.tenant_path(&acme), VERSION_3.0).unwrap();
    assert!(app.dir.routes(&acme).unwrap().routes.is_empty());
    app.dir.each_recording(&acme, |_| panic!()).unwrap();
    assert!(fs::read(app.dir.tenant_path(&acme)).unwrap() == VERSION_3.0);
}

fn assert_whole(app: &TestApp, replies: &str, path_count: usize) {
    let replies: serde_json::Map<_, _> = serde_json::from_str(replies).unwrap();
    assert_eq!(replies.len(), path_count);
    for (path, expected) in replies {
        let actual = app.admin().get(&path).json(200);
        assert!(includes(&actual, &expected), "{path}: {actual}");
    }

    // In the file, the hash of token N is that of `tgm_` and the digit N 64 times.
    let token = |id: u8| app.bearer(&format!("tgm_{}", id.to_string().repeat(64)));
    assert!(
        token(1)
            .get("/api/units/1")
            .text
            .contains(":12345678901234567890.10,")
    );
    token(1).get("/api/todos").forbidden();
    token(2).get("/api/units").refused(401, "TOKEN_REVOKED");
    token(3).get("/api/units").refused(401, "TOKEN_EXPIRED");
    assert_eq!(token(1).post("/api/units", json!({})).data(201)["id"], 4);
    assert_eq!(app.full_token().id, 5);
}

/// Spoils a tenant's file, checks how that is met, and mends it without a restart.
fn message_after(spoil: impl Fn(&mut Vec<u8>)) -> String {
    let mut app = TestApp::builder().tenant("north").start();
    let (path, token) = (app.dir.tenant_path(&client(ACME)), app.full_token());
    app.dir
        .backup_tenant(&client(ACME), &app.scratch("backup"))
        .unwrap();
    app.restart();
    let mut content = fs::read(&path).unwrap();
    spoil(&mut content);
    fs::write(&path, &content).unwrap();

    let token = app.bearer(&token.value);
    token.get("/api/units").refused(503, "TENANT_UNAVAILABLE");
    let message = (token.post("/api/units", json!({}))).refused(503, "TENANT_UNAVAILABLE");
    assert!(!message.contains(".db"), "{message}");
    app.admin_of("north").get(TOKENS).data(200);
    assert!(fs::read(&path).unwrap() == content, "the file was changed");

    restore_tenant(
        &app.dir,
        Some(app.server()),
        &client(ACME),
        &app.scratch("backup"),
    )
    .unwrap();
    token.get("/api/units").data(200);
    message
}

#[test]
fn a_damaged_file_is_left_untouched_and_affects_its_tenant_alone() {
    let spoilers: [fn(&mut Vec<u8>); 4] = [
        |file| file.clear(),
        |file| file.fill(b'x'),
        |file| file.truncate(8192),
        |file| {
            file.iter_mut()
                .rev()
                .take(4096)
                .for_each(|byte| *byte = 0xff)
        },
    ];
    for spoil in spoilers {
        assert!(message_after(spoil).contains("damaged"));
    }
}

#[test]
fn a_newer_file_is_left_untouched_and_affects_its_tenant_alone() {
    const USER_VERSION_LOW_BYTE: usize = 63;
    assert!(message_after(|file| file[USER_VERSION_LOW_BYTE] = 200).contains("newer version"));
}

#[test]
fn damage_deep_in_a_large_file_closes_the_tenant_once_it_is_met() {
    let mut app = TestApp::start();
    let token = app.full_token();
    app.stop();
    let db = app.database();
    db.execute_batch("CREATE TABLE ballast AS SELECT zeroblob(34000000)")
        .unwrap();
    let root = "SELECT rootpage FROM sqlite_schema WHERE name = 'counters'";
    let page: u32 = db.query_row(root, [], |row| row.get(0)).unwrap();
    drop(db);
    let path = app.dir.tenant_path(&client(ACME));
    let mut content = fs::read(&path).unwrap();
    content[(page as usize - 1) * 4096..][..4096].fill(0xff);
    fs::write(&path, &content).unwrap();

    app.restart();
    let token = app.bearer(&token.value);
    for path in ["/api/units", "/api/units/1", "/api/units"] {
        token.get(path).refused(503, "TENANT_UNAVAILABLE");
    }
    app.stop();
    assert!(fs::read(&path).unwrap() == content, "the file was changed");
}
