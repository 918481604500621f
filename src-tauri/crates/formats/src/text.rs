//! Turns a file's bytes into text.

use std::borrow::Cow;
use std::collections::HashSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::FormatError;
use crate::error::{excerpt, line_at};

/// How much of the text outside ASCII the detector is shown.
const SAMPLE_BYTES: usize = 64 << 10;
/// With fewer different words to go by, Windows-1252 is taken if it makes sense of them.
const WORDS_TO_DETECT: usize = 4;

pub(crate) struct Decoded<'a> {
    pub text: Cow<'a, str>,
    pub encoding: &'static Encoding,
    /// States the encoding if it is a guess.
    pub note: Option<String>,
}

/// Reads UTF-8 or UTF-16, with or without a byte-order mark, or else the likeliest legacy encoding.
pub fn decode_text(bytes: &[u8]) -> Result<Cow<'_, str>, FormatError> {
    decode(bytes, None).map(|decoded| decoded.text)
}

/// The usual name of the encoding that a label such as `latin1` or `cp1250` stands for.
pub fn encoding_named(label: &str) -> Result<String, String> {
    encoding_for(label).map(|encoding| encoding.name().to_owned())
}

fn encoding_for(label: &str) -> Result<&'static Encoding, String> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        format!(
            "{} is not a known encoding. Some are utf-8, utf-16le, windows-1252 and shift_jis.",
            excerpt(label)
        )
    })
}

pub(crate) fn decode<'a>(bytes: &'a [u8], label: Option<&str>) -> Result<Decoded<'a>, FormatError> {
    if let Some(kind) = foreign_kind(bytes) {
        return Err(FormatError::File(format!(
            "The file is {kind}. Save it as CSV or JSON in UTF-8."
        )));
    }
    let chosen = label
        .map(encoding_for)
        .transpose()
        .map_err(FormatError::File)?;
    let marked = Encoding::for_bom(bytes);
    let body = &bytes[marked.map_or(0, |(_, mark_length)| mark_length)..];
    let known = match (marked, chosen) {
        (Some((marked, _)), Some(chosen)) if marked != chosen => {
            return Err(FormatError::File(format!(
                "The file's byte-order mark says that its encoding is {}, not {}.",
                marked.name(),
                chosen.name()
            )));
        }
        (Some((marked, _)), _) => Some(marked),
        (None, chosen) => chosen,
    };
    let encoding = known.unwrap_or_else(|| guess(body));
    let (text, is_damaged) = encoding.decode_without_bom_handling(body);
    let name = encoding.name();
    if is_damaged {
        let cause = match name {
            "UTF-8" => "the text mixes UTF-8 with another encoding, or is all in another. \
                        Save the file as UTF-8."
                .to_owned(),
            _ => format!("the {name} text is damaged or cut short, or is in another encoding."),
        };
        let offset = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
        return Err(FormatError::at(&*text, offset, cause));
    }
    let note = (known.is_none() && encoding != UTF_8)
        .then(|| format!("The encoding was guessed to be {name}{}.", example(&text)));
    Ok(Decoded {
        text,
        encoding,
        note,
    })
}

/// The first word that depends on the encoding, for the user to check.
fn example(text: &str) -> String {
    let Some(offset) = text.find(|c: char| !c.is_ascii()) else {
        return String::new();
    };
    let ends_word = |c: char| c.is_ascii() && !c.is_ascii_alphanumeric();
    let start = text[..offset].rfind(ends_word).map_or(0, |end| end + 1);
    let word = text[start..].split(ends_word).next().unwrap_or_default();
    format!(
        ", in which line {} has {}",
        line_at(text, offset),
        excerpt(word)
    )
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    if let Some(encoding) = unmarked_utf_16(bytes) {
        return encoding;
    }
    if str::from_utf8(bytes).is_ok() {
        let shifts_to_kanji = bytes.contains(&0x1B) && bytes.windows(3).any(|run| run == b"\x1B$B");
        return if shifts_to_kanji && bytes.is_ascii() {
            ISO_2022_JP
        } else {
            UTF_8
        };
    }
    let legacy = likeliest_legacy(bytes);
    if holds_utf_8(bytes, legacy) {
        UTF_8
    } else {
        legacy
    }
}

fn likeliest_legacy(bytes: &[u8]) -> &'static Encoding {
    let lines = bytes
        .split_inclusive(|&byte| byte == b'\n')
        .filter(|line| !line.is_ascii());
    let sample: Vec<u8> = lines.flatten().copied().take(SAMPLE_BYTES).collect();
    let is_whole = sample.len() < SAMPLE_BYTES;
    // The detector would make `mł` of `m³`, and a Chinese character of `µm`.
    let ends_word = |byte: &u8| byte.is_ascii() && !byte.is_ascii_alphabetic();
    let pieces = sample.chunk_by(|a, b| ends_word(a) == ends_word(b));
    let sample: Vec<u8> = pieces
        .filter(|piece| !is_unit(piece))
        .flatten()
        .copied()
        .collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, is_whole);
    let detected = detector.guess(None, Utf8Detection::Deny);
    let words = sample.split(ends_word);
    let disputed: HashSet<_> = words
        .map(|word| [WINDOWS_1252, detected].map(|each| each.decode_without_bom_handling(word).0))
        .filter_map(|[western, other]| (western != other).then_some(western))
        .collect();
    if disputed.len() < WORDS_TO_DETECT && disputed.iter().all(|word| may_be_western(word)) {
        WINDOWS_1252
    } else {
        detected
    }
}

