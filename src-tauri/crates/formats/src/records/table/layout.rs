//! Finds the separator and the header, from the first rows.

use super::delimited::Delimited;
use super::number::is_number;
use super::row::{Row, Rows};
use super::words::{is_missing, is_null};

/// A tie goes to the earlier one: commas often stand inside cells, tabs hardly ever.
const SEPARATORS: [char; 5] = ['\t', ';', ',', '|', '│'];
const SAMPLE_ROWS: usize = 200;

/// What the programs that write CSV put on lines of their own at the top.
pub(super) struct Preamble {
    /// From Excel's `sep=;`.
    pub separator: Option<char>,
    /// The line of PowerShell's `#TYPE`.
    pub type_line: Option<usize>,
    pub next_line: usize,
}

pub(super) fn preamble(text: &str) -> Preamble {
    let mut found = Preamble {
        separator: None,
        type_line: None,
        next_line: 1,
    };
    for line in text.lines().flat_map(|line| line.split('\r')).take(2) {
        let line = line.trim_matches([' ', '"']);
        if line.starts_with("#TYPE ") {
            found.type_line = Some(found.next_line);
        } else if let Some((key, value)) = line.split_at_checked(4)
            && key.eq_ignore_ascii_case("sep=")
            && value.starts_with(|c: char| c == '\t' || c.is_ascii_punctuation())
        {
            found.separator = value.chars().next();
        } else {
            break;
        }
        found.next_line += 1;
    }
    found
}

/// The separator under which most rows are as long as the header. `None` for a single column.
pub(super) fn likeliest_separator(text: &str, first_line: usize) -> Option<char> {
    let fit = |separator| {
        let sample = sample(Delimited::new(text, first_line, separator));
        let header = header_of(&sample).filter(|row| row.cells.len() > 1 && is_names(row))?;
        let table = sample.iter().filter(|row| row.line >= header.line);
        Some(
            table
                .filter(|row| row.cells.len() == header.cells.len())
                .count(),
        )
    };
    let fits = SEPARATORS.iter().rev().filter_map(|&c| Some((fit(c)?, c)));
    let best = fits.max_by_key(|&(rows, _)| rows);
    best.map(|(_, separator)| separator).or_else(|| {
        // If no separator fits, take one from the first line, so that an error names the right row.
        let lines = Delimited::new(text, first_line, '\n').without_quoting();
        let mut lines = lines.map_while(Result::ok).filter(|row| !row.is_blank());
        let first = lines.next()?;
        SEPARATORS.into_iter().find(|&c| first.value(0).contains(c))
    })
}

/// The line of the first row below any title.
pub(super) fn header_line<'a>(rows: impl Rows<'a>) -> Option<usize> {
    header_of(&sample(rows)).map(|row| row.line)
}

fn sample<'a>(rows: impl Rows<'a>) -> Vec<Row<'a>> {
    let rows = rows.map_while(Result::ok).filter(|row| !row.is_long_rule());
    rows.skip_while(Row::is_blank).take(SAMPLE_ROWS).collect()
}

fn header_of<'s, 'a>(sample: &'s [Row<'a>]) -> Option<&'s Row<'a>> {
    let columns = usual_length(sample).min(sample.iter().map(Row::width).max()?);
    // pandas and R give no heading to the numbers that they put in front of the rows.
    let heads_index = |index: usize| {
        let below = sample.get(index + 1);
        sample[index].reach() == columns && below.is_some_and(|row| is_number(row.value(0)))
    };
    let first_wide = (0..sample.len()).find(|&index| {
        sample[index].width() * 2 > columns || (columns == 2 && heads_index(index))
    })?;
    let later = || (first_wide + 1..sample.len()).filter(|&index| !sample[index].is_blank());
    let after_gap = later()
        .find(|&index| sample[index - 1].is_blank())
        .filter(|&index| follows_details(&sample[..index], &sample[index..]));
    let after_title = || {
        later()
            .take(5)
            .find(|&index| follows_title(&sample[first_wide..index], &sample[index..]))
    };
    sample.get(after_gap.or_else(after_title).unwrap_or(first_wide))
}

/// The median row length, so that one overlong row does not make the rows above it look like a
/// title.
fn usual_length(sample: &[Row]) -> usize {
    let rows = sample.iter().filter(|row| row.width() > 1);
    let mut lengths: Vec<usize> = rows.map(|row| row.cells.len()).collect();
    lengths.sort_unstable();
    let middle = lengths.len().saturating_sub(1) / 2;
    lengths.get(middle).copied().unwrap_or(1)
}

/// Whether what follows a blank row is the table, and all above it only details about it.
fn follows_details(above: &[Row], below: &[Row]) -> bool {
    let [header, rows @ ..] = below else {
        return false;
    };
    let has_no_numbers = header.filled().all(|(_, cell)| !is_number(cell));
    let is_wider = above.iter().all(|row| row.width() < header.width());
    let is_lone_line = above.iter().filter(|row| !row.is_blank()).count() == 1;
    let is_as_wide = above.iter().all(|row| row.width() <= header.width());
    has_no_numbers && (is_wider || (is_lone_line && is_as_wide && heads_numbers(header, rows)))
}

/// Whether the rows above are a title although no blank row sets them apart. It takes two of three
/// signs: they are too short to head the table, they read like a title, and the row below them has
/// a word where all later rows have numbers.
fn follows_title(above: &[Row], below: &[Row]) -> bool {
    let [header, rows @ ..] = below else {
        return false;
    };
    let is_title = |row: &Row| {
        let cells = || row.filled().map(|(_, cell)| cell);
        // Several dates are more likely to be headings.
        let reads_so = cells().filter(|cell| holds_date(cell)).count() == 1
            || cells().any(|cell| cell.ends_with(':') || cell.starts_with("# "));
        let signs = [
            row.reach() < header.reach(),
            reads_so,
            heads_numbers(header, rows),
        ];
        row.is_blank() || signs.iter().filter(|&&sign| sign).count() >= 2
    };
    let is_words = header.filled().all(|(_, cell)| {
        !is_number(cell) && !holds_date(cell) && !is_missing(cell) && !is_null(cell)
    });
    is_words && !rows.is_empty() && above.iter().all(is_title)
}

fn heads_numbers(header: &Row, rows: &[Row]) -> bool {
    let rows = || rows.iter().filter(|row| !row.is_blank());
    rows().next().is_some()
        && (header.filled()).any(|(column, _)| rows().all(|row| is_number(row.value(column))))
}

pub(super) fn holds_date(cell: &str) -> bool {
    cell.split([' ', 'T']).any(|word| {
        let parts = || word.split(['-', '/', '.']);
        parts().count() == 3 && parts().all(|part| part.len() <= 4 && part.parse::<u16>().is_ok())
    })
}

/// Whether a row can be a header. Later headings may be years, but the first is never a number.
pub(super) fn is_names(row: &Row) -> bool {
    row.filled()
        .next()
        .is_some_and(|(_, cell)| !is_number(cell))
}
