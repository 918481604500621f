//! Checks a workbook's zip before anything in it is held in memory.

use std::io::{self, Cursor, Write};

use tgm_model::local::MAX_IMPORT_BYTES;
use zip::ZipArchive;

use super::{PASSWORD, damaged, other_kind, too_large};
use crate::FormatError;

/// The parts that calamine holds whole, at many times the size of a short tag, and the most tags
/// that each may have: two million different texts, and several times Excel's limits for the rest.
const MAX_TAGS: [(&str, u64, &str); 4] = [
    (
        "sharedstrings.xml",
        8_000_000,
        "has too many different texts",
    ),
    ("styles.xml", 500_000, "has too many styles"),
    (
        "workbook.xml",
        500_000,
        "has too many sheets or named ranges",
    ),
    (".rels", 500_000, "has too many links"),
];

pub(super) fn check(bytes: &[u8]) -> Result<(), FormatError> {
    let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut names = Vec::new();
    let mut size = 0_u64;
    for index in 0..zip.len() {
        let part = zip.by_index_raw(index).map_err(damaged)?;
        if part.encrypted() {
            return Err(FormatError::File(PASSWORD.into()));
        }
        size = size.saturating_add(part.size());
        names.push(String::from_utf8_lossy(part.name_raw()).to_lowercase());
    }
    if size > MAX_IMPORT_BYTES as u64 {
        return Err(too_large(&format!(
            "is larger than {} MiB when unpacked",
            MAX_IMPORT_BYTES >> 20
        )));
    }
    let has = |end: &str| names.iter().any(|name| name.ends_with(end));
    match () {
        () if has("workbook.bin") => return Err(other_kind("a binary workbook (.xlsb)")),
        () if has("mimetype") => {
            return Err(other_kind("an OpenDocument file, such as an .ods workbook"));
        }
        () if !has(".rels") || has("word/document.xml") => {
            return Err(other_kind("a zip archive, but no workbook"));
        }
        () => {}
    }
    // The stated sizes may be false. Unpacking a part into nothing fails once it passes its own.
    for (index, name) in names.iter().enumerate() {
        let mut part = zip.by_index(index).map_err(damaged)?;
        let limit = MAX_TAGS.iter().find(|(end, ..)| name.ends_with(end));
        let mut tags = TagCount(limit.map(|_| 0));
        io::copy(&mut part, &mut tags).map_err(damaged)?;
        if let Some((_, _, fault)) = limit.filter(|(_, most, _)| tags.0 > Some(*most)) {
            return Err(too_large(fault));
        }
    }
    Ok(())
}

/// Discards what is written, counting its tags unless it is `None`.
struct TagCount(Option<u64>);

impl Write for TagCount {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(count) = &mut self.0 {
            *count += bytes.iter().filter(|&&byte| byte == b'<').count() as u64;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
