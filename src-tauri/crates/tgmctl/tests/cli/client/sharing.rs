//! Several processes on one data folder.

#[cfg(target_os = "linux")]
use super::linux_shell::started;
use super::scene::{Ran, Scene};

/// Runs the line for each number from 1 in place of `#`, so many at a time. Gives all they printed.
fn at_once(scene: &Scene, rounds: usize, width: usize, line: &str) -> String {
    let worker = |first: usize| -> String {
        let numbers = (first..=rounds * width).step_by(width);
        let ran = numbers.map(|number| {
            scene
                .command(&line.replace('#', &number.to_string()))
                .output()
        });
        ran.map(|output| {
            let ran = Ran::from(output.unwrap());
            assert_eq!(ran.code, Some(0), "{ran:?}");
            ran.out
        })
        .collect()
    };
    std::thread::scope(|scope| {
        let workers: Vec<_> = (1..=width)
            .map(|first| scope.spawn(move || worker(first)))
            .collect();
        workers.into_iter().map(|one| one.join().unwrap()).collect()
    })
}

#[test]
fn connections_that_are_added_at_once_are_all_kept() {
    let scene = Scene::remote(&[]);
    at_once(&scene, 2, 12, "tgmctl connection add Plant-# --url $URL");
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
        scene.write(
            "old",
            at_once(
                &scene,
                2,
                6,
                "tgmctl token create Job-# --grant unit:read $ON",
            ),
        );
        scene.write(
            "new",
            at_once(&scene, 2, 6, "tgmctl token rotate Job-# --yes $ON"),
        );
        assert_eq!(scene.holder("old").matches("Replaced").count(), 12);
        assert_eq!(scene.holder("new").matches("Active").count(), 12);
    }
}

#[test]
fn a_delivery_may_itself_use_the_tenant() {
    let scene = Scene::local();
    let line =
        "tgmctl token create ERP --full-access $ON --deliver 'tgmctl token identify --client acme'";
    scene.exits(0, line).says("ERP Active exact");
}

#[cfg(target_os = "linux")]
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

#[cfg(target_os = "linux")]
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
