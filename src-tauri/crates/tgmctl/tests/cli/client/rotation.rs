use std::io::read_to_string;
use std::process::{Child, Output};
use std::sync::{Arc, Mutex};

use chrono::{TimeDelta, Utc};
use tgm_fake_server::{Fault, Habits, Put, Record};

#[cfg(target_os = "linux")]
use super::linux_shell::{signal, started};
use super::scene::{Ran, Scene, hours_until, in_days, named};

const ROTATE: &str = "tgmctl token rotate ERP --yes $ON";
const DELIVER: &str = "--deliver 'program append:delivered'";

fn delivered(scene: &Scene) -> Vec<String> {
    let text = std::fs::read_to_string(scene.shell.path("delivered")).unwrap_or_default();
    text.lines().map(str::to_owned).collect()
}

/// The old value works for a day, and the last one delivered is that of the only successor.
#[track_caller]
fn assert_rotated(scene: &Scene, old: &Record, case: &str) {
    let records = scene.world().records.clone();
    let [kept, new] = &records[..] else {
        panic!("{case}: {records:#?}");
    };
    let left = kept.settings.expires_at.unwrap() - Utc::now();
    assert!(
        left > TimeDelta::hours(23) && left <= TimeDelta::days(1),
        "{case}"
    );
    assert_eq!(
        (&kept.value, kept.status(), &kept.settings.grants),
        (&old.value, "ACTIVE", &old.settings.grants),
        "{case}"
    );
    assert_eq!(
        (delivered(scene).last(), new.status()),
        (Some(&new.value), "ACTIVE"),
        "{case}"
    );
    assert_eq!(scene.files(), ["delivered"], "{case}");
}

/// Runs `line`, and kills it at its request number `at`. False if it made fewer.
fn is_killed_at(scene: &Scene, line: &str, at: usize, has_effect: bool) -> bool {
    scene.writes();
    let (running, mut seen) = (Arc::new(Mutex::new(None::<Child>)), 0);
    let mut unknown = running.lock().unwrap();
    let victim = running.clone();
    scene.world().afterwards = Some(Box::new(move |_, _| {
        if seen == at {
            let mut victim = victim.lock().unwrap();
            victim.as_mut().unwrap().kill().unwrap();
            victim.as_mut().unwrap().wait().unwrap();
        }
        seen += 1;
    }));
    scene
        .world()
        .faults
        .extend((!has_effect).then_some((at, Fault::DroppedBefore)));
    let child = unknown.insert(scene.command(&format!("exec {line}")).spawn().unwrap());
    let errors = child.stderr.take().unwrap();
    drop(unknown);
    let stderr = read_to_string(errors).unwrap().into_bytes();
    let status = running.lock().unwrap().take().unwrap().wait().unwrap();
    let ran = Ran::from(Output {
        status,
        stderr,
        stdout: Vec::new(),
    });
    scene.world().afterwards = None;
    let was_killed = scene.world().log.len() > at;
    assert_eq!(was_killed, !status.success(), "{ran:?}");
    scene.writes();
    was_killed
}

/// Kills a rotation before and after each of its requests, and runs it again.
fn kill_at_each_request(line: &str, may_redeliver: bool, prepare: impl Fn(&Scene)) {
    for has_effect in [false, true] {
        for at in 0.. {
            let (scene, case) = (
                Scene::remote(&["ERP"]),
                format!("request {at}, {has_effect}"),
            );
            prepare(&scene);
            let old = scene.record(1);
            if !is_killed_at(&scene, line, at, has_effect) {
                assert!(at >= 12, "only {at} requests");
                assert_rotated(&scene, &old, &case);
                break;
            }
            let (left, has_value) = (scene.record(1), !delivered(&scene).is_empty());
            assert_eq!(
                (&left.value, left.status()),
                (&old.value, "ACTIVE"),
                "{case}"
            );
            assert!(has_value || left == old, "{case}");
            scene.exits(0, line);
            assert_rotated(&scene, &old, &case);
            assert!(may_redeliver || delivered(&scene).len() == 1, "{case}");
        }
    }
}

#[test]
fn killed_at_any_request_the_same_command_finishes_with_one_value() {
    kill_at_each_request(&format!("{ROTATE} {DELIVER}"), false, |_| ());
}

/// The list cannot show that such a rotation is unfinished.
#[test]
fn so_it_does_by_id_for_a_token_that_ends_soon_on_a_server_with_short_replies() {
    for token in ["1", "ERP"] {
        kill_at_each_request(
            &format!("tgmctl token rotate {token} --yes $ON {DELIVER}"),
            false,
            |scene| {
                scene.world().records[0].settings.expires_at = Some(in_days(3));
                scene.world().habits.has_short_replies = true;
            },
        );
    }
}

#[test]
fn on_standard_output_the_run_that_succeeds_always_prints_a_working_value() {
    kill_at_each_request(&format!("{ROTATE} >> delivered"), true, |_| ());
}

