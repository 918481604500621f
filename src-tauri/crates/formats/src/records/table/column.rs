//! Gives each column one type, from its own values and the file's separator. Another column can
//! put a guess in doubt, which leaves the values as they are written, but never changes one.

use super::number::is_plain_integer;
use super::remarks::Remarks;
use super::row::Cell;
use super::survey::{Example, Survey};
use super::words;
use crate::FormatError;
use crate::error::excerpt;
use crate::records::ColumnType;
use crate::records::DecimalMark::{self, Comma, Point};
use crate::records::collector::push_quoted;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Text,
    TextOrNull,
    Boolean,
    Number(DecimalMark),
    Skip,
}

impl Kind {
    pub fn column_type(self) -> ColumnType {
        match self {
            Self::Text => ColumnType::Text,
            Self::TextOrNull => ColumnType::TextOrNull,
            Self::Boolean => ColumnType::Boolean,
            Self::Number(_) => ColumnType::Number,
            Self::Skip => ColumnType::Skip,
        }
    }

    /// Appends a cell as JSON. An empty one is null. Fails with what the cell should have been.
    pub fn push_json(self, json: &mut String, cell: &Cell) -> Result<(), &'static str> {
        let value = cell.value();
        match self {
            _ if value.is_empty() => json.push_str("null"),
            Self::Text | Self::Skip => push_quoted(json, &cell.text),
            Self::Number(_) if cell.is_stored_number || is_plain_integer(value) => {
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
    /// Whether some column has decimal points, and decimal commas.
    marks_in_use: [bool; 2],
}

impl Context {
    pub fn new(
        surveys: &[Survey],
        separator: Option<char>,
        chosen_mark: Option<DecimalMark>,
        is_sheet: bool,
    ) -> Self {
        let separator_mark = match separator {
            Some(',') => Some(Point),
            Some(';') => Some(Comma),
            _ => None,
        };
        let uses = |survey: &Survey, mark| match survey.proven_mark() {
            Some(proven) => proven == mark && survey.under(mark).has_amount,
            None => separator_mark == Some(mark) && survey.under(mark).two_readings.is_some(),
        };
        let numeric = || surveys.iter().filter(|survey| survey.is_numbers());
        Self {
            chosen_mark,
            separator_mark,
            is_sheet,
            marks_in_use: DecimalMark::BOTH.map(|mark| numeric().any(|survey| uses(survey, mark))),
        }
    }

    fn uses(&self, mark: DecimalMark) -> bool {
        self.marks_in_use[mark as usize]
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
        let survey = self.survey;
        let kind = if survey.is_numbers() {
            let advise = |doubt| format!("{doubt}. If it holds numbers, choose its type");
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
        if let (Kind::Number(mark), Some(padded)) = (kind, &survey.padded) {
            self.remark_on_number("leading zeros and plus signs are dropped", padded, mark);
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
        if let Some(first) = &survey.first
            && context.is_sheet
            && context.chosen_mark.is_none()
            && survey.stored_numbers == 0
        {
            return Err(format!("the workbook holds {first} as text"));
        }
        let mark = context.chosen_mark.map_or_else(|| self.mark(), Ok)?;
        let under = survey.under(mark);
        if let Some(odd) = &survey.under(mark.other()).proof {
            return Err(format!("{odd} has the other decimal mark"));
        }
        if let Some(code) = survey.bare_exponent.as_ref().filter(|_| !under.has_amount) {
            return Err(format!("{code} may be a code"));
        }
        let may_be_pairs = mark == Comma
            && context.chosen_mark.is_none()
            && context.separator_mark == Some(Point)
            && context.uses(Point)
            && !under.has_no_pair;
        let heads_lists = ["Ids", "IDs", "_ids", " ids"]
            .iter()
            .any(|end| self.name.ends_with(end))
            || self.name == "ids";
        let list = match (&under.grouped, &under.respelt) {
            (Some(grouped), _) if heads_lists || !under.has_amount => Some(grouped),
            (_, Some(pair)) if heads_lists || may_be_pairs => Some(pair),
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
        let by_separator = context
            .separator_mark
            .filter(|mark| !context.uses(mark.other()));
        match (&point.two_readings, &comma.two_readings, by_separator) {
            (None, None, _) => Ok(context.separator_mark.unwrap_or(Point)),
            (_, _, Some(mark)) => Ok(mark),
            // As it is written, it is a number in JSON.
            (Some(_), None, None)
                if context.separator_mark == Some(Point) || !context.uses(Comma) =>
            {
                Ok(Point)
            }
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
            || (context.separator_mark == Some(Point) && !context.uses(Comma));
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
        match &survey.long_number {
            Some(long) if survey.stored_numbers > 0 => {
                self.remarks.add(
                    self.name,
                    "digits after the 15th may be lost, as a workbook does not keep them",
                    format!("see {long}"),
                );
            }
            Some(long) => self.remark(
                "numbers are longer than most JSON readers keep",
                long,
                "stored with every digit",
            ),
            None => {}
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
