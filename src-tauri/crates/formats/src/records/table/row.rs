//! A table's rows, from text or from a sheet.

use std::borrow::Cow;

use crate::FormatError;

/// Rows that can be gone through more than once.
pub(in crate::records) trait Rows<'a>:
    Iterator<Item = Result<Row<'a>, FormatError>> + Clone
{
}

impl<'a, T: Iterator<Item = Result<Row<'a>, FormatError>> + Clone> Rows<'a> for T {}

pub(in crate::records) struct Row<'a> {
    pub line: usize,
    pub cells: Vec<Cell<'a>>,
}

#[derive(Clone, Default)]
pub(in crate::records) struct Cell<'a> {
    pub text: Cow<'a, str>,
    pub held: Held,
}

/// The type that a workbook gives a cell. In a text file, all is text.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::records) enum Held {
    #[default]
    Text,
    /// The cell's text is JSON, whatever the decimal mark.
    Number,
    Boolean,
}

impl<'a> Cell<'a> {
    pub fn plain(text: Cow<'a, str>) -> Self {
        let held = Held::Text;
        Self { text, held }
    }

    pub fn value(&self) -> &str {
        self.text.trim()
    }
}

impl Row<'_> {
    pub fn value(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", Cell::value)
    }

    /// The cells that hold something, each with its column.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        let cells = self.cells.iter().map(Cell::value).enumerate();
        cells.filter(|(_, cell)| !cell.is_empty())
    }

    pub fn width(&self) -> usize {
        self.filled().count()
    }

    /// The number of columns up to the last filled one.
    pub fn reach(&self) -> usize {
        self.filled().last().map_or(0, |(column, _)| column + 1)
    }

    pub fn is_blank(&self) -> bool {
        self.filled().next().is_none()
    }

    /// Whether it is a drawn line, as SAP, psql, mysql and Markdown put under a header.
    pub fn is_rule(&self) -> bool {
        let is_stroke = |c: char| matches!(c, '-' | '=' | '\u{2500}'..='\u{257F}');
        let is_drawn = |cell: &str| {
            cell.chars().all(|c| is_stroke(c) || "+:| ".contains(c)) && cell.contains(is_stroke)
        };
        !self.is_blank() && self.filled().all(|(_, cell)| is_drawn(cell))
    }

    /// A rule that cannot be taken for a row of `-`, which often means "no value".
    pub fn is_long_rule(&self) -> bool {
        self.is_rule() && self.filled().any(|(_, cell)| cell.chars().count() > 2)
    }
}