#[test]
fn so_it_does_when_the_second_run_is_killed_too() {
    let line = format!("{ROTATE} {DELIVER}");
    kill_at_each_request(&line, false, |scene| {
        drop(scene.exits(1, &format!("{ROTATE} --deliver 'exit 1'")))
    });
}

#[test]
fn it_works_on_every_kind_of_server_that_can_shorten_a_token() {
    for habits in Habits::all() {
        let (scene, line) = (Scene::remote(&["ERP"]), format!("{ROTATE} {DELIVER}"));
        scene.world().habits = habits;
        let old = scene.record(1);
        if habits.put == Put::ChangesPermissionsAlone {
            scene.exits(1, &line).says("does not hold the change");
            scene.exits(1, &line);
            assert_eq!(
                (scene.record(1), delivered(&scene)),
                (old, vec![scene.record(2).value])
            );
        } else {
            scene.exits(0, &line);
            assert_rotated(&scene, &old, &format!("{habits:?}"));
        }
    }
}

#[test]
fn a_failed_delivery_loses_neither_value() {
    for scene in Scene::both() {
        scene.exits(
            0,
            "tgmctl token create ERP --grant unit:read --out stored $ON",
        );
        let show = |token| {
            scene
                .exits(0, &format!("tgmctl token show {token} --json $ON"))
                .json()
        };
        let before = show("1");
        scene
            .exits(1, &format!("{ROTATE} --deliver 'program cat exit:1'"))
            .says("has not been shortened")
            .says("same command");
        assert_eq!(
            (show("1"), scene.holder("stored")),
            (before, "1 Active".into())
        );

        scene.exits(0, &format!("{ROTATE} --out stored --overlap 2h"));
        assert_eq!(
            (scene.holder("stored"), hours_until(&show("1")["expiresAt"])),
            ("2 Active".into(), 2)
        );
        scene.exits(0, &format!("{ROTATE} --out stored --expires 10d"));
        let third = show("ERP");
        assert_eq!(
            (scene.holder("stored"), hours_until(&third["expiresAt"])),
            (format!("{} Active", third["id"]), 240)
        );
        assert_eq!(
            scene
                .exits(0, "tgmctl token list --status replaced $ON")
                .columns(&[0]),
            ["1", "2"]
        );
        for change in [
            "edit ERP --withdraw unit:read",
            "regenerate ERP",
            "revoke ERP",
        ] {
            scene
                .exits(0, &format!("tgmctl token {change} --yes $ON"))
                .says("(id 2) goes on working");
        }
    }
}

#[test]
fn a_lost_reply_is_made_good_by_the_next_run() {
    let (scene, line) = (Scene::remote(&["ERP"]), format!("{ROTATE} {DELIVER}"));
    let old = scene.record(1);
    scene.fault_at_first("POST", Fault::DroppedAfter, &line);
    scene.exits(1, &line).says("same command");
    scene.writes();
    scene.exits(0, &line);
    assert_rotated(&scene, &old, "");
}

#[test]
fn a_successor_that_someone_may_hold_is_never_regenerated() {
    let failed_delivery =
        |scene: &Scene| drop(scene.exits(1, &format!("{ROTATE} --deliver 'exit 1'")));
    let by_a_colleague = |scene: &Scene| {
        let name = format!("ERP (rotated {})", Utc::now().date_naive());
        scene.world().add(named(&name)).settings.expires_at = Some(in_days(45));
    };
    let cases: [&dyn Fn(&Scene); 7] = [
        &|scene| {
            scene.fault_at_first("POST", Fault::DroppedAfter, ROTATE);
            scene.exits(1, ROTATE);
            scene.writes();
            scene.exits(0, "tgmctl token regenerate 2 --yes $ON");
        },
        &|scene| {
            let line = format!("{ROTATE} --expires never");
            scene.fault_at_first("POST", Fault::DroppedBefore, &line);
            scene.exits(1, &line);
            by_a_colleague(scene);
            scene.world().records[1].settings.expires_at = None;
        },
        &by_a_colleague,
        &|scene| {
            scene.fault_at_first("POST", Fault::DroppedBefore, ROTATE);
            scene.exits(1, ROTATE);
            by_a_colleague(scene);
        },
        &|scene| {
            failed_delivery(scene);
            scene.world().records[1].last_used_at = Some(Utc::now());
        },
        &|scene| {
            failed_delivery(scene);
            scene.exits(0, "tgmctl token regenerate 2 --yes $ON");
        },
        &|scene| {
            scene.fault_at_first("PUT", Fault::Status(403), ROTATE);
            scene.exits(1, &format!("{ROTATE} --deliver 'program cat'"));
        },
    ];
    for prepare in cases {
        let scene = Scene::remote(&["ERP"]);
        prepare(&scene);
        scene.writes();
        for destination in [DELIVER, ""] {
            scene
                .exits(1, &format!("{ROTATE} {destination}"))
                .says("(id 2)")
                .says("--finish");
        }
        assert!(scene.writes().is_empty());
        assert_eq!(scene.exits(0, &format!("{ROTATE} --finish")).out, "");
        assert_eq!(scene.writes(), ["PUT /1"]);
    }
}

