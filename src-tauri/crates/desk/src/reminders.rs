//! The daily digest over all connections, and `reminders.json`, which says whether it is due.

use std::path::Path;

use chrono::NaiveDate;
use futures_util::future::join_all;
use serde::{Deserialize, Serialize};
use tgm_formats::printable;
use tgm_model::finding::FindingKind;
use tgm_model::standing::{ConcernKind, Standing};
use tgm_model::time::{self, ServerTime};
use tgm_model::{Failure, FailureKind, Token};

use crate::json_file::{Content, JsonFile};
use crate::tokens::Seen;
use crate::{Connection, Desk, Target};

/// A notification has room for a few short lines.
const MAX_NAME_CHARS: usize = 40;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub(crate) struct Reminders {
    is_off: bool,
    /// In this computer's zone.
    last_shown: Option<NaiveDate>,
}

impl Content for Reminders {
    const VERSION: u32 = 1;
}

pub(crate) fn open(folder: &Path) -> JsonFile<Reminders> {
    JsonFile::open(folder.join("reminders.json"))
}

/// Plain text, with no control characters but the line breaks of its body.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Digest {
    pub title: String,
    /// A line for each connection that has something to say.
    pub body: String,
}

impl Desk {
    pub fn are_reminders_on(&self) -> bool {
        self.reminders.read(|content| !content.is_off)
    }

    pub async fn set_reminders(&self, are_on: bool) -> Result<(), Failure> {
        self.reminders
            .update(move |content| content.is_off = !are_on)
            .await
    }

    /// Checks every connection and has `show` put up the digest, unless reminders are off, there
    /// has been one `today`, or there is nothing to say.
    pub async fn remind(
        &self,
        today: NaiveDate,
        show: impl AsyncFnOnce(Digest) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let is_due = |content: &Reminders| !content.is_off && content.last_shown != Some(today);
        let earlier = self.reminders.read(Reminders::clone);
        if !is_due(&earlier) {
            return Ok(());
        }
        let digest = self.digest().await;
        let Some(digest) = digest.filter(|_| self.reminders.read(is_due)) else {
            return Ok(());
        };
        // Noted first, so that a full disk means no digest rather than one every hour.
        let note = |day| {
            self.reminders
                .update(move |content| content.last_shown = day)
        };
        note(Some(today)).await?;
        if let Err(failure) = show(digest).await {
            note(earlier.last_shown).await?;
            return Err(failure);
        }
        Ok(())
    }

    async fn digest(&self) -> Option<Digest> {
        let connections = self.connections.list();
        let lines = join_all(connections.iter().map(|one| self.digest_line(one))).await;
        let lines: Vec<_> = lines.into_iter().flatten().collect();
        (!lines.is_empty()).then(|| Digest {
            title: "TGM tokens need a look".to_owned(),
            body: lines.join("\n"),
        })
    }

    async fn digest_line(&self, connection: &Connection) -> Option<String> {
        let id = connection.id.clone();
        let target = Target::Remote { id };
        let mut news = Vec::new();
        let seen = match self.look(&target).await {
            Ok(seen) => {
                let gap = seen.incomplete.as_ref();
                news.extend(gap.map(|_| "could not be checked in full".to_owned()));
                // A token that gained access may show that only in its details.
                drop(self.fetch_details(&target, false).await);
                Some(seen)
            }
            Err(failure) => {
                news.push(format!("could not be checked ({})", cause(&failure)));
                self.last_look(&target).await.ok().flatten()
            }
        };
        news.extend(seen.and_then(|seen| {
            let time = ServerTime::shifted(time::now(), 0);
            expiring(self.with_standings(
                &target,
                &Seen {
                    time,
                    ..(*seen).clone()
                },
            ))
        }));
        match self.alerts(&target).await.unwrap_or_default().len() {
            0 => {}
            1 => news.push("1 entry in History stands out".to_owned()),
            count => news.push(format!("{count} entries in History stand out")),
        }
        let name = printable(&connection.settings.label(), 2 * MAX_NAME_CHARS);
        (!news.is_empty()).then(|| format!("{name}: {}.", news.join("; ")))
    }
}

fn cause(failure: &Failure) -> &'static str {
    use FailureKind::{Dns, Forbidden, Network, Proxy, Refused, SignInRequired, Timeout, Tls};
    match failure.kind {
        SignInRequired => "not signed in",
        Forbidden => "not allowed",
        Dns | Network | Proxy | Refused | Timeout | Tls => "out of reach",
        _ => "the server failed",
    }
}

/// A replaced token has no such finding.
fn expiring(mut tokens: Vec<(Token, Standing)>) -> Option<String> {
    let soon = ConcernKind::Own(FindingKind::ExpiresSoon);
    tokens.retain(|(_, standing)| standing.concerns.iter().any(|one| one.kind == soon));
    let (first, _) = tokens.iter().min_by_key(|(token, _)| token.expires_at)?;
    let day = first
        .expires_at?
        .with_timezone(&chrono::Local)
        .format("%-d %b");
    let name = printable(&first.name, MAX_NAME_CHARS);
    Some(match tokens.len() - 1 {
        0 => format!("“{name}” expires on {day}"),
        more => format!("“{name}” expires on {day}, and {more} more within 14 days"),
    })
}
