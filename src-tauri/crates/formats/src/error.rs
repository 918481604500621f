use tgm_model::local::MAX_IMPORT_BYTES;
use tgm_model::{Failure, FailureKind};

/// Why a file was refused.
#[derive(Debug, thiserror::Error)]
pub enum FormatError {
    #[error("Line {line}: {cause}")]
    Line { line: usize, cause: String },
    #[error("{0}")]
    File(String),
    /// The file may be sound, but it is not clear which resource it holds.
    #[error("{0}")]
    Resource(String),
    #[error("The file is larger than {} MiB. Split it and import each part.", MAX_IMPORT_BYTES >> 20)]
    TooLarge,
    #[error("Could not read {path}: {source}")]
    Unreadable {
        path: String,
        source: std::io::Error,
    },
}

impl FormatError {
    pub(crate) fn at(text: impl AsRef<[u8]>, offset: usize, cause: impl Into<String>) -> Self {
        Self::on(line_at(text, offset), cause)
    }

    pub(crate) fn on(line: usize, cause: impl Into<String>) -> Self {
        let cause = cause.into();
        Self::Line { line, cause }
    }
}

impl From<FormatError> for Failure {
    fn from(error: FormatError) -> Self {
        match error {
            FormatError::Resource(message) => Self::invalid("resource", message),
            FormatError::Unreadable { .. } => Self::new(FailureKind::Storage, error),
            _ => Self::new(FailureKind::Invalid, error),
        }
    }
}

/// The line that an editor shows for a byte offset, whichever way lines end.
pub(crate) fn line_at(text: impl AsRef<[u8]>, offset: usize) -> usize {
    let text = text.as_ref();
    let ends_line = |&(index, &byte): &(usize, &u8)| {
        byte == b'\n' || (byte == b'\r' && text.get(index + 1) != Some(&b'\n'))
    };
    let before = text.iter().enumerate().take(offset);
    before.filter(ends_line).count() + 1
}

/// A piece of the file in quotes, to stand in a message.
pub(crate) fn excerpt(value: &str) -> String {
    format!("'{}'", printable(value, 40))
}

/// Several pieces, as `'a', 'b' and 3 more`.
pub(crate) fn excerpts(values: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 30;
    let shown = values.iter().take(SHOWN);
    let shown: Vec<_> = shown.map(|value| excerpt(value.as_ref())).collect();
    match values.len().saturating_sub(SHOWN) {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// At most `limit` characters on one line, with no secret. What would steer a terminal or turn the
/// direction of the text around it is escaped as in JSON.
pub fn printable(value: &str, limit: usize) -> String {
    // Redacted before it is cut, because a token that is cut short would not be recognised.
    let value = tgm_model::redact(value);
    let mut chars = value.chars();
    let mut shown = escaped(chars.by_ref().take(limit));
    shown.extend(chars.next().map(|_| '…'));
    shown
}

/// [`printable`] in full, and without taking a long name such as `tgm_nightly_export_service` for a
/// secret.
pub fn one_line(value: &str) -> String {
    escaped(tgm_model::without_credentials(value).chars())
}

fn escaped(chars: impl Iterator<Item = char>) -> String {
    let mut shown = String::new();
    for c in chars {
        let turns = matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        match c {
            '\t' | '\r' | '\n' => shown.push(' '),
            _ if turns || c.is_control() => shown.push_str(&format!("\\u{:04x}", u32::from(c))),
            _ => shown.push(c),
        }
    }
    shown
}
