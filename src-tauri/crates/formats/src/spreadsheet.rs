use std::borrow::Cow;
use std::io::{self, Write};

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// Writes CSV that Excel reads as UTF-8, and in which no cell is taken for a formula.
pub struct SpreadsheetWriter<W: Write> {
    rows: csv::Writer<Marked<W>>,
}

impl<W: Write> SpreadsheetWriter<W> {
    pub fn new(output: W) -> Self {
        let output = Marked {
            output,
            is_marked: false,
        };
        let rows = csv::WriterBuilder::new()
            .terminator(csv::Terminator::CRLF)
            .flexible(true)
            .from_writer(output);
        Self { rows }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) -> io::Result<()> {
        for cell in cells {
            self.rows.write_field(as_text(cell.as_ref()).as_bytes())?;
        }
        Ok(self.rows.write_record(None::<&[u8]>)?)
    }

    /// Flushes, and gives the output back.
    pub fn finish(self) -> io::Result<W> {
        let marked = self.rows.into_inner().map_err(|error| error.into_error())?;
        Ok(marked.output)
    }
}

/// Puts an apostrophe before anything that would start a formula. That includes what follows
/// a semicolon, where Excel starts a new cell in much of Europe.
fn as_text(cell: &str) -> Cow<'_, str> {
    if !cell.split(';').any(starts_formula) {
        return cell.into();
    }
    let guarded = cell.split_inclusive(';').flat_map(|part| {
        let guard = if starts_formula(part) { "'" } else { "" };
        [guard, part]
    });
    guarded.collect::<String>().into()
}

fn starts_formula(text: &str) -> bool {
    let visible =
        text.trim_start_matches(|c: char| c.is_whitespace() || c.is_control() || c == '"');
    text.starts_with(['\t', '\r'])
        || visible.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// Writes a byte-order mark before the first bytes.
struct Marked<W> {
    output: W,
    is_marked: bool,
}

impl<W: Write> Write for Marked<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.is_marked {
            self.output.write_all(BYTE_ORDER_MARK)?;
            self.is_marked = true;
        }
        self.output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
