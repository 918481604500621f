//! What `import --dry-run` prints.

use tgm_formats::printable;
use tgm_formats::records::{Column, ColumnType, Format, Reading, SampleRow};

use super::choices::{MARKS, SEPARATORS};

const NAME_CHARS: usize = 80;

/// Each choice in the words that its flag takes, and then the first rows.
pub fn lines(reading: &Reading) -> Vec<String> {
    let mut blocks = vec![choices(reading)];
    if reading.columns.is_empty() {
        blocks.push(reading.first_lines.iter().map(numbered).collect());
    } else {
        let names = reading.columns.iter().map(|column| name(&column.name));
        let types = reading
            .columns
            .iter()
            .map(|column| type_of(column).to_owned());
        let mut table: Vec<Vec<_>> = vec![["Line".to_owned()].into_iter().chain(names).collect()];
        let has_types = reading.format != Some(Format::Json);
        table.extend(has_types.then(|| [String::new()].into_iter().chain(types).collect()));
        table.extend(reading.rows.iter().map(numbered));
        if !has_types {
            // JSON has neither types nor lines to show.
            table.iter_mut().for_each(|row| drop(row.remove(0)));
        }
        blocks.push(table);
    }
    let blocks = blocks.iter().filter(|rows| !rows.is_empty());
    blocks
        .flat_map(|rows| aligned(rows).chain([String::new()]))
        .collect()
}

fn choices(reading: &Reading) -> Vec<Vec<String>> {
    let separator = reading.separator.map(|separator| {
        let named = SEPARATORS.iter().find(|&&(_, own)| own == separator);
        named.map_or_else(|| separator.to_string(), |(name, _)| name.to_string())
    });
    let mark = MARKS
        .iter()
        .find(|&&(.., mark)| Some(mark) == reading.decimal_mark);
    let sheets: Vec<_> = reading.sheets.iter().map(|sheet| name(sheet)).collect();
    let facts = [
        (
            "Format",
            reading.format.map(|format| format.in_words().to_owned()),
        ),
        ("Encoding", reading.encoding.clone()),
        ("Sheets", (sheets.len() > 1).then(|| sheets.join(", "))),
        ("Sheet", reading.sheet.as_deref().map(name)),
        ("Separator", separator.as_deref().map(name)),
        (
            "Header line",
            reading.header_line.map(|line| line.to_string()),
        ),
        ("Last line", reading.last_line.map(|line| line.to_string())),
        ("Decimal mark", mark.map(|(name, ..)| name.to_string())),
    ];
    let known = facts
        .into_iter()
        .filter_map(|(label, value)| Some(vec![format!("{label}:"), value?]));
    known.collect()
}

fn type_of(column: &Column) -> &str {
    match column.server_field.as_deref() {
        Some("id") => "id",
        Some(_) => "time",
        None => column.kind.map_or("mixed", ColumnType::name),
    }
}

fn name(text: &str) -> String {
    printable(text, NAME_CHARS)
}

fn numbered(row: &SampleRow) -> Vec<String> {
    let line = row.line.map(|line| line.to_string()).unwrap_or_default();
    [line]
        .into_iter()
        .chain(row.cells.iter().cloned())
        .collect()
}

/// `rows` are all as long as the first.
fn aligned(rows: &[Vec<String>]) -> impl Iterator<Item = String> {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<_> = (0..rows[0].len()).filter_map(width).collect();
    rows.iter().map(move |row| {
        let cells = row.iter().zip(&widths);
        let cells: Vec<_> = cells
            .map(|(cell, width)| cell.clone() + &" ".repeat(width - cell.chars().count()))
            .collect();
        cells.join("  ").trim_end().to_owned()
    })
}
