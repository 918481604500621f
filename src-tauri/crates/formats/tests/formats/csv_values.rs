use tgm_model::time;

use crate::{assert_noted, assert_refused, contents, fields, records};

/// The JSON of each value, when they make up a column of a file with this separator.
fn column(separator: char, values: &[&str]) -> String {
    let rows: String = values
        .iter()
        .map(|v| format!("x{separator}\"{v}\"\n"))
        .collect();
    let fields = fields("units.csv", format!("k{separator}v\n{rows}"));
    let values = fields
        .iter()
        .map(|f| &f[r#"{"k":"x","v":"#.len()..f.len() - 1]);
    values.collect::<Vec<_>>().join(" ")
}

#[test]
fn a_column_is_numeric_or_boolean_only_if_all_of_its_values_are() {
    assert_eq!(
        column(',', &["1", "", "-2.50", ".5", "1E+3"]),
        "1 null -2.50 0.5 1E+3"
    );
    assert_eq!(column(',', &["1", "n/a"]), r#""1" "n/a""#);
    assert_eq!(column(',', &["12", "007"]), r#""12" "007""#);
    assert_eq!(column(',', &["TRUE", "false", ""]), "true false null");
    assert_eq!(column(',', &["true", "1"]), r#""true" "1""#);
}

#[test]
fn what_only_looks_like_a_number_stays_as_typed() {
    for value in [
        "007",
        "00.5",
        "2026-02-15",
        "15.02.2026",
        "2/15/2026",
        "12:30",
        "+4930123456",
        "555 123 456",
        "192.168.100.200",
        "1.2.3",
        "1,2,3",
        "NaN",
        "Infinity",
        "1e",
        "12E3",
        "101,102,103",
        "101.102.103",
        "5.",
        "-",
        "１２",
    ] {
        assert_eq!(column(';', &[value]), format!("\"{value}\""));
    }
}

#[test]
fn numbers_keep_every_digit() {
    let long = [
        "123456789012345678901234567890",
        "0.10000000000000000001",
        "1.10",
    ];
    assert_eq!(column(',', &long), long.join(" "));
}

#[test]
fn other_values_settle_what_a_mark_means() {
    assert_eq!(column(';', &["1,234", "0,5"]), "1.234 0.5");
    assert_eq!(column(';', &["1.234", "0,5"]), "1234 0.5");
    assert_eq!(column(',', &["1,234", "0.5"]), "1234 0.5");
    assert_eq!(column(',', &["1.234"]), "1.234");
    assert_eq!(
        fields("units.csv", "a;b\n1.234;0,5\n"),
        [r#"{"a":1234,"b":0.5}"#]
    );
}

#[test]
fn the_separator_settles_a_number_with_two_readings_and_a_note_says_so() {
    for (text, json, note) in [
        (
            "v,k\n\"15,200\",x\n",
            "15200",
            "'15,200' on line 2 is 15200",
        ),
        ("v;k\n15,200;x\n", "15.200", "'15,200' on line 2 is 15.200"),
        (
            "v;k\n123.456;x\n",
            "123456",
            "'123.456' on line 2 is 123456",
        ),
        (
            "v\tk\n15.200\tx\n",
            "15.200",
            "though it may group thousands",
        ),
    ] {
        let read = contents("units.csv", text);
        assert_eq!(
            read.collections[0].records[0].fields,
            format!(r#"{{"v":{json},"k":"x"}}"#)
        );
        assert_noted(&read.notes, note);
    }
}

#[test]
fn a_column_in_doubt_stays_text_and_a_note_says_why() {
    for (text, value, doubt) in [
        (
            "v\tk\n1,234\tx\n",
            "1,234",
            "may group thousands or start the decimals",
        ),
        (
            "v;k\n47.123;x\n48.456;x\n",
            "47.123",
            "choose the decimal mark",
        ),
        ("v;k\n1,5;x\n2.5;x\n", "1,5", "different decimal marks"),
        ("v,k\n\"101,102\",x\n", "101,102", "one number or several"),
        ("unitIds;k\n1,2;x\n", "1,2", "one number or several"),
        ("v,k\n7E10,x\n", "7E10", "may be a code"),
        ("v,k\nVero,x\n", "Vero", "a boolean or only a word"),
        ("v,k\nNULL,x\nNorth,x\n", "NULL", "may mean null"),
    ] {
        let read = contents("units.csv", text);
        let first = &read.collections[0].records[0].fields;
        assert!(first.contains(&format!(r#":"{value}","#)), "{first}");
        assert_noted(&read.notes, doubt);
    }
}

#[test]
fn another_column_never_changes_a_value() {
    for (separator, values, expected) in [
        (';', ["47.123", "48.456"], r#""47.123""#),
        (';', ["1.200", "300"], "1200"),
        (';', ["47.123", "48.5"], "47.123"),
        (',', ["1,5", "2,5"], "1.5"),
        (',', ["2.375", "1.125"], "2.375"),
        ('\t', ["2.375", "1.125"], "2.375"),
        ('\t', ["2,375", "1,125"], r#""2,375""#),
    ] {
        for other in ["x", "0.5", "0,5", "3.400", "3,400", "3,4", "101,102,103"] {
            let rows = values.map(|value| format!("\"{value}\"{separator}\"{other}\"\n"));
            let text = format!("v{separator}w\n{}", rows.concat());
            let first = fields("units.csv", &text).remove(0);
            assert!(
                first.starts_with(&format!(r#"{{"v":{expected},"#)),
                "{text}{first}"
            );
        }
    }
}

#[test]
fn a_version_that_is_read_as_a_number_is_mentioned() {
    let read = contents("units.csv", "Firmware,price\n2.10,2.10\n2.20,2.20\n");
    assert_eq!(read.notes.len(), 1);
    assert_noted(&read.notes, "'Firmware', what may be a version");
}

#[test]
fn other_words_for_true_false_and_null_are_read_and_mentioned() {
    assert_eq!(column(';', &["VRAI", "FAUX", ""]), "true false null");
    assert_eq!(column(',', &["7", "NULL", "\\N"]), "7 null null");
    assert_eq!(column(',', &["yes", "no"]), r#""yes" "no""#);
    let notes = contents("units.csv", "on;n\nVRAI;NULL\nFAUX;7\n").notes;
    assert_noted(&notes, "'VRAI' on line 2 is true");
    assert_noted(&notes, "'NULL' on line 2 is null");
}

#[test]
fn a_time_with_no_zone_is_utc_and_mentioned() {
    for given in [
        "2026-02-01 08:00",
        "2026/02/01 08:00:00",
        "2026-02-01T08:00",
    ] {
        let read = contents("units.csv", format!("id,createdAt\nNULL,{given}\n2,NULL\n"));
        let times = read.collections[0].records.iter().map(|r| r.created_at);
        assert!(
            times.eq([time::parse("2026-02-01T08:00:00Z"), None]),
            "{given}"
        );
        assert_noted(&read.notes, "read as UTC");
        assert!(!read.notes.concat().contains("kept as text"));
    }
}

#[test]
fn the_value_that_keeps_a_column_of_numbers_as_text_is_mentioned() {
    assert_eq!(
        contents("units.csv", "a,b\nx,1\nx,#N/A\nx,3\n").notes,
        ["Column 'b' is kept as text, because line 3 has '#N/A'."]
    );
}

#[test]
fn ids_are_kept_and_may_be_left_empty() {
    let read = records("units.csv", "id,name\n40.0,a\n,b\n7,c\n");
    assert_eq!(
        read.iter().map(|r| r.id).collect::<Vec<_>>(),
        [Some(40), None, Some(7)]
    );
}

#[test]
fn an_id_that_cannot_be_kept_is_refused() {
    assert_refused(
        "units.csv",
        "id,a\n1,x\n2,x\n1,x\n",
        "Line 4:",
        "already used on line 2",
    );
    for id in ["U-1", "007", "0", "-1", "1.5", "9007199254740992"] {
        assert_refused(
            "units.csv",
            format!("id,a\n{id},x\n"),
            "Line 2:",
            "Rename the field",
        );
    }
}

#[test]
fn a_message_never_repeats_a_token() {
    let token = format!("tgm_{}", "a1".repeat(32));
    let text = format!("id,a\n{token},x\n");
    let error = tgm_formats::records::read(text.as_bytes(), "units.csv", None).unwrap_err();
    assert!(!error.to_string().contains(&token[..16]), "{error}");
}
