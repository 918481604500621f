//! Tokens' expiries as an iCalendar file.

use std::path::{Path, PathBuf};

use chrono::TimeDelta;
use icalendar::{Alarm, Calendar, Component, Event, EventLike, Trigger};
use tgm_formats::printable;
use tgm_model::standing::Standing;
use tgm_model::time::{self, Time};
use tgm_model::{Failure, FailureKind, MAX_NAME_CHARS, Status, Token};

use crate::journals::digest;
use crate::whole_file::write_whole;
use crate::{Desk, Target, TokenServer, blocking};

const ALARM_DAYS: [i64; 2] = [30, 7];

/// A server as a calendar names it.
struct Source {
    name: String,
    /// The same on every computer, whatever the connection is called there.
    key: String,
}

/// An event for each active token that expires and has not been replaced. Importing a later file
/// moves the events, since their ids stay.
pub struct ExpiryCalendar(Calendar);

impl Default for ExpiryCalendar {
    fn default() -> Self {
        Self(Calendar::new())
    }
}

impl ExpiryCalendar {
    pub fn add<'a>(
        &mut self,
        server: &TokenServer,
        tokens: impl Iterator<Item = (&'a Token, &'a Standing)>,
    ) {
        let source = Source {
            name: server.label(),
            key: server.key(),
        };
        for (token, standing) in tokens {
            let is_current = token.status == Status::Active && !standing.is_replaced;
            if let Some(end) = token.expires_at.filter(|_| is_current) {
                self.0.push(event(&source, token, end, time::now()));
            }
        }
    }

    /// Blocking.
    pub fn save(&self, file: &Path) -> Result<(), Failure> {
        write_whole(file, |out| write!(out, "{}", self.0))
    }
}

impl Desk {
    /// Writes the target's [`ExpiryCalendar`].
    pub async fn export_expiries(&self, target: &Target, file: PathBuf) -> Result<(), Failure> {
        let consequence = "Nothing was exported, because the calendar would miss tokens.";
        let seen = self.read_everything(target, consequence).await?;
        let (mut calendar, tokens) = (
            ExpiryCalendar::default(),
            self.with_standings(target, &seen),
        );
        let server = TokenServer::saved(self, target.clone());
        calendar.add(
            &server,
            tokens.iter().map(|(token, standing)| (token, standing)),
        );
        if calendar.0.components.is_empty() {
            let message = "No active token has an expiry, so there is nothing to put in a calendar";
            return Err(Failure::new(FailureKind::Conflict, message));
        }
        blocking(move || calendar.save(&file)).await
    }
}

fn event(source: &Source, token: &Token, end: Time, now: Time) -> Event {
    let line = |text: &str| printable(text, MAX_NAME_CHARS);
    let (name, server) = (line(&token.name), line(&source.name));
    let owner = token
        .owner()
        .map(|owner| format!("Owner: {}\n", line(owner)));
    let uid = digest(&format!("{}\n{}", source.key, token.id));
    let mut event = Event::new();
    event
        .uid(&format!("{uid}@tgm-tokens"))
        .timestamp(now)
        // A calendar replaces an event only with one of a higher number.
        .sequence(u32::try_from(now.timestamp() / 60).unwrap_or_default())
        .summary(&format!("TGM token expires: {name} on {server}"))
        .description(&format!(
            "{}Preview: {}\nRotate it before then, or what uses it will stop.",
            owner.unwrap_or_default(),
            line(&token.token_preview),
        ))
        .starts(end)
        .ends(end + TimeDelta::minutes(15))
        .add_property("TRANSP", "TRANSPARENT");
    for days in ALARM_DAYS {
        let text = format!("{name} on {server} expires in {days} days");
        let mut alarm = Alarm::display(&text, Trigger::from(-TimeDelta::days(days)));
        // The library writes a number of seconds, which not every calendar reads.
        alarm.add_property("TRIGGER", format!("-P{days}D"));
        event.alarm(alarm.uid(&format!("{uid}-{days}@tgm-tokens")).done());
    }
    event.done()
}
