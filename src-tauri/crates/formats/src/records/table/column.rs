//! Gives each column one type, from its own values and the file's separator alone.

use super::number::is_plain_integer;
use super::remarks::Remarks;
use super::row::{Cell, Held};
use super::survey::{Example, Survey};
use super::words;
use crate::FormatError;
use crate::error::excerpt;
use crate::records::ColumnType;
use crate::records::DecimalMark::{self, Comma, Point};
use crate::records::collector::{push_quoted, server_field};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Text,
    TextOrNull,
    Boolean,
    Number(DecimalMark),
    Skip,
    /// Each cell of a sheet keeps its own type, which they may all share.
    AsHeld(Option<ColumnType>),
}

impl Kind {
    pub fn column_type(self) -> Option<ColumnType> {
        Some(match self {
            Self::Text => ColumnType::Text,
            Self::TextOrNull => ColumnType::TextOrNull,
            Self::Boolean => ColumnType::Boolean,
            Self::Number(_) => ColumnType::Number,
            Self::Skip => ColumnType::Skip,
            Self::AsHeld(shared) => shared?,
        })
    }

    /// Appends a cell as JSON. An empty one is null. Fails with what the cell should have been.
    pub fn push_json(self, json: &mut String, cell: &Cell) -> Result<(), &'static str> {
        let value = cell.value();
        match self {
            _ if value.is_empty() => json.push_str("null"),
            Self::AsHeld(_) if cell.held != Held::Text => json.push_str(value),
            Self::Text | Self::Skip | Self::AsHeld(_) => push_quoted(json, &cell.text),
            Self::Number(_) if cell.held == Held::Number || is_plain_integer(value) => {
                json.push_str(value)
            }
            _ if words::is_null(value) => json.push_str("null"),
            Self::TextOrNull => push_quoted(json, &cell.text),
            _ if words::is_missing(value) => json.push_str("null"),
            Self::Boolean => {
                let is_true = words::loose_boolean(value).ok_or("true or false")?;
                json.push_str(if is_true { "true" } else { "false" });
            }
            Self::Number(mark) => {
                let expected = match mark {
                    Point => "a number with a decimal point",
                    Comma => "a number with a decimal comma",
                };
                json.push_str(&mark.read_loosely(value).ok_or(expected)?.json);
            }
        }
        Ok(())
    }
}

/// What is known of the file as a whole.
pub(super) struct Context {
    chosen_mark: Option<DecimalMark>,
    /// Spreadsheets separate with semicolons where the comma is the decimal mark.
    separator_mark: Option<DecimalMark>,
    is_sheet: bool,
}

impl Context {
    pub fn new(separator: Option<char>, chosen_mark: Option<DecimalMark>, is_sheet: bool) -> Self {
        let separator_mark = match separator {
            Some(',') => Some(Point),
            Some(';') => Some(Comma),
            _ => None,
        };
        Self {
            chosen_mark,
            separator_mark,
            is_sheet,
        }
    }
}

/// Decides one column, and says what that does to its values.
pub(super) struct Typing<'a> {
    pub name: &'a str,
    pub survey: &'a Survey,
    pub context: &'a Context,
    pub remarks: &'a mut Remarks,
}

