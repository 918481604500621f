//! Times as databases and spreadsheets write them. The year must come first: `01/02/2031` is two
//! different days.

use tgm_model::time::{self, Time};

pub(crate) struct Timestamp {
    pub time: Time,
    pub has_clock: bool,
    /// Without a zone, the time is taken as UTC.
    pub has_zone: bool,
    /// Whether a fraction of a second was dropped.
    pub has_fraction: bool,
}

pub(crate) fn read(text: &str) -> Option<Timestamp> {
    let text = text.trim();
    if let Some(millis) = text
        .strip_prefix("/Date(")
        .and_then(|rest| rest.strip_suffix(")/"))
    {
        return from_powershell(millis.parse().ok()?);
    }
    let (date, clock) = text.split_once(['T', 't', ' ']).unwrap_or((text, ""));
    let time = time::parse(text).or_else(|| {
        let date = date.replace('/', "-");
        let clock = clock.replace(' ', "").replace("UTC", "Z");
        let joint = if clock.is_empty() { "" } else { "T" };
        time::parse(&format!("{date}{joint}{clock}"))
    })?;
    let fraction = clock.split_once('.').map_or("", |(_, fraction)| fraction);
    Some(Timestamp {
        time,
        has_clock: !clock.is_empty(),
        has_zone: clock.contains(['Z', 'z', 'U', '+', '-']),
        has_fraction: (fraction.trim_start_matches('0')).starts_with(|c: char| c.is_ascii_digit()),
    })
}

/// Windows PowerShell writes `/Date(1924992000000)/`, in milliseconds since 1970.
fn from_powershell(millis: i64) -> Option<Timestamp> {
    Some(Timestamp {
        // Through text, to keep to the years that every other time may have.
        time: time::parse(&time::format(Time::from_timestamp_millis(millis)?))?,
        has_clock: true,
        has_zone: true,
        has_fraction: millis % 1000 != 0,
    })
}
