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
        Self::Line {
            line: line_at(text, offset),
            cause: cause.into(),
        }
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

/// A piece of the file, short and printable enough to stand in a message.
pub(crate) fn excerpt(value: &str) -> String {
    const SHOWN: usize = 40;
    // Redacted before it is cut, because a token that is cut short would not be recognised.
    let value = tgm_model::redact(value);
    let mut chars = value.chars().map(|c| if c.is_control() { ' ' } else { c });
    let shown: String = chars.by_ref().take(SHOWN).collect();
    let ellipsis = if chars.next().is_some() { "…" } else { "" };
    format!("'{shown}{ellipsis}'")
}
