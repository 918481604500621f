//! Splits CSV into cells. The `csv` crate reads past a quote that is never closed, taking the
//! rest of the file as one cell, and cannot read `a, "b, c"`; both are common in typed files.

use std::borrow::Cow;

use crate::FormatError;

/// As many as Excel allows.
const MAX_COLUMNS: usize = 16_384;

pub(super) struct Row<'a> {
    pub offset: usize,
    /// Space outside quotes is dropped, and a line break inside them is `\n`.
    pub cells: Vec<Cow<'a, str>>,
}

impl Row<'_> {
    /// The cells that hold something, each with its column.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        let cells = self.cells.iter().map(|cell| cell.trim()).enumerate();
        cells.filter(|(_, cell)| !cell.is_empty())
    }

    pub fn is_blank(&self) -> bool {
        self.filled().next().is_none()
    }
}

/// Every row from an offset on, blank ones included. Ends after the first error.
#[derive(Clone)]
pub(super) struct Rows<'a> {
    text: &'a str,
    offset: usize,
    separator: char,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, offset: usize, separator: char) -> Self {
        Self {
            text,
            offset,
            separator,
        }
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
        let offset = self.offset;
        let mut cells = vec![self.cell()?];
        while self.skip(self.separator) {
            if cells.len() == MAX_COLUMNS {
                let cause = format!("there are more than {MAX_COLUMNS} columns.");
                return Err(FormatError::at(self.text, offset, cause));
            }
            cells.push(self.cell()?);
        }
        self.skip('\r');
        self.skip('\n');
        Ok(Row { offset, cells })
    }

    fn cell(&mut self) -> Result<Cow<'a, str>, FormatError> {
        while self.skip(' ') {}
        let start = self.offset;
        if !self.skip('"') {
            return Ok(self.up_to_separator().trim().into());
        }
        let text = self.text;
        let refuse = |cause| FormatError::at(text, start, cause);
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
        if !quoted.contains(['"', '\r']) {
            return Ok(quoted.into());
        }
        let unescaped = quoted.replace("\"\"", "\"");
        Ok(unescaped.replace("\r\n", "\n").replace('\r', "\n").into())
    }

    fn up_to_separator(&mut self) -> &'a str {
        let rest = self.rest();
        let ends = |byte: u8| byte == self.separator as u8 || byte == b'\r' || byte == b'\n';
        let length = rest.bytes().position(ends).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }
}

impl<'a> Iterator for Rows<'a> {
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
