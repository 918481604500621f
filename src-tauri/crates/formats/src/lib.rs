//! Reads files as people save them and writes files that spreadsheets open safely.
