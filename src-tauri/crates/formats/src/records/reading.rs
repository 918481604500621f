//! How a file was read, to show before anything is stored.

use serde::Serialize;
use serde_json::value::to_raw_value;

use super::collector::server_field;
use super::{ColumnType, DecimalMark, Record};
use crate::error::printable;
use crate::json;

pub(super) const SAMPLE_ROWS: usize = 10;
const CELL_CHARS: usize = 80;
const LINE_CHARS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Format {
    /// CSV and its like.
    Text,
    Json,
    Workbook,
}

impl Format {
    pub fn in_words(self) -> &'static str {
        match self {
            Self::Text => "a text table",
            Self::Json => "JSON",
            Self::Workbook => "a workbook",
        }
    }
}

/// A part is empty if it does not apply to the file, or if the file was refused before it was
/// known. Names of sheets and columns are as the file has them; all other text is safe to print.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Reading {
    pub format: Option<Format>,
    pub encoding: Option<String>,
    pub sheets: Vec<String>,
    pub sheet: Option<String>,
    /// 0 if the table has no header.
    pub header_line: Option<usize>,
    /// The line of the last record.
    pub last_line: Option<usize>,
    pub separator: Option<char>,
    /// Empty unless the numbers that have a mark agree on it.
    pub decimal_mark: Option<DecimalMark>,
    pub columns: Vec<Column>,
    /// The first records.
    pub rows: Vec<SampleRow>,
    /// The top of the file as it stands, each line as one cell.
    pub first_lines: Vec<SampleRow>,
    /// Each guess that changes a value, leaves something out or picks an encoding.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Column {
    pub name: String,
    /// Empty where each value has its own: in JSON, and in a sheet's column that mixes types.
    pub kind: Option<ColumnType>,
    /// The field of the server's own that it fills, such as `id`.
    pub server_field: Option<String>,
    /// Its place in a row of the file.
    #[serde(skip)]
    pub(super) index: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, specta::Type)]
#[non_exhaustive]
pub struct SampleRow {
    /// Empty in JSON.
    pub line: Option<usize>,
    /// The JSON of each column's value, cut short if it is long.
    pub cells: Vec<String>,
}

impl SampleRow {
    pub(super) fn of_values(
        line: Option<usize>,
        values: impl Iterator<Item = impl AsRef<str>>,
    ) -> Self {
        let cells = values
            .map(|value| printable(value.as_ref(), CELL_CHARS))
            .collect();
        Self { line, cells }
    }

    pub(super) fn of_line(line: usize, text: &str) -> Self {
        Self {
            line: Some(line),
            cells: vec![printable(text, LINE_CHARS)],
        }
    }
}

impl Reading {
    pub(super) fn show_lines(&mut self, text: &str) {
        let lines = text
            .lines()
            .flat_map(|line| line.split('\r'))
            .take(SAMPLE_ROWS);
        self.first_lines = (1..)
            .zip(lines)
            .map(|(line, text)| SampleRow::of_line(line, text))
            .collect();
    }

    /// Shows the first of JSON's records, unless those of an earlier list are shown.
    pub(super) fn show_records(&mut self, records: &[Record]) {
        const MAX_COLUMNS: usize = 200;
        if !self.rows.is_empty() {
            return;
        }
        let first = records.iter().take(SAMPLE_ROWS);
        let objects: Vec<_> = first
            .filter_map(|record| to_raw_value(record).ok())
            .collect();
        let objects: Vec<_> = objects
            .iter()
            .filter_map(|object| json::members(object).ok())
            .collect();
        for (name, _) in objects.iter().flatten() {
            if self.columns.len() < MAX_COLUMNS
                && self.columns.iter().all(|column| column.name != *name)
            {
                self.columns.push(Column {
                    name: name.clone(),
                    kind: None,
                    index: self.columns.len(),
                    server_field: server_field(name)
                        .filter(|field| field == name)
                        .map(str::to_owned),
                });
            }
        }
        for members in &objects {
            let values = self.columns.iter().map(|column| {
                let found = members.iter().find(|(name, _)| *name == column.name);
                found.map_or("", |(_, value)| value.get())
            });
            self.rows.push(SampleRow::of_values(None, values));
        }
    }
}
