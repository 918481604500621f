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
        // A heading may start so too, but a type's name has a separator only inside `[…]`.
        let name = line.trim_end_matches(SEPARATORS).split('[').next();
        if name.is_some_and(|name| name.starts_with("#TYPE ") && !name.contains(SEPARATORS)) {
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
    const MOST_DETAILS: usize = 20;
    let start = above.iter().position(|row| row.width() > 1).unwrap_or(0);
    let ([first, others @ ..], [header, rows @ ..]) = (&above[start..], below) else {
        return false;
    };
    let (lines, records) = (count_filled(&above[start..]), count_filled(rows));
    // Details are a few labels, each with its value.
    let is_table = heads_numbers(first, others)
        || lines > MOST_DETAILS
        || others.iter().all(|row| row.is_blank() || row.width() > 2);
    if lines > 1 && (records == 0 || (is_table && lines > records + 1)) {
        return false;
    }
    let has_no_numbers = header.filled().all(|(_, cell)| !is_number(cell));
    let is_wider = above.iter().all(|row| row.width() < header.width());
    let is_lone_line = count_filled(above) == 1;
    let is_as_wide = above.iter().all(|row| row.width() <= header.width());
    has_no_numbers && (is_wider || (is_lone_line && is_as_wide && heads_numbers(header, rows)))
}

/// Whether the rows above are a title although no blank row sets them apart. A row that is long
/// enough to head the table never is.
fn follows_title(above: &[Row], below: &[Row]) -> bool {
    let [header, rows @ ..] = below else {
        return false;
    };
    let reach = above.iter().map(Row::reach).max().unwrap_or(0);
    let longer = rows.iter().filter(|row| row.reach() > reach).count();
    let is_dated = (above.iter().flat_map(Row::filled)).any(|(_, cell)| holds_date(cell));
    header.reach() > reach
        && longer * 2 > count_filled(rows)
        && is_words(header)
        && (is_dated || heads_numbers(header, rows))
}

/// A line soon after the header that would make as good a one.
pub(super) fn rival_header<'a>(rows: impl Rows<'a>, header_line: usize) -> Option<usize> {
    let mut sample = sample(rows);
    sample.retain(|row| row.line > header_line);
    let is_rival = |&index: &usize| {
        let (above, row) = (&sample[..index], &sample[index]);
        let mut cells = above.iter().flat_map(Row::filled);
        let starts_afresh =
            above.last().is_some_and(Row::is_blank) || cells.all(|(_, cell)| !is_number(cell));
        // `007` or `K-2` above numbers is a code among them.
        let has_code = (row.filled()).any(|(_, cell)| cell.ends_with(|c: char| c.is_ascii_digit()));
        starts_afresh && !has_code && is_words(row) && heads_numbers(row, &sample[index + 1..])
    };
    let index = (0..sample.len().min(20)).find(is_rival)?;
    Some(sample[index].line)
}

fn count_filled(rows: &[Row]) -> usize {
    rows.iter().filter(|row| !row.is_blank()).count()
}

fn is_words(row: &Row) -> bool {
    row.filled().all(|(_, cell)| {
        !is_number(cell) && !holds_date(cell) && !is_missing(cell) && !is_null(cell)
    })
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
