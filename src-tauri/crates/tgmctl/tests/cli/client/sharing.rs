//! Several processes on one data folder.

use super::scene::{Ran, Scene, started};

#[test]
fn connections_that_are_added_at_once_are_all_kept() {
    let scene = Scene::remote(&[]);
    scene.exits(
        0,
        "seq 24 | xargs -P 12 -I N tgmctl connection add Plant-N --url $URL",
    );
    assert_eq!(
        scene.exits(0, "tgmctl connection list").out.lines().count(),
        24
    );
}

#[test]
fn tokens_that_are_made_and_rotated_at_once_all_arrive_with_or_without_a_server() {
    for is_served in [false, true] {
        let scene = Scene::local();
        let _server = is_served.then(|| scene.shell.serve(""));
        scene.exits(
            0,
            "seq 12 | xargs -P 6 -I N tgmctl token create Job-N --grant unit:read $ON > old",
        );
        scene.exits(
            0,
            "seq 12 | xargs -P 6 -I N tgmctl token rotate Job-N --yes $ON > new",
        );
        assert_eq!(scene.holder("old").matches("Replaced").count(), 12);
        assert_eq!(scene.holder("new").matches("Active").count(), 12);
    }
}

#[test]
fn a_delivery_may_itself_use_the_tenant() {
    let scene = Scene::local();
    let line = "tgmctl token create ERP --full-access $ON --deliver 'tgmctl token identify $ON'";
    scene.exits(0, line).says("ERP Active exact");
}

#[test]
fn serve_waits_for_a_command_that_holds_the_folder() {
    let scene = Scene::local();
    // The delivery outlasts the time for which one server waits for another.
    let deliver = "--deliver 'cat > value; echo >&3; timeout 1 cat never; true'";
    let command = started(
        &scene,
        &format!("mkfifo never; exec 3>&1; tgmctl token create ERP --full-access $ON {deliver}"),
    );
    let server = scene.shell.serve("");
    assert_eq!(Ran::from(command.wait_with_output().unwrap()).code, Some(0));
    assert_eq!(server.status("acme.localhost", &scene.read("value")), 200);
}

#[test]
fn one_commands_output_may_be_anothers_file() {
    let scene = Scene::local();
    scene.exits(
        0,
        "tgmctl token create ERP --grant unit:read $ON && tgmctl tenant create other",
    );
    let line = "tgmctl token list --json $ON | timeout 60 tgmctl plan /dev/stdin --client other";
    for _ in 0..10 {
        assert_eq!(scene.exits(3, line).columns(&[0, 2]), ["create ERP"]);
    }
}
