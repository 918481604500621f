use serde_json::json;

use super::scene::Scene;

#[test]
fn a_connection_is_added_listed_switched_and_removed() {
    let scene = Scene::remote(&[]);
    scene.exits(
        0,
        "tgmctl connection add Acme --url $URL/api/ --client acme-corp --sandbox qa --read-only",
    );
    let listed = scene
        .exits(0, "tgmctl connection list")
        .columns(&[1, 2, 4, 5, 6, 7]);
    assert_eq!(
        listed,
        ["Acme Production acme-corp qa read-only signed out"]
    );
    scene.exits(0, "tgmctl connection edit acme --no-read-only");
    assert_eq!(
        scene.exits(0, "tgmctl connection list --json").json()[0]["isReadOnly"],
        false
    );
    scene
        .exits(1, "tgmctl connection remove Acme")
        .says("--yes");
    scene.exits(0, "tgmctl connection remove Acme --yes");
    assert_eq!(
        scene.exits(0, "tgmctl connection list --json").json(),
        json!([])
    );
    scene
        .exits(1, "tgmctl connection add Plain --url http://tgm.test")
        .says("--allow-plain-http");
    assert!(scene.world().log.is_empty());
}

#[test]
fn a_name_that_two_share_is_refused_with_their_ids_which_work() {
    let scene = Scene::remote(&[]);
    for stage in ["Production", "staging"] {
        scene.exits(
            0,
            &format!("tgmctl connection add Acme --url $URL --environment {stage}"),
        );
    }
    let ids = scene.exits(0, "tgmctl connection list").columns(&[0]);
    for line in [
        "token list --connection Acme",
        "connection remove Acme --yes",
    ] {
        scene
            .exits(1, &format!("tgmctl {line}"))
            .says(&ids[0])
            .says(&ids[1]);
    }
    scene.exits(0, &format!("tgmctl connection remove {} --yes", ids[0]));
    assert_eq!(
        scene.exits(0, "tgmctl connection list").columns(&[2]),
        ["Staging"]
    );
}

#[cfg(target_os = "linux")]
#[test]
fn without_a_keyring_a_jwt_is_stored_nowhere_and_tgm_jwt_is_not_used() {
    let scene = Scene::remote(&[]);
    scene.exits(0, "tgmctl connection add Acme --url $URL");
    let saved = scene.read("data/connections.json");
    scene
        .exits(4, "tgmctl token list --connection Acme")
        .says("not signed in");
    scene
        .exits(1, "tgmctl connection login Acme")
        .says("No JWT");
    assert!(scene.world().log.is_empty());
    scene
        .exits(1, "echo $TGM_JWT | tgmctl connection login Acme")
        .says("keyring")
        .says("--url");
    assert_eq!(scene.read("data/connections.json"), saved);
    assert!(scene.files_with_secrets().is_empty());
}
