use tgm_fake_server::Fault;

use super::scene::Scene;

pub const CREATE: &str = "tgmctl token create ERP --grant unit:read $ON";

#[test]
fn a_file_is_replaced_by_the_bare_value_and_a_command_reads_it_but_cannot_show_it() {
    let scene = Scene::remote(&[]);
    scene.write("value", "an older value ".repeat(9));
    scene.exits(0, &format!("{CREATE} --out value"));
    assert_eq!(scene.read("value"), scene.record(1).value);

    let regenerate = "tgmctl token regenerate ERP --yes $ON --deliver";
    scene.exits(0, &format!("{regenerate} 'program save:fed'"));
    assert_eq!(scene.read("fed"), scene.record(1).value);
    let ran = scene.exits(0, &format!("{regenerate} 'program env:TZ env:TGM_JWT cat'"));
    assert_eq!(ran.says("UTC||[redacted]\n").out, "");
    assert_eq!(scene.files(), ["fed", "value"]);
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
fn a_token_whose_value_reached_nobody_is_deleted() {
    for scene in Scene::both() {
        for (command, words) in [("program cat exit:7", "7"), ("exit 0", "without reading")] {
            let ran = scene.exits(1, &format!("{CREATE} --deliver '{command}'"));
            assert_eq!(ran.says(words).says("deleted again").out, "");
        }
        assert!(scene.listed().is_empty());
    }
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
    let (scene, line) = (Scene::remote(&[]), format!("{CREATE} --deliver 'exit 1'"));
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
        .exits(1, "tgmctl token regenerate ERP -y --deliver 'exit 1' $ON")
        .says("The old value has stopped too");
}
