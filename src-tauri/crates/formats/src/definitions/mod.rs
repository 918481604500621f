//! Token definitions: the body of the vendor's create route, or a server's saved reply.

mod entry;
mod fields;

use std::collections::HashSet;
use std::io::{self, Write};

use chrono::TimeDelta;
use serde_json::value::RawValue;
use serde_json::{Value, json};
use tgm_model::expiry::format_length;
use tgm_model::{Failure, FailureKind, TokenDraft, time};

use crate::envelope::{self, Sought};
use crate::json;
use crate::text::{content, decode, foreign_kind, is_markup};
pub use entry::Entry;

pub const MAX_BYTES: usize = 64 << 20;

const DEFINITIONS: Sought = Sought {
    noun: "definitions",
    key: "name",
    is_key_required: true,
};

/// What a file holds.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Contents {
    pub entries: Vec<Entry>,
    /// What was guessed or left out, apart from what concerns one entry.
    pub notes: Vec<String>,
}

/// One definition is written as an object, so that the file can be posted as it is. The
/// environment prefix is left out: a TGM server has no such field.
pub fn write(out: &mut dyn Write, drafts: &[TokenDraft]) -> io::Result<()> {
    let bodies: Vec<_> = drafts.iter().map(|draft| body(draft, None)).collect();
    match &bodies[..] {
        [body] => serde_json::to_writer_pretty(&mut *out, body)?,
        bodies => serde_json::to_writer_pretty(&mut *out, bodies)?,
    }
    out.write_all(b"\n")
}

/// One definition. A `lifetime` takes the place of the draft's expiry.
pub fn write_one(
    out: &mut dyn Write,
    draft: &TokenDraft,
    lifetime: Option<TimeDelta>,
) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, &body(draft, lifetime))?;
    out.write_all(b"\n")
}

fn body(draft: &TokenDraft, lifetime: Option<TimeDelta>) -> Value {
    let (life, length) = match lifetime {
        Some(lifetime) => ("lifetime", Some(format_length(lifetime))),
        None => ("expiresAt", draft.expires_at.map(time::format)),
    };
    json!({
        "name": draft.name,
        "description": draft.description,
        life: length,
        "isFullAccess": draft.is_full_access,
        "permissions": draft.permissions,
    })
}

/// The drafts of [`read_with_notes`]. With no notes to say so, a field that would be ignored or
/// guessed at is refused.
pub fn read(bytes: &[u8]) -> Result<Vec<TokenDraft>, Failure> {
    let entries = read_with_notes(bytes)?.entries.into_iter().zip(1..);
    let drafts = entries.map(
        |(entry, number): (Entry, usize)| match entry.passed_over.first() {
            Some(error) => Err(refuse(format!("Definition {number}: {error}"))),
            None => Ok(entry.draft),
        },
    );
    drafts.collect()
}

/// A past expiry or an unknown resource is read as it stands, for the admin to correct.
pub fn read_with_notes(bytes: &[u8]) -> Result<Contents, Failure> {
    if bytes.len() > MAX_BYTES {
        return Err(refuse(format!(
            "The file is larger than {} MiB",
            MAX_BYTES >> 20
        )));
    }
    if let Some(kind) = foreign_kind(bytes) {
        return Err(refuse(format!(
            "The file is {kind}. Save the definitions as JSON in UTF-8"
        )));
    }
    let decoded = decode(bytes, None)?;
    let text = content(&decoded.text)?;
    if is_markup(text) {
        return Err(refuse("The file is a web page or XML, not JSON"));
    }
    let values = json::values(text).map_err(|error| {
        match text.trim_start().starts_with(['{', '[', '/']) {
            true => error.into(),
            false => refuse("The file is not JSON, which starts with { or ["),
        }
    })?;
    let mut contents = Contents::default();
    contents.notes.extend(decoded.note.clone());
    for value in values {
        for item in json::items(value).unwrap_or_else(|| vec![value]) {
            contents.add(item)?;
        }
    }
    if contents.entries.is_empty() {
        return Err(refuse("The file holds no definitions"));
    }
    let mut seen = HashSet::new();
    contents.notes.retain(|note| seen.insert(note.clone()));
    Ok(contents)
}