/// Whether a word is, in Windows-1252, a lone sign or a unit such as `Nm³`, `µmol` or `°C`.
fn is_unit(word: &[u8]) -> bool {
    let text = WINDOWS_1252.decode_without_bom_handling(word).0;
    let stem = text.strip_prefix('µ').unwrap_or(&text);
    // Elsewhere `³` is the `ł` that ends many Polish words, though none after these letters.
    let stem = (["m³", "ft³", "in³", "²", "®", "™"].iter())
        .find_map(|end| stem.strip_suffix(end))
        .unwrap_or(stem);
    let is_sign = word.len() == 1 && !text.starts_with(char::is_alphabetic);
    // Two such bytes in a row may be one Chinese or Korean character.
    let is_spread = word.windows(2).all(|pair| pair.iter().any(u8::is_ascii));
    !word.is_ascii() && is_spread && (is_sign || stem.chars().all(|c| c.is_ascii() || c == '°'))
}

/// A word with an accent or two in a row at most, or a short one with a sign, such as `Nº`.
fn may_be_western(word: &str) -> bool {
    let is_letter = |c: char| c.is_ascii() || matches!(c, 'À'..='ÿ') || "œ–—‘’“”„…€".contains(c);
    let is_short = word.chars().count() <= 3 && word.chars().all(|c| c.is_ascii() || c >= '\u{A0}');
    let mut accents = word.split(|c: char| c.is_ascii());
    accents.all(|run| run.chars().count() <= 2) && (is_short || word.chars().all(is_letter))
}

/// What there is to read in a decoded file, which must be something.
pub(crate) fn content(text: &str) -> Result<&str, FormatError> {
    Some(without_fence(text))
        .filter(|text| !text.trim_start().is_empty())
        .ok_or_else(|| FormatError::File("The file is empty.".into()))
}

pub(crate) fn is_markup(text: &str) -> bool {
    let start = text.trim_start().as_bytes();
    let opens = |tag: &&str| {
        start
            .get(..tag.len())
            .is_some_and(|own| own.eq_ignore_ascii_case(tag.as_bytes()))
    };
    ["<!", "<?", "<html", "<table"].iter().any(opens)
}

/// Text copied from a chat or a README comes in a code fence. Line numbers stay as they were.
fn without_fence(text: &str) -> &str {
    let inside = || {
        let fenced = text.strip_prefix("```")?.trim_end().strip_suffix("```")?;
        fenced.get(fenced.find(['\r', '\n'])?..)
    };
    inside().unwrap_or(text)
}

pub(crate) fn foreign_kind(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => Some("a workbook or an archive"),
        [0x1F, 0x8B, ..] => Some("compressed"),
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Some("in UTF-32"),
        _ if bytes.starts_with(b"SQLite format 3\0") => Some("a database"),
        _ => None,
    }
}

/// In UTF-16, ASCII leaves every other byte zero. Text in another script still has its line ends.
fn unmarked_utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(64)];
    let sample = &bytes[..bytes.len().min(4096)];
    let ends_line = |byte: &u8| matches!(byte, b'\r' | b'\n');
    let line_ends = sample.iter().filter(|byte| ends_line(byte)).count();
    let has_zeros_at = |side: usize| {
        let zeros = start
            .iter()
            .skip(side)
            .step_by(2)
            .filter(|&&byte| byte == 0);
        let units = sample.chunks_exact(2);
        let wide_ends = units.filter(|unit| unit[side] == 0 && ends_line(&unit[1 - side]));
        zeros.count() * 4 > start.len() || wide_ends.count() * 2 > line_ends
    };
    match (has_zeros_at(0), has_zeros_at(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

/// Whether part of the text is UTF-8, which the detector would garble. A legacy encoding can form
/// valid UTF-8 by chance, but not most of the time, and a one-byte one not an accented letter or a
/// punctuation mark.
fn holds_utf_8(bytes: &[u8], legacy: &'static Encoding) -> bool {
    let is_latin = |c: char| matches!(c, '\u{A0}'..='\u{17F}' | '\u{2000}'..='\u{20CF}');
    let (mut valid, mut invalid, mut has_latin) = (0_usize, 0_usize, false);
    for run in bytes.split(u8::is_ascii).filter(|run| !run.is_empty()) {
        match str::from_utf8(run) {
            Ok(text) => {
                valid += 1;
                has_latin |= text.chars().all(is_latin);
            }
            Err(_) => invalid += 1,
        }
    }
    valid > invalid || (has_latin && (valid == invalid || legacy.is_single_byte()))
}
