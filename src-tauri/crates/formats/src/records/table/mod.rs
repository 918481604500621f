//! A table, from text or a sheet, in three passes: to find its records, to type its columns, and
//! to make the records.

mod body;
mod column;
mod delimited;
mod fields;
mod layout;
mod number;
mod remarks;
mod row;
mod survey;
mod words;

use tgm_model::time;

use super::collector::{Collector, push_quoted, read_id};
use super::reading::SAMPLE_ROWS;
use super::{Choices, DecimalMark, Reading, Record, SampleRow};
use crate::error::excerpt;
use crate::{FormatError, timestamp};
use body::{Body, Lines};
use column::{Context, Kind};
use delimited::Delimited;
use fields::{Field, Fields};
pub(super) use row::{Cell, Held, Row, Rows};
use survey::Survey;

type Records = Result<Vec<Record>, FormatError>;

pub(super) fn read_text(text: &str, choices: &Choices, reading: &mut Reading) -> Records {
    if choices
        .separator
        .is_some_and(|c| c.is_alphanumeric() || "\"\r\n ".contains(c))
    {
        let message = "The separator cannot be a letter, a digit, a quote, a space or a line end.";
        return Err(FormatError::File(message.into()));
    }
    let preamble = layout::preamble(text);
    let chosen_header = choices.header_line.filter(|&line| line > 0);
    let top = chosen_header.unwrap_or(preamble.next_line);
    if let Some(line) = preamble.type_line.filter(|_| chosen_header.is_none()) {
        reading.notes.push(format!(
            "Line {line} is left out as PowerShell's #TYPE line."
        ));
    }
    reading.separator = (choices.separator.or(preamble.separator))
        .or_else(|| layout::likeliest_separator(text, top));
    // With one column, `;` leaves decimal commas whole.
    let separator = reading.separator.unwrap_or(';');
    let header_line = find_header(Delimited::new(text, top, separator), choices, reading)?;
    let mut rows = Delimited::new(text, top.max(header_line), separator);
    let has_bars = matches!(separator, '|' | '│');
    let below = rows
        .clone()
        .map_while(Result::ok)
        .nth(1)
        .filter(|_| header_line > 0);
    let rule = below
        .filter(|row| row.is_long_rule() || (has_bars && row.is_rule() && row.value(0).is_empty()));
    if let Some(rule) = &rule
        && reading.separator.is_none()
        && rule.value(0).contains(' ')
    {
        let cause = "the columns are lined up with spaces, which cannot be told from those in a value. Save the table as CSV.";
        return Err(FormatError::on(rule.line, cause));
    }
    // Only a table with bars is drawn. In CSV, `---` is a value.
    let rule = rule.filter(|_| has_bars);
    if rule.is_some() {
        rows = rows.without_quoting();
    }
    let shape = Shape {
        header_line,
        first_rule: rule.map(|row| row.line),
        is_sheet: false,
    };
    read(rows, shape, choices, reading)
}

pub(super) fn read_sheet<'a>(
    rows: impl Rows<'a>,
    choices: &Choices,
    reading: &mut Reading,
) -> Records {
    let header_line = find_header(rows.clone(), choices, reading)?;
    let rows = rows.skip_while(move |row| row.as_ref().is_ok_and(|row| row.line < header_line));
    read(
        rows,
        Shape {
            header_line,
            first_rule: None,
            is_sheet: true,
        },
        choices,
        reading,
    )
}

#[derive(Clone, Copy)]
struct Shape {
    /// 0 if there is none.
    header_line: usize,
    first_rule: Option<usize>,
    is_sheet: bool,
}

fn find_header<'a>(
    rows: impl Rows<'a>,
    choices: &Choices,
    reading: &mut Reading,
) -> Result<usize, FormatError> {
    reading.header_line = choices.header_line;
    if let Some(line) = choices.header_line {
        return Ok(line);
    }
    let first = (rows.clone().find(|row| {
        !row.as_ref()
            .is_ok_and(|row| row.is_blank() || row.is_long_rule())
    }))
    .ok_or_else(|| FormatError::File("The file has no header and no rows.".into()))??;
    let line = layout::header_line(rows.clone()).unwrap_or(first.line);
    if line != first.line {
        let above = rows.clone().flatten().take_while(|row| row.line < line);
        let count = match above.filter(|row| !row.is_blank()).count() {
            1 => String::new(),
            count => format!(" That is {count} lines."),
        };
        reading.notes.push(format!(
            "The header is on line {line}; the text above it was left out.{count}"
        ));
    }
    if let Some(rival) = layout::rival_header(rows, line) {
        reading.notes.push(format!(
            "Line {line} is read as the header, though line {rival} may be. If it is, choose the header line."
        ));
    }
    reading.header_line = Some(line);
    Ok(line)
}

