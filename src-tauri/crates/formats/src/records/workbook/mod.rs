//! Excel workbooks. Only `.xlsx` and `.xlsm` are read: calamine lays out every sheet of an `.xls`
//! or `.ods` in full as it opens the file, so no limit could be kept.

mod package;
mod sheet;
mod value;

use std::fmt::Display;
use std::io::Cursor;

use calamine::{Reader, SheetType, SheetVisible, Xlsx};

use super::reading::SAMPLE_ROWS;
use super::{Collection, Reading, SampleRow, Source, resource_named, table};
use crate::FormatError;
use crate::error::{excerpt, excerpts, printable};
use sheet::Sheet;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

const ZIP: &[u8] = b"PK\x03\x04";
/// The container of an `.xls`, and of any workbook with a password.
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";
const PASSWORD: &str =
    "The file is protected by a password. Save a copy of the workbook without one.";

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

pub(super) fn read(
    bytes: &[u8],
    source: Source,
    reading: &mut Reading,
) -> Result<Vec<Collection>, FormatError> {
    let mut workbook = open(bytes)?;
    let (name, sheet) = choose(&mut workbook, source, reading)?;
    let first = sheet
        .rows()
        .flatten()
        .filter(|row| !row.is_blank())
        .take(SAMPLE_ROWS);
    reading.first_lines = first
        .map(|row| {
            let cells: Vec<_> = row.filled().map(|(_, cell)| cell).collect();
            SampleRow::of_line(row.line, &cells.join(" | "))
        })
        .collect();
    let records = table::read_sheet(sheet.rows(), source.choices, reading);
    let notes = sheet.notes(reading);
    reading.notes.extend(notes);
    let goes_by_sheet = source.choices.sheet.is_some() || source.sole_resource().is_err();
    source
        .or_named(goes_by_sheet.then_some(&name))
        .sole_collection(records)
}

fn open(bytes: &[u8]) -> Result<Workbook<'_>, FormatError> {
    if bytes.starts_with(ZIP) {
        package::check(bytes)?;
        return Xlsx::new(Cursor::new(bytes)).map_err(damaged);
    }
    let stream: Vec<u8> = "EncryptedPackage"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    // Each entry of the container's directory has 128 bytes, and starts with its name.
    match bytes.chunks(128).any(|entry| entry.starts_with(&stream)) {
        true => Err(FormatError::File(PASSWORD.into())),
        false => Err(other_kind("an old workbook (.xls) or another Office file")),
    }
}

/// The chosen sheet, else the one named after the resource, else the first that shows anything.
fn choose(
    workbook: &mut Workbook,
    source: Source,
    reading: &mut Reading,
) -> Result<(String, Sheet), FormatError> {
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    reading.sheets = sheets.iter().map(|sheet| sheet.name.clone()).collect();
    let chosen = source.choices.sheet.as_ref();
    if let Some(chosen) = chosen {
        // Excel allows no two names that differ only in case.
        sheets.retain(|sheet| sheet.name.to_lowercase() == chosen.to_lowercase());
        if sheets.is_empty() {
            let (chosen, sheets) = (excerpt(chosen), excerpts(&reading.sheets));
            return Err(FormatError::File(format!(
                "There is no sheet {chosen}. The sheets are {sheets}."
            )));
        }
    }
    let resource = source.sole_resource().ok();
    sheets.sort_by_key(|sheet| {
        let is_named = resource.is_some() && resource_named(&sheet.name).ok() == resource;
        (sheet.visible != SheetVisible::Visible, !is_named)
    });
    for calamine::Sheet { name, .. } in sheets {
        reading.sheet = Some(name.clone());
        let sheet = Sheet::load(workbook, &name)?;
        if sheet.is_empty() {
            continue;
        }
        let others: Vec<_> = reading
            .sheets
            .iter()
            .filter(|other| **other != name)
            .collect();
        if chosen.is_none() && !others.is_empty() {
            reading.notes.push(format!(
                "Only the sheet {} is read, not {}.",
                excerpt(&name),
                excerpts(&others)
            ));
        }
        return Ok((name, sheet));
    }
    Err(FormatError::File(match chosen {
        Some(name) => format!("The sheet {} is empty.", excerpt(name)),
        None => "The workbook is empty.".into(),
    }))
}

fn damaged(cause: impl Display) -> FormatError {
    FormatError::File(format!(
        "The file is a workbook that is damaged or cut short ({}). Save it again from the spreadsheet.",
        printable(&cause.to_string(), 120)
    ))
}

fn too_large(fault: &str) -> FormatError {
    FormatError::File(format!(
        "The workbook is too large: it {fault}. Save the sheet on its own, or split it."
    ))
}

fn other_kind(kind: &str) -> FormatError {
    FormatError::File(format!(
        "The file is {kind}. Save the records as .xlsx or CSV."
    ))
}
