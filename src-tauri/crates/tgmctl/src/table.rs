//! Rows for people on a terminal, and tab-separated ones for programs. No text can break a row.

use std::io::{self, IsTerminal};

use chrono::{Local, TimeDelta};
use comfy_table::{Attribute, ColumnConstraint, ContentArrangement, presets};
use tgm_formats::one_line;
use tgm_model::Failure;
use tgm_model::time::{self, Time};

pub use comfy_table::Color;

use crate::output;

/// A column of single words up to this wide, such as dates, is never wrapped.
const WIDEST_WORD: usize = 16;
/// Others are wrapped down to this, with their padding.
const NARROWEST: usize = 12;

pub struct Cell {
    text: String,
    colour: Option<Color>,
}

impl Cell {
    pub fn coloured(text: impl AsRef<str>, colour: Color) -> Self {
        let colour = Some(colour);
        Self {
            colour,
            ..text.into()
        }
    }

    /// The day in this computer's zone, with the hour if that is soon. A program gets the time in UTC.
    pub fn day(time: Time) -> Self {
        let is_soon = (TimeDelta::zero()..TimeDelta::days(2)).contains(&(time - time::now()));
        let form = if is_soon { "%F %R" } else { "%F" };
        match is_for_people() {
            true => time.with_timezone(&Local).format(form).to_string().into(),
            false => time::format(time).into(),
        }
    }
}

impl<T: AsRef<str>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self {
            text: one_line(text.as_ref()),
            colour: None,
        }
    }
}

pub fn is_for_people() -> bool {
    io::stdout().is_terminal()
}

/// Only a terminal gets the `headings`, and they may all be empty.
pub fn print<const N: usize>(headings: [&str; N], rows: Vec<[Cell; N]>) -> Result<(), Failure> {
    if rows.is_empty() {
        return Ok(());
    }
    if !is_for_people() {
        let line = |row: [Cell; N]| row.map(|cell| cell.text).join("\t");
        return output::line(rows.into_iter().map(line).collect::<Vec<_>>().join("\n"));
    }
    let mut table = comfy_table::Table::new();
    table.load_style(presets::NOTHING).style_text_only();
    if !console::colors_enabled() {
        table.force_no_tty();
    }
    if headings.iter().any(|heading| !heading.is_empty()) {
        table.set_header(
            headings.map(|text| comfy_table::Cell::new(text).add_attribute(Attribute::Bold)),
        );
    }
    let styled = |cell: Cell| {
        (cell.colour.into_iter()).fold(comfy_table::Cell::new(cell.text), comfy_table::Cell::fg)
    };
    let texts = |at: usize| rows.iter().map(move |row| row[at].text.as_str());
    let constraints: Vec<_> = (0..N).map(|at| constraint(texts(at))).collect();
    table.add_rows(rows.into_iter().map(|row| row.map(styled)));
    for (column, constraint) in table.column_iter_mut().zip(constraints) {
        column.set_padding((0, 2)).set_constraint(constraint);
    }
    if let Some((_, columns)) = console::Term::stdout().size_checked() {
        table
            .set_width(columns)
            .set_content_arrangement(ContentArrangement::Dynamic);
    }
    output::line(table.trim_fmt())
}

fn constraint<'a>(texts: impl Iterator<Item = &'a str> + Clone) -> ColumnConstraint {
    let widest = texts.clone().map(console::measure_text_width).max();
    let has_spaces = { texts }.any(|text| text.contains(' '));
    match widest.unwrap_or_default() {
        0 => ColumnConstraint::Hidden,
        width if width + 2 <= NARROWEST || width <= WIDEST_WORD && !has_spaces => {
            ColumnConstraint::ContentWidth
        }
        _ => ColumnConstraint::LowerBoundary(comfy_table::Width::Fixed(NARROWEST as u16)),
    }
}
