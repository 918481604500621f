//! `--routes`, `--recordings` and `--forward`.

use serde_json::json;

use super::scene::Scene;

const ROUTES: &str = r#"[
  {"method": "POST", "path": "/api/iot/readings", "records": "sensor_reading",
   "needs": {"resource": "sensor_reading", "action": "create"}},
  {"method": "GET", "path": "/api/search", "reply": {"body": {"data": []}}}]"#;

#[test]
fn run_takes_routes_and_recordings_and_lists_an_unknown_permission() {
    let scene = Scene::local();
    scene.write("routes.json", ROUTES);
    let request = json!({"method": "GET", "url": "https://plant.test/api/units"});
    let response = json!({"status": 200, "content": {"text": "[\"real\"]"}});
    let entries = json!([{"request": request, "response": response}]);
    scene.write("acme.har", json!({"log": {"entries": entries}}).to_string());
    let line = "tgmctl run --routes routes.json --recordings acme.har --save-least least.json \
                -- program POST:iot/readings GET:search GET:units";
    let ran = scene.exits(0, line);
    assert_eq!(
        (&*ran.out, &*scene.read("reply")),
        ("201 200 200 ", "[\"real\"]")
    );
    ran.says("3 calls, 1 replayed")
        .says("Sensor readings: create")
        .says("Permission unknown, so only full access passes\n  GET /api/search")
        .says("It does not open the routes");
    scene.exits(0, line).says("least.json was left as it is");

    let narrow = line.replace("--save-least", "--token");
    let ran = scene.exits(3, &narrow);
    assert_eq!(ran.out, "201 403 200 ");
    ran.says("403 GET /api/search: Needs full access");
}

#[test]
fn a_wrong_file_is_named_and_changes_nothing() {
    let scene = Scene::local();
    scene.write("routes.json", ROUTES);
    scene.write("db.json", "{}");
    let files = "--routes routes.json --recordings db.json";
    (scene.exits(2, &format!("tgmctl serve {files}"))).says("--default-client");
    let serve = format!("tgmctl serve --listen 127.0.0.1:0 --default-client acme {files}");
    (scene.exits(1, &serve)).says("Could not use db.json: This is not a HAR file");
    let held = scene
        .exits(0, "tgmctl export --client acme --routes")
        .json();
    assert_eq!(held, json!({"routes": []}));
}

#[test]
fn forwarding_is_refused_beyond_loopback_and_for_writes_without_consent() {
    let scene = Scene::remote(&[]);
    scene.exits(0, "tgmctl tenant create acme");
    scene.exits(0, "tgmctl connection add Acme --url $URL");
    scene.exits(0, "tgmctl connection add Watch --url $URL --read-only");
    let serve = |rest| format!("tgmctl serve --default-client acme --forward {rest}");
    (scene.exits(1, &serve("Acme --listen 0.0.0.0:0"))).says("not a loopback address");
    (scene.exits(1, &serve("Watch --allow-writes --yes"))).says("is read-only");
    (scene.exits(1, &serve("Acme --allow-writes")))
        .says("unencrypted")
        .says("Add --yes");
}

/// It needs Python's `requests`, which `scripts/test` installs.
#[cfg(target_os = "linux")]
#[test]
fn an_integration_gets_the_same_bodies_offline_from_each_kind_of_server() {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;

    use tgm_fake_server::{Habits, Settings};

    use super::linux_shell::signal;

    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/../../..");
    let tools = concat!(env!("CARGO_TARGET_TMPDIR"), "/../venv/bin");
    let integration =
        format!("env PATH='{tools}':\"$PATH\" python3 '{root}/tests/clients/with_requests.py'");
    for habits in Habits::all() {
        let scene = Scene::remote(&[]);
        scene.world().habits = habits;
        let settings = Settings::default().granting("inspection", "CRU");
        let real = scene
            .world()
            .add(settings.granting("work_order", "R"))
            .value
            .clone();
        scene.write("real", &real);
        scene.exits(
            0,
            "tgmctl tenant create acme && tgmctl connection add Acme --url $URL",
        );
        scene.exits(
            0,
            "tgmctl token create ERP --full-access --client acme --yes > local",
        );
        let serve = "exec tgmctl serve --listen 127.0.0.1:0 --default-client acme \
                     --forward Acme --allow-writes --yes < real";
        let mut command = scene.command(serve);
        let mut server = command
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut announced = BufReader::new(server.stdout.take().unwrap()).lines();
        let url = announced
            .next()
            .unwrap()
            .unwrap()
            .replace("Listening on ", "");
        let live = scene.exits(
            0,
            &format!("TGM_URL={url} TGM_TOKEN=$(cat local) {integration}"),
        );
        signal(server.id(), "TERM");
        server.wait().unwrap();
        assert_eq!(live.out.matches("{\"status\": 200").count(), 5, "{live:?}");
        assert_eq!(scene.world().data["inspections"][0]["status"], "completed");
        assert_eq!(scene.files_with_secrets(), ["local", "real"]);
        let har = scene
            .exits(0, "tgmctl export --client acme --recordings")
            .out;
        drop(scene);

        let offline = Scene::local();
        offline.write("acme.har", har);
        let run = format!("tgmctl run --recordings acme.har -- {integration}");
        assert_eq!(offline.exits(0, &run).out, live.out);
    }
}
