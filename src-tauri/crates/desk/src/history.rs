//! A connection's history: reading it, exporting it, and dealing with what stands out.

use std::io::{self, Write};
use std::path::PathBuf;

use serde::Serialize;
use tgm_formats::SpreadsheetWriter;
use tgm_journal::{Entry, History, HistoryFilter, Zone};
use tgm_model::change::{self, Change};
use tgm_model::standing::Operation;
use tgm_model::{Failure, FailureKind, TokenDraft, TokenId, check_expiry, time};
use tgm_workflows::settings_of;

use crate::tokens::spreadsheet_time;
use crate::whole_file::write_whole;
use crate::{Desk, Target, blocking};

/// An edit that undoes a widening. Nothing has been sent.
#[derive(Debug, Serialize, specta::Type)]
#[non_exhaustive]
pub struct PutBack {
    pub draft: TokenDraft,
    /// What the admin should know before they save it, in sentences.
    pub notes: Vec<String>,
}

impl Desk {
    /// The newest `limit` entries that `filter` keeps. It asks no server.
    pub async fn history(
        &self,
        target: &Target,
        filter: HistoryFilter,
        limit: u32,
    ) -> Result<History, Failure> {
        self.in_journal(target, move |journal| {
            journal.history(&filter, limit, Zone::Local)
        })
        .await
    }

    /// The entries that stand out until they are accepted or undone.
    pub async fn alerts(&self, target: &Target) -> Result<Vec<Entry>, Failure> {
        self.in_journal(target, |journal| journal.alerts(Zone::Local))
            .await
    }

    pub async fn accept_entries(&self, target: &Target, ids: Vec<i64>) -> Result<(), Failure> {
        let account = self.account(target).await;
        self.in_journal(target, move |journal| {
            journal.accept(&ids, account.as_deref(), time::now())
        })
        .await
    }

    /// The token's present settings, without the access and life that `entry` added.
    pub async fn put_back(
        &self,
        target: &Target,
        token: &TokenId,
        entry: i64,
    ) -> Result<PutBack, Failure> {
        let token = self.client(target).await?.get(token).await?;
        let conflict = |message| Failure::new(FailureKind::Conflict, message);
        if let Some(refusal) = Operation::Edit.refusal(token.status) {
            return Err(conflict(refusal));
        }
        let current = settings_of(&token)?;
        let settings = current.clone();
        let draft = self
            .in_journal(target, move |journal| journal.put_back(entry, &settings))
            .await?;
        let draft = (draft.filter(|draft| !change::describe(&current, draft).is_empty()))
            .ok_or_else(|| conflict("The token no longer has what that change gave it"))?;
        let is_past = draft.expires_at != current.expires_at
            && check_expiry(draft.expires_at, time::now()).is_err();
        let note = "Its earlier expiry has passed. Choose a near one, or revoke the token instead.";
        Ok(PutBack {
            notes: is_past.then(|| note.to_owned()).into_iter().collect(),
            draft,
        })
    }

    /// Writes the entries that `filter` keeps as a spreadsheet, the oldest first.
    pub async fn export_history(
        &self,
        target: &Target,
        filter: HistoryFilter,
        file: PathBuf,
    ) -> Result<(), Failure> {
        let read = self.in_journal(target, move |journal| {
            journal.history(&filter, u32::MAX, Zone::Utc)
        });
        let entries = read.await?.entries;
        blocking(move || write_whole(&file, |out| write_entries(out, &entries))).await
    }
}

/// "+ Units: read; Revoked"
pub(crate) fn in_one_line(changes: &[Change]) -> String {
    changes
        .iter()
        .map(Change::signed)
        .collect::<Vec<_>>()
        .join("; ")
}

fn write_entries(out: &mut dyn Write, entries: &[Entry]) -> io::Result<()> {
    let mut sheet = SpreadsheetWriter::new(out);
    sheet.row([
        "From (UTC)",
        "Until (UTC)",
        "Token id",
        "Token",
        "Change",
        "By",
        "Note",
        "Follow-up",
    ])?;
    for entry in entries.iter().rev() {
        let open = entry.alert.as_ref().map(|_| "Not accepted yet");
        // A sign at the start of a cell, or after a semicolon, would need a guard against formulas.
        let worded = entry.changes.iter().map(|change| match change.kind {
            change::ChangeKind::Added => format!("Granted {}", change.text),
            change::ChangeKind::Removed => format!("Withdrew {}", change.text),
            change::ChangeKind::Altered => change.text.clone(),
        });
        let note = entry.note.as_deref().unwrap_or_default();
        let (what, note) = match entry.changes.is_empty() {
            true => (note.to_owned(), ""),
            false => (worded.collect::<Vec<_>>().join("; "), note),
        };
        sheet.row([
            &spreadsheet_time(entry.from.unwrap_or(entry.until)),
            &spreadsheet_time(entry.until),
            &entry.token_id.0,
            &entry.token_name,
            &what,
            &entry.by,
            note,
            entry.settled.as_deref().or(open).unwrap_or_default(),
        ])?;
    }
    sheet.finish().map(drop)
}
