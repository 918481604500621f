use serde_json::json;
use tgm_server::restore_tenant;
use tgm_store::StoreError;

use crate::support::{ACME, TOKENS, TestApp, client};

#[test]
fn a_restore_takes_effect_at_once_and_keeps_the_file_it_replaced() {
    let app = TestApp::start();
    let (file, early) = (app.scratch("backup"), app.full_token());
    early.post("/api/units", json!({})).data(201);
    app.dir.backup_tenant(&client(ACME), &file).unwrap();
    let late = app.full_token();
    late.post("/api/units", json!({})).data(201);
    assert_eq!(late.get("/api/units").total(), 2);

    restore_tenant(&app.dir, Some(app.server()), &client(ACME), &file).unwrap();
    assert_eq!(early.get("/api/units").total(), 1);
    late.get("/api/units").refused(401, "INVALID_TOKEN");

    let replaced = app.dir.path().join("tenants/acme.db.replaced");
    restore_tenant(&app.dir, Some(app.server()), &client(ACME), &replaced).unwrap();
    assert_eq!(late.get("/api/units").total(), 2);
}

#[test]
fn a_backup_under_load_holds_each_record_with_its_audit_row() {
    let app = TestApp::start();
    let (file, token) = (app.scratch("backup"), app.full_token());
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| {
            for _ in 0..300 {
                token.post("/api/units", json!({})).data(201);
            }
        });
        while !writer.is_finished() {
            app.dir.backup_tenant(&client(ACME), &file).unwrap();
            restore_tenant(&app.dir, Some(app.server()), &client("copy"), &file).unwrap();
            let copy = app.admin_of("copy");
            let rows = copy.get("/_local/activity?kind=request").total();
            assert_eq!(copy.get("/api/units").total(), rows);
        }
    });
}

#[test]
fn a_copy_under_another_id_does_not_take_the_originals_jwt() {
    let app = TestApp::start();
    let file = app.scratch("backup");
    app.dir.backup_tenant(&client(ACME), &file).unwrap();
    restore_tenant(&app.dir, Some(app.server()), &client("copy"), &file).unwrap();
    (app.admin().at("copy").get(TOKENS)).refused(401, "INVALID_TOKEN");
}

#[test]
fn what_is_not_a_sound_backup_is_refused_and_changes_nothing() {
    let app = TestApp::start();
    let (file, token) = (app.scratch("backup"), app.full_token());
    let restore = || restore_tenant(&app.dir, Some(app.server()), &client(ACME), &file);
    assert!(matches!(restore(), Err(StoreError::File { .. })));
    let foreign = rusqlite::Connection::open(&file).unwrap();
    foreign
        .execute_batch("CREATE TABLE other (a); PRAGMA user_version = 1")
        .unwrap();
    drop(foreign);
    assert!(matches!(restore(), Err(StoreError::NotABackup(_))));

    app.dir.backup_tenant(&client(ACME), &file).unwrap();
    let sound = std::fs::read(&file).unwrap();
    for content in [&b""[..], b"notes", &sound[..sound.len() / 2]] {
        std::fs::write(&file, content).unwrap();
        assert!(matches!(restore(), Err(StoreError::NotABackup(_))));
    }
    token.get("/api/units").data(200);
}

#[test]
fn a_backup_cannot_overwrite_a_tenant() {
    let app = TestApp::builder().tenant("north").start();
    let target = app.dir.tenant_path(&client("north"));
    let refusal = app.dir.backup_tenant(&client(ACME), &target);
    assert!(matches!(refusal, Err(StoreError::Invalid(_))));
}
