//! Deliveries that need links, devices, limits or signals.

use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;

use super::delivery::CREATE;
use super::linux_shell::{signal, started};
use super::scene::{Ran, Scene};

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

#[test]
fn a_delivery_that_a_signal_ends_has_failed() {
    for scene in Scene::both() {
        let line = format!("{CREATE} --deliver 'cat >/dev/null; kill -9 $$'");
        assert_eq!(
            scene
                .exits(1, &line)
                .says("SIGKILL")
                .says("deleted again")
                .out,
            ""
        );
        assert!(scene.listed().is_empty());
    }
}
