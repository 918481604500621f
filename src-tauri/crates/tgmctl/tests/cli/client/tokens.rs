use serde_json::json;
use tgm_fake_server::{Fault, Habits, JWT, Put};

use super::scene::{Ran, Scene, hours_until, in_days};

#[test]
fn a_token_is_created_shown_edited_regenerated_revoked_and_deleted() {
    for scene in Scene::both() {
        let create = "tgmctl token create 'ERP sync' --grant Work-Orders:read,create --description 'Owner: Ana' $ON";
        let value = scene
            .exits(0, create)
            .says("+ Work orders: create, read")
            .out
            .clone();
        assert_eq!((value.len(), value.lines().count()), (69, 1));
        scene.write("first", &value);
        assert_eq!(scene.holder("first"), "1 Active");

        let show = "tgmctl token show 'ERP sync' --json $ON";
        let token = scene.exits(0, show).json();
        assert_eq!(
            (&token["id"], &token["status"]),
            (&json!(1), &json!("ACTIVE"))
        );
        assert_eq!(token["permissionsSummary"], "work_order: CR");
        assert_eq!(hours_until(&token["expiresAt"]), 90 * 24);
        assert!(
            scene
                .exits(0, "tgmctl token show 1 $ON")
                .out
                .contains("Owner\tAna\n")
        );

        let edit = "tgmctl token edit 1 --grant units:read --withdraw work_order:create --expires 2d --yes $ON";
        scene.exits(0, edit).says("− Work orders: create");
        let token = scene.exits(0, show).json();
        assert_eq!(
            scene
                .exits(
                    0,
                    "tgmctl token list --can unit:read --can work_order:read $ON"
                )
                .columns(&[0]),
            ["1"]
        );
        assert_eq!(
            scene
                .exits(0, "tgmctl token list --can work_order:create $ON")
                .out,
            ""
        );
        assert_eq!(
            (hours_until(&token["expiresAt"]), &token["description"]),
            (48, &json!("Owner: Ana"))
        );

        scene.exits(0, "tgmctl token regenerate 'ERP sync' --yes $ON > second");
        assert_eq!(scene.holder("second"), "1 Active");
        scene
            .exits(1, "tgmctl token identify $ON < first")
            .says("No token has this value");
        scene.exits(0, "tgmctl token revoke 'ERP sync' --yes $ON");
        assert_eq!(
            scene
                .exits(0, "tgmctl token list --status REVOKED $ON")
                .columns(&[1]),
            ["ERP sync"]
        );
        assert_eq!(
            scene
                .exits(0, "tgmctl token list --status active --json $ON")
                .json(),
            json!([])
        );
        scene.exits(0, "tgmctl token delete 'ERP sync' --yes $ON");
        assert!(scene.listed().is_empty());
        assert_eq!(scene.files_with_secrets(), ["first", "second"]);
    }
}

#[test]
fn a_url_leaves_nothing_on_disk_and_needs_its_jwt() {
    let scene = Scene::remote(&["ERP"]);
    scene.exits(0, "tgmctl token rotate ERP --yes $ON");
    scene.exits(0, "tgmctl check $ON; tgmctl token delete 1 -y $ON");
    assert!(scene.files().is_empty() && !scene.shell.path("data").exists());
    let expired = "eyJhbGciOiJIUzI1NiJ9.eyJleHAiOjEwMDAwMDAwMDB9.c2ln";
    for (jwt, words) in [
        ("", "TGM_JWT is not set"),
        ("junk", "not a whole JWT"),
        (expired, "expired on"),
        (&format!("{JWT}x"), "TGM_JWT"),
    ] {
        scene
            .exits(4, &format!("TGM_JWT={jwt} tgmctl token list $ON"))
            .says(words);
    }
    scene.exits(
        0,
        &format!("TGM_JWT='Bearer {JWT}\r' tgmctl token list $ON"),
    );
}

