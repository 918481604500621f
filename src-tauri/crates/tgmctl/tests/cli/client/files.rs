//! `plan` and `apply`.

use serde_json::{Value, json};
use tgm_fake_server::{Habits, Put};

use super::scene::{Scene, hours_until, in_days, named};

const PLAN: &str = "tgmctl plan tokens.json $ON";
const APPLY: &str = "tgmctl apply tokens.json --out-dir values --yes $ON";

fn definition(name: &str, resource: &str) -> Value {
    let permission = json!({ "resourceName": resource, "canRead": true, "canUpdate": true });
    json!({ "name": name, "lifetime": "30d", "permissions": [permission] })
}

fn define(scene: &Scene, definitions: Value) {
    scene.write("tokens.json", definitions.to_string());
}

#[test]
fn after_apply_the_plan_is_empty_and_stays_so_through_a_rotation() {
    for scene in Scene::both() {
        for name in ["BI", "Old"] {
            scene.exits(
                0,
                &format!("tgmctl token create {name} --grant unit:read,delete $ON"),
            );
        }
        define(
            &scene,
            json!([
                definition("ERP sync", "WorkOrders"),
                definition("BI", "units")
            ]),
        );
        let plan = scene.exits(3, PLAN);
        assert_eq!(
            plan.columns(&[0, 1, 2]),
            ["create  ERP sync", "change 1 BI", "extra 2 Old"]
        );
        assert_eq!(plan.columns(&[3])[1], "+ Units: update; − Units: delete");
        scene
            .exits(1, "tgmctl apply tokens.json --yes $ON")
            .says("--out-dir");
        scene
            .exits(1, "tgmctl apply tokens.json --out-dir values $ON")
            .says("--yes");
        assert_eq!(scene.exits(3, PLAN).columns(&[0]), plan.columns(&[0]));

        scene.exits(0, APPLY);
        assert_eq!(scene.files_with_secrets(), ["values/erp-sync.token"]);
        let file = scene
            .shell
            .path("values/erp-sync.token")
            .metadata()
            .unwrap();
        assert_eq!(file.len(), 68);
        #[cfg(unix)]
        assert_eq!(std::os::unix::fs::MetadataExt::mode(&file) & 0o777, 0o600);
        assert_eq!(scene.holder("values/erp-sync.token"), "3 Active");
        assert_eq!(
            hours_until(&scene.exits(0, "tgmctl token show 3 --json $ON").json()["expiresAt"]),
            30 * 24
        );
        scene.exits(0, PLAN).says("2 unchanged, 1 not in the file");

        scene.exits(0, "tgmctl token rotate 'ERP sync' --yes $ON");
        assert_eq!(
            scene.exits(3, &format!("{PLAN} --prune")).columns(&[0, 1]),
            ["revoke 2"]
        );
        scene.exits(0, &format!("{APPLY} --prune"));
        assert_eq!(
            scene.exits(0, "tgmctl token list $ON").columns(&[2]),
            ["Active", "Revoked", "Replaced", "Active"]
        );
        assert_eq!(scene.exits(0, &format!("{PLAN} --prune")).out, "");
        scene
            .exits(0, "tgmctl apply tokens.json $ON")
            .says("Nothing to change");
    }
}

#[test]
fn a_server_that_reorders_and_respells_permissions_shows_no_change() {
    for habits in Habits::all().filter(|habits| habits.put == Put::Replaces) {
        let scene = Scene::remote(&["BI"]);
        scene.world().habits = habits;
        scene.world().rewrite = Some(Box::new(|_, data| {
            let rows = data.get_mut("permissions").and_then(Value::as_array_mut);
            for row in rows.into_iter().flatten() {
                row["resourceName"] = json!(
                    row["resourceName"]
                        .as_str()
                        .unwrap()
                        .to_uppercase()
                        .replace('_', "-")
                );
            }
        }));
        let permissions = json!([
            { "resourceName": "work_orders", "canRead": true },
            { "resourceName": "alert", "canRead": true },
            { "resourceName": "todo", "canRead": false },
            { "resourceName": "Work-Order", "canCreate": true },
        ]);
        let of = |name| json!({ "name": name, "description": "Nightly\n", "expiresAt": "2099-01-01T01:00:00.5+01:00", "permissions": permissions });
        define(&scene, json!([of("ERP"), of("BI")]));
        scene.exits(0, APPLY);
        scene.writes();
        scene
            .exits(0, &format!("{PLAN} && {APPLY}"))
            .says("2 unchanged");
        assert!(scene.writes().is_empty());
    }
}

#[test]
fn natural_expiry_is_reported_and_is_neither_a_deletion_nor_undone() {
    let scene = Scene::remote(&["ERP", "BI"]);
    for record in &mut scene.world().records {
        record.settings.expires_at = Some(in_days(-1));
    }
    define(
        &scene,
        json!([definition("ERP", "todo"), { "name": "BI", "expiresAt": "2099-01-01" }]),
    );
    assert_eq!(
        scene.exits(0, PLAN).columns(&[0, 1]),
        ["expired 1", "expired 2"]
    );
    scene.exits(0, &format!("{APPLY} --prune"));
    assert!(scene.writes().is_empty());
}

#[test]
fn an_export_with_both_sides_of_a_rotation_is_no_change() {
    let scene = Scene::local();
    scene.exits(
        0,
        "tgmctl token create ERP --grant unit:read $ON && tgmctl token rotate ERP --yes $ON",
    );
    scene.exits(0, "tgmctl token list --json $ON > tokens.json");
    assert_eq!(
        scene.exits(0, &format!("{PLAN} --prune")).columns(&[0, 2]),
        ["replaced ERP"]
    );
}