/// `rows` starts at the header.
fn read<'a>(
    mut rows: impl Rows<'a>,
    shape: Shape,
    choices: &Choices,
    reading: &mut Reading,
) -> Records {
    let header_line = shape.header_line;
    let headings = match header_line {
        0 => Vec::new(),
        _ => headings(
            rows.next().transpose()?,
            header_line,
            choices,
            &mut reading.notes,
        )?,
    };
    if let Some(last) = choices.last_line.filter(|&last| last <= header_line) {
        return Err(FormatError::File(format!(
            "The last line, {last}, leaves no rows to read."
        )));
    }
    let body = Body::new(
        rows,
        headings.clone(),
        shape.first_rule,
        choices.last_line,
        &mut reading.notes,
    );
    let (surveys, misfit) = survey(&body, headings.len(), shape, reading);
    let context = Context::new(reading.separator, choices.decimal_mark, shape.is_sheet);
    let Fields {
        fields,
        remarks,
        fault,
    } = fields::decide(&headings, header_line, &surveys, &context, choices);
    reading.notes.extend(remarks.into_notes());
    reading.decimal_mark = choices
        .decimal_mark
        .or_else(|| common_mark(&fields, &surveys));
    reading.columns = fields.iter().map(Field::shown).collect();
    let first = body.records().map_while(Result::ok).take(SAMPLE_ROWS);
    reading.rows = first.map(|row| sample(&row, &fields)).collect();
    if let Some(error) = misfit.or(fault) {
        return Err(error);
    }

    let mut collector = Collector::new(&|line| line);
    let mut json = String::new();
    let empty = Cell::default();
    for row in body.records() {
        let row = row?;
        for field in fields.iter().filter(|field| field.kind != Kind::Skip) {
            let cell = row.cells.get(field.index).unwrap_or(&empty);
            json.clear();
            field.kind.push_json(&mut json, cell).map_err(|expected| {
                let (value, column) = (excerpt(cell.value()), excerpt(&field.column));
                FormatError::on(
                    row.line,
                    format!("{value} in column {column} is not {expected}."),
                )
            })?;
            collector
                .field(row.line, &field.name, &json)
                .map_err(with_type_advice)?;
        }
        collector.end_record(row.line)?;
    }
    let (records, notes) = collector.finish();
    reading.notes.extend(notes);
    Ok(records)
}

/// In a table, an id or a time that cannot be kept can be mended without editing the file.
fn with_type_advice(error: FormatError) -> FormatError {
    match error {
        FormatError::Line { line, cause } => {
            FormatError::on(line, cause + " Or choose text as the column's type.")
        }
        other => other,
    }
}

fn headings(
    header: Option<Row>,
    line: usize,
    choices: &Choices,
    notes: &mut Vec<String>,
) -> Result<Vec<String>, FormatError> {
    let Some(header) = header.filter(|row| row.line == line && !row.is_blank()) else {
        return Err(FormatError::on(
            line,
            "there is nothing on this line to be the header.",
        ));
    };
    if header.filled().any(|(_, cell)| cell.contains('\0')) {
        return Err(FormatError::on(
            line,
            "this is not text, or it is in another encoding.",
        ));
    }
    if choices.header_line.is_none() {
        if !layout::is_names(&header) {
            let cause = "this row holds values, not column names. Add a header above it, or choose the header line, or 0 for none.";
            return Err(FormatError::on(line, cause));
        }
        let is_value = |cell: &str| {
            number::is_number(cell)
                || layout::holds_date(cell)
                || words::english_boolean(cell).is_some()
        };
        if let Some((_, value)) = header.filled().find(|(_, cell)| is_value(cell)) {
            notes.push(format!(
                "Line {line} is read as the header, though {} looks like a value.",
                excerpt(value)
            ));
        }
    }
    let heading = |column| {
        header
            .value(column)
            .trim_start_matches('\u{FEFF}')
            .trim()
            .to_owned()
    };
    Ok((0..header.reach()).map(heading).collect())
}

