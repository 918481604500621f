//! Which of the rows below the header are records.

use std::collections::VecDeque;

use super::number::is_number;
use super::row::{Held, Row, Rows};
use super::words;
use crate::FormatError;
use crate::error::excerpt;
use crate::records::DecimalMark;
use crate::records::collector::server_field;

pub(super) struct Body<R> {
    rows: R,
    /// Empty if the table has no header.
    headings: Vec<String>,
    /// The rule under the header. Only a table with one has further rules.
    first_rule: Option<usize>,
    last_line: usize,
}

#[derive(Clone, Copy)]
enum Filler {
    Blank,
    Rule,
    /// Files that were joined end to end repeat their header.
    Header,
}

/// Lines of one kind, for a note.
#[derive(Default)]
pub(super) struct Lines {
    first: Vec<String>,
    count: usize,
}

impl Lines {
    pub fn add(&mut self, line: usize) {
        self.count += 1;
        if self.first.len() < 5 {
            self.first.push(line.to_string());
        }
    }

    pub fn note(&self, what: &str) -> Option<String> {
        let lines = self.first.join(", ");
        match self.count {
            0 => None,
            1 => Some(format!("{what}: line {lines}.")),
            count if count == self.first.len() => Some(format!("{what}: lines {lines}.")),
            count => Some(format!(
                "{what}: lines {lines} and {} more.",
                count - self.first.len()
            )),
        }
    }
}

impl<'a, R: Rows<'a>> Body<R> {
    /// Goes through the rows once, to find where the records end and to note what is left out.
    pub fn new(
        rows: R,
        headings: Vec<String>,
        first_rule: Option<usize>,
        last_line: Option<usize>,
        notes: &mut Vec<String>,
    ) -> Self {
        let mut body = Self {
            rows,
            headings,
            first_rule,
            last_line: last_line.unwrap_or(usize::MAX),
        };
        let [mut blank, mut rules, mut headers, mut subtotals, mut strays] =
            [(); 5].map(|()| Lines::default());
        let mut tail: VecDeque<Row> = VecDeque::new();
        let mut gap = None;
        for row in body.all().map_while(Result::ok) {
            match body.filler(&row) {
                Some(Filler::Blank) => drop(gap.get_or_insert(row.line)),
                Some(Filler::Rule) => rules.add(row.line),
                Some(Filler::Header) => headers.add(row.line),
                None => {
                    if row.is_long_rule() || (gap.is_some() && body.is_out_of_shape(&row)) {
                        strays.add(row.line);
                    }
                    (gap.take().unwrap_or(row.line)..row.line).for_each(|line| blank.add(line));
                    tail.push_back(row);
                    if let Some(above) = (tail.len() > 2).then(|| tail.pop_front()).flatten()
                        && has_totals_label(&above)
                    {
                        subtotals.add(above.line);
                    }
                }
            }
        }
        notes.extend(blank.note("Empty rows are left out"));
        notes.extend(rules.note("Drawn lines are left out"));
        notes.extend(headers.note("Repeats of the header are left out"));
        if last_line.is_none() {
            body.trim_end(&mut tail, notes);
        }
        (tail.iter().filter(|row| has_totals_label(row))).for_each(|row| subtotals.add(row.line));
        notes.extend(subtotals.note("What may be a totals row is kept as a record"));
        notes.extend(
            strays.note("What may be a drawn line, a footer or another table is kept as a record"),
        );
        body
    }

