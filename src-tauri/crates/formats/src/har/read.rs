//! Picks one server's data calls out of an archive.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde::Deserialize;
use serde_json::value::RawValue;
use tgm_model::Resource;
use tgm_model::local::{MAX_IMPORT_BYTES, Recording};

use super::CREATOR;
use super::entry::{Entry, LeftOut, is_cut_short};
use crate::json::syntax_cause;
use crate::{FormatError, decode_text, printable, records};

#[derive(Default)]
pub struct Archive {
    /// One for each call, free of credentials.
    pub recordings: Vec<Recording>,
    /// What was left out, and why.
    pub notes: Vec<String>,
}

#[derive(Deserialize)]
struct Document<'a> {
    #[serde(borrow)]
    log: Log<'a>,
}

#[derive(Deserialize)]
struct Log<'a> {
    creator: Option<Creator>,
    /// Read one by one, so that an odd one costs only itself.
    #[serde(borrow)]
    entries: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
struct Creator {
    name: Option<String>,
}

/// A file's JSON, in whatever encoding it was saved.
pub fn load(path: &Path) -> Result<Box<RawValue>, FormatError> {
    let bytes = records::load(path).map_err(|error| match error {
        FormatError::TooLarge => FormatError::File(format!(
            "The file is larger than {} MiB. Capture fewer calls.",
            MAX_IMPORT_BYTES >> 20
        )),
        other => other,
    })?;
    let text = decode_text(&bytes)?;
    let text = text.trim_end_matches(['\0', '\u{1a}']);
    if !text.trim_start().starts_with('{') {
        return Err(not_har("it does not start with {"));
    }
    serde_json::from_str(text).map_err(unreadable)
}

pub fn read(json: &[u8]) -> Result<Archive, FormatError> {
    let Document { log } = serde_json::from_slice(json).map_err(unreadable)?;
    let is_ours = log.creator.and_then(|creator| creator.name).as_deref() == Some(CREATOR);
    let mut left_out = BTreeMap::<LeftOut, usize>::new();
    let mut entries = Vec::new();
    for text in log.entries {
        match serde_json::from_str::<Entry>(text.get()) {
            Ok(entry) if is_ours || !entry.is_part_of_page() => entries.push(entry),
            Ok(_) => *left_out.entry(LeftOut::PartOfPage).or_default() += 1,
            Err(_) => *left_out.entry(LeftOut::Damaged).or_default() += 1,
        }
    }
    let (origin, mut prefix) = base_url(&entries);
    if is_ours {
        prefix.clear();
    }

    let mut kept = BTreeMap::<_, Recording>::new();
    for entry in entries {
        let (own_origin, target) = entry.address();
        let below = (target.strip_prefix(&prefix)).filter(|rest| rest.starts_with('/'));
        let below = below.filter(|_| own_origin == origin);
        let why = match below.map_or(Err(LeftOut::OtherServer), |rest| entry.recording(rest)) {
            Ok(new) if !is_ours && is_cut_short(&new) => LeftOut::CutShort,
            Ok(new) => {
                let call = (new.target.clone(), new.method.clone());
                let rank = |one: &Recording| (one.status < 400, one.recorded_at);
                let is_worse = |held: &Recording| rank(&new) < rank(held);
                if !kept.get(&call).is_some_and(is_worse) && kept.insert(call, new).is_none() {
                    continue;
                }
                LeftOut::Repeated
            }
            Err(why) => why,
        };
        *left_out.entry(why).or_default() += 1;
    }

    let mut notes = Vec::new();
    if left_out.contains_key(&LeftOut::OtherServer) || !prefix.is_empty() {
        let base = printable(&format!("{origin}{prefix}"), 200);
        notes.push(format!("The server was taken to be {base}."));
    }
    let counted = left_out.into_iter();
    notes.extend(counted.map(|(why, count)| format!("Left out {count}: {}.", why.reason())));
    Ok(Archive {
        recordings: kept.into_values().collect(),
        notes,
    })
}

/// The origin and the path before `/api` that look most like TGM's: by calls to its resources, then
/// by paths read. A page also posts to its sign-in and its analytics, often more.
fn base_url(entries: &[Entry]) -> (String, String) {
    let mut scores = BTreeMap::<_, (usize, BTreeSet<&str>, usize)>::new();
    for entry in entries {
        let (origin, target) = entry.address();
        let path = target.split('?').next().unwrap_or_default();
        let (prefix, rest) = path.split_once("/api/").unwrap_or_default();
        let base = (origin, prefix.to_owned());
        let (resources, reads, calls) = scores.entry(base).or_default();
        *resources += usize::from(
            rest.split('/')
                .take(2)
                .any(|of| Resource::parse(of).is_some()),
        );
        reads.extend(entry.is_good_read().then_some(path));
        *calls += 1;
    }
    let scores = scores.into_iter();
    let best =
        scores.max_by_key(|(_, (resources, reads, calls))| (*resources, reads.len(), *calls));
    best.map(|(base, _)| base).unwrap_or_default()
}

fn unreadable(error: serde_json::Error) -> FormatError {
    match error.is_data() {
        true => not_har(&printable(&error.to_string(), 200)),
        false => FormatError::on(error.line(), syntax_cause(&error)),
    }
}

fn not_har(cause: &str) -> FormatError {
    FormatError::File(format!(
        "This is not a HAR file: {cause}. A browser saves one from its Network panel."
    ))
}
