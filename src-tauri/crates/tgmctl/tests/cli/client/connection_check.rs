use serde_json::json;
use tgm_fake_server::{Fault, Put};

use super::scene::Scene;

const WITH_TOKEN: &str = "tgmctl connection check --with-token --yes $ON";

#[test]
fn it_only_reads_and_exits_with_3_where_the_server_differs() {
    let scene = Scene::remote(&["ERP"]);
    let ran = scene.exits(3, "tgmctl connection check --report check.md $ON");
    let different = "Different The reply to resource-names";
    assert!(ran.columns(&[0, 1]).iter().any(|row| row == different));
    assert!(
        scene
            .read("check.md")
            .contains("| The reply to resource-names | Different |")
    );

    scene.world().pages.extend([
        ("/api/sandboxes".to_owned(), json!([])),
        ("/resource-names".to_owned(), json!(["unit"])),
    ]);
    let report = scene.exits(0, "tgmctl connection check --json $ON").json();
    assert_eq!(report["guesses"][4]["verdict"], "confirmed");
    scene
        .exits(1, "tgmctl connection check --with-token $ON")
        .says("--yes");
    scene.exits(1, &format!("{WITH_TOKEN} --report no/check.md"));
    assert!(scene.writes().is_empty());

    scene.exits(2, "tgmctl connection check");
    scene.exits(2, "tgmctl connection check Acme --sandbox qa");
    scene.exits(
        4,
        "tgmctl connection add Acme --url $URL && tgmctl connection check Acme",
    );
}

#[test]
fn with_a_token_it_waits_out_a_real_expiry_and_leaves_nothing() {
    let scene = Scene::remote(&["ERP"]);
    let before = scene.world().records.clone();
    let ran = scene.exits(3, &format!("{WITH_TOKEN} --report check.md"));
    let expired = "Confirmed The error for an expired token";
    assert!(
        ran.columns(&[0, 1]).iter().any(|row| row == expired),
        "{ran:?}"
    );
    assert_eq!(scene.world().records, before);
    assert_eq!(scene.files(), ["check.md"]);
    assert!(scene.files_with_secrets().is_empty() && !ran.out.contains("tgm_"));
}

#[test]
fn a_token_that_could_not_be_deleted_is_an_error_with_its_name() {
    let scene = Scene::remote(&[]);
    scene.world().habits.put = Put::ChangesPermissionsAlone;
    scene.exits(3, WITH_TOKEN);
    let deletion = (scene.world().log.iter()).position(|sent| sent.method == "DELETE");
    scene.writes();
    let refusals = (0..6)
        .step_by(2)
        .map(|after| (deletion.unwrap() + after, Fault::Status(403)));
    scene.world().faults.extend(refusals);
    let ran = scene.exits(1, WITH_TOKEN);
    let left = scene.world().records[0].clone();
    let (name, id) = (left.settings.name.unwrap(), left.id);
    ran.says(&format!(
        "error: The token {name} (id {id}) could not be deleted"
    ));
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupt_deletes_the_token() {
    use std::io::{BufRead, BufReader};

    let scene = Scene::remote(&[]);
    let mut child = scene
        .command(&format!("exec {WITH_TOKEN}"))
        .spawn()
        .unwrap();
    let mut errors = BufReader::new(child.stderr.take().unwrap())
        .lines()
        .map(Result::unwrap);
    assert!(errors.any(|line| line.starts_with("Waiting for the token to expire")));
    assert_eq!(scene.world().records.len(), 1);
    crate::shell::signal(child.id(), "INT");
    assert!(errors.last().unwrap().contains("stopped before its end"));
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert!(scene.world().records.is_empty());
}
