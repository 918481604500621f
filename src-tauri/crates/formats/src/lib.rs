//! Reads files as people save them, and writes files that spreadsheets open safely.

pub mod definitions;
mod error;
pub mod records;
mod spreadsheet;
mod text;

pub use error::FormatError;
pub use spreadsheet::SpreadsheetWriter;
pub use text::decode_text;
