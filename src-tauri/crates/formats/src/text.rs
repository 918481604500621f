use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::FormatError;

const SAVE_AS_UTF_8: &str = "Save the file as UTF-8.";

/// Reads UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
pub fn decode_text(bytes: &[u8]) -> Result<Cow<'_, str>, FormatError> {
    if let Some(kind) = foreign_kind(bytes) {
        return Err(FormatError::File(format!(
            "The file is {kind}. Save it as CSV or JSON in UTF-8."
        )));
    }
    let marked = Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf_16(bytes)?, 0)));
    let body = &bytes[marked.map_or(0, |(_, mark_length)| mark_length)..];
    match marked {
        Some((encoding, _)) if encoding != UTF_8 => decode_utf_16(body, encoding),
        _ => match str::from_utf8(body) {
            Ok(text) => Ok(text.into()),
            Err(error) if marked.is_some() || holds_utf_8(body) => Err(FormatError::at(
                body,
                error.valid_up_to(),
                format!(
                    "the text mixes UTF-8 with another encoding, or is all in another. {SAVE_AS_UTF_8}"
                ),
            )),
            Err(_) => decode_western(body),
        },
    }
}

/// What there is to read in a decoded file, which must be something.
pub(crate) fn content(text: &str) -> Result<&str, FormatError> {
    Some(without_fence(text))
        .filter(|text| !text.trim_start().is_empty())
        .ok_or_else(|| FormatError::File("The file is empty.".into()))
}

/// Text copied from a chat or a README comes in a code fence. Line numbers stay as they were.
fn without_fence(text: &str) -> &str {
    let inside = || {
        let fenced = text.strip_prefix("```")?.trim_end().strip_suffix("```")?;
        fenced.get(fenced.find(['\r', '\n'])?..)
    };
    inside().unwrap_or(text)
}

fn foreign_kind(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => Some("a workbook or an archive"),
        [0x1F, 0x8B, ..] => Some("compressed"),
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Some("in UTF-32"),
        _ if bytes.starts_with(b"SQLite format 3\0") => Some("a database"),
        _ => None,
    }
}

/// JSON and column names are mostly ASCII, which in UTF-16 leaves every other byte zero.
fn unmarked_utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(64)];
    let mostly_zero = |skip: usize| {
        let zeros = start.iter().skip(skip).step_by(2).filter(|&&b| b == 0);
        zeros.count() * 4 > start.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

fn decode_utf_16<'a>(
    body: &'a [u8],
    encoding: &'static Encoding,
) -> Result<Cow<'a, str>, FormatError> {
    let (text, damaged) = encoding.decode_without_bom_handling(body);
    if damaged {
        let offset = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
        let cause = "the UTF-16 text is damaged or cut short.";
        return Err(FormatError::at(&*text, offset, cause));
    }
    Ok(text)
}

/// Windows-1252 can form a valid UTF-8 sequence by chance (`ß“`), but not an accented letter
/// or a punctuation mark, and not more often than it forms an invalid one.
fn holds_utf_8(bytes: &[u8]) -> bool {
    let (mut valid, mut invalid) = (0_usize, 0_usize);
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars().filter(|c| !c.is_ascii()) {
            if matches!(c, '\u{A0}'..='\u{17F}' | '\u{2000}'..='\u{20CF}') {
                return true;
            }
            valid += 1;
        }
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    valid > invalid
}

/// Any bytes decode as Windows-1252, so other code pages must be told by how their words look.
fn decode_western(bytes: &[u8]) -> Result<Cow<'_, str>, FormatError> {
    let is_unassigned = |byte: &u8| matches!(byte, 0x81 | 0x8D | 0x8F | 0x90 | 0x9D);
    let foreign = bytes.windows(4).position(is_foreign);
    match foreign.or_else(|| bytes.iter().position(is_unassigned)) {
        Some(offset) => Err(FormatError::at(
            bytes,
            offset,
            format!("the encoding is not UTF-8, UTF-16 or Windows-1252. {SAVE_AS_UTF_8}"),
        )),
        None => Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0),
    }
}

/// No Western word has four accented letters in a row, as nearly every Cyrillic, Greek, Chinese or
/// Korean one would, nor the pairs of `ƒ` and `‚` that Japanese kana become.
fn is_foreign(run: &[u8]) -> bool {
    let is_varied = run.iter().any(|&byte| byte != run[0]);
    let is_kana = matches!(run, [0x82 | 0x83, _, 0x82 | 0x83, _]);
    is_kana || (is_varied && run.iter().all(|&byte| byte > 0xA0))
}