#[test]
fn a_file_with_any_doubt_in_it_writes_nothing() {
    let scene = Scene::remote(&["Twin", "Twin", "BI"]);
    for (doubtful, words) in [
        (definition("Twin", "unit"), "id 1 ("),
        (definition("New", "todo"), "more than once"),
        (definition("BI", "unti"), "Did you mean “unit”?"),
        (
            json!({ "name": "Late", "expiresAt": "2020-01-01" }),
            "has passed",
        ),
        (
            json!({ "name": "BI", "lifetime": "30d", "permisions": [] }),
            "Did you mean permissions?",
        ),
        (
            json!({ "name": "BI", "lifetime": "30d", "expiresAt": "2099-01-01" }),
            "both",
        ),
        (json!({ "name": "BI", "lifetime": 30 }), "90d"),
        (
            json!({ "name": "Gone", "status": "REVOKED", "isFullAccess": true }),
            "no longer worked",
        ),
        (
            json!({ "name": "BI", "status": "REVOKED", "isFullAccess": true }),
            "no longer worked",
        ),
        (
            json!({ "name": "BI", "grants": ["unit:read"] }),
            "'grants' is not a field",
        ),
        (
            json!({ "name": "BI", "permissions": [{ "resourceName": "unit", "read": true }] }),
            "canRead",
        ),
        (
            json!({ "name": " " }),
            "Definition 2: Its name must not be empty",
        ),
    ] {
        define(&scene, json!([definition("New", "unit"), doubtful]));
        for line in [PLAN, APPLY] {
            assert_eq!(scene.exits(1, line).says(words).out, "");
        }
    }
    for empty in ["", "[]", r#"{"data": []}"#] {
        scene.write("tokens.json", empty);
        scene
            .exits(1, &format!("{APPLY} --prune"))
            .says("tokens.json");
    }
    define(&scene, definition("New", "unit"));
    scene.write("values", "");
    scene.exits(1, APPLY).says("Cannot write values");
    assert!(scene.writes().is_empty());
}

#[test]
fn what_a_colleague_changes_meanwhile_is_left_alone_and_nothing_is_revoked() {
    let scene = Scene::remote(&["BI", "Lab", "Old"]);
    define(
        &scene,
        json!(["ERP", "BI", "Twin", "Lab"].map(|name| definition(name, "todo"))),
    );
    scene.world().afterwards = Some(Box::new(|request, records| {
        if request.method == "POST" {
            records[0].settings.description = Some("Mine".into());
            records.push(tgm_fake_server::Record {
                id: 90,
                settings: named("Twin"),
                ..records[0].clone()
            });
        }
    }));
    let ran = scene.exits(1, &format!("{APPLY} --prune"));
    ran.says("changed “BI” meanwhile")
        .says("created “Twin” meanwhile")
        .says("Made 2 of the 5");
    assert_eq!(scene.writes(), ["POST", "PUT /2"]);
}

#[test]
fn a_value_in_the_way_is_kept() {
    let scene = Scene::local();
    define(&scene, definition("ERP", "unit"));
    scene
        .exits(
            0,
            &format!("{APPLY} && tgmctl token revoke ERP --yes $ON && {APPLY}"),
        )
        .says("old-1");
    assert_eq!(scene.holder("values/erp.token"), "2 Active");
    assert_eq!(scene.holder("values/erp.token.old-1"), "1 Revoked");
}

#[cfg(target_os = "linux")]
#[test]
fn on_production_the_number_of_changes_is_typed() {
    let scene = Scene::remote(&["BI"]);
    define(
        &scene,
        json!([definition("ERP", "unit"), definition("BI", "todo")]),
    );
    let apply = |keys| {
        scene
            .terminal("tgmctl apply tokens.json --out-dir values $ON")
            .answer("Type 2 to confirm:", keys)
    };
    apply("y\n").exits(1);
    assert!(scene.writes().is_empty() && !scene.shell.path("values").exists());
    assert!(apply("2\n").exits(0).contains("+ Todos: read, update"));
    assert_eq!(scene.writes(), ["POST", "PUT /1"]);
}

#[test]
fn a_file_from_before_a_rotation_does_not_undo_it() {
    let scene = Scene::local();
    scene.exits(0, "tgmctl token create ERP --grant unit:read --expires 3d $ON && tgmctl token show ERP --json $ON > tokens.json");
    scene.exits(0, "tgmctl token rotate ERP --expires 90d --yes $ON");
    scene
        .exits(0, PLAN)
        .says("keeps its later expiry")
        .says("(id 1) goes on working");
}

/// Windows PowerShell's `>` writes UTF-16, and its UTF-8 starts with a mark. Both end with CRLF.
#[test]
fn what_powershell_writes_is_read_from_a_file_and_from_a_pipe() {
    let encodings: [fn(String) -> Vec<u8>; 2] = [String::into_bytes, |text| {
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    }];
    for encode in encodings {
        let scene = Scene::remote(&[]);
        let write = |file, text: &str| scene.write(file, encode(format!("\u{feff}{text}\r\n")));
        write("tokens.json", &definition("Süd", "unit").to_string());
        write("units.csv", "id,name\r\n1,Süd");
        write("faults.json", r#"[{"status": 429, "times": 1}]"#);
        scene.exits(0, APPLY);
        write("piped", &scene.read("values/süd.token"));
        let found = scene.exits(0, "tgmctl token identify $ON < piped");
        assert_eq!(found.columns(&[2]), ["Süd"]);
        let run = "tgmctl run --token tokens.json --records units.csv --faults faults.json";
        let ran = scene.exits(0, &format!("{run} -- program GET:units GET:units"));
        assert!(ran.out == "429 200 " && scene.read("reply").contains("Süd"));
    }
}
