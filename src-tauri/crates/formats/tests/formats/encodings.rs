use tgm_formats::decode_text;

use crate::{assert_refused, records};

const TEXT: &str = "name,note\nRévision,„groß“ – 12 €\n";

fn utf_16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_encoding_gives_the_same_text_and_records() {
    let marked = format!("\u{FEFF}{TEXT}");
    for bytes in [
        TEXT.into(),
        marked.clone().into_bytes(),
        utf_16(&marked, u16::to_le_bytes),
        utf_16(&marked, u16::to_be_bytes),
        utf_16(TEXT, u16::to_le_bytes),
        utf_16(TEXT, u16::to_be_bytes),
        b"name,note\nR\xE9vision,\x84gro\xDF\x93 \x96 12 \x80\n".to_vec(),
    ] {
        assert_eq!(decode_text(&bytes).unwrap(), TEXT);
        assert_eq!(records("units.csv", &bytes), records("units.csv", TEXT));
    }
}

#[test]
fn json_from_powershell_is_read() {
    let json = "[\r\n  {\r\n    \"name\":  \"Süd\"\r\n  }\r\n]\r\n";
    let saved = utf_16(&format!("\u{FEFF}{json}"), u16::to_le_bytes);
    assert_eq!(records("units.json", saved)[0].fields, r#"{"name":"Süd"}"#);
}

#[test]
fn text_that_would_be_garbled_is_refused_with_its_line() {
    assert_refused(
        "units.csv",
        b"name\nS\xC3\xBCd\nS\xFCd\n",
        "Line 3:",
        "mixes UTF-8",
    );
    assert_refused(
        "units.csv",
        b"\xEF\xBB\xBFname\nS\xFCd\n",
        "Line 2:",
        "mixes UTF-8",
    );
    let japanese = b"name\n\x83\x7C\x83\x93\x83\x76\n";
    assert_refused("units.csv", japanese, "Line 2:", "Save the file as UTF-8");
    let cyrillic = b"name\r\nok\r\n\xD2\xF3\xF0\xE1\xE8\xED\xE0\r\n";
    assert_refused("units.csv", cyrillic, "Line 3:", "Save the file as UTF-8");
    assert_refused("units.csv", b"\xFF\xFEa\0\n\0b", "Line 2:", "cut short");
}

#[test]
fn files_that_are_not_text_are_named_for_what_they_are() {
    assert_refused("units.xlsx", b"PK\x03\x04\x14\0", "The file is", "workbook");
    assert_refused("units.csv", b"\xFF\xFE\0\0a\0\0\0", "The file is", "UTF-32");
    assert_refused(
        "units.csv",
        "<!DOCTYPE html>\n<p>Sign in",
        "The file is",
        "web page",
    );
    assert_refused("units.csv", "\u{FEFF} \r\n", "The file is", "empty");
}
