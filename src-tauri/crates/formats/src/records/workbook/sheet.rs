//! The filled cells of one sheet. calamine's own range would hold the empty ones too.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

use calamine::DataRef;
use tgm_model::local::MAX_IMPORT_BYTES;

use super::value::{self, MIDNIGHT, cell_name, column_name};
use super::{Workbook, damaged, too_large};
use crate::FormatError;
use crate::error::{excerpt, printable};
use crate::records::table::{Cell, Held, Row, Rows};
use crate::records::{ColumnType, Reading};

/// From A1 to the furthest row and column: a full sheet of 32 columns.
const MAX_AREA: u64 = 1 << 25;
/// Each empty cell of a record becomes a null, so many of them take one value in `SPARSEST` cells.
const MANY_CELLS: usize = 1 << 21;
const SPARSEST: usize = 50;
/// Enough to reach below any title.
const EXAMPLES: usize = 256;
/// The least number with more digits than Excel keeps.
const INEXACT: f64 = 1e15;

#[derive(Default)]
pub(super) struct Sheet {
    /// The text of all cells, end to end.
    text: String,
    /// By row, then column.
    cells: Vec<Filled>,
    /// For each rule and column, the first cells that it was applied to, and the last.
    remarks: BTreeMap<&'static str, BTreeMap<u32, Vec<Example>>>,
}

struct Filled {
    row: u32,
    column: u16,
    held: Held,
    is_date: bool,
    text: Range<u32>,
}

struct Example {
    row: u32,
    text: String,
}

impl Sheet {
    pub fn load(workbook: &mut Workbook, name: &str) -> Result<Self, FormatError> {
        let mut sheet = Self::default();
        sheet.load_cells(workbook, name)?;
        sheet.cells.sort_by_key(|cell| (cell.row, cell.column));
        sheet.check_density()?;
        sheet.shorten_dates();
        sheet.pad_codes(workbook, name)?;
        for merged in workbook.merge_cells_by_sheet_name(name).map_err(damaged)? {
            let example = || format!("{}:{}", cell_name(merged.start), cell_name(merged.end));
            sheet.remark(
                "merged cells give their value to the first of them alone",
                merged.start,
                example,
            );
        }
        Ok(sheet)
    }