#[test]
fn a_second_command_cannot_take_over_a_rotation_that_is_still_running() {
    let scene = Scene::local();
    scene.exits(0, "tgmctl token create ERP --grant unit:read $ON");
    let line = format!("{ROTATE} --deliver 'program meet save:stored'");
    let (first, delivery) = (scene.command(&line).spawn().unwrap(), scene.meet());
    scene
        .exits(1, &format!("{ROTATE} --out other"))
        .says("Another command is rotating");
    drop(delivery);
    assert_eq!(Ran::from(first.wait_with_output().unwrap()).code, Some(0));
    assert_eq!(scene.holder("stored"), "2 Active");
}

#[cfg(target_os = "linux")]
#[test]
fn killed_on_a_local_tenant_it_is_finished_too() {
    let scene = Scene::local();
    scene.exits(0, "tgmctl token create ERP --grant unit:read $ON");
    let line = format!(
        "{ROTATE} --deliver 'cat > stored; [ -e killed ] || {{ touch killed; kill -9 $PPID; }}'; exit $?"
    );
    scene.exits(137, &line);
    scene.exits(0, &line).says("Regenerated");
    assert_eq!(
        (scene.holder("stored"), scene.listed().len()),
        ("2 Active".into(), 2)
    );
    assert_eq!(scene.listed()[0], "1 ERP Replaced");
}

#[test]
fn a_file_that_has_gone_since_gets_a_value_before_the_old_token_is_shortened() {
    let (scene, line) = (Scene::remote(&["ERP"]), format!("{ROTATE} --out stored"));
    for is_removed in [false, true] {
        scene.writes();
        scene.world().habits.put = Put::ChangesPermissionsAlone;
        if is_removed {
            std::fs::remove_file(scene.shell.path("stored")).unwrap();
        }
        scene.exits(1, &line);
        scene.exits(1, &line).says("An earlier run delivered");
        assert_eq!(scene.read("stored"), scene.record(2).value);
    }
    assert_eq!(scene.writes(), ["POST /2/regenerate", "PUT /1", "PUT /1"]);
}

#[test]
fn with_no_note_a_token_that_ends_soon_anyway_can_still_be_finished() {
    let scene = Scene::remote(&["ERP"]);
    scene
        .exits(1, &format!("{ROTATE} --finish"))
        .says("in no rotation");
    scene.world().records[0].settings.expires_at = Some(in_days(5));
    let old = scene.record(1);
    scene.exits(
        1,
        &format!("{ROTATE} --deliver 'program append:delivered exit:1'"),
    );
    assert_eq!(
        scene.exits(3, "tgmctl check $ON").columns(&[1, 3])[0],
        "1 Rotation unfinished"
    );
    std::fs::remove_dir_all(scene.shell.path("tmp")).unwrap();
    scene.exits(0, &format!("{ROTATE} --finish"));
    assert_rotated(&scene, &old, "");
}

#[cfg(target_os = "linux")]
#[test]
fn a_delivery_does_not_outlive_a_killed_command() {
    let scene = Scene::remote(&["ERP"]);
    let deliver = "--deliver 'echo >&3; (cat never; cat > stored); true'";
    let child = started(
        &scene,
        &format!("mkfifo never; exec 3>&1; exec {ROTATE} {deliver}"),
    );
    signal(child.id(), "KILL");
    // The delivery holds standard output too, so this ends only once that has.
    assert_eq!(child.wait_with_output().unwrap().status.code(), None);
    assert!(!scene.shell.path("stored").exists());
}

#[cfg(target_os = "linux")]
#[test]
fn on_a_terminal_the_next_run_is_refused_while_a_killed_ones_delivery_lives() {
    let scene = Scene::remote(&["ERP"]);
    let old = scene.record(1);
    scene.write(
        "store",
        "trap '' HUP; kill -9 $1; read -r _ < go; cat >> delivered; echo >> delivered",
    );
    let line = format!("mkfifo go; {ROTATE} --deliver 'sh store $PPID; true'; exit $?");
    scene.terminal(&line).exits(137);
    scene
        .exits(1, &format!("{ROTATE} {DELIVER}"))
        .says("still running");
    scene.exits(0, &format!("echo > go; rm go store; {ROTATE} {DELIVER}"));
    assert_rotated(&scene, &old, "");
}

#[test]
fn a_successor_that_was_edited_meanwhile_is_refused_with_a_way_out() {
    let scene = Scene::remote(&["ERP"]);
    scene.exits(
        0,
        &format!("{ROTATE} --deliver 'exit 1'; tgmctl token edit ERP --withdraw unit:update $ON"),
    );
    scene
        .exits(1, ROTATE)
        .says("the id 2")
        .says("delete that token");
    scene
        .exits(1, "tgmctl token rotate ERP --finish $ON")
        .says("did not manage to deliver");
    scene.exits(0, &format!("tgmctl token delete 2 --yes $ON && {ROTATE}"));
}