    pub fn records(&self) -> impl Iterator<Item = Result<Row<'a>, FormatError>> {
        self.all()
            .filter(|row| !row.as_ref().is_ok_and(|row| self.filler(row).is_some()))
    }

    fn all(&self) -> impl Iterator<Item = Result<Row<'a>, FormatError>> {
        self.rows.clone().take_while(|row| match row {
            Ok(Row { line, .. }) | Err(FormatError::Line { line, .. }) => *line <= self.last_line,
            Err(_) => true,
        })
    }

    fn filler(&self, row: &Row) -> Option<Filler> {
        let repeats = |(column, heading): (usize, &String)| {
            let cell = row
                .value(column)
                .trim_start_matches('\u{FEFF}')
                .trim_matches('"');
            cell == heading || (cell.eq_ignore_ascii_case(heading) && server_field(cell).is_some())
        };
        if row.is_blank() {
            Some(Filler::Blank)
        } else if self
            .first_rule
            .is_some_and(|line| line == row.line || row.is_long_rule())
        {
            Some(Filler::Rule)
        } else {
            let is_header =
                self.headings.len() > 1 && self.headings.iter().enumerate().all(repeats);
            is_header.then_some(Filler::Header)
        }
    }

    fn is_out_of_shape(&self, row: &Row) -> bool {
        let columns = self.headings.len();
        let is_lone = row.width() == 1 && !words::is_row_count(row.value(0));
        columns > 1 && (is_lone || row.reach() > columns)
    }

    /// Leaves out a count of the rows, and then a totals row.
    fn trim_end(&mut self, tail: &mut VecDeque<Row>, notes: &mut Vec<String>) {
        let is_lone = self.first_rule.is_some() || self.headings.len() > 1;
        let is_count =
            |row: &mut Row| is_lone && row.cells.len() == 1 && words::is_row_count(row.value(0));
        if let Some(row) = tail.pop_back_if(is_count) {
            self.last_line = row.line - 1;
            notes.push(format!(
                "Line {} is left out as a count of the rows: {}.",
                row.line,
                excerpt(row.value(0))
            ));
        }
        if let Some(row) = tail.pop_back_if(|row| self.is_totals(row)) {
            self.last_line = row.line - 1;
            let label = excerpt(row.filled().next().map_or("", |(_, label)| label));
            notes.push(format!(
                "Line {} is left out as a totals row: {label}.",
                row.line
            ));
        } else if let Some(row) = tail.back()
            && row.width() < tail[0].width()
            && !has_totals_label(row)
            && self.adds_up(row, 2)
        {
            notes.push(format!(
                "Line {} is kept as a record, though it has the totals of the rows above.",
                row.line
            ));
        }
    }

    /// A label alone is not enough, because a record may be named Total.
    fn is_totals(&self, row: &Row) -> bool {
        let Some((column, label)) = row.filled().next().filter(|_| has_totals_label(row)) else {
            return false;
        };
        let mut above = self.above(row.line).peekable();
        let stands_under_numbers =
            above.peek().is_some() && above.all(|above| is_number(above.value(column)));
        // SAP marks its totals with stars, but only in a drawn table.
        let is_starred = self.first_rule.is_some() && label.bytes().all(|byte| byte == b'*');
        (is_starred || words::is_totals_label(label))
            && (stands_under_numbers || self.adds_up(row, 1))
    }

    /// Whether a number in the row is the sum of at least `least` numbers above it.
    fn adds_up(&self, row: &Row, least: usize) -> bool {
        let amount = |row: &Row, column: usize, mark: DecimalMark| -> Option<f64> {
            let cell = row
                .cells
                .get(column)
                .filter(|cell| !cell.value().is_empty())?;
            let mark = if cell.held == Held::Number {
                DecimalMark::Point
            } else {
                mark
            };
            mark.read(cell.value())?.json.parse().ok()
        };
        let readings = row
            .filled()
            .flat_map(|(column, _)| DecimalMark::BOTH.map(|mark| (column, mark)));
        let mut sums: Vec<_> = readings
            .filter_map(|(column, mark)| Some((column, mark, amount(row, column, mark)?, 0.0, 0)))
            .collect();
        if sums.is_empty() {
            return false;
        }
        for above in self
            .above(row.line)
            .filter(|above| !has_totals_label(above))
        {
            for (column, mark, _, sum, count) in &mut sums {
                if let Some(amount) = amount(&above, *column, *mark) {
                    *sum += amount;
                    *count += 1;
                }
            }
        }
        // The values above may have been rounded for show.
        sums.iter().any(|&(_, _, total, sum, count)| {
            count >= least && total != 0.0 && (total - sum).abs() <= total.abs() * 1e-3
        })
    }

    fn above(&self, line: usize) -> impl Iterator<Item = Row<'a>> {
        self.records()
            .map_while(Result::ok)
            .take_while(move |row| row.line < line)
    }
}

/// A label such as "Total", and then only amounts.
fn has_totals_label(row: &Row) -> bool {
    let is_amount = |cell: &str| {
        is_number(cell.trim_matches(|c: char| "%€$£¥".contains(c) || c.is_whitespace()))
    };
    let mut cells = row.filled().map(|(_, cell)| cell).peekable();
    let label = cells.next();
    let reads_so = |label: &str| label.starts_with('*') || words::holds_totals_word(label);
    cells.peek().is_some() && cells.all(is_amount) && label.is_some_and(reads_so)
}
