//! Reads files as people save them, and writes files that spreadsheets open safely.

pub mod definitions;
mod envelope;
mod error;
mod json;
pub mod records;
mod spreadsheet;
mod text;
mod timestamp;

pub use error::{FormatError, one_line, printable};
pub use spreadsheet::SpreadsheetWriter;
pub use text::{decode_text, encoding_named};
