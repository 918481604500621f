use serde_json::{Value, json};
use tgm_formats::FormatError;
use tgm_formats::records::{Choices, ColumnType, Contents, DecimalMark, Reading, read_with};

use crate::assert_noted;

/// Reads with the choices as the window sends them.
pub fn read_choosing(
    file_name: &str,
    bytes: impl AsRef<[u8]>,
    mut choices: Value,
) -> (Reading, Result<Contents, FormatError>) {
    let members = choices.as_object_mut().unwrap();
    members.entry("types").or_insert(json!({}));
    let choices: Choices = serde_json::from_value(choices).unwrap();
    read_with(bytes.as_ref(), file_name, None, &choices)
}

#[test]
fn each_choice_takes_the_place_of_a_guess() {
    let cases: [(&[u8], _, _); 13] = [
        (b"a\n\xB3\n", json!({"encoding": "cp1250"}), r#"{"a":"ł"}"#),
        (b"a\n\xB3\n", json!({"encoding": "latin1"}), r#"{"a":"³"}"#),
        (
            b"x,\"y\na,b\nc,d\n",
            json!({"headerLine": 2}),
            r#"{"a":"c","b":"d"}"#,
        ),
        (
            b"2025,2026\n1,2\n",
            json!({"headerLine": 1}),
            r#"{"2025":1,"2026":2}"#,
        ),
        (
            b"1,North\n",
            json!({"headerLine": 0}),
            r#"{"column1":1,"column2":"North"}"#,
        ),
        (
            b"a,b\nx,1\nPrinted by Ann\n",
            json!({"lastLine": 2}),
            r#"{"a":"x","b":1}"#,
        ),
        (
            b"a,b\nx,1\nTotal,1\n",
            json!({"lastLine": 3}),
            r#"{"a":"x","b":1}{"a":"Total","b":1}"#,
        ),
        (
            b"a~b\nx,y~z\n",
            json!({"separator": "~"}),
            r#"{"a":"x,y","b":"z"}"#,
        ),
        (
            b"a\tb\n15.200\t1,234\n",
            json!({"decimalMark": "comma"}),
            r#"{"a":15200,"b":1.234}"#,
        ),
        (
            b"a;b\n15.200;1,234\n",
            json!({"decimalMark": "point"}),
            r#"{"a":15.200,"b":1234}"#,
        ),
        (
            b"a,b,c,d\n7,007,yes,x\n",
            json!({"types": {"a": "text", "b": "number", "c": "boolean", "d": "skip"}}),
            r#"{"a":"7","b":7,"c":true}"#,
        ),
        (
            b"a\nNULL\nx\n",
            json!({"types": {"a": "textOrNull"}}),
            r#"{"a":null}{"a":"x"}"#,
        ),
        (
            b"id,a\nU-1,x\n",
            json!({"types": {"id": "text"}}),
            r#"{"idText":"U-1","a":"x"}"#,
        ),
    ];
    for (bytes, choices, expected) in cases {
        let contents = read_choosing("units.csv", bytes, choices).1.unwrap();
        let records = contents.collections[0].records.iter();
        assert_eq!(records.map(|r| &*r.fields).collect::<String>(), expected);
    }
}

#[test]
fn a_choice_that_does_not_fit_the_file_is_refused_with_the_cause() {
    let table = "a,b\n1,x\n";
    for (text, choices, cause) in [
        (
            table,
            json!({"encoding": "klingon"}),
            "not a known encoding",
        ),
        (
            "\u{FEFF}a\n",
            json!({"encoding": "latin1"}),
            "byte-order mark says",
        ),
        (table, json!({"sheet": "Units"}), "has no sheet to choose"),
        (
            "{}",
            json!({"headerLine": 1}),
            "JSON, which has no header line",
        ),
        (table, json!({"headerLine": 9}), "Line 9: there is nothing"),
        (table, json!({"lastLine": 1}), "leaves no rows"),
        (table, json!({"separator": "\""}), "The separator cannot be"),
        (
            table,
            json!({"types": {"c": "text"}}),
            "no column 'c'. The columns are 'a', 'b'",
        ),
        (
            table,
            json!({"types": {"b": "number"}}),
            "Line 2: 'x' in column 'b' is not a number",
        ),
        (
            "a\tb\n1,234\tx\n",
            json!({"types": {"a": "number"}}),
            "Choose the decimal mark",
        ),
    ] {
        let error = read_choosing("units.csv", text, choices).1.unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn what_a_chosen_type_drops_is_mentioned() {
    let choices = json!({"types": {"a": "number"}});
    let notes = read_choosing("units.csv", "a\n007\nn/a\n", choices).0.notes;
    assert_noted(&notes, "'007' on line 2 is 7");
    assert_noted(&notes, "'n/a' on line 3 is null");
    let choices = json!({"types": {"a": "number"}});
    let notes = read_choosing("units.csv", "a;b\n10.100.100.200;x\n", choices)
        .0
        .notes;
    assert_noted(&notes, "'10.100.100.200' on line 2 is 10100100200");
}

#[test]
fn the_reading_shows_each_guess_and_the_first_rows_as_they_are_stored() {
    let text = format!("Units\n\ncode;mw\n{}", "007;1,5\n".repeat(20));
    let (reading, _) = read_choosing("units.csv", text, json!({}));
    assert_eq!(reading.encoding.as_deref(), Some("UTF-8"));
    assert_eq!(
        (reading.header_line, reading.last_line),
        (Some(3), Some(23))
    );
    assert_eq!(reading.separator, Some(';'));
    assert_eq!(reading.decimal_mark, Some(DecimalMark::Comma));
    let kinds = reading.columns.iter().map(|column| column.kind.unwrap());
    assert!(kinds.eq([ColumnType::Text, ColumnType::Number]));
    assert_eq!((reading.rows.len(), reading.rows[0].line), (10, Some(4)));
    assert_eq!(reading.rows[0].cells, [r#""007""#, "1.5"]);
}

#[test]
fn a_refused_file_still_shows_what_to_choose_from() {
    let (reading, contents) = read_choosing("units.csv", "id,a\nU-1,x\n", json!({}));
    assert!(contents.is_err());
    assert_eq!(reading.rows[0].cells, [r#""U-1""#, r#""x""#]);

    let (reading, contents) = read_choosing("units.csv", "1,North\n", json!({}));
    assert!(contents.is_err());
    assert_eq!(reading.first_lines[0].cells, ["1,North"]);
}

#[test]
fn the_reading_shows_no_token_and_cannot_steer_a_terminal() {
    let token = format!("tgm_{}", "a1".repeat(32));
    let (reading, _) = read_choosing(
        "units.csv",
        format!("a,b\n{token},\x1B[2J\u{9B}\n"),
        json!({}),
    );
    let rows = reading.rows.iter().chain(&reading.first_lines);
    let shown: String = rows.map(|row| row.cells.concat()).collect();
    assert!(
        shown.contains("[2J") && !shown.contains(char::is_control),
        "{shown}"
    );
    assert!(!shown.contains(&token[..16]), "{shown}");
}

#[test]
fn the_id_of_json_can_be_made_text_or_left_out() {
    for (name, kind, expected) in [
        ("ID", "text", r#"{"ID":1,"a":2}"#),
        ("ID", "skip", r#"{"a":2}"#),
        ("id", "text", r#"{"idText":"1","a":2}"#),
        ("id", "skip", r#"{"a":2}"#),
    ] {
        let text = format!(r#"[{{"{name}":1,"a":2}}]"#);
        let read = read_choosing("units.json", text, json!({"types": {name: kind}})).1;
        let record = &read.unwrap().collections[0].records[0];
        assert_eq!((record.id, &*record.fields), (None, expected));
    }
    let read = read_choosing("units.json", "[]", json!({"types": {"a": "text"}})).1;
    assert!(read.unwrap_err().to_string().contains("Only the id"));
}
