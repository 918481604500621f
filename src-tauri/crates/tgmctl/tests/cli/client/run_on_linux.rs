//! `run` with signals, a terminal and curl.

use super::linux_shell::{signal, started};
use super::scene::{Ran, Scene};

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

#[test]
fn a_killed_command_and_an_endless_file_are_reported() {
    let scene = scene();
    scene.exits(137, "tgmctl run -- sh -c 'kill -9 $$'");
    scene
        .exits(1, "tgmctl run --faults /dev/zero -- true")
        .says("1 MiB");
}
