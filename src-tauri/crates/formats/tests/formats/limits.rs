use tgm_formats::FormatError;
use tgm_formats::records::{load, read};
use tgm_model::local::MAX_IMPORT_BYTES;

use crate::{assert_refused, records};

#[test]
fn a_file_past_the_limit_is_refused_by_its_length() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(MAX_IMPORT_BYTES as u64 + 1).unwrap();
    let error = load(file.path()).unwrap_err();
    assert!(error.to_string().contains("larger than 256 MiB"), "{error}");
    let bytes = vec![0; MAX_IMPORT_BYTES + 1];
    assert!(matches!(
        read(&bytes, "units.csv", None),
        Err(FormatError::TooLarge)
    ));
}

#[test]
fn a_missing_file_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let error = load(&folder.path().join("units.csv")).unwrap_err();
    assert!(error.to_string().contains("units.csv"), "{error}");
}

#[test]
fn a_record_may_nest_as_deeply_as_a_request_body() {
    let nested = |levels| format!("[{{\"a\": {}{}}}]", "[".repeat(levels), "]".repeat(levels));
    assert_eq!(records("units.json", nested(63)).len(), 1);
    for levels in [64, 100_000] {
        assert_refused("units.json", nested(levels), "Line 1:", "deeper than 64");
    }
}

#[test]
fn a_row_wider_than_any_spreadsheet_is_refused() {
    assert_refused(
        "units.csv",
        "a,".repeat(20_000),
        "Line 1:",
        "more than 16384 columns",
    );
}

#[test]
fn the_last_of_many_rows_still_decides_its_column() {
    let rows: String = (1..=5_000).map(|id| format!("{id},{id}\n")).collect();
    let read = records("units.csv", format!("id,code\n{rows}5001,007\n"));
    assert_eq!(read.len(), 5_001);
    assert_eq!(read[0].fields, r#"{"code":"1"}"#);
}
