#![allow(clippy::unwrap_used, clippy::expect_used)]

mod choices;
mod csv_layouts;
mod csv_values;
mod definitions;
mod encodings;
mod har;
mod json_forms;
mod limits;
mod properties;
mod spreadsheet;
mod workbooks;

use tgm_formats::records::{self, Contents, Record};

fn contents(file_name: &str, bytes: impl AsRef<[u8]>) -> Contents {
    records::read(bytes.as_ref(), file_name, None).unwrap_or_else(|error| panic!("{error}"))
}

fn records(file_name: &str, bytes: impl AsRef<[u8]>) -> Vec<Record> {
    let mut collections = contents(file_name, bytes).collections;
    assert_eq!(collections.len(), 1);
    collections.remove(0).records
}

fn fields(file_name: &str, bytes: impl AsRef<[u8]>) -> Vec<String> {
    let records = records(file_name, bytes);
    records.into_iter().map(|record| record.fields).collect()
}

#[track_caller]
fn assert_noted(notes: &[String], part: &str) {
    assert!(notes.iter().any(|note| note.contains(part)), "{notes:?}");
}

#[track_caller]
fn assert_refused(file_name: &str, bytes: impl AsRef<[u8]>, start: &str, cause: &str) {
    let message = records::read(bytes.as_ref(), file_name, None)
        .unwrap_err()
        .to_string();
    assert!(
        message.starts_with(start) && message.contains(cause),
        "{message}"
    );
}