#[test]
fn what_the_window_confirms_needs_yes_and_never_waits_for_a_pipe() {
    let scene = Scene::remote(&["ERP", "BI"]);
    for line in [
        "revoke ERP",
        "delete ERP BI",
        "regenerate ERP",
        "rotate ERP",
        "edit ERP --grant unit:delete",
        "edit ERP --expires never",
        "create Empty",
    ] {
        // As in a container, standard input stays open and silent.
        let (silent, _open) = std::io::pipe().unwrap();
        let output = scene
            .command(&format!("tgmctl token {line} $ON"))
            .stdin(silent)
            .output();
        let ran = Ran::from(output.unwrap());
        assert_eq!(
            (ran.says("Add --yes").code, &*ran.out),
            (Some(1), ""),
            "{line}"
        );
    }
    scene.write("answer", "ERP\n");
    scene.exits(1, "tgmctl token revoke ERP $ON < answer");
    #[cfg(target_os = "linux")]
    scene.exits(1, "echo ERP | tgmctl token revoke ERP $ON");
    assert!(scene.writes().is_empty());
    scene.exits(0, "tgmctl token edit ERP --withdraw unit:update $ON");
    assert_eq!(scene.writes(), ["PUT /1"]);
}

#[test]
fn two_tokens_with_one_name_are_told_apart_by_id_alone() {
    let scene = Scene::remote(&["ERP", "BI", "ERP"]);
    for line in [
        "show ERP",
        "revoke BI ERP -y",
        "delete ERP -y",
        "rotate ERP -y",
        "regenerate ERP -y",
        "edit ERP --name X -y",
    ] {
        scene
            .exits(1, &format!("tgmctl token {line} $ON"))
            .says("id 1 (")
            .says("id 3 (");
    }
    scene
        .exits(1, "tgmctl token revoke BI Nothing -y $ON")
        .says("Nothing");
    assert!(scene.writes().is_empty());
    scene.exits(0, "tgmctl token revoke 3 BI 2 -y $ON");
    assert_eq!(scene.writes(), ["POST /3/revoke", "POST /2/revoke"]);
    scene
        .exits(0, "tgmctl token create ERP --grant unit:read $ON")
        .says("Token 1 has this name too");
}

#[test]
fn an_edit_keeps_what_it_does_not_name_on_every_kind_of_server() {
    for habits in Habits::all() {
        let scene = Scene::remote(&["ERP"]);
        scene.world().habits = habits;
        scene.world().records[0].settings.description = Some("Nightly".into());
        let before = scene.record(1).settings;
        scene.exits(0, "tgmctl token edit ERP --grant sensor:read --yes $ON");
        assert_eq!(
            scene.record(1).settings,
            before.granting("sensor", "R"),
            "{habits:?}"
        );
        let code = i32::from(habits.put == Put::ChangesPermissionsAlone);
        scene.exits(code, "tgmctl token edit ERP --expires 1d $ON");
    }
}

#[test]
fn an_edit_that_would_have_no_effect_is_refused() {
    let scene = Scene::remote(&["ERP", "Deploy"]);
    scene.world().records[1].settings.is_full_access = true;
    scene
        .exits(1, "tgmctl token edit ERP --withdraw unti:read $ON")
        .says("Did you mean “unit”?");
    scene
        .exits(1, "tgmctl token edit Deploy --withdraw unit:read $ON")
        .says("--no-full-access");
    scene
        .exits(1, "tgmctl token list --can unti:read $ON")
        .says("no resource");
    scene
        .exits(1, "tgmctl token create X --grant unti:read $ON")
        .says("no resource");
    scene
        .exits(
            1,
            "tgmctl token create X --grant unit:read --expires 2020-01-01 $ON",
        )
        .says("--expires must be in the future");
    scene
        .exits(0, "tgmctl token edit ERP --grant unit:read $ON")
        .says("already");
    assert!(scene.writes().is_empty());
    scene.exits(
        0,
        "tgmctl token edit Deploy --no-full-access --grant todo:read $ON",
    );
    let after = scene.record(2).settings;
    assert_eq!(
        (after.is_full_access, after.grants.into_iter().collect()),
        (false, vec![("todo".to_owned(), 'R')])
    );
}

#[test]
fn a_colleagues_change_is_never_overwritten() {
    let scene = Scene::remote(&["ERP"]);
    scene.world().afterwards = Some(Box::new(|request, records| {
        if request.path == "/resource-names" {
            records[0].settings.expires_at = Some(in_days(3));
        }
    }));
    scene
        .exits(1, "tgmctl token edit ERP --grant todo:read --yes $ON")
        .says("Someone else changed “ERP”");
    assert!(scene.writes().is_empty());
}