impl Contents {
    /// Adds a definition, or those of a reply.
    fn add(&mut self, value: &RawValue) -> Result<(), Failure> {
        let members = json::members(value).unwrap_or_default();
        let mut bodies = vec![value];
        if !DEFINITIONS.is_item(&members) {
            if let Some(opened) = envelope::open(&members, DEFINITIONS) {
                self.notes.extend(opened.notes);
                bodies = opened.items;
            } else if envelope::error(&members).is_some() {
                return Err(refuse(
                    "The file holds a saved error reply in place of a definition",
                ));
            }
        }
        for body in bodies {
            let number = self.entries.len() + 1;
            let entry = entry::read(body)
                .map_err(|error| refuse(format!("Definition {number}: {error}")))?;
            self.entries.push(entry);
        }
        Ok(())
    }
}

fn refuse(message: impl std::fmt::Display) -> Failure {
    Failure::new(FailureKind::Invalid, message)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use tgm_model::{Actions, Permission};

    const CLEAN: &str = r#"{"name": "Süd", "expiresAt": "2020-01-01", "permissions": [{"resourceName": "outage", "canRead": true}]}"#;

    fn expected() -> Vec<TokenDraft> {
        vec![TokenDraft {
            name: "Süd".into(),
            expires_at: time::parse("2020-01-01T00:00:00Z"),
            permissions: vec![Permission::new("outage", Actions::from_letters("R"))],
            ..TokenDraft::default()
        }]
    }

    #[test]
    fn every_way_of_saving_reads_like_the_clean_file() {
        let utf16 = |order: fn(u16) -> [u8; 2]| {
            format!("\u{feff}{CLEAN}\r\n")
                .encode_utf16()
                .flat_map(order)
                .collect()
        };
        let files: [Vec<u8>; 8] = [
            CLEAN.into(),
            format!("\u{feff}{CLEAN}").into(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            format!("[{CLEAN}]").into(),
            format!("```json\n{CLEAN}\n```\n").into(),
            format!(
                r#"{{"data": {}, "meta": {{}}}}"#,
                CLEAN.replacen('{', r#"{"id": 1, "token": "tgm_x", "#, 1)
            )
            .into(),
            CLEAN.replace(['[', ']'], "").into(),
        ];
        for file in files {
            assert_eq!(read(&file).unwrap(), expected());
        }
    }

    #[test]
    fn a_fault_is_named_and_never_widens_a_token() {
        for (file, message) in [
            (
                r#"[{"name": "a"}, {"name": "b", "expires": "2031-01-01"}]"#,
                "Definition 2: 'expires' is not a field",
            ),
            (
                r#"{"name": "a", "expiresAt": "01/02/2031"}"#,
                "expiresAt must be a time like",
            ),
            (
                r#"{"name": "a", "isFullAccess": "false"}"#,
                "isFullAccess must be true or false",
            ),
            (
                r#"{"name": "a", "permissions": ["@{resourceName=unit}"]}"#,
                "ConvertTo-Json -Depth 5",
            ),
            (
                r#"{"name": "a", "permissionsSummary": "units: R"}"#,
                "permissions is missing",
            ),
            ("{}", "name is missing"),
            ("\r\n", "The file is empty"),
            ("[]", "no definitions"),
            ("{\n\"name\": }", "Line 2"),
        ] {
            let failure = read(file.as_bytes()).unwrap_err();
            assert!(failure.message.contains(message), "{failure}");
        }
    }

    proptest! {
        #[test]
        fn what_is_written_reads_back(name in ".*", description in ".*", is_full_access: bool, count in 1..3_usize) {
            let drafts = vec![TokenDraft { name, description, is_full_access, ..expected().remove(0) }; count];
            let mut file = Vec::new();
            write(&mut file, &drafts).unwrap();
            prop_assert_eq!(read(&file).unwrap(), drafts);
        }
    }
}
