use tgm_formats::decode_text;

use crate::{assert_noted, assert_refused, contents, records};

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
fn a_legacy_encoding_is_detected_and_named() {
    for (label, name) in [
        ("windows-1250", "Elektrownia Łódź, część północna"),
        ("windows-1251", "Турбина"),
        ("windows-1252", "Révision"),
        ("windows-1253", "Αντλία νερού"),
        ("Shift_JIS", "ポンプ"),
        ("GBK", "一号水轮发电机"),
        ("EUC-KR", "발전기 점검"),
    ] {
        let text = format!("name;n\n{name};1\n");
        let encoding = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap();
        let bytes = encoding.encode(&text).0;
        assert_eq!(decode_text(&bytes).unwrap(), text);
        assert_noted(
            &contents("units.csv", bytes).notes,
            &format!("guessed to be {label}"),
        );
    }
}

#[test]
fn a_few_western_words_or_units_stay_western() {
    for value in ["m³/h", "5 µm", "£5", "±5", "Ø 50", "Fenêtre", "così"] {
        let text = format!("name;n\n{value};1\n").repeat(50);
        let bytes = encoding_rs::WINDOWS_1252.encode(&text).0;
        assert_eq!(decode_text(&bytes).unwrap(), text);
    }
    assert_eq!(decode_text(b"Wroc\xB3aw").unwrap(), "Wrocław");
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

#[test]
fn units_are_no_evidence_of_an_encoding() {
    for (encoding, values) in [
        (
            encoding_rs::WINDOWS_1252,
            "m³/h µg/m³ m² °C µmol Nm³ µS/cm ft³",
        ),
        (encoding_rs::WINDOWS_1252, "Flowm³"),
        (
            encoding_rs::WINDOWS_1252,
            "Teflon® ±5 £9 ½ Größe Kühler Maß Öl 500m³",
        ),
        (encoding_rs::WINDOWS_1250, "Kocioł 20°C"),
        (encoding_rs::WINDOWS_1250, "Młyn Kanał Płock"),
    ] {
        let text = format!("unit\n{}\n", values.replace(' ', "\n"));
        assert_eq!(decode_text(&encoding.encode(&text).0).unwrap(), text);
    }
}
