//! Finds the separator and the header, from the first rows.

use super::number::is_number;
use super::rows::{Row, Rows};
use crate::FormatError;

/// A tie goes to the earlier one: commas often stand inside cells, tabs hardly ever.
const SEPARATORS: [char; 4] = ['\t', ';', ',', '|'];
const SAMPLE_ROWS: usize = 200;

pub(super) struct Layout {
    pub separator: char,
    /// Where the header begins.
    pub header: usize,
    /// Whether any text stands above the header.
    pub has_title: bool,
}

pub(super) fn detect(text: &str) -> Result<Layout, FormatError> {
    let (start, separator) = declared_separator(text).unwrap_or_else(|| (0, likeliest(text)));
    let first = Rows::new(text, start, separator)
        .find(|row| !row.as_ref().is_ok_and(Row::is_blank))
        .ok_or_else(|| FormatError::File("The file has no header and no rows.".into()))??;
    let rows = Rows::new(text, first.offset, separator).take(SAMPLE_ROWS);
    let sample = rows.collect::<Result<Vec<_>, _>>()?;
    let header = header_of(&sample).map_or(first.offset, |row| row.offset);
    Ok(Layout {
        separator,
        header,
        has_title: header != first.offset,
    })
}

/// Excel's `sep=;` line, and where the line ends.
fn declared_separator(text: &str) -> Option<(usize, char)> {
    let end = text.find(['\r', '\n'])?;
    let line = text[..end].trim_matches([' ', '"']);
    let (key, value) = line.split_at_checked(4)?;
    let separator = value
        .chars()
        .next()
        .filter(|&c| c == '\t' || c.is_ascii_punctuation())?;
    key.eq_ignore_ascii_case("sep=").then_some((end, separator))
}

/// The separator under which most rows are as long as the header.
fn likeliest(text: &str) -> char {
    let fit = |separator| {
        let rows = Rows::new(text, 0, separator).map_while(Result::ok);
        let sample: Vec<Row> = rows.skip_while(Row::is_blank).take(SAMPLE_ROWS).collect();
        let header = header_of(&sample).filter(|row| row.cells.len() > 1 && is_names(row))?;
        let table = sample.iter().filter(|row| row.offset >= header.offset);
        Some(
            table
                .filter(|row| row.cells.len() == header.cells.len())
                .count(),
        )
    };
    let fits = SEPARATORS.iter().rev().filter_map(|&c| Some((fit(c)?, c)));
    let best = fits
        .max_by_key(|&(rows, _)| rows)
        .map(|(_, separator)| separator);
    // If no separator fits, take one from the first line, so that the error names the right row.
    // With none there, the file has one column, and `;` leaves its decimal commas whole.
    let first_line = text
        .trim_start()
        .split(['\r', '\n'])
        .next()
        .unwrap_or_default();
    best.or_else(|| SEPARATORS.into_iter().find(|&c| first_line.contains(c)))
        .unwrap_or(';')
}

/// The first row below any title.
fn header_of<'s, 'a>(sample: &'s [Row<'a>]) -> Option<&'s Row<'a>> {
    let columns = usual_length(sample).min(sample.iter().map(width).max()?);
    let first_wide = sample.iter().position(|row| width(row) * 2 > columns)?;
    let after_gap = (first_wide + 1..sample.len())
        .find(|&index| sample[index - 1].is_blank() && !sample[index].is_blank())
        .filter(|&index| starts_table(&sample[..index], &sample[index..]));
    sample.get(after_gap.unwrap_or(first_wide))
}

/// The median row length, so that one overlong row does not make the rows above it look like a
/// title.
fn usual_length(sample: &[Row]) -> usize {
    let rows = sample.iter().filter(|row| width(row) > 1);
    let mut lengths: Vec<usize> = rows.map(|row| row.cells.len()).collect();
    lengths.sort_unstable();
    let middle = lengths.len().saturating_sub(1) / 2;
    lengths.get(middle).copied().unwrap_or(1)
}

/// Whether what follows a blank row is the table, and all above it only details about it.
fn starts_table(above: &[Row], below: &[Row]) -> bool {
    let [header, rows @ ..] = below else {
        return false;
    };
    let has_no_numbers = header.filled().all(|(_, cell)| !is_number(cell));
    let is_wider = above.iter().all(|row| width(row) < width(header));
    let is_lone_line = above.iter().filter(|row| !row.is_blank()).count() == 1;
    let heads_numbers = header.filled().any(|(column, _)| {
        let holds_number = |row: &Row| row.cells.get(column).is_some_and(|cell| is_number(cell));
        !rows.is_empty() && rows.iter().all(holds_number)
    });
    let is_as_wide = above.iter().all(|row| width(row) <= width(header));
    has_no_numbers && (is_wider || (is_lone_line && is_as_wide && heads_numbers))
}

fn width(row: &Row) -> usize {
    row.filled().count()
}

/// Whether a row can be a header. Later headings may be years, but the first is never a number.
pub(super) fn is_names(row: &Row) -> bool {
    row.filled()
        .next()
        .is_some_and(|(_, cell)| !is_number(cell))
}
