use serde_json::json;
use tgm_fake_server::Fault;

use super::scene::{Scene, in_days};

#[test]
fn findings_exit_with_3_and_include_those_that_need_details() {
    let scene = Scene::remote(&["Fine", "Soon", "Forgotten"]);
    assert_eq!(scene.exits(0, "tgmctl check --json $ON").json(), json!([]));
    scene.world().records[1].settings.expires_at = Some(in_days(3));
    scene.world().records[2].created_at = in_days(-30);
    let ran = scene.exits(3, "tgmctl check --ics expiries.ics $ON");
    assert_eq!(
        ran.columns(&[1, 2, 3]),
        ["2 Soon Expires soon", "3 Forgotten Never used"]
    );
    assert_eq!(
        scene.read("expiries.ics").matches("BEGIN:VEVENT").count(),
        3
    );
    assert_eq!(
        scene.exits(3, "tgmctl check --json $ON").json()[0]["kind"],
        "expiresSoon"
    );
    assert!(scene.writes().is_empty());
}

#[test]
fn a_server_that_was_not_read_in_full_is_never_0_or_3() {
    let scene = Scene::remote(&["Soon"]);
    scene.world().records[0].settings.expires_at = Some(in_days(3));
    scene.write("expiries.ics", "as it was");
    for (at, status, code) in [
        (0, 401, 4),
        (1, 401, 4),
        (0, 403, 1),
        (1, 403, 1),
        (1, 404, 1),
    ] {
        scene.writes();
        scene.world().faults.push((at, Fault::Status(status)));
        scene.exits(code, "tgmctl check --ics expiries.ics $ON");
    }
    scene.writes();
    scene.world().rewrite = Some(Box::new(|_, data| {
        data.as_array_mut()
            .into_iter()
            .for_each(|rows| rows.push(json!("no token")));
    }));
    let ran = scene.exits(1, "tgmctl check --ics expiries.ics $ON");
    assert_eq!(ran.says("in full").columns(&[2]), ["Soon"]);
    assert_eq!(scene.read("expiries.ics"), "as it was");
    scene.exits(1, "tgmctl token list $ON").says("incomplete");
    scene
        .exits(1, "tgmctl token revoke Soon -y $ON")
        .says("incomplete");
    scene.exits(0, "tgmctl token revoke 1 -y $ON");
}

#[test]
fn with_no_sign_in_to_use_it_exits_with_4() {
    let scene = Scene::remote(&[]);
    scene.exits(4, "tgmctl check").says("nothing was checked");
    scene
        .exits(4, "tgmctl connection add Acme --url $URL && tgmctl check")
        .says("signed out");
}

#[cfg(target_os = "linux")]
#[test]
fn so_it_does_with_no_keyring() {
    let scene = Scene::remote(&[]);
    scene.exits(0, "tgmctl connection add Acme --url $URL");
    // As from cron: someone is signed in, but the keyring is out of reach.
    scene.write(
        "data/connections.json",
        scene
            .read("data/connections.json")
            .replace("null", "\"label\""),
    );
    scene
        .exits(4, "tgmctl check")
        .says("Acme (Production) could not be checked")
        .says("keyring");
    assert_eq!(
        scene.exits(0, "tgmctl connection list").columns(&[7]),
        ["unknown"]
    );
}
