use serde_json::{Value, json};

use super::scene::Scene;

fn saved(scene: &Scene, file: &str) -> Value {
    serde_json::from_str(&scene.read(file)).unwrap()
}

#[test]
fn the_least_it_needs_is_learnt_held_to_and_applied() {
    let scene = Scene::remote(&[]);
    scene.write("units.csv", "\u{feff}id;name\r\n1;Süd\r\n");
    scene.write("db.json", r#"{"alerts": [{"id": 4}]}"#);
    let tests = "program POST:work-orders GET:alerts/4 GET:units";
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
    assert_eq!(scene.files(), ["db.json", "erp.json", "reply", "units.csv"]);

    let ran = scene.exits(
        3,
        "tgmctl run --token erp.json -- program GET:units GET:todos GET:todos",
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
    let scene = Scene::remote(&[]);
    let written = json!({ "name": "ERP sync", "description": "Nightly", "lifetime": "2w", "isFullAccess": true });
    scene.write("erp.json", written.to_string());
    scene
        .exits(
            5,
            "tgmctl run --save-least erp.json -- program GET:units exit:5",
        )
        .says("not saved");
    scene
        .exits(0, "tgmctl run --save-least erp.json -- program exit:0")
        .says("left as it is");
    scene.exits(
        3,
        "tgmctl run --save-least erp.json -- program GET:units token:x GET:todos",
    );
    assert_eq!(saved(&scene, "erp.json"), written);
    scene.exits(0, "tgmctl run --save-least erp.json -- program GET:units");
    let after = saved(&scene, "erp.json");
    let fields =
        ["name", "description", "lifetime", "isFullAccess"].map(|name| after[name].clone());
    assert_eq!(json!(fields), json!(["ERP sync", "Nightly", "14d", false]));
}

#[test]
fn the_commands_failure_comes_first_and_a_fault_rule_is_no_refusal() {
    let scene = Scene::remote(&[]);
    scene.write("old.json", r#"{"name": "Old", "expiresAt": "2020-01-01", "permissions": [{"resourceName": "unit", "canRead": true}]}"#);
    scene.write(
        "faults.json",
        "\u{feff}{\"rules\": [{\"status\": 403, \"times\": 1}]}\r\n",
    );
    let run = "tgmctl run --token old.json --faults faults.json --";
    assert_eq!(
        scene
            .exits(0, &format!("{run} program GET:units GET:units"))
            .says("1 met a fault rule")
            .out,
        "403 200 "
    );
    scene
        .exits(9, &format!("{run} program GET:todos exit:9"))
        .says("1 refused");
    scene
        .exits(3, &format!("{run} program token:wrong GET:units"))
        .says("401 GET");
    scene
        .exits(0, "tgmctl run -- program 'GET:units?pageSize=500'")
        .says("Warnings");
}

#[test]
fn a_bad_file_or_command_is_named_and_nothing_runs_or_stays() {
    let scene = Scene::remote(&[]);
    scene.write("two.json", r#"[{"name": "A"}, {"name": "B"}]"#);
    scene.write(
        "typo.json",
        r#"{"name": "A", "permissions": [{"resourceName": "unti", "canRead": true}]}"#,
    );
    scene.write("rules.json", r#"[{"status": 200}]"#);
    scene.write("things.csv", "id,name\n1,x\n");
    scene.write("large.json", vec![b' '; (1 << 20) + 1]);
    let before = scene.files();
    for (flags, words) in [
        ("--token two.json", "2 definitions"),
        ("--save-least two.json", "2 definitions"),
        ("--save-least missing/least.json", "missing/least.json"),
        ("--save-least things.csv", "things.csv"),
        ("--token typo.json", "unti"),
        ("--token missing.json", "missing.json"),
        ("--faults rules.json", "from 400 to 599"),
        ("--faults large.json", "1 MiB"),
        ("--records things.csv", "things.csv"),
    ] {
        scene
            .exits(1, &format!("tgmctl run {flags} -- program save:ran"))
            .says(words);
    }
    scene
        .exits(1, "tgmctl run -- no-such-program")
        .says("no-such-program");
    assert_eq!(scene.files(), before);
}

#[test]
fn the_command_gets_its_input_and_tenant_and_no_admins_jwt() {
    let scene = Scene::remote(&[]);
    scene.write("input", "piped ");
    let steps = "cat env:TGM_CLIENT_ID env:TGM_JWT env:no_proxy GET:units";
    let line = format!("NO_PROXY=.corp tgmctl run --client acme-corp -- program {steps} < input");
    assert_eq!(
        scene.exits(0, &line).out,
        "piped acme-corp||.corp,127.0.0.1|200 "
    );
}

#[test]
fn arguments_stay_text_on_their_way_through_a_script() {
    let scene = Scene::remote(&[]);
    let words = [
        "a b",
        "",
        "x&echo>ran",
        "(a|b)^",
        "!TZ!",
        "$TZ",
        "C:\\a b\\",
        "Süd",
    ];
    let quoted = words.map(|word| format!("'{word}'")).join(" ");
    let ran = scene.exits(0, &format!("tgmctl run -- program arguments {quoted}"));
    assert_eq!(ran.out, format!("{words:?}"));
    assert!(scene.files().is_empty());
}
