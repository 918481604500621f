//! Makes a field of each column: its name and its type.

use std::collections::HashSet;

use super::column::{Context, Kind, Typing};
use super::remarks::Remarks;
use super::survey::Survey;
use crate::FormatError;
use crate::error::{excerpt, excerpts};
use crate::records::collector::server_field;
use crate::records::{Choices, Column, ColumnType};

pub(super) struct Field {
    /// Its column's place in a row.
    pub index: usize,
    /// What the column is shown and chosen by.
    pub column: String,
    /// Its name in the records.
    pub name: String,
    pub kind: Kind,
}

impl Field {
    pub fn shown(&self) -> Column {
        let is_kept = self.kind != Kind::Skip;
        Column {
            name: self.column.clone(),
            kind: self.kind.column_type(),
            index: self.index,
            server_field: self.server_field().filter(|_| is_kept).map(str::to_owned),
        }
    }

    pub fn server_field(&self) -> Option<&'static str> {
        server_field(&self.name).filter(|field| *field == self.name)
    }
}

pub(super) struct Fields {
    pub fields: Vec<Field>,
    pub remarks: Remarks,
    /// The first reason why these cannot be imported. They can still be shown and chosen.
    pub fault: Option<FormatError>,
}

/// `header_line` is 0 if there is none.
pub(super) fn decide(
    headings: &[String],
    header_line: usize,
    surveys: &[Survey],
    context: &Context,
    choices: &Choices,
) -> Fields {
    let (mut fields, mut remarks, mut fault) = (Vec::new(), Remarks::default(), None);
    let mut names: HashSet<String> = headings.iter().cloned().collect();
    let mut seen = HashSet::new();
    for (index, survey) in surveys.iter().enumerate() {
        let heading = headings.get(index).map_or("", String::as_str);
        if heading.is_empty() && survey.is_empty() {
            continue;
        }
        let usual = server_field(heading).unwrap_or(heading);
        let is_repeat = !heading.is_empty() && !seen.insert(usual);
        let column = match heading {
            "" => unused(format!("column{}", index + 1), &mut names),
            _ if is_repeat => unused(format!("{heading}_{}", index + 1), &mut names),
            _ => heading.to_owned(),
        };
        let chosen = choices.types.get(&column).copied();
        let is_unnamed = heading.is_empty() && header_line > 0;
        if is_repeat && chosen.is_none() {
            let cause = format!(
                "two columns are named {}. Rename one, or choose a type for {} to keep it under that name.",
                excerpt(usual),
                excerpt(&column)
            );
            fault.get_or_insert(FormatError::on(header_line, cause));
        }
        let typing = Typing {
            name: &column,
            survey,
            context,
            remarks: &mut remarks,
        };
        let kind = match chosen {
            Some(chosen) => typing.chosen(chosen).unwrap_or_else(|error| {
                fault.get_or_insert(error);
                Kind::Text
            }),
            None if is_unnamed && index == 0 && survey.counts_from.is_some() => Kind::Skip,
            None if server_field(&column).is_some() => typing.guess_for_server_field(),
            None => typing.guess(),
        };
        match kind {
            _ if !is_unnamed || chosen.is_some() => {}
            Kind::Skip => remarks.about(
                &column,
                "is left out: it has no heading and only numbers the rows",
            ),
            _ => remarks.about(&column, "has that name because it has no heading"),
        }
        let name = match server_field(&column) {
            Some(field) if chosen == Some(ColumnType::Text) => {
                let name = unused(format!("{field}Text"), &mut names);
                remarks.about(
                    &column,
                    &format!("is kept as text in '{name}', and the server sets '{field}'"),
                );
                name
            }
            field => field.unwrap_or(&column).to_owned(),
        };
        fields.push(Field {
            index,
            column,
            name,
            kind,
        });
    }
    let columns: Vec<&String> = fields.iter().map(|field| &field.column).collect();
    if let Some(unknown) = choices.types.keys().find(|name| !columns.contains(name)) {
        let (unknown, columns) = (excerpt(unknown), excerpts(&columns));
        fault = Some(FormatError::File(format!(
            "There is no column {unknown}. The columns are {columns}."
        )));
    }
    Fields {
        fields,
        remarks,
        fault,
    }
}

fn unused(mut name: String, names: &mut HashSet<String>) -> String {
    while !names.insert(name.clone()) {
        name.push('_');
    }
    name
}
