//! Tokens' expiries as an iCalendar file.

use std::path::PathBuf;

use chrono::TimeDelta;
use icalendar::{Alarm, Calendar, Component, Event, EventLike, Trigger};
use tgm_formats::printable;
use tgm_model::time::{self, Time};
use tgm_model::{Failure, FailureKind, MAX_NAME_CHARS, Status, Token};

use crate::journals::digest;
use crate::json_file::write_whole;
use crate::{Desk, Target, blocking};

const ALARM_DAYS: [i64; 2] = [30, 7];

/// A server as a calendar names it.
struct Source {
    name: String,
    /// The same on every computer, whatever the connection is called there.
    key: String,
}

impl Desk {
    /// Writes an event for each active token that expires and has not been replaced. Importing
    /// a later file moves the events, since their ids stay.
    pub async fn export_expiries(&self, target: &Target, file: PathBuf) -> Result<(), Failure> {
        let consequence = "Nothing was exported, because the calendar would miss tokens.";
        let seen = self.read_everything(target, consequence).await?;
        let source = match target {
            Target::Local { tenant } => Source {
                name: tenant.to_string(),
                key: tenant.to_string(),
            },
            Target::Remote { id } => {
                let settings = self.connections.settings(id)?;
                Source {
                    name: settings.label(),
                    key: settings.server().unwrap_or_default(),
                }
            }
        };
        let (mut calendar, now) = (Calendar::new(), time::now());
        for (token, standing) in self.with_standings(target, &seen) {
            let is_current = token.status == Status::Active && !standing.is_replaced;
            if let Some(end) = token.expires_at.filter(|_| is_current) {
                calendar.push(event(&source, &token, end, now));
            }
        }
        if calendar.components.is_empty() {
            let message = "No active token has an expiry, so there is nothing to put in a calendar";
            return Err(Failure::new(FailureKind::Conflict, message));
        }
        let text = calendar.to_string();
        blocking(move || write_whole(&file, |out| out.write_all(text.as_bytes()))).await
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
