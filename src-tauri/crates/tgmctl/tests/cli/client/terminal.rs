use super::scene::{Scene, in_days, named};

#[test]
fn a_terminal_gets_an_aligned_table_with_colour_unless_that_is_off() {
    let scene = Scene::remote(&["ERP", "発電所 feed", "a\u{1b}[2Jb"]);
    let coloured = scene.terminal("tgmctl token list $ON").exits(0);
    assert!(
        coloured.contains("mActive\u{1b}[") && !coloured.contains("\u{1b}[2J"),
        "{coloured:?}"
    );
    let plain = scene.terminal("NO_COLOR=1 tgmctl token list $ON").exits(0);
    assert!(!plain.contains(['\u{1b}', '\t']), "{plain:?}");
    let start = |line: &str| {
        console::measure_text_width(&line[..line.find("Active").or(line.find("STATUS")).unwrap()])
    };
    assert_eq!(
        plain.lines().map(start).collect::<Vec<_>>(),
        [17; 4],
        "{plain}"
    );
}

#[test]
fn progress_is_shown_and_then_erased() {
    let screen = Scene::remote(&["ERP", "BI"])
        .terminal("tgmctl check $ON")
        .exits(0);
    let (before, after) = screen.rsplit_once("\u{1b}[2K").unwrap();
    assert!(
        before.contains("1/2") && after.starts_with("Nothing needs attention"),
        "{screen:?}"
    );
}

#[test]
fn production_asks_for_the_name_and_anything_else_for_a_yes() {
    let (remote, local) = (Scene::remote(&["ERP – sync"]), Scene::local());
    let revoke = |scene: &Scene, prompt, keys| {
        scene
            .terminal("tgmctl token revoke 1 $ON")
            .answer(prompt, keys)
    };
    for keys in ["y\n", "\n", "\u{4}"] {
        assert!(
            revoke(&remote, "Type ERP – sync to confirm:", keys)
                .exits(1)
                .contains("(Production)")
        );
    }
    assert!(remote.writes().is_empty());
    revoke(&remote, "confirm:", "ERP - sync\n").exits(0);
    assert_eq!(remote.writes(), ["POST /1/revoke"]);

    local.exits(0, "tgmctl token create ERP --full-access $ON");
    revoke(&local, "Revoke ERP? [y/N]", "\n").exits(1);
    local.terminal("tgmctl token revoke 1 $ON 2> log").exits(1);
    assert_eq!(local.listed(), ["1 ERP Active"]);
    revoke(&local, "[y/N]", "y\n").exits(0);
    assert_eq!(local.listed(), ["1 ERP Revoked"]);
}

#[test]
fn a_captured_value_can_be_confirmed_on_the_terminal() {
    let scene = Scene::remote(&["ERP"]);
    let terminal =
        scene.terminal("value=$(tgmctl token rotate ERP $ON) && printf %s $value > value");
    let screen = terminal.answer("confirm:", "ERP\n").exits(0);
    assert_eq!(scene.read("value"), scene.record(2).value);
    assert!(!screen.contains(&scene.read("value")));
}

#[test]
fn a_paste_of_several_long_lines_is_read_whole_and_not_shown() {
    let scene = Scene::remote(&["ERP"]);
    let (value, line) = (
        scene.record(1).value,
        "tgmctl token identify $ON; code=$?; stty -a; exit $code",
    );
    let pasted = format!(
        "first line\r{} {value}x\u{7f}\rlast line\r",
        "word ".repeat(1_000)
    );
    let screen = scene.terminal(line).answer("not shown:", &pasted).exits(0);
    assert!(
        screen.contains("probable") && !screen.contains(&value),
        "{screen}"
    );
    assert!(
        scene
            .terminal(line)
            .answer("not shown:", "\u{3}")
            .exits(130)
            .contains(" echo ")
    );
}

#[test]
fn a_list_fits_80_columns() {
    let scene = Scene::remote(&["Vibration gateway", "ERP sync (rotated 2031-06-01)"]);
    scene.world().records[0].settings = named("Turbine hall 2").granting("sensor_reading", "CR");
    scene.world().records[0].last_used_at = Some(in_days(-1));
    let screen = scene
        .terminal("stty cols 80; NO_COLOR=1 tgmctl token list $ON")
        .exits(0);
    assert!(
        screen.lines().all(|line| line.trim_end().len() <= 80),
        "{screen}"
    );
    assert!(screen.contains("tgm_f4k...00001"), "{screen}");
}