    fn load_cells(&mut self, workbook: &mut Workbook, name: &str) -> Result<(), FormatError> {
        let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        // A shared text is kept once, and counts against the limit each time that it is used.
        let mut shared: HashMap<*const u8, Range<u32>> = HashMap::new();
        let (mut size, mut rows, mut columns) = (0, 0, 0);
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            let place = cell.pos;
            if cell.formula.is_some() {
                let rule = match cell.value {
                    DataRef::Empty => "a formula with no saved result is read as null",
                    _ => "a formula is read as its saved result",
                };
                self.remark(rule, place, || cell_name(place));
            }
            let (mut held, mut is_date) = (Held::Text, false);
            let text = match cell.value {
                DataRef::Empty | DataRef::SharedString("") => continue,
                DataRef::Error(error) => {
                    let example = || {
                        format!(
                            "{} in {}",
                            printable(&error.to_string(), 40),
                            cell_name(place)
                        )
                    };
                    self.remark("an error is read as null", place, example);
                    continue;
                }
                DataRef::SharedString(text) => shared
                    .entry(text.as_ptr())
                    .or_insert_with(|| self.keep(text))
                    .clone(),
                DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                    self.keep(&text)
                }
                DataRef::Bool(value) => {
                    held = Held::Boolean;
                    self.keep(&value.to_string())
                }
                DataRef::Int(value) => {
                    held = Held::Number;
                    self.keep(&value.to_string())
                }
                DataRef::Float(value) => {
                    if value.is_finite() {
                        held = Held::Number;
                    }
                    if value.abs() >= INEXACT {
                        let rule = "a number may have lost its digits after the 15th";
                        self.remark(rule, place, || cell_name(place));
                    }
                    self.keep(&value::number(value))
                }
                DataRef::DateTime(value) => {
                    let iso = value::date_or_time(&value);
                    is_date = iso.is_some();
                    if !is_date && value.as_f64().is_finite() {
                        held = Held::Number;
                    }
                    let rule = match is_date {
                        true => "dates and times are read as ISO 8601 text",
                        false => "a date outside the calendar is read as its number",
                    };
                    self.remark(rule, place, || cell_name(place));
                    self.keep(&iso.unwrap_or_else(|| value::number(value.as_f64())))
                }
            };
            if text.is_empty() {
                continue;
            }
            size += text.len();
            if size > MAX_IMPORT_BYTES {
                return Err(too_large(&format!(
                    "holds text larger than {} MiB",
                    MAX_IMPORT_BYTES >> 20
                )));
            }
            (rows, columns) = (
                rows.max(u64::from(place.0) + 1),
                columns.max(u64::from(place.1) + 1),
            );
            let column = u16::try_from(place.1)
                .ok()
                .filter(|_| rows * columns <= MAX_AREA);
            let Some(column) = column else {
                return Err(FormatError::File(format!(
                    "The sheet is too large: with cell {} it spans more than {MAX_AREA} cells. \
                     Delete stray cells, or split it.",
                    cell_name(place)
                )));
            };
            self.cells.push(Filled {
                row: place.0,
                column,
                held,
                is_date,
                text,
            });
        }
        Ok(())
    }

    fn check_density(&self) -> Result<(), FormatError> {
        let Some(furthest) = self.cells.iter().max_by_key(|cell| cell.column) else {
            return Ok(());
        };
        let rows = self.cells.chunk_by(|a, b| a.row == b.row).count();
        let area = rows * (usize::from(furthest.column) + 1);
        if area <= MANY_CELLS.max(self.cells.len() * SPARSEST) {
            return Ok(());
        }
        Err(FormatError::File(format!(
            "The sheet is too large: with cell {} its rows span {area} cells, nearly all empty. \
             Delete stray cells, or split it.",
            cell_name((furthest.row, furthest.column.into()))
        )))
    }

    fn keep(&mut self, text: &str) -> Range<u32> {
        let start = self.text.len() as u32;
        self.text.push_str(text);
        start..self.text.len() as u32
    }

    fn text_of(&self, cell: &Filled) -> &str {
        &self.text[cell.text.start as usize..cell.text.end as usize]
    }

    /// A column in which no date has a time of day holds plain dates.
    fn shorten_dates(&mut self) {
        let dates = self.cells.iter().filter(|cell| cell.is_date);
        let timed = dates.filter(|cell| {
            let text = self.text_of(cell);
            // Only a date has its `T` there, and no lone time or duration.
            text.find('T') == Some("2026-01-31".len()) && !text.ends_with(MIDNIGHT)
        });
        let timed: BTreeSet<u16> = timed.map(|cell| cell.column).collect();
        for cell in &mut self.cells {
            let is_midnight = self.text[..cell.text.end as usize].ends_with(MIDNIGHT);
            if cell.is_date && is_midnight && !timed.contains(&cell.column) {
                cell.text.end -= MIDNIGHT.len() as u32;
            }
        }
    }

    /// A postcode is often a number that its format pads with zeros. calamine gives formats and
    /// formulas in separate passes.
    fn pad_codes(&mut self, workbook: &mut Workbook, name: &str) -> Result<(), FormatError> {
        let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        let patterns: Vec<_> = (reader.styles().iter())
            .map(|style| value::code_pattern(&style.number_format.as_ref()?.format_code))
            .collect();
        if patterns.iter().all(Option::is_none) {
            return Ok(());
        }
        // The server's id is a number however it is shown.
        let heads_ids = |cell: &&Filled| self.text_of(cell).trim().eq_ignore_ascii_case("id");
        let ids = self
            .cells
            .iter()
            .find(heads_ids)
            .map(|cell| cell.column.into());
        while let Some((row, column, style)) = reader.next_style_id().map_err(damaged)? {
            let place = (row, column);
            if let Some(Some(pattern)) = patterns.get(style)
                && ids != Some(column)
                && let Ok(index) = self
                    .cells
                    .binary_search_by_key(&place, |cell| (cell.row, cell.column.into()))
                && self.cells[index].held == Held::Number
                && let digits = self.text_of(&self.cells[index])
                && digits.bytes().all(|byte| byte.is_ascii_digit())
            {
                let code = value::as_code(digits, pattern);
                let rule =
                    "a number that its format pads with zeros is read as the text that it shows";
                self.remark(rule, place, || format!("{code} in {}", cell_name(place)));
                self.cells[index].text = self.keep(&code);
                self.cells[index].held = Held::Text;
            }
        }
        Ok(())
    }

    fn remark(
        &mut self,
        rule: &'static str,
        (row, column): (u32, u32),
        example: impl FnOnce() -> String,
    ) {
        let examples = self
            .remarks
            .entry(rule)
            .or_default()
            .entry(column)
            .or_default();
        examples.truncate(EXAMPLES);
        examples.push(Example {
            row,
            text: example(),
        });
    }

    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// About the cells of the table that was read, and not those of a title or a footer.
    pub fn notes(&self, reading: &Reading) -> Vec<String> {
        let header = reading.header_line.unwrap_or(0);
        let is_read = |example: &&Example| {
            let line = example.row as usize + 1;
            // A last row of nothing but errors is empty, which only its note explains.
            let is_filled = self
                .cells
                .binary_search_by_key(&example.row, |cell| cell.row)
                .is_ok();
            line >= header && !(is_filled && reading.last_line.is_some_and(|last| line > last))
        };
        let name_of = |index: u32| match reading
            .columns
            .iter()
            .find(|own| own.index == index as usize)
        {
            Some(column) => (column.kind != Some(ColumnType::Skip)).then(|| excerpt(&column.name)),
            None => Some(column_name(index)),
        };
        let notes = self.remarks.iter().filter_map(|(rule, columns)| {
            let (names, examples): (Vec<_>, Vec<_>) = (columns.iter())
                .filter_map(|(&column, examples)| {
                    Some((name_of(column)?, examples.iter().find(is_read)?))
                })
                .unzip();
            let example = &examples.first()?.text;
            let noun = if names.len() == 1 {
                "column"
            } else {
                "columns"
            };
            Some(format!(
                "In {noun} {}, {rule}, as with {example}.",
                names.join(", ")
            ))
        });
        notes.collect()
    }

    /// Each row that holds something, and one blank row for each gap between them.
    pub fn rows(&self) -> impl Rows<'_> {
        let filled = self.cells.chunk_by(|a, b| a.row == b.row);
        let previous = std::iter::once(None).chain(filled.clone().map(|cells| Some(cells[0].row)));
        let lines = filled.zip(previous).flat_map(|(cells, previous)| {
            let gap = previous
                .map(|row| row + 1)
                .filter(|&row| row < cells[0].row);
            [
                gap.map(|row| (row, &cells[..0])),
                Some((cells[0].row, cells)),
            ]
        });
        lines.flatten().map(|(row, filled)| {
            let length = filled.last().map_or(0, |cell| usize::from(cell.column) + 1);
            let mut cells = vec![Cell::default(); length];
            for cell in filled {
                cells[usize::from(cell.column)] = Cell {
                    text: self.text_of(cell).into(),
                    held: cell.held,
                };
            }
            Ok(Row {
                line: row as usize + 1,
                cells,
            })
        })
    }
}
