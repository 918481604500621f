use serde_json::{Value, json};

use super::scene::{Ran, Scene, signal, started};

/// Its `call PATH [OPTION]…` prints the status of a call with the run's token.
fn scene() -> Scene {
    let scene = Scene::remote(&[]);
    let call = r#"#!/bin/sh
path=$1; shift
exec curl -s -o reply -w '%{http_code} ' -H "Authorization: Bearer $TGM_TOKEN" "$@" "$TGM_URL/api/$path"
"#;
    scene.write("call", call);
    scene.exits(0, "chmod +x call");
    scene
}

fn saved(scene: &Scene, file: &str) -> Value {
    serde_json::from_str(&scene.read(file)).unwrap()
}

#[test]
fn the_least_it_needs_is_learnt_held_to_and_applied() {
    let scene = scene();
    scene.write("units.csv", "\u{feff}id;name\r\n1;Süd\r\n");
    scene.write("db.json", r#"{"alerts": [{"id": 4}]}"#);
    let tests = "sh -c './call work-orders -d {}; ./call alerts/4; ./call units'";
    let learn = format!(
        "tgmctl run --records units.csv --records db.json --save-least erp.json -- {tests}"
    );
    assert_eq!(
        scene
            .exits(0, &learn)
            .says("3 calls")
            .says("Reading one record by id")
            .out,
        "201 200 200 "
    );
    assert_eq!(saved(&scene, "reply")["data"][0]["name"], "Süd");
    assert_eq!(
        scene.files(),
        ["call", "db.json", "erp.json", "reply", "units.csv"]
    );

    let ran = scene.exits(
        3,
        "tgmctl run --token erp.json -- sh -c './call units; ./call todos; ./call todos'",
    );
    ran.says("403 GET /api/todos: Needs todos: read (2 times)")
        .says("never used\n  Work orders: create");
    scene.exits(
        0,
        "tgmctl apply erp.json --out-dir values --yes $ON && tgmctl plan erp.json $ON",
    );
    let listed = scene.exits(0, "tgmctl token list $ON").columns(&[1, 4]);
    assert_eq!(listed, ["erp alert: R, unit: R, work_order: C"]);
}

#[test]
fn saving_again_keeps_the_rest_of_the_definition_and_a_failed_run_saves_nothing() {
    let scene = scene();
    let written = json!({ "name": "ERP sync", "description": "Nightly", "lifetime": "2w", "isFullAccess": true });
    scene.write("erp.json", written.to_string());
    scene
        .exits(
            5,
            "tgmctl run --save-least erp.json -- sh -c './call units; exit 5'",
        )
        .says("not saved");
    scene
        .exits(0, "tgmctl run --save-least erp.json -- true")
        .says("left as it is");
    scene.exits(
        3,
        "tgmctl run --save-least erp.json -- sh -c './call units; TGM_TOKEN=x ./call todos'",
    );
    assert_eq!(saved(&scene, "erp.json"), written);
    scene.exits(0, "tgmctl run --save-least erp.json -- ./call units");
    let after = saved(&scene, "erp.json");
    let fields =
        ["name", "description", "lifetime", "isFullAccess"].map(|name| after[name].clone());
    assert_eq!(json!(fields), json!(["ERP sync", "Nightly", "14d", false]));
}

#[test]
fn the_commands_failure_comes_first_and_a_fault_rule_is_no_refusal() {
    let scene = scene();
    scene.write("old.json", r#"{"name": "Old", "expiresAt": "2020-01-01", "permissions": [{"resourceName": "unit", "canRead": true}]}"#);
    scene.write(
        "faults.json",
        "\u{feff}{\"rules\": [{\"status\": 403, \"times\": 1}]}\r\n",
    );
    let run = "tgmctl run --token old.json --faults faults.json --";
    assert_eq!(
        scene
            .exits(0, &format!("{run} sh -c './call units; ./call units'"))
            .says("1 met a fault rule")
            .out,
        "403 200 "
    );
    scene
        .exits(9, &format!("{run} sh -c './call todos; exit 9'"))
        .says("1 refused");
    scene
        .exits(3, &format!("{run} env TGM_TOKEN=wrong ./call units"))
        .says("401 GET");
    scene.exits(137, &format!("{run} sh -c 'kill -9 $$'"));
    scene
        .exits(0, "tgmctl run -- ./call 'units?pageSize=500'")
        .says("Warnings");
}

#[test]
fn the_command_gets_its_streams_arguments_and_tenant_and_no_admins_jwt() {
    let scene = scene();
    let show = r#"sh -c 'cat; echo "$1|$TGM_CLIENT_ID|$TGM_JWT|$no_proxy|$NO_PROXY"; ./call units -H "X-Client-ID: $TGM_CLIENT_ID"' sh '--a $b'"#;
    let ran = scene.exits(
        0,
        &format!(
            "echo piped | NO_PROXY=.corp http_proxy=$URL tgmctl run --client acme-corp -- {show}"
        ),
    );
    assert_eq!(
        ran.out,
        "piped\n--a $b|acme-corp||.corp,127.0.0.1|.corp,127.0.0.1\n200 "
    );
    assert!(scene.world().log.is_empty() && !scene.shell.path("data").exists());
}

#[test]
fn a_bad_file_or_command_is_named_and_nothing_runs_or_stays() {
    let scene = scene();
    scene.write("two.json", r#"[{"name": "A"}, {"name": "B"}]"#);
    scene.write(
        "typo.json",
        r#"{"name": "A", "permissions": [{"resourceName": "unti", "canRead": true}]}"#,
    );
    scene.write("rules.json", r#"[{"status": 200}]"#);
    scene.write("things.csv", "id,name\n1,x\n");
    let before = scene.files();
    for (flags, words) in [
        ("--token two.json", "2 definitions"),
        ("--save-least two.json", "2 definitions"),
        ("--save-least missing/least.json", "missing/least.json"),
        ("--save-least things.csv", "things.csv"),
        ("--token typo.json", "unti"),
        ("--token missing.json", "missing.json"),
        ("--faults rules.json", "from 400 to 599"),
        ("--faults /dev/zero", "1 MiB"),
        ("--records things.csv", "things.csv"),
    ] {
        scene
            .exits(1, &format!("tgmctl run {flags} -- touch ran"))
            .says(words);
    }
    scene
        .exits(1, "tgmctl run -- no-such-program")
        .says("no-such-program");
    assert_eq!(scene.files(), before);
}

#[test]
fn a_signal_is_passed_on_and_nothing_stays() {
    for (name, code) in [("INT", 130), ("TERM", 143), ("HUP", 129)] {
        let scene = scene();
        let mut child = started(
            &scene,
            "exec tgmctl run --save-least least.json -- sh -c 'echo; exec cat'",
        );
        let _open = child.stdin.take();
        signal(child.id(), name);
        assert_eq!(
            Ran::from(child.wait_with_output().unwrap()).code,
            Some(code)
        );
        assert_eq!(scene.files(), ["call"]);
    }
}

#[test]
fn ctrl_c_reaches_the_command_once_and_its_server_lasts_through_its_clean_up() {
    let scene = scene();
    // Two signals at once count as one, so tgmctl is held until the first has been taken. Whatever
    // it then passes on comes before the SIGUSR1.
    let script = "trap 'echo >> interrupts; kill -USR1 $PPID; kill -CONT $PPID' INT; trap './call units; exit 6' USR1; kill -STOP $PPID; echo ready; while :; do read -r line; done";
    scene.write("tests.sh", script);
    let screen = scene
        .terminal("trap : INT; tgmctl run -- sh tests.sh; exit $?")
        .answer("ready", "\u{3}")
        .exits(6);
    assert!(
        screen.contains("200 ") && screen.contains("1 call"),
        "{screen}"
    );
    assert_eq!(
        (scene.read("interrupts"), scene.files().len()),
        ("\n".into(), 4)
    );
}

#[test]
fn under_nohup_the_command_ignores_a_hang_up_too() {
    scene().exits(5, "nohup tgmctl run -- sh -c 'kill -HUP $PPID $$; exit 5'");
}

#[test]
fn ctrl_c_reaches_a_command_that_has_a_process_group_of_its_own() {
    let scene = scene();
    let line = "mkfifo never; exec tgmctl run -- setsid sh -c 'echo ready; exec cat never'";
    let screen = scene.terminal(line).answer("ready", "\u{3}").exits(130);
    assert!(screen.contains("0 calls"), "{screen}");
}
