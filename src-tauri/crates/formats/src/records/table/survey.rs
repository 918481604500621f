//! What the values of one column show about it.

use super::layout::holds_date;
use super::number::{Number, is_plain_integer};
use super::row::{Cell, Held};
use super::words;
use crate::error::excerpt;
use crate::records::DecimalMark;

/// Most JSON readers, and Excel, round a number with more digits.
const EXACT_DIGITS: usize = 15;

/// A value to point at in a note.
pub(super) struct Example {
    pub line: usize,
    pub value: String,
}

impl std::fmt::Display for Example {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{} on line {}", excerpt(&self.value), self.line)
    }
}

/// The first value of some kind.
pub(super) type First = Option<Example>;

fn keep(first: &mut First, line: usize, value: &str) {
    first.get_or_insert_with(|| Example {
        line,
        value: value.to_owned(),
    });
}

#[derive(Default)]
pub(super) struct Survey {
    /// Those that are neither empty nor a database's null.
    pub values: usize,
    pub numbers: usize,
    pub dates: usize,
    pub trues: usize,
    pub falses: usize,
    /// The first cell of each [`Held`] type.
    pub held: [First; 3],
    pub null: First,
    pub missing: First,
    pub not_number: First,
    pub not_boolean: First,
    pub foreign_boolean: First,
    pub long_number: First,
    /// Like `12E3`, which is as often a code.
    pub bare_exponent: First,
    /// Like `007` or `10.100.100.200`: a number only if the user says so.
    pub code: First,
    /// Like `1.10`, which as a version is not `1.1`.
    pub last_zero: First,
    /// The number of the first value, for as long as the values count up from it.
    pub counts_from: Option<usize>,
    under: [UnderMark; 2],
}

/// What the values are under one decimal mark.
#[derive(Default)]
pub(super) struct UnderMark {
    /// A value that is a number under this mark alone.
    pub proof: First,
    /// A value like `1,234` that has this mark, and is another number if it groups thousands.
    pub two_readings: First,
    pub two_readings_count: usize,
    pub grouped: First,
    /// A value that changes in some other way than by losing its groups.
    pub respelt: First,
    /// Whether some value is clearly an amount, and no code or list.
    pub has_amount: bool,
}

impl Survey {
    pub fn under(&self, mark: DecimalMark) -> &UnderMark {
        &self.under[mark as usize]
    }

    pub fn is_empty(&self) -> bool {
        self.values == 0 && self.null.is_none()
    }

    pub fn is_numbers(&self) -> bool {
        self.values > 0 && self.numbers == self.values
    }

    /// The decimal mark that the column's own values prove.
    pub fn proven_mark(&self) -> Option<DecimalMark> {
        let is_proven = |mark: DecimalMark| self.under(mark).proof.is_some();
        (DecimalMark::BOTH.into_iter()).find(|&mark| is_proven(mark) && !is_proven(mark.other()))
    }

    pub fn see(&mut self, line: usize, cell: &Cell) {
        let value = cell.value();
        if value.is_empty() {
            return;
        }
        keep(&mut self.held[cell.held as usize], line, value);
        if words::is_null(value) {
            return keep(&mut self.null, line, value);
        }
        self.counts_from = match self.values {
            0 => value.parse().ok().filter(|&start| start <= 1),
            seen => self
                .counts_from
                .filter(|start| value.parse() == Ok(start + seen)),
        };
        self.values += 1;
        let is_held = cell.held == Held::Number;
        if is_held || is_plain_integer(value) || self.see_number(line, value) {
            self.numbers += 1;
            keep(&mut self.not_boolean, line, value);
            if !is_held
                && value.len() > EXACT_DIGITS
                && is_plain_integer(value.trim_start_matches('-'))
            {
                keep(&mut self.long_number, line, value);
            }
        } else {
            self.see_word(line, value);
        }
    }

    fn see_word(&mut self, line: usize, value: &str) {
        keep(&mut self.not_number, line, value);
        if words::is_missing(value) {
            keep(&mut self.missing, line, value);
        } else if self.dates + 1 == self.values && holds_date(value) {
            self.dates += 1;
        } else if DecimalMark::BOTH
            .iter()
            .any(|mark| mark.read_loosely(value).is_some())
        {
            keep(&mut self.code, line, value);
        }
        let english = words::english_boolean(value);
        // Other languages cost more to look up, so only while the column can still be boolean.
        match english.or_else(|| self.not_boolean.is_none().then(|| words::boolean(value))?) {
            Some(true) => self.trues += 1,
            Some(false) => self.falses += 1,
            None => return keep(&mut self.not_boolean, line, value),
        }
        if english.is_none() {
            keep(&mut self.foreign_boolean, line, value);
        }
    }

    fn see_number(&mut self, line: usize, value: &str) -> bool {
        let readings = DecimalMark::BOTH.map(|mark| mark.read(value));
        for mark in DecimalMark::BOTH {
            let Some(number) = &readings[mark as usize] else {
                continue;
            };
            let under = &mut self.under[mark as usize];
            match &readings[mark.other() as usize] {
                None => keep(&mut under.proof, line, value),
                Some(_) if number.has_fraction => {
                    under.two_readings_count += 1;
                    keep(&mut under.two_readings, line, value);
                }
                Some(_) => {}
            }
            if number.grouping.is_some() {
                keep(&mut under.grouped, line, value);
            } else if number.json != value {
                keep(&mut under.respelt, line, value);
            }
            under.has_amount |= is_amount(value, number);
            if number.has_fraction && value.ends_with('0') {
                keep(&mut self.last_zero, line, value);
            }
            if value.contains(['e', 'E']) && !is_amount(value, number) {
                keep(&mut self.bare_exponent, line, value);
            }
        }
        readings.iter().any(Option::is_some)
    }
}

/// `101,102,103` may be a list, `555 123 456` a telephone number and `12E3` a code. `15,200`,
/// `250,000` and `1E+3` are amounts.
fn is_amount(value: &str, number: &Number) -> bool {
    number.has_fraction
        || match number.grouping {
            None => value.contains(['e', 'E']) && value.contains(['+', '-']),
            Some(' ') => false,
            // Points separate the parts of a code, but no list.
            Some('.') if value.matches('.').count() == 1 => true,
            Some(mark @ (',' | '.')) => !value
                .split(mark)
                .all(|group| group.len() == 3 && is_plain_integer(group)),
            Some(_) => true,
        }
}
