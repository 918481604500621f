use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::value::RawValue;
use serde_json::{Value, json};
use tgm_formats::records::read;
use tgm_formats::{SpreadsheetWriter, decode_text};

use crate::{contents, fields};

fn any_json() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        any::<i64>().prop_map(Value::from),
        any::<f64>().prop_map(Value::from),
        "(?s).{0,8}".prop_map(Value::from),
    ];
    leaf.prop_recursive(3, 12, 3, |inner| {
        prop_oneof![
            vec(inner.clone(), 0..3).prop_map(Value::from),
            btree_map(".{0,4}", inner, 0..3).prop_map(Value::from_iter),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1337),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_file_is_refused_or_gives_valid_objects(
        bytes in prop_oneof![
            vec(any::<u8>(), 0..60),
            "(sep=)?[ab01,;.\t \"\r\né−-]{0,60}".prop_map(String::into_bytes),
            r#"(\[|\]|\{|\}|:|,|1|"id"|"data"|"units"|"\\ud800"|\n){0,14}"#.prop_map(String::into_bytes),
        ],
    ) {
        let collections = read(&bytes, "units", None).map(|contents| contents.collections);
        for record in collections.iter().flatten().flat_map(|c| &c.records) {
            prop_assert_eq!(record.fields.chars().next(), Some('{'));
            prop_assert!(serde_json::from_str::<&RawValue>(&record.fields).is_ok());
        }
    }

    #[test]
    fn beside_any_column_a_value_is_as_it_is_alone_and_a_change_is_noted(
        rows in vec(("[1-9][0-9]{0,2}([.,][0-9]{1,3}){0,2}", "[0-9]{1,3}([.,][0-9]{1,3})?"), 1..4),
        separator in "[,;\t]",
    ) {
        let first_value = |has_numbers: bool| {
            let lines = rows.iter().map(|(value, other)| {
                let other = if has_numbers { other } else { "x" };
                format!("\"{value}\"{separator}\"{other}\"\n")
            });
            let read = contents("units.csv", format!("v{separator}w\n{}", lines.collect::<String>()));
            let (value, _) = read.collections[0].records[0].fields.split_once(r#","w""#).unwrap();
            (value[r#"{"v":"#.len()..].to_owned(), read.notes)
        };
        let (value, notes) = first_value(true);
        prop_assert_eq!(&value, &first_value(false).0);
        if value != rows[0].0 && value != format!("\"{}\"", rows[0].0) {
            prop_assert!(notes.concat().contains("'v'"), "{:?}", notes);
        }
    }

    #[test]
    fn marked_text_round_trips(text in "(?s)[^\0].{0,40}") {
        let marked = format!("\u{FEFF}{text}");
        let utf_16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        prop_assert_eq!(decode_text(marked.as_bytes()).unwrap(), text.as_str());
        prop_assert_eq!(decode_text(&utf_16).unwrap(), text.as_str());
    }

    #[test]
    fn json_records_round_trip(objects in vec(btree_map("_.{0,4}", any_json(), 0..4), 0..4)) {
        let expected: Vec<String> = objects.iter().map(|o| json!(o).to_string()).collect();
        prop_assert_eq!(fields("units.json", format!("{:#}", json!(objects))), expected);
    }

    #[test]
    fn what_a_csv_library_writes_reads_back(
        rows in vec(("x[a-z ,;\t|\"\né]{0,8}x", any::<i64>(), 0..100_u8, any::<bool>()), 1..8),
        separator in prop::sample::select(&b",;\t"[..]),
        decimal_mark in "[.,]",
        quote_all in any::<bool>(),
    ) {
        let style = if quote_all { csv::QuoteStyle::Always } else { csv::QuoteStyle::Necessary };
        let mut writer = csv::WriterBuilder::new().delimiter(separator).quote_style(style).from_writer(Vec::new());
        writer.write_record(["text", "number", "flag"]).unwrap();
        let mut expected = Vec::new();
        for (text, whole, cents, flag) in rows {
            let number = format!("{whole}{decimal_mark}{cents:02}");
            writer.write_record([&text, &number, &flag.to_string()]).unwrap();
            let text = json!(text);
            expected.push(format!(r#"{{"text":{text},"number":{whole}.{cents:02},"flag":{flag}}}"#));
        }
        prop_assert_eq!(fields("units.csv", writer.into_inner().unwrap()), expected);
    }

    #[test]
    fn a_spreadsheet_cell_keeps_its_text_and_starts_no_formula(cells in vec("[a=+@ ,;\"\n-]{0,6}", 2..5)) {
        let mut writer = SpreadsheetWriter::new(Vec::new());
        writer.row(&cells).unwrap();
        let bytes = writer.finish().unwrap();
        let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(&bytes[..]);
        let row = reader.records().next().unwrap().unwrap();
        prop_assert!(!row.iter().any(|cell| cell.trim_start().starts_with(['=', '+', '-', '@'])));
        let unguarded: Vec<String> = row.iter().map(|cell| cell.replace('\'', "")).collect();
        prop_assert_eq!(unguarded, cells);
    }
}