#[test]
fn a_sign_in_that_ends_half_way_exits_with_4() {
    let (scene, line) = (
        Scene::remote(&["ERP", "BI"]),
        "tgmctl token revoke ERP BI -y $ON",
    );
    scene.fault_at_first("POST", Fault::Status(401), line);
    scene.exits(4, line).says("Revoked 0 of 2");
}

#[test]
fn a_servers_text_breaks_no_row_and_steers_no_terminal() {
    let name = "a\tb\nc\u{1b}[2J\u{9b}\u{202e}tgm_nightly_export_service";
    let scene = Scene::remote(&[name]);
    let secret = scene.record(1).value;
    scene.world().records[0].settings.description = Some(format!("\u{7}Pasted {secret}"));
    scene.world().records[0].settings.expires_at = None;
    let shown = r"a b c\u001b[2J\u009b\u202etgm_nightly_export_service";
    assert_eq!(scene.listed(), [format!("1 {shown} Active")]);
    assert_eq!(
        scene.exits(0, "tgmctl token list --json $ON").json()[0]["name"],
        name
    );
    for (code, line) in [
        (0, "token show 1"),
        (0, "token show 1 --json"),
        (3, "check"),
        (3, "check --json"),
        (0, "token revoke 1 -y"),
    ] {
        let ran = scene.exits(code, &format!("tgmctl {line} $ON"));
        let all = ran.out + &ran.err;
        assert!(
            all.contains(r"\u009b\u202e")
                && !all.contains(['\u{1b}', '\u{7}', '\u{9b}', '\u{202e}']),
            "{all}"
        );
        assert!(!all.contains(&secret), "{line}");
    }
}

#[test]
fn identify_reads_log_lines_and_powershells_text_and_searches_every_tenant() {
    let scene = Scene::local();
    let value = scene
        .exits(
            0,
            "tgmctl tenant create other && tgmctl token create ERP --full-access --client other",
        )
        .out;
    let log = format!(
        "\u{feff}GET /api/units\r\nAuthorization: Bearer {}, retry 2\r\n",
        value.trim()
    );
    scene.write(
        "log",
        log.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
    );
    assert_eq!(
        scene.exits(0, "tgmctl token identify < log").out,
        "other\t1\tERP\tActive\texact\n"
    );
    scene.exits(1, "tgmctl token identify $ON < log");
    scene.write("long", "y\n".repeat(1 << 20));
    scene.exits(1, "tgmctl token identify < long").says("1 MiB");
    #[cfg(target_os = "linux")]
    scene.exits(1, "yes | tgmctl token identify").says("1 MiB");
}

#[test]
fn a_wrong_command_line_exits_with_2_and_repeats_no_secret() {
    let scene = Scene::remote(&["ERP"]);
    let value = scene.record(1).value;
    for (line, words) in [
        ("token list", "--connection"),
        ("token list --connection Acme $ON", "cannot be used with"),
        ("token list --client acme --sandbox qa", "--url"),
        ("token list --sandbox '' $ON", "must not be empty"),
        ("token list --client ../up", "--client"),
        (
            "token revoke ERP -y --connection Acme --sandbox qa",
            "cannot be used with",
        ),
        (
            "connection add Acme --url $URL --sandbox ''",
            "must not be empty",
        ),
        ("token create X --grant unit:write $ON", "the actions are"),
        ("token create X --expires 90 $ON", "90d"),
        (
            "token create X --out a --deliver cat $ON",
            "cannot be used with",
        ),
        ("token rotate ERP --overlap 8d $ON", "7d"),
        ("token edit ERP $ON", "--grant"),
        (
            "token edit ERP --grant unit:read --withdraw units:all $ON",
            "same permission",
        ),
        (&format!("token identify {value}"), "standard input"),
        (&format!("token revoke {value} -y $ON"), "standard input"),
        ("connection login Acme $TGM_JWT", "standard input"),
    ] {
        scene.exits(2, &format!("tgmctl {line}")).says(words);
    }
    assert!(scene.world().log.is_empty());
}
