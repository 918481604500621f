//! Reads files as people save them, and writes files that spreadsheets open safely.

mod compression;
pub mod definitions;
mod envelope;
mod error;
pub mod har;
mod json;
pub mod records;
pub mod rules;
mod spreadsheet;
mod text;
mod timestamp;

pub use compression::{UnpackError, unpack};
pub use error::{FormatError, one_line, printable};
pub use spreadsheet::SpreadsheetWriter;
pub use text::{decode_text, encoding_named};
