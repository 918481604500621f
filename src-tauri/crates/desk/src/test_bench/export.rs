//! The audit trail as a file, a batch at a time.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use tgm_formats::SpreadsheetWriter;
use tgm_model::local::{ActivityEntry, ActivityQuery, WarnedRow};
use tgm_model::{ClientId, Failure, FailureKind};
use tokio::runtime::Handle;

use super::{ActivityFilter, RowProgress};
use crate::whole_file::write_whole;
use crate::{Desk, blocking};

#[derive(Clone, Copy, Debug, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub enum ExportFormat {
    Csv,
    JsonLines,
}

impl ExportFormat {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::JsonLines => "jsonl",
        }
    }
}

impl Desk {
    /// Writes the rows that match now, newest first, and returns how many. `report` hears of each
    /// batch and may cancel. A failed or cancelled export leaves `file` as it was.
    pub async fn export_activity(
        &self,
        tenant: ClientId,
        filter: &ActivityFilter,
        format: ExportFormat,
        file: PathBuf,
        mut report: impl FnMut(RowProgress) -> ControlFlow<()> + Send + 'static,
    ) -> Result<u64, Failure> {
        let client = self.local_client(tenant).await?;
        let mut query = filter.query()?;
        let (newest, total) = client.activity(&query).await?;
        query.before = Some(newest.first().map_or(1, |row| row.id + 1));

        let runtime = Handle::current();
        blocking(move || {
            let mut done = 0;
            let mut next_batch = |query: &mut ActivityQuery| {
                if report(RowProgress { done, total }).is_break() {
                    return Err(Failure::new(FailureKind::Cancelled, "Export cancelled"));
                }
                let rows = runtime.block_on(client.warned_activity_batch(query))?;
                query.before = rows.last().map(|last| last.row.id);
                done += rows.len() as u64;
                Ok(rows)
            };
            let mut interruption = None;
            let written = write_whole(&file, |output| {
                let mut sink = Sink::start(format, output)?;
                while query.before.is_some() {
                    let rows = next_batch(&mut query).map_err(|failure| {
                        interruption = Some(failure);
                        io::ErrorKind::Other
                    })?;
                    rows.into_iter().try_for_each(|row| sink.add(row))?;
                }
                sink.finish()
            });
            interruption.map_or(written, Err).map(|()| done)
        })
        .await
    }
}

enum Sink<W: Write> {
    Csv(Box<SpreadsheetWriter<W>>),
    JsonLines(W),
}

impl<W: Write> Sink<W> {
    fn start(format: ExportFormat, output: W) -> io::Result<Self> {
        Ok(match format {
            ExportFormat::JsonLines => Self::JsonLines(output),
            ExportFormat::Csv => {
                let mut sheet = SpreadsheetWriter::new(output);
                sheet.row(COLUMNS.map(|(heading, _)| heading))?;
                Self::Csv(Box::new(sheet))
            }
        })
    }

    fn add(&mut self, warned: WarnedRow) -> io::Result<()> {
        match self {
            Self::JsonLines(output) => {
                serde_json::to_writer(&mut *output, &warned)?;
                output.write_all(b"\n")
            }
            Self::Csv(sheet) => {
                let mut entry = ActivityEntry::from(warned.row);
                let source = (warned.answered_by).map(|by| format!("Answered by: {}", by.name()));
                let warnings = warned.warnings.iter().map(|of| format!("Warning: {of}"));
                for remark in source.into_iter().chain(warnings) {
                    let gap = if entry.why.is_empty() { "" } else { "; " };
                    entry.why += &format!("{gap}{remark}");
                }
                sheet.row(COLUMNS.map(|(_, cell)| cell(&entry)))
            }
        }
    }

    fn finish(self) -> io::Result<()> {
        match self {
            Self::JsonLines(_) => Ok(()),
            Self::Csv(sheet) => sheet.finish().map(drop),
        }
    }
}

type Cell = fn(&ActivityEntry) -> String;

const COLUMNS: [(&str, Cell); 17] = [
    ("Time (UTC)", |entry| word(&entry.row.at)),
    ("Kind", |entry| word(&entry.row.kind)),
    ("Actor", |entry| word(&entry.row.actor)),
    ("Token id", |entry| word(&entry.row.token_id)),
    ("Token", |entry| word(&entry.row.token_name)),
    ("Method", |entry| word(&entry.row.method)),
    ("Path", |entry| word(&entry.row.path)),
    ("Resource", |entry| word(&entry.row.resource)),
    ("Action", |entry| word(&entry.row.action)),
    ("Status", |entry| word(&entry.row.status)),
    ("Outcome", |entry| word(&entry.row.outcome)),
    ("Error code", |entry| word(&entry.row.error_code)),
    ("Event", |entry| word(&entry.row.event)),
    ("Why", |entry| word(&entry.why)),
    ("Peer", |entry| word(&entry.row.peer)),
    ("User agent", |entry| word(&entry.row.user_agent)),
    ("Microseconds", |entry| word(&entry.row.duration_micros)),
];

/// A value as the API spells it, without quotes. Null is empty.
fn word(value: &impl Serialize) -> String {
    match serde_json::to_value(value).unwrap_or_default() {
        serde_json::Value::Null => String::new(),
        serde_json::Value::String(text) => text,
        other => other.to_string(),
    }
}
