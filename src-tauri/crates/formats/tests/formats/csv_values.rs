use crate::{assert_refused, contents, fields, records};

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
fn a_number_with_two_readings_is_refused() {
    assert_refused(
        "units.csv",
        "a;b\nx;7\nx;1,234\n",
        "Line 3:",
        "Write 1234 or 1,2340",
    );
    assert_refused(
        "units.csv",
        "a;b\nx;1.234\n",
        "Line 2:",
        "column 'b' is ambiguous",
    );
    assert_refused(
        "units.csv",
        "a;b\nx;1,5\nx;2.5\n",
        "Line 3:",
        "'1,5' on line 2",
    );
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
