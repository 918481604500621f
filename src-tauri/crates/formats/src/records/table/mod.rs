//! CSV, in two passes: one to type the columns, one to make the records.

mod column;
mod layout;
mod number;
mod rows;

use std::collections::HashSet;

use tgm_model::local::SERVER_FIELDS;

use super::collector::Collector;
use super::{Collection, Contents, Record, Source};
use crate::FormatError;
use crate::error::{excerpt, line_at};
use column::{Kind, Survey};
use layout::Layout;
use rows::{Row, Rows};

/// Notes are limited, because finding the line of each takes a scan of the file.
const MAX_NOTES: usize = 10;

pub(super) fn read(source: Source) -> Result<Contents, FormatError> {
    let resource = source.sole_resource()?;
    let table = Table::open(source.text, layout::detect(source.text)?)?;
    let surveys = table.survey()?;
    let records = table.records(&table.kinds(&surveys)?)?;
    Ok(Contents {
        collections: vec![Collection { resource, records }],
        notes: table.notes(&surveys),
    })
}

struct Table<'a> {
    text: &'a str,
    layout: Layout,
    /// Empty for a column with no heading, which must then have no values.
    names: Vec<String>,
    body: Rows<'a>,
}

impl<'a> Table<'a> {
    fn open(text: &'a str, layout: Layout) -> Result<Self, FormatError> {
        let refuse = |cause: String| FormatError::at(text, layout.header, cause);
        let mut body = Rows::new(text, layout.header, layout.separator);
        let Some(header) = body.next().transpose()?.filter(layout::is_names) else {
            let cause = "this row holds values, not column names. Add a header above it.";
            return Err(refuse(cause.into()));
        };
        let mut names: Vec<String> = header.cells.iter().map(|cell| field_name(cell)).collect();
        while names.pop_if(|name| name.is_empty()).is_some() {}
        let mut seen = HashSet::new();
        if let Some(name) = names
            .iter()
            .find(|name| !name.is_empty() && !seen.insert(*name))
        {
            return Err(refuse(format!("two columns are named {}.", excerpt(name))));
        }
        Ok(Self {
            text,
            layout,
            names,
            body,
        })
    }

    fn rows(&self) -> impl Iterator<Item = Result<Row<'a>, FormatError>> {
        let rows = self.body.clone();
        rows.filter(|row| {
            !row.as_ref()
                .is_ok_and(|row| row.is_blank() || self.is_header(row))
        })
    }

    /// Files that were joined end to end repeat their header.
    fn is_header(&self, row: &Row) -> bool {
        let mut cells = row.cells.iter().zip(&self.names);
        (2..=row.cells.len()).contains(&self.names.len())
            && cells.all(|(cell, name)| field_name(cell) == *name)
    }

    fn header_line(&self) -> usize {
        line_at(self.text, self.layout.header)
    }

    fn survey(&self) -> Result<Vec<Survey>, FormatError> {
        let mut surveys: Vec<Survey> = self.names.iter().map(|_| Survey::default()).collect();
        let mut last = None;
        for row in self.rows() {
            let row = row?;
            self.check_fit(&row)?;
            for (column, value) in row.filled() {
                surveys[column].see(row.offset, value);
            }
            last = Some(row);
        }
        match last {
            Some(row) if is_totals(&row) => {
                let cause = "this looks like a totals row, not a record. Remove it, or move it up if it is one.";
                Err(FormatError::at(self.text, row.offset, cause))
            }
            _ => Ok(surveys),
        }
    }

    fn check_fit(&self, row: &Row) -> Result<(), FormatError> {
        let is_unnamed = |column: usize| self.names.get(column).is_none_or(String::is_empty);
        let cause = if let Some((column, value)) = row.filled().find(|&(c, _)| is_unnamed(c)) {
            format!(
                "{} is in column {}, which has no name in the header on line {}. \
                 Name the column, or put quotes around a value that holds a separator.",
                excerpt(value),
                column + 1,
                self.header_line(),
            )
        } else if row.cells.len() < self.names.len() {
            format!(
                "the row fills {} of the {} columns of the header on line {}, \
                 so it is not clear which values are missing.",
                row.cells.len(),
                self.names.len(),
                self.header_line(),
            )
        } else {
            return Ok(());
        };
        Err(FormatError::at(self.text, row.offset, cause))
    }

    fn kinds(&self, surveys: &[Survey]) -> Result<Vec<Kind>, FormatError> {
        let mut marks = surveys.iter().filter_map(Survey::proven_mark);
        let file_mark = marks
            .next()
            .filter(|&first| marks.all(|mark| mark == first));
        let columns = surveys.iter().zip(&self.names);
        columns
            .map(|(survey, name)| survey.kind(self.text, name, self.layout.separator, file_mark))
            .collect()
    }

    fn records(&self, kinds: &[Kind]) -> Result<Vec<Record>, FormatError> {
        let mut collector = Collector::new(self.text);
        let mut json = String::new();
        for row in self.rows() {
            let row = row?;
            for ((name, kind), cell) in self.names.iter().zip(kinds).zip(&row.cells) {
                if !name.is_empty() {
                    json.clear();
                    kind.push_json(&mut json, cell);
                    collector.field(row.offset, name, &json)?;
                }
            }
            collector.end_record(row.offset)?;
        }
        Ok(collector.finish())
    }

    fn notes(&self, surveys: &[Survey]) -> Vec<String> {
        let title = self.layout.has_title.then(|| {
            let line = self.header_line();
            format!("The header is on line {line}; the text above it was left out.")
        });
        let columns = surveys.iter().zip(&self.names);
        let columns = columns.filter_map(|(survey, name)| survey.note(self.text, name));
        title.into_iter().chain(columns).take(MAX_NOTES).collect()
    }
}

/// A heading as typed, except that `ID` means `id`, and so on for the server's own fields.
fn field_name(heading: &str) -> String {
    let heading = heading.trim_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}');
    let owned = SERVER_FIELDS
        .into_iter()
        .find(|name| name.eq_ignore_ascii_case(heading));
    owned.unwrap_or(heading).to_owned()
}

/// Whether this is a totals row: a label such as "Total", and then only numbers.
fn is_totals(row: &Row) -> bool {
    const LABELS: [&str; 6] = ["total", "totals", "grand total", "sum", "summe", "gesamt"];
    let cells: Vec<&str> = row.filled().map(|(_, cell)| cell).collect();
    let [label, sums @ ..] = &cells[..] else {
        return false;
    };
    LABELS.contains(&label.trim_end_matches(':').to_lowercase().as_str())
        && !sums.is_empty()
        && sums.iter().all(|cell| number::is_number(cell))
}