impl Typing<'_> {
    pub fn guess(mut self) -> Kind {
        if self.context.is_sheet {
            return self.into_held();
        }
        let survey = self.survey;
        let kind = if survey.is_numbers() {
            let remedy = match self.context.chosen_mark.is_none() && self.mark().is_err() {
                true => "the decimal mark",
                false => "its type",
            };
            let advise = |doubt| format!("{doubt}. If it holds numbers, choose {remedy}");
            self.safe_mark().map(Kind::Number).map_err(advise)
        } else if survey.values > 0 && survey.not_boolean.is_none() {
            match &survey.foreign_boolean {
                Some(word) if survey.trues == 0 || survey.falses == 0 => {
                    Err(format!("{word} may be a boolean or only a word"))
                }
                _ => Ok(Kind::Boolean),
            }
        } else if survey.null.is_some() && survey.dates == survey.values {
            Ok(Kind::TextOrNull)
        } else {
            self.odd_one_out().map_or(Ok(Kind::Text), Err)
        };
        let kind = kind.unwrap_or_else(|because| {
            self.remarks.kept_as_text(self.name, &because);
            Kind::Text
        });
        self.state(kind);
        kind
    }

    fn into_held(self) -> Kind {
        let shared = match &self.survey.held {
            [None, Some(_), None] => Some(ColumnType::Number),
            [None, None, Some(_)] => Some(ColumnType::Boolean),
            [text, None, None] => {
                if let Some(text) = text.as_ref().filter(|_| self.survey.is_numbers()) {
                    let because = format!(
                        "the workbook holds {text} as text. If it holds numbers, choose its type"
                    );
                    self.remarks.kept_as_text(self.name, &because);
                }
                Some(ColumnType::Text)
            }
            held => {
                let kinds = held.iter().zip(["text", "a number", "a boolean"]);
                let kinds = kinds
                    .filter_map(|(first, kind)| Some(format!("{} is {kind}", first.as_ref()?)));
                let kinds = kinds.collect::<Vec<_>>().join(" and ");
                self.remarks.about(
                    self.name,
                    &format!(
                        "keeps each cell's own type: {kinds}. To make them alike, choose its type"
                    ),
                );
                None
            }
        };
        Kind::AsHeld(shared)
    }

    /// An id or a time is parsed from its text later, so it is never kept as text, nor as `NULL`.
    pub fn guess_for_server_field(mut self) -> Kind {
        let mark = self.survey.is_numbers().then(|| self.safe_mark().ok());
        let kind = mark.flatten().map_or(Kind::TextOrNull, Kind::Number);
        self.state(kind);
        kind
    }

    pub fn chosen(mut self, column_type: ColumnType) -> Result<Kind, FormatError> {
        let survey = self.survey;
        let kind = match column_type {
            ColumnType::Text => return Ok(Kind::Text),
            ColumnType::Skip => return Ok(Kind::Skip),
            ColumnType::TextOrNull => Kind::TextOrNull,
            ColumnType::Boolean => Kind::Boolean,
            ColumnType::Number => Kind::Number(match self.context.chosen_mark {
                Some(mark) => mark,
                None => self.mark().map_err(|because| {
                    FormatError::File(format!(
                        "Column {} cannot be read as numbers, because {because}. Choose the decimal mark.",
                        excerpt(self.name)
                    ))
                })?,
            }),
        };
        self.state(kind);
        if let Some(missing) = survey.missing.as_ref().filter(|_| kind != Kind::TextOrNull) {
            self.remark("a word for no value is read as null", missing, "null");
        }
        if let (Kind::Number(mark), Some(code)) = (kind, &survey.code) {
            self.remark_on_number("what may be a code is read as a number", code, mark);
        }
        Ok(kind)
    }

    /// Why a column that is mostly numbers or booleans is neither.
    fn odd_one_out(&self) -> Option<String> {
        let survey = self.survey;
        let booleans = survey.trues + survey.falses;
        let is_mostly =
            |count: usize| count * 2 > survey.values || (count > 0 && survey.missing.is_some());
        let odd = match () {
            () if is_mostly(survey.numbers) => &survey.not_number,
            () if is_mostly(booleans) => &survey.not_boolean,
            () => &None,
        };
        let Example { line, value } = odd.as_ref()?;
        Some(format!("line {line} has {}", excerpt(value)))
    }

    /// The mark under which every value is a number beyond reasonable doubt, or the doubt.
    fn safe_mark(&self) -> Result<DecimalMark, String> {
        let (survey, context) = (self.survey, self.context);
        let mark = context.chosen_mark.map_or_else(|| self.mark(), Ok)?;
        let under = survey.under(mark);
        if let Some(odd) = &survey.under(mark.other()).proof {
            return Err(format!("{odd} has the other decimal mark"));
        }
        if let Some(code) = survey.bare_exponent.as_ref().filter(|_| !under.has_amount) {
            return Err(format!("{code} may be a code"));
        }
        let heads_lists = ["Ids", "IDs", "_ids", " ids"]
            .iter()
            .any(|end| self.name.ends_with(end))
            || self.name == "ids";
        let list = match (&under.grouped, &under.respelt) {
            (Some(grouped), _) if heads_lists || !under.has_amount => Some(grouped),
            (_, Some(pair)) if heads_lists => Some(pair),
            _ => None,
        };
        list.map_or(Ok(mark), |list| {
            Err(format!("{list} may be one number or several"))
        })
    }

    /// The column's decimal mark, or why it is not clear.
    fn mark(&self) -> Result<DecimalMark, String> {
        let (survey, context) = (self.survey, self.context);
        let [point, comma] = DecimalMark::BOTH.map(|mark| survey.under(mark));
        if let (Some(point), Some(comma)) = (&point.proof, &comma.proof) {
            return Err(format!("{point} and {comma} have different decimal marks"));
        }
        if let Some(mark) = survey.proven_mark() {
            return Ok(mark);
        }
        // `47.123` above `48.456` may as well have three decimals each. An id has none.
        let may_be_fixed = survey.values > 1
            && point.two_readings_count == survey.values
            && server_field(self.name).is_none();
        let by_separator = (context.separator_mark).filter(|&mark| mark == Point || !may_be_fixed);
        match (&point.two_readings, &comma.two_readings, by_separator) {
            (_, _, Some(mark)) => Ok(mark),
            (None, None, None) => Ok(Point),
            // As it is written, it is a number in JSON.
            (Some(_), None, None) if context.separator_mark.is_none() => Ok(Point),
            (_, Some(value), None) | (Some(value), None, None) => Err(format!(
                "the mark in {value} may group thousands or start the decimals"
            )),
        }
    }

    fn state(&mut self, kind: Kind) {
        let (survey, context) = (self.survey, self.context);
        match (&survey.null, kind) {
            (Some(null), Kind::Text) => {
                self.remark("what may mean null is kept as text", null, "unchanged")
            }
            (Some(null), _) => {
                self.remark("a database's word for null is read as null", null, "null")
            }
            (None, _) => {}
        }
        if let (Kind::Boolean, Some(word)) = (kind, &survey.foreign_boolean) {
            let read = words::boolean(&word.value).unwrap_or_default().to_string();
            self.remark("the words are read as true and false", word, &read);
        }
        let Kind::Number(mark) = kind else {
            return;
        };
        let under = survey.under(mark);
        if let Some(grouped) = &under.grouped {
            self.remark_on_number("marks are read as grouping thousands", grouped, mark);
        }
        if let Some(respelt) = &under.respelt {
            let rule = match mark {
                Comma => "a comma is read as the decimal mark",
                Point => "numbers are respelt as JSON needs them",
            };
            self.remark_on_number(rule, respelt, mark);
        }
        let is_settled = context.chosen_mark.is_some()
            || under.proof.is_some()
            || context.separator_mark == Some(Point);
        if let Some(value) = under
            .two_readings
            .as_ref()
            .filter(|_| mark == Point && !is_settled)
        {
            self.remark_on_number(
                "a point is read as the decimal mark, though it may group thousands",
                value,
                mark,
            );
        }
        if let Some(long) = &survey.long_number {
            self.remark(
                "numbers are longer than most JSON readers keep",
                long,
                "stored with every digit",
            );
        }
        let heading = self.name.to_lowercase();
        let heads_versions = ["version", "firmware", "release", "revision"]
            .iter()
            .any(|word| heading.contains(word));
        if let Some(version) = survey.last_zero.as_ref().filter(|_| heads_versions) {
            let outcome = "equal to the same without its last zero. To keep versions apart, choose text as the type";
            self.remark(
                "what may be a version is read as a number",
                version,
                outcome,
            );
        }
    }

    fn remark_on_number(&mut self, rule: &'static str, example: &Example, mark: DecimalMark) {
        if let Some(number) = mark.read_loosely(&example.value) {
            self.remark(rule, example, &crate::printable(&number.json, 40));
        }
    }

    fn remark(&mut self, rule: &'static str, example: &Example, outcome: &str) {
        self.remarks
            .add(self.name, rule, format!("{example} is {outcome}"));
    }
}
