use serde_json::json;
use tgm_model::{Failure, FailureKind};
use tgm_server::running_address;
use tgm_store::DataDir;

use crate::support::{TOKENS, TestApp, Wire, column, wait_until};

#[test]
fn tokens_and_records_survive_a_restart_and_the_simulation_does_not() {
    let mut app = TestApp::start();
    let (jwt, token) = (app.jwt("acme"), app.token_for("units", "CR"));
    let record = token.post("/api/units", json!({"name": "U1"})).data(201);
    let tokens = app.admin().get(TOKENS).data(200);
    app.shift_clock(5);
    app.set_faults(json!([{"status": 500}]));

    app.restart();
    let admin = app.bearer(&jwt);
    assert_eq!(admin.get(TOKENS).data(200), tokens);
    assert_eq!(admin.get("/_local/clock").data(200)["offsetSeconds"], 0);
    assert_eq!(
        app.bearer(&token.value).get("/api/units/1").data(200),
        record
    );
}

#[test]
fn a_folder_has_one_server_and_a_second_is_told_where() {
    let mut app = TestApp::start();
    assert_eq!(running_address(&app.dir), Some(app.address()));
    let second = app.start_another(&app.dir, ([127, 0, 0, 1], 0).into());
    let failure = Failure::from(second.err().unwrap());
    assert_eq!(failure.kind, FailureKind::FolderHeld);
    assert!(failure.message.contains(&app.address().to_string()));
    app.stop();
    assert_eq!(running_address(&app.dir), None);
}

#[test]
fn a_taken_port_is_reported_and_leaves_the_folder_free() {
    let app = TestApp::start();
    let other = DataDir::open(Some(app.scratch("other"))).unwrap();
    let failure = Failure::from(app.start_another(&other, app.address()).err().unwrap());
    assert_eq!(failure.kind, FailureKind::PortTaken);
    other.lock().unwrap();
}

#[test]
fn stopping_does_not_wait_for_a_delay_or_an_idle_client() {
    let mut app = TestApp::start();
    let token = app.full_token();
    app.set_faults(json!([{"delayMs": 600_000, "times": 1}]));
    let (mut idle, mut delayed) = (Wire::open(&app), Wire::open(&app));
    delayed.head("DELETE /api/units/1", &token.value, "");
    wait_until(|| app.admin().get("/_local/faults").data(200)["rules"] == json!([]));

    app.restart();
    assert!(idle.is_closed() && delayed.is_closed());
    assert_eq!(column(&app.activity("kind=request"), "status"), json!([0]));
}

#[cfg(unix)]
#[test]
fn the_folder_and_its_files_are_private() {
    use std::os::unix::fs::PermissionsExt;
    let mode = |path: &std::path::Path| path.metadata().unwrap().permissions().mode() & 0o777;
    let app = TestApp::start();
    app.full_token();
    assert_eq!(mode(app.dir.path()), 0o700);
    assert!(app.files().len() >= 5);
    for file in app.files() {
        assert_eq!(mode(&file), 0o600, "{}", file.display());
    }

    let existing = app.scratch("existing");
    std::fs::create_dir(&existing).unwrap();
    DataDir::open(Some(existing.clone())).unwrap();
    assert_eq!(mode(&existing), 0o700);
}
