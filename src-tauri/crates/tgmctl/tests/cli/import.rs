use std::fs;

use crate::shell::Shell;

#[test]
fn a_dry_run_shows_the_reading_and_touches_nothing() {
    let shell = Shell::new();
    fs::write(shell.path("units.csv"), "id;code;mw\n7;007;1,5\n").unwrap();
    let output = shell
        .command("import --dry-run units.csv")
        .output()
        .unwrap();
    assert!(output.status.success() && !shell.path("data").exists());
    assert_eq!(
        String::from_utf8(output.stdout).unwrap(),
        "\
Format:        a text table
Encoding:      UTF-8
Separator:     semicolon
Header line:   1
Last line:     2
Decimal mark:  comma

Line  id  code   mw
      id  text   number
2     7   \"007\"  1.5

Would import 1 unit
"
    );
    assert_eq!(
        String::from_utf8(output.stderr).unwrap(),
        "note: In column 'mw', a comma is read as the decimal mark: '1,5' on line 2 is 1.5.\n"
    );
}

#[test]
fn the_flags_decide_what_is_stored_and_a_dry_run_stores_nothing() {
    let shell = Shell::with_acme();
    fs::write(
        shell.path("units.csv"),
        b"a~b~c\nname~code~hours\n\xB3~7~15.200\nEnd\n",
    )
    .unwrap();
    let line = "import --client acme --encoding cp1250 --separator ~ --header-line 2 --last-line 3 \
                --decimal-mark comma --type code=text units.csv";
    let before = shell.succeeds("export --client acme");
    shell.succeeds(&format!("{line} --dry-run"));
    assert_eq!(shell.succeeds("export --client acme"), before);

    assert_eq!(shell.succeeds(line), "Imported 1 unit\n");
    let stored = shell.succeeds("export --client acme");
    assert!(
        stored.contains(r#""name":"ł","code":"7","hours":15200"#),
        "{stored}"
    );
}

#[test]
fn a_sheet_of_a_workbook_is_imported() {
    let shell = Shell::with_acme();
    let workbook = include_bytes!("../../../formats/tests/fixtures/plant.xlsx");
    fs::write(shell.path("plant.xlsx"), workbook).unwrap();
    let printed = shell.succeeds("import --client acme --sheet Units plant.xlsx");
    assert_eq!(printed, "Imported 2 units\n");
}

#[test]
fn a_refusal_names_the_flag_that_mends_it() {
    let shell = Shell::with_acme();
    for (text, flag) in [
        ("1,North\n", "--header-line"),
        ("a,b\nx,y\nEnd\n", "--last-line"),
        ("id,a\nU-1,x\n", "--type"),
    ] {
        fs::write(shell.path("units.csv"), text).unwrap();
        let message = shell.fails(1, "import --client acme units.csv");
        assert!(message.ends_with(&format!("See {flag}.\n")), "{message}");
        let dry_run = shell.command("import --dry-run units.csv").output();
        assert_eq!(dry_run.unwrap().status.code(), Some(1));
    }
}

#[test]
fn a_wrong_flag_exits_with_2_and_says_what_it_takes() {
    let shell = Shell::new();
    for (flags, reason) in [
        ("", "--client"),
        ("--dry-run --encoding klingon", "windows-1252"),
        ("--dry-run --separator ab", "one character"),
        ("--dry-run --decimal-mark x", "point or comma"),
        ("--dry-run --type code", "code=text"),
        ("--dry-run --type code=date", "the types are"),
    ] {
        let message = shell.fails(2, &format!("import {flags} units.csv"));
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn an_id_in_use_names_its_record_and_a_remedy_that_works() {
    let shell = Shell::with_acme();
    fs::write(shell.path("units.json"), r#"[{"a":1},{"ID":7}]"#).unwrap();
    shell.succeeds("import --client acme units.json");
    let message = shell.fails(1, "import --client acme units.json");
    assert!(
        message.contains("Record 2 of the file's units: the id 7 is already in use.")
            && message.ends_with("See --type.\n"),
        "{message}"
    );
    shell.succeeds("import --client acme --type ID=text units.json");
    assert!(shell.succeeds("export --client acme").contains(r#""ID":7"#));
}
