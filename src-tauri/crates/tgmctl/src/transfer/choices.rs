//! The flags that decide how a file is read.

use clap::Args;
use tgm_formats::encoding_named;
use tgm_formats::records::{Choices, ColumnType, DecimalMark};

pub const SEPARATORS: [(&str, char); 4] = [
    ("comma", ','),
    ("semicolon", ';'),
    ("tab", '\t'),
    ("bar", '|'),
];
pub const MARKS: [(&str, &str, DecimalMark); 2] = [
    ("point", ".", DecimalMark::Point),
    ("comma", ",", DecimalMark::Comma),
];

#[derive(Args)]
#[command(next_help_heading = "Reading the file (each is detected unless you give it)")]
pub struct ChoiceFlags {
    /// Such as utf-8, windows-1250 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = encoding_named)]
    encoding: Option<String>,
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The line with the column names, or 0 if there is none
    #[arg(long, value_name = "LINE")]
    header_line: Option<usize>,
    /// The last line to read. No row up to it is left out as a total
    #[arg(long, value_name = "LINE")]
    last_line: Option<usize>,
    /// comma, semicolon, tab, bar or any one character
    #[arg(long, value_name = "CHAR", value_parser = separator)]
    separator: Option<char>,
    /// point or comma
    #[arg(long, value_name = "MARK", value_parser = decimal_mark)]
    decimal_mark: Option<DecimalMark>,
    /// A column's type: text, text-or-null, number, boolean or skip. May be repeated
    #[arg(long = "type", value_name = "COLUMN=TYPE", value_parser = column_type)]
    types: Vec<(String, ColumnType)>,
}

impl ChoiceFlags {
    pub fn to_choices(&self) -> Choices {
        let mut choices = Choices::default();
        choices.encoding = self.encoding.clone();
        choices.sheet = self.sheet.clone();
        choices.header_line = self.header_line;
        choices.last_line = self.last_line;
        choices.separator = self.separator;
        choices.decimal_mark = self.decimal_mark;
        choices.types = self.types.iter().cloned().collect();
        choices
    }
}

/// Adds the flag to a message that tells the user to choose something.
pub fn with_flag(message: &str) -> String {
    const FLAGS: [(&str, &str); 5] = [
        ("header line", "--header-line"),
        ("last line", "--last-line"),
        ("decimal mark", "--decimal-mark"),
        ("encoding", "--encoding"),
        ("type", "--type"),
    ];
    let lower = message.to_lowercase();
    let advice = lower
        .rsplit_once(" choose ")
        .map_or("", |(_, advice)| advice);
    match FLAGS.iter().find(|(choice, _)| advice.contains(choice)) {
        Some((_, flag)) => format!("{message} See {flag}."),
        None => message.to_owned(),
    }
}

fn separator(text: &str) -> Result<char, String> {
    let name = if text == "\\t" { "tab" } else { text };
    let named = SEPARATORS
        .iter()
        .find(|(own, _)| own.eq_ignore_ascii_case(name));
    let separator = named.map(|&(_, separator)| separator).or(text.parse().ok());
    separator.ok_or_else(|| "give comma, semicolon, tab, bar or one character".into())
}

fn decimal_mark(text: &str) -> Result<DecimalMark, String> {
    let found = MARKS
        .iter()
        .find(|(name, symbol, _)| name.eq_ignore_ascii_case(text) || *symbol == text);
    found
        .map(|&(.., mark)| mark)
        .ok_or_else(|| "give point or comma".into())
}

fn column_type(text: &str) -> Result<(String, ColumnType), String> {
    let (column, name) = text
        .rsplit_once('=')
        .ok_or("give a column and its type, as in code=text")?;
    let found = ColumnType::ALL
        .into_iter()
        .find(|each| each.name().eq_ignore_ascii_case(name.trim()));
    let names = || {
        format!(
            "the types are {}",
            ColumnType::ALL.map(ColumnType::name).join(", ")
        )
    };
    Ok((column.trim().to_owned(), found.ok_or_else(names)?))
}
