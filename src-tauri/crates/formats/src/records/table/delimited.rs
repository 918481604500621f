//! Splits CSV into cells. The `csv` crate reads past a quote that is never closed, taking the
//! rest of the file as one cell, and cannot read `a, "b, c"`; both are common in typed files.

use std::borrow::Cow;

use super::row::{Cell, Row};
use crate::FormatError;

/// As many as Excel allows.
const MAX_COLUMNS: usize = 16_384;

/// Every row from a line on, blank ones included. Ends after the first error. Space outside quotes
/// is dropped, and a line break inside them is `\n`.
#[derive(Clone)]
pub(super) struct Delimited<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
    separator: char,
    has_quoting: bool,
}

impl<'a> Delimited<'a> {
    /// The lines above `first_line` are not looked into, so they may hold anything.
    pub fn new(text: &'a str, first_line: usize, separator: char) -> Self {
        let mut rows = Self {
            text,
            offset: 0,
            line: 1,
            separator,
            has_quoting: true,
        };
        while rows.line < first_line && !rows.rest().is_empty() {
            rows.offset += rows.rest().find(['\r', '\n']).unwrap_or(rows.rest().len());
            rows.end_line();
        }
        rows
    }

    /// In a table drawn for the eye, a quote is part of its value.
    pub fn without_quoting(self) -> Self {
        Self {
            has_quoting: false,
            ..self
        }
    }

    fn end_line(&mut self) {
        self.skip('\r');
        self.skip('\n');
        self.line += 1;
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn skip(&mut self, expected: char) -> bool {
        let found = self.rest().starts_with(expected);
        self.offset += if found { expected.len_utf8() } else { 0 };
        found
    }

    fn row(&mut self) -> Result<Row<'a>, FormatError> {
        let line = self.line;
        let mut cells = vec![Cell::plain(self.cell()?)];
        while self.skip(self.separator) {
            if cells.len() == MAX_COLUMNS {
                let cause = format!("there are more than {MAX_COLUMNS} columns.");
                return Err(FormatError::on(line, cause));
            }
            cells.push(Cell::plain(self.cell()?));
        }
        self.end_line();
        Ok(Row { line, cells })
    }

    fn cell(&mut self) -> Result<Cow<'a, str>, FormatError> {
        while self.skip(' ') {}
        let start = self.offset;
        if !(self.has_quoting && self.skip('"')) {
            return Ok(self.up_to_separator().trim().into());
        }
        let line = self.line;
        let refuse = |cause| FormatError::on(line, cause);
        loop {
            let Some(length) = self.rest().find('"') else {
                return Err(refuse("a quote opens here and is never closed."));
            };
            self.offset += length + 1;
            if !self.skip('"') {
                break;
            }
        }
        let quoted = &self.text[start + 1..self.offset - 1];
        if !self.up_to_separator().trim().is_empty() {
            return Err(refuse(
                "a quoted value has text after its closing quote. \
                 Close the quote, or double each quote inside the value.",
            ));
        }
        if !quoted.contains(['"', '\r', '\n']) {
            return Ok(quoted.into());
        }
        let unescaped = quoted.replace("\"\"", "\"");
        let value = unescaped.replace("\r\n", "\n").replace('\r', "\n");
        self.line += value.matches('\n').count();
        Ok(value.into())
    }

    fn up_to_separator(&mut self) -> &'a str {
        let rest = self.rest();
        let length = rest
            .find([self.separator, '\r', '\n'])
            .unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }
}

impl<'a> Iterator for Delimited<'a> {
    type Item = Result<Row<'a>, FormatError>;

    fn next(&mut self) -> Option<Self::Item> {
        // Old Windows tools end a file with Ctrl+Z.
        if matches!(self.rest(), "" | "\x1A") {
            return None;
        }
        let row = self.row();
        if row.is_err() {
            self.offset = self.text.len();
        }
        Some(row)
    }
}
