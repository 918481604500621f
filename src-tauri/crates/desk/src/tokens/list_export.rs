//! The token list as a spreadsheet.

use std::io::{self, Write};
use std::path::PathBuf;

use tgm_formats::SpreadsheetWriter;
use tgm_journal::Details;
use tgm_model::standing::Standing;
use tgm_model::time::Time;
use tgm_model::{Failure, Token, permissions_summary};

use crate::whole_file::write_whole;
use crate::{Desk, Target, blocking};

/// Add a column at the end: programs may go by position.
const COLUMNS: [&str; 11] = [
    "Id",
    "Name",
    "Description",
    "Preview",
    "Status",
    "Access",
    "Created (UTC)",
    "Last used (UTC)",
    "Expires (UTC)",
    "Needs attention",
    "Owner",
];
const UNKNOWN: &str = "Unknown";

impl Desk {
    /// Writes every token as a row of a spreadsheet, with its details read afresh.
    pub async fn export_token_list(&self, target: &Target, file: PathBuf) -> Result<(), Failure> {
        let consequence = "Nothing was exported, because a review would miss tokens.";
        let seen = self.read_everything(target, consequence).await?;
        let tokens = self.with_standings(target, &seen);
        let write = move |out: &mut dyn Write| -> io::Result<()> {
            let mut sheet = SpreadsheetWriter::new(out);
            sheet.row(COLUMNS)?;
            for ((token, standing), known) in tokens.iter().zip(&seen.tokens) {
                sheet.row(row(token, standing, known.details == Details::Read))?;
            }
            sheet.finish().map(drop)
        };
        blocking(move || write_whole(&file, write)).await
    }
}

/// Excel reads this form as a date, and RFC 3339 as text.
pub(crate) fn spreadsheet_time(time: Time) -> String {
    time.format("%Y-%m-%d %H:%M:%S").to_string()
}

fn row(token: &Token, standing: &Standing, has_details: bool) -> [String; COLUMNS.len()] {
    let when = |time: Option<Time>, otherwise: Option<&str>| {
        time.map_or_else(|| otherwise.unwrap_or("Never").to_owned(), spreadsheet_time)
    };
    let detail = |text: Option<&str>| match has_details {
        true => text.unwrap_or_default().to_owned(),
        false => UNKNOWN.to_owned(),
    };
    let access = match token
        .draft()
        .filter(|draft| has_details || draft.is_full_access)
    {
        Some(draft) => permissions_summary(draft.is_full_access, &draft.permissions),
        None => (token.permissions_summary.clone()).unwrap_or_else(|| UNKNOWN.to_owned()),
    };
    let reasons = standing.concerns.iter().map(|one| one.reason.as_str());
    let gap = (!has_details).then_some("Its details could not be read.");
    [
        token.id.0.clone(),
        token.name.clone(),
        detail(token.description.as_deref()),
        token.token_preview.clone(),
        token.status_label.clone(),
        access,
        when(token.created_at, Some("")),
        when(token.last_used_at, token.unreadable_last_use.as_deref()),
        when(token.expires_at, token.unreadable_expiry.as_deref()),
        reasons.chain(gap).collect::<Vec<_>>().join(" "),
        detail(token.owner()),
    ]
}
