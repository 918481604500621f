use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;

use tgm_fake_server::Fault;

use super::scene::{Ran, Scene, signal, started};

const CREATE: &str = "tgmctl token create ERP --grant unit:read $ON";

#[test]
fn a_file_and_a_command_get_the_value_with_no_line_ending() {
    for scene in Scene::both() {
        scene.write("value", "an older value, which is longer than any token has ever been in the whole history of TGM");
        let ran = scene.exits(0, &format!("ln -s value link; {CREATE} --out link"));
        assert_eq!((&*ran.out, scene.read("value").len()), ("", 68));
        assert_eq!(
            scene
                .shell
                .path("value")
                .metadata()
                .unwrap()
                .permissions()
                .mode()
                & 0o777,
            0o600
        );
        assert_eq!(scene.holder("link"), "1 Active");

        let deliver = r#"--deliver 'tee fed; echo " done" >&2; env > env; cat /proc/$$/cmdline /proc/$PPID/cmdline > arguments'"#;
        let ran = scene.exits(
            0,
            &format!("tgmctl token regenerate ERP --yes --json {deliver} $ON"),
        );
        assert_eq!(
            (
                ran.says("[redacted] done").json()["id"].as_u64(),
                scene.read("fed").len()
            ),
            (Some(1), 68)
        );
        assert_eq!(scene.holder("fed"), "1 Active");
        assert!(!ran.out.contains(&scene.read("fed")));
        assert_eq!(scene.files_with_secrets(), ["fed", "value"]);
    }
}

#[test]
fn json_on_standard_output_holds_the_value() {
    let scene = Scene::remote(&[]);
    let reply = scene.exits(0, &format!("{CREATE} --json")).json();
    assert_eq!(
        (reply["token"].as_str(), reply["id"].as_u64()),
        (Some(&*scene.record(1).value), Some(1))
    );
}

#[test]
fn a_destination_that_is_known_to_fail_costs_no_write() {
    let scene = Scene::remote(&["BI"]);
    scene.exits(0, "ln -s nothing dangling");
    for command in ["create ERP --grant unit:read", "rotate BI", "regenerate BI"] {
        let line = format!("tgmctl token {command} --yes $ON");
        for (destination, words) in [
            ("--out missing/value", "missing/value"),
            ("--out tmp", "folder"),
            ("--out new/", "folder"),
            ("--out dangling", "link"),
            ("--out /dev/full", "device"),
            ("> /dev/full", "No space left"),
            ("--deliver ' '", "empty"),
            ("--deliver 'cat > \"value'", "not valid"),
            ("--deliver 'no-such-program set'", "not found"),
        ] {
            scene.exits(1, &format!("{line} {destination}")).says(words);
        }
        scene
            .exits(1, &format!("trap '' XFSZ; ulimit -f 0; {line} --out value"))
            .says("Cannot write value");
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        // Another test's child may hold the reader for an instant, until it has started.
        while std::io::Write::write(&mut &writer, b".").is_ok() {}
        let ran = Ran::from(scene.command(&line).stdout(writer).output().unwrap());
        assert_eq!(ran.says("closed pipe").code, Some(1));
    }
    scene
        .exits(1, "tgmctl token rotate BI --yes $ON > /dev/null")
        .says("would be lost");
    assert!(scene.writes().is_empty() && scene.files().is_empty());
}

#[test]
fn a_token_whose_value_reached_nobody_is_deleted() {
    for scene in Scene::both() {
        for (command, words) in [
            ("cat; exit 7", "7"),
            ("true", "without reading"),
            ("cat >/dev/null; kill -9 $$", "SIGKILL"),
        ] {
            let ran = scene.exits(1, &format!("{CREATE} --deliver '{command}'"));
            assert_eq!(ran.says(words).says("deleted again").out, "");
        }
        assert!(scene.listed().is_empty());
    }
}

