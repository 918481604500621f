//! What the user can decide in place of a guess.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Format;
use super::collector::server_field;
use crate::FormatError;

/// Whatever is left out is worked out from the file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Choices {
    /// A label such as `windows-1250`.
    pub encoding: Option<String>,
    pub sheet: Option<String>,
    /// Counted from 1. 0 means that the table has no header.
    pub header_line: Option<usize>,
    /// The last line to read. Up to it, no row is left out as a total or a footer.
    pub last_line: Option<usize>,
    pub separator: Option<char>,
    pub decimal_mark: Option<DecimalMark>,
    /// By the name of the column. In JSON, only the server's own fields take one: text or skip.
    pub types: BTreeMap<String, ColumnType>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub enum DecimalMark {
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum ColumnType {
    Text,
    /// Text, in which a database's `NULL` or `\N` is null.
    TextOrNull,
    Number,
    Boolean,
    /// Left out of the records.
    Skip,
}

impl ColumnType {
    pub const ALL: [Self; 5] = [
        Self::Text,
        Self::TextOrNull,
        Self::Number,
        Self::Boolean,
        Self::Skip,
    ];

    /// As it is typed on a command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::TextOrNull => "text-or-null",
            Self::Number => "number",
            Self::Boolean => "boolean",
            Self::Skip => "skip",
        }
    }
}

impl Choices {
    /// The type chosen for one of the server's own fields, in any spelling.
    pub(super) fn type_of_server_field(&self, field: &str) -> Option<ColumnType> {
        let mut types = self.types.iter();
        types.find_map(|(name, &kind)| name.eq_ignore_ascii_case(field).then_some(kind))
    }

    /// Refuses a choice that would have no effect on such a file.
    pub(super) fn check_for(&self, format: Format) -> Result<(), FormatError> {
        use Format::{Json, Text, Workbook};
        let choices: [(_, _, &[Format]); 6] = [
            ("encoding", self.encoding.is_some(), &[Text, Json]),
            ("sheet", self.sheet.is_some(), &[Workbook]),
            ("header line", self.header_line.is_some(), &[Text, Workbook]),
            ("last line", self.last_line.is_some(), &[Text, Workbook]),
            ("separator", self.separator.is_some(), &[Text]),
            (
                "decimal mark",
                self.decimal_mark.is_some(),
                &[Text, Workbook],
            ),
        ];
        let opts_out = |(name, kind): (&String, &ColumnType)| {
            server_field(name).is_some() && matches!(kind, ColumnType::Text | ColumnType::Skip)
        };
        if format == Json && !self.types.iter().all(opts_out) {
            let message = "The file is JSON, in which each value has its own type. \
                           Only the id and the server's times can be made text or left out.";
            return Err(FormatError::File(message.into()));
        }
        let misplaced = choices
            .iter()
            .find(|(_, is_made, formats)| *is_made && !formats.contains(&format));
        misplaced.map_or(Ok(()), |(choice, ..)| {
            let file = format.in_words();
            Err(FormatError::File(format!(
                "The file is {file}, which has no {choice} to choose."
            )))
        })
    }
}
