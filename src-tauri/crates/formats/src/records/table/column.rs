//! Gives each column one type, from all of its values.

use super::number::DecimalMark;
use crate::FormatError;
use crate::error::{excerpt, line_at};
use crate::records::collector::push_quoted;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Text,
    Boolean,
    Number(DecimalMark),
}

impl Kind {
    /// Appends a cell as JSON. An empty one is null.
    pub fn push_json(self, json: &mut String, cell: &str) {
        let value = cell.trim();
        match self {
            _ if value.is_empty() => json.push_str("null"),
            Self::Text => push_quoted(json, cell),
            Self::Boolean => json.push_str(&value.to_ascii_lowercase()),
            Self::Number(mark) => json.extend(mark.read(value)),
        }
    }
}

/// A value to point at in a message, and the offset of its row.
type Example = Option<(usize, String)>;

/// What has been seen in one column.
#[derive(Default)]
pub(super) struct Survey {
    values: usize,
    booleans: usize,
    numbers: usize,
    first_text: Example,
    only_with_point: Example,
    only_with_comma: Example,
    /// A value like `1,234`, which is a different number under each decimal mark.
    two_readings: Example,
}

impl Survey {
    pub fn see(&mut self, offset: usize, value: &str) {
        self.values += 1;
        let is_boolean = value.eq_ignore_ascii_case("true") || value.eq_ignore_ascii_case("false");
        self.booleans += usize::from(is_boolean);
        let [point, comma] = DecimalMark::BOTH.map(|mark| mark.read(value));
        self.numbers += usize::from(point.is_some() || comma.is_some());
        let example = match (point, comma) {
            (None, None) => &mut self.first_text,
            (Some(_), None) => &mut self.only_with_point,
            (None, Some(_)) => &mut self.only_with_comma,
            (point, comma) if point != comma => &mut self.two_readings,
            _ => return,
        };
        example.get_or_insert_with(|| (offset, value.to_owned()));
    }

    /// The decimal mark that this column proves the file to use.
    pub fn proven_mark(&self) -> Option<DecimalMark> {
        match (
            &self.first_text,
            &self.only_with_point,
            &self.only_with_comma,
        ) {
            (None, Some(_), None) => Some(DecimalMark::Point),
            (None, None, Some(_)) => Some(DecimalMark::Comma),
            _ => None,
        }
    }

    /// `file_mark` is the mark that the other columns agree on, if they do.
    pub fn kind(
        &self,
        text: &str,
        name: &str,
        separator: char,
        file_mark: Option<DecimalMark>,
    ) -> Result<Kind, FormatError> {
        if self.booleans == self.values {
            return Ok(Kind::Boolean);
        }
        if self.numbers < self.values {
            return Ok(Kind::Text);
        }
        let name = excerpt(name);
        if let (Some(point), Some(comma)) = (&self.only_with_point, &self.only_with_comma) {
            let (earlier, later) = (point.min(comma), point.max(comma));
            let cause = format!(
                "column {name} has {} here but {} on line {}. Use one decimal mark throughout.",
                excerpt(&later.1),
                excerpt(&earlier.1),
                line_at(text, earlier.0),
            );
            return Err(FormatError::at(text, later.0, cause));
        }
        match (self.proven_mark().or(file_mark), &self.two_readings) {
            (Some(mark), _) => Ok(Kind::Number(mark)),
            // A point is ambiguous in a semicolon-separated file: those locales use it to group
            // thousands.
            (None, Some((offset, value))) if separator == ';' || value.contains(',') => {
                let cause = format!(
                    "{} in column {name} is ambiguous: its mark may group thousands or start \
                     the decimals. Write {} or {}.",
                    excerpt(value),
                    value.replace(['.', ','], ""),
                    format_args!("{value}0"),
                );
                Err(FormatError::at(text, *offset, cause))
            }
            (None, _) => Ok(Kind::Number(DecimalMark::Point)),
        }
    }

    /// Says why a column that is mostly numbers stays text.
    pub fn note(&self, text: &str, name: &str) -> Option<String> {
        let (offset, value) = self.first_text.as_ref()?;
        (self.numbers * 2 > self.values).then(|| {
            format!(
                "Column {} is kept as text, because line {} has {}.",
                excerpt(name),
                line_at(text, *offset),
                excerpt(value),
            )
        })
    }
}