/// Surveys the rows up to the first that does not fit the header, and says why that one does not.
fn survey<'a>(
    body: &Body<impl Rows<'a>>,
    columns: usize,
    shape: Shape,
    reading: &mut Reading,
) -> (Vec<Survey>, Option<FormatError>) {
    let mut surveys: Vec<Survey> = Vec::new();
    surveys.resize_with(columns, Survey::default);
    let mut columns = (shape.header_line > 0).then_some(columns);
    let separator = reading.separator.unwrap_or(';');
    let (mut last_line, mut joined) = (None, Lines::default());
    let outcome = body.records().try_for_each(|row| {
        let row = row?;
        // A sheet's cells are where they are, while a separator too many or too few shifts values.
        if !shape.is_sheet {
            let columns = *columns.get_or_insert(row.cells.len());
            check_fit(&row, columns, shape.header_line)?;
            let holds_row =
                |cell: &str| cell.contains('\n') && cell.split(separator).count() >= columns;
            if row.cells.iter().any(|cell| holds_row(&cell.text)) {
                joined.add(row.line);
            }
        }
        surveys.resize_with(surveys.len().max(row.cells.len()), Survey::default);
        (surveys.iter_mut().zip(&row.cells)).for_each(|(survey, cell)| survey.see(row.line, cell));
        last_line = Some(row.line);
        Ok(())
    });
    reading.last_line = last_line.filter(|_| outcome.is_ok());
    (reading.notes)
        .extend(joined.note("A quoted value spans lines, so a stray quote may be joining rows"));
    (surveys, outcome.err())
}

fn check_fit(row: &Row, columns: usize, header_line: usize) -> Result<(), FormatError> {
    let header = || match header_line {
        0 => "the first row".to_owned(),
        line => format!("the header on line {line}"),
    };
    let cause = if let Some(column) =
        (columns..row.cells.len()).find(|&column| !row.value(column).is_empty())
    {
        format!(
            "{} is in column {}, which has no name in {}. \
             Name the column, or put quotes around a value that holds a separator. \
             If it is a footer, choose an earlier last line.",
            excerpt(row.value(column)),
            column + 1,
            header(),
        )
    } else if row.cells.len() < columns {
        format!(
            "the row fills {} of the {columns} columns of {}, so it is not clear which values are missing. \
             If it is a footer, choose an earlier last line.",
            row.cells.len(),
            header(),
        )
    } else {
        return Ok(());
    };
    Err(FormatError::on(row.line, cause))
}

/// The decimal mark of the columns that it matters to, if they agree.
fn common_mark(fields: &[Field], surveys: &[Survey]) -> Option<DecimalMark> {
    let mut marks = fields.iter().filter_map(|field| {
        let Kind::Number(mark) = field.kind else {
            return None;
        };
        let under = DecimalMark::BOTH.map(|mark| surveys[field.index].under(mark));
        under
            .iter()
            .any(|under| under.proof.is_some() || under.two_readings.is_some())
            .then_some(mark)
    });
    marks
        .next()
        .filter(|&first| marks.all(|mark| mark == first))
}

/// A row as it would be stored. A value that its column refuses is shown as text.
fn sample(row: &Row, fields: &[Field]) -> SampleRow {
    let values = fields.iter().map(|field| {
        let cell = row.cells.get(field.index).cloned().unwrap_or_default();
        if field.server_field().is_some_and(|name| name != "id")
            && let Some(read) = timestamp::read(cell.value())
        {
            return format!("\"{}\"", time::format(read.time));
        }
        let mut json = String::new();
        if field.kind.push_json(&mut json, &cell).is_err() {
            push_quoted(&mut json, &cell.text);
        }
        match (field.server_field() == Some("id")).then(|| read_id(&json)) {
            Some(Ok(Some(id))) => id.to_string(),
            _ => json,
        }
    });
    SampleRow::of_values(Some(row.line), values)
}