#[test]
fn a_pipe_that_closes_or_a_disk_that_fills_after_the_check_is_a_failed_delivery() {
    let scene = Scene::remote(&[]);
    let (reader, writer) = std::io::pipe().unwrap();
    let (mut reader, probe) = (Some(reader), writer.try_clone().unwrap());
    scene.world().afterwards = Some(Box::new(move |_, _| {
        reader.take();
        while std::io::Write::write(&mut &probe, b".").is_ok() {}
    }));
    let ran = Ran::from(scene.command(CREATE).stdout(writer).output().unwrap());
    assert_eq!(ran.says("Broken pipe").says("deleted again").code, Some(1));

    scene.write("full", [b' '; 512]);
    scene
        .exits(1, &format!("trap '' XFSZ; ulimit -f 1; {CREATE} >> full"))
        .says("deleted again");
    assert_eq!(scene.writes(), ["POST", "DELETE /1", "POST", "DELETE /2"]);
}

#[test]
fn a_lost_reply_is_not_repeated_and_leaves_no_token() {
    let scene = Scene::remote(&[]);
    scene.fault_at_first("POST", Fault::DroppedAfter, CREATE);
    assert_eq!(scene.exits(1, CREATE).says("deleted again").out, "");
    assert_eq!(scene.writes(), ["POST", "DELETE /1"]);
}

#[test]
fn a_token_that_cannot_be_deleted_again_is_named() {
    let (scene, line) = (Scene::remote(&[]), format!("{CREATE} --deliver false"));
    scene.fault_at_first("POST", Fault::Status(403), CREATE);
    scene.world().faults[0].0 += 2;
    scene.exits(1, &line).says("Delete “ERP” (id 1)");
}

#[test]
fn a_delivered_value_is_a_success_even_if_it_cannot_be_read_back() {
    let scene = Scene::remote(&[]);
    scene.fault_at_first("POST", Fault::Status(403), CREATE);
    scene.world().faults[0].0 += 1;
    let ran = scene.exits(0, CREATE);
    assert_eq!(
        ran.says("could not be read back").out.trim(),
        scene.record(1).value
    );
}

#[test]
fn a_failed_regeneration_says_that_neither_value_works() {
    let scene = Scene::remote(&["ERP"]);
    scene
        .exits(1, "tgmctl token regenerate ERP -y --deliver false $ON")
        .says("The old value has stopped too");
}

/// A create whose delivery waits for the fifo `go`, and which has said that it got the signal.
fn interrupted(scene: &Scene, name: &str) -> std::process::Child {
    let deliver = "--deliver 'echo >&3; read -r _ < go; cat > value'";
    let mut child = started(
        scene,
        &format!("mkfifo go; exec 3>&1; exec {CREATE} {deliver}"),
    );
    signal(child.id(), name);
    let mut lines = BufReader::new(child.stderr.as_mut().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().starts_with("Stopping")));
    child
}

#[test]
fn an_interrupt_lets_a_delivery_end() {
    for name in ["INT", "TERM", "HUP"] {
        let scene = Scene::local();
        let child = interrupted(&scene, name);
        scene.exits(0, "echo > go");
        assert_eq!(Ran::from(child.wait_with_output().unwrap()).code, Some(0));
        assert_eq!(scene.holder("value"), "1 Active");
    }
}

#[test]
fn a_second_interrupt_stops_it_and_leaves_no_token() {
    let scene = Scene::local();
    let child = interrupted(&scene, "TERM");
    signal(child.id(), "TERM");
    assert_eq!(
        Ran::from(child.wait_with_output().unwrap())
            .says("deleted again")
            .code,
        Some(1)
    );
    assert!(scene.listed().is_empty());
}

#[test]
fn a_jobs_log_is_not_replaced_by_the_value() {
    let scene = Scene::local();
    scene
        .exits(
            1,
            &format!("echo earlier > log; {CREATE} --out /dev/stdout >> log"),
        )
        .says("output goes");
    assert_eq!(scene.read("log"), "earlier\n");
    scene
        .exits(0, &format!("{CREATE} > /dev/null"))
        .says("nobody will have");
}
