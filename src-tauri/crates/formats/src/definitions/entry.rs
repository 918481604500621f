//! One definition. Nothing that is guessed or ignored gives a token more actions or a longer life.

use chrono::TimeDelta;
use serde_json::value::RawValue;
use tgm_model::expiry::parse_length;
use tgm_model::time::{self, Time};
use tgm_model::{
    Action, Environment, FieldError, Permission, Status, TokenDraft, check_description, redact,
};

use super::fields::Fields;
use crate::error::{excerpt, excerpts, printable};
use crate::json::{self, Member, letters};
use crate::timestamp;

const FLAGS: [&str; 5] = [
    "canCreate",
    "canRead",
    "canUpdate",
    "canDelete",
    "canPublish",
];
/// Words, or two run together, in the names that other systems give to an expiry.
const EXPIRY_WORDS: &str = "exp valid validity validto validuntil validthru validtill validfor until \
                            lifetime lifespan duration maxage enddate endsat notafter";
/// Those that can be misspelt unnoticed. A missing name is refused.
const FIELDS: [&str; 5] = [
    "description",
    "expiresAt",
    "lifetime",
    "isFullAccess",
    "permissions",
];
/// A shorter text in `token` is a placeholder, which a name may hold by chance.
const SHORTEST_VALUE: usize = 16;

#[derive(Debug)]
#[non_exhaustive]
pub struct Entry {
    pub draft: TokenDraft,
    /// Given in place of an expiry. The draft's expiry is then that long from now.
    pub lifetime: Option<TimeDelta>,
    /// An ignored field that was probably meant to count. A person can judge that, but a program
    /// should refuse the entry.
    pub doubt: Option<String>,
    /// The status of a saved token that no longer worked.
    pub ended: Option<Status>,
    /// What the admin should know before creating it, in sentences.
    pub notes: Vec<String>,
    /// The faults that the notes let pass.
    pub(super) passed_over: Vec<FieldError>,
}

pub(super) fn read(body: &RawValue) -> Result<Entry, FieldError> {
    let mut fields = Fields::of(body, "a definition")?;
    if !fields.has("name") {
        let names: Vec<_> = fields.rest().map(|(name, _)| name).collect();
        let found = match names.is_empty() {
            true => String::new(),
            false => format!(" among {}", excerpts(&names)),
        };
        return Err(FieldError::new("name", format!("is missing{found}")));
    }
    let (mut notes, mut ignored, mut passed_over) = (Vec::new(), Vec::new(), Vec::new());
    let mut draft = TokenDraft {
        name: fields.text("name")?.unwrap_or_default(),
        description: fields.text("description")?.unwrap_or_default(),
        is_full_access: fields.flag("isFullAccess")?,
        expires_at: expiry(&mut fields, &mut notes, &mut passed_over)?,
        environment: environment(&mut fields, &mut notes, &mut passed_over)?,
        permissions: permissions(&mut fields, &mut ignored)?,
    };
    // Beside an expiry it is an unknown field, as it was before it had a meaning.
    let mut lifetime = None;
    if draft.expires_at.is_none() {
        lifetime = read_lifetime(&mut fields)?;
        draft.expires_at = lifetime.map(|lifetime| time::now() + lifetime);
    }
    let summary = fields
        .take("permissionsSummary")?
        .map(plain)
        .unwrap_or_default();
    let grants_nothing = !draft.is_full_access && draft.permissions.is_empty();
    if grants_nothing && !summary.is_empty() {
        let problem = "is missing: a list shows only a summary, so save the token's details";
        let error = FieldError::new("permissions", problem);
        if summary.contains(':') {
            return Err(error);
        }
        passed_over.push(error);
        notes.push(format!(
            "Its summary says {}, but neither isFullAccess nor permissions grants anything.",
            excerpt(&summary)
        ));
    }
    if remove_values(&mut draft, fields.take("token")?.map(plain)) {
        notes.push(
            "The file holds a token's value, which is left out. Keep the file safe, or delete it."
                .into(),
        );
    }
    for read_only in ["tokenPreview", "lastUsedAt"] {
        fields.take(read_only)?;
    }
    let status = fields.take("status")?.map(plain);
    let rest: Vec<_> = fields.rest().collect();
    let ended = ending(status.as_deref(), &rest).map(|(status, how)| {
        notes.insert(
            0,
            format!("The saved token {how}. Creating it again gives its access back."),
        );
        status
    });
    if let Some((name, _)) = rest
        .iter()
        .find(|field| draft.expires_at.is_none() && may_be_expiry(field))
    {
        let problem = "is not a field of a token, and without it this one would never expire. \
                       Give the time as expiresAt, or remove the field";
        return Err(FieldError::new(excerpt(name), problem));
    }
    let unknown = rest.iter().map(|(name, _)| name).chain(&ignored);
    passed_over.extend(unknown.map(|name| match name.strip_prefix("permissions.") {
        Some(name) => FieldError::new(printable(name, 40), "is not a field of a permission"),
        None => FieldError::new(printable(name, 40), "is not a field of a token"),
    }));
    let unread = rest.into_iter().filter(|field| ending_in(field).is_none());
    ignored.extend(unread.map(|(name, _)| name));
    ignored.sort();
    ignored.dedup();
    if !ignored.is_empty() {
        notes.push(format!(
            "Unknown fields are ignored, with any access or limit that they set: {}.",
            excerpts(&ignored)
        ));
    }
    Ok(Entry {
        doubt: (ignored.iter().find_map(|name| doubt_about(name))).or_else(|| {
            let has_empty_row = draft.permissions.iter().any(|row| row.actions().is_empty());
            let name = ignored
                .first()
                .filter(|_| grants_nothing || has_empty_row)?;
            Some(format!(
                "{} is not a field, and nothing is granted without it",
                excerpt(name)
            ))
        }),
        draft,
        lifetime,
        ended,
        notes,
        passed_over,
    })
}

fn expiry(
    fields: &mut Fields,
    notes: &mut Vec<String>,
    passed_over: &mut Vec<FieldError>,
) -> Result<Option<Time>, FieldError> {
    let Some(text) = fields.take("expiresAt")?.map(plain) else {
        return Ok(None);
    };
    let Some(read) = timestamp::read(&text) else {
        let problem = format!(
            "must be a time like 2031-01-01T00:00:00Z, not {}",
            excerpt(&text)
        );
        return Err(FieldError::new("expiresAt", problem));
    };
    if read.has_clock && !read.has_zone {
        if time::parse(&text).is_none() {
            passed_over.push(FieldError::new(
                "expiresAt",
                "must be a time like 2031-01-01T00:00:00Z, with its zone",
            ));
        }
        notes.push(format!(
            "Its expiry has no time zone, and is read as {}.",
            time::in_words(read.time)
        ));
    }
    Ok(Some(read.time))
}

fn read_lifetime(fields: &mut Fields) -> Result<Option<TimeDelta>, FieldError> {
    let read = |text: String| {
        parse_length(&text).ok_or_else(|| {
            let problem = format!(
                "must be a length of time like \"90d\" or \"12h\", not {}",
                excerpt(&text)
            );
            FieldError::new("lifetime", problem)
        })
    };
    fields.take("lifetime")?.map(plain).map(read).transpose()
}

fn doubt_about(ignored: &str) -> Option<String> {
    let (name, known) = match ignored.strip_prefix("permissions.") {
        Some(name) => (name, &FLAGS[..]),
        None => (ignored, &FIELDS[..]),
    };
    let is_near = |known: &&&str| {
        let known = letters(known);
        strsim::damerau_levenshtein(&letters(name), &known) <= (known.len() / 4).min(2)
            || known == format!("can{}", letters(name))
    };
    known
        .iter()
        .find(is_near)
        .map(|known| match letters(name) == "lifetime" {
            true => "It has both expiresAt and lifetime. Keep one".to_owned(),
            false => format!("{} is not a field. Did you mean {known}?", excerpt(name)),
        })
}

fn environment(
    fields: &mut Fields,
    notes: &mut Vec<String>,
    passed_over: &mut Vec<FieldError>,
) -> Result<Option<Environment>, FieldError> {
    let text = fields.take("environment")?.map(plain);
    let environment = text.as_deref().and_then(Environment::parse);
    if let Some(text) = text.filter(|_| environment.is_none()) {
        passed_over.push(FieldError::new("environment", "must be dev, stg or prd"));
        notes.push(format!(
            "Its environment, {}, is ignored: it must be dev, stg or prd.",
            excerpt(&text)
        ));
    }
    Ok(environment)
}

fn permissions(
    fields: &mut Fields,
    ignored: &mut Vec<String>,
) -> Result<Vec<Permission>, FieldError> {
    let Some(list) = fields.take("permissions")? else {
        return Ok(Vec::new());
    };
    // PowerShell turns a list of one into the item itself, and may put a list under `value`.
    let entries = match json::members(list) {
        Ok(members) => json::member(&members, "value")
            .and_then(json::items)
            .unwrap_or(vec![list]),
        Err(_) => {
            json::items(list).ok_or_else(|| FieldError::new("permissions", "must be an array"))?
        }
    };
    entries
        .into_iter()
        .map(|entry| permission(entry, ignored))
        .collect()
}

fn permission(entry: &RawValue, ignored: &mut Vec<String>) -> Result<Permission, FieldError> {
    if ["\"@{", "\"System."]
        .iter()
        .any(|start| entry.get().starts_with(start))
    {
        let problem = "was cut short by PowerShell; save it with ConvertTo-Json -Depth 5";
        return Err(FieldError::new("permissions", problem));
    }
    let mut fields = Fields::of(entry, "each of permissions")?;
    let name = fields.text("resourceName")?;
    let name =
        name.ok_or_else(|| FieldError::new("resourceName", "is missing from a permission"))?;
    let mut actions = Vec::new();
    for (flag, action) in FLAGS.into_iter().zip(Action::ALL) {
        if fields.flag(flag)? {
            actions.push(action);
        }
    }
    ignored.extend(fields.rest().map(|(name, _)| format!("permissions.{name}")));
    Ok(Permission::new(name.trim(), actions.into_iter().collect()))
}

/// Takes credentials out of the draft's texts. Says whether the definition held any.
fn remove_values(draft: &mut TokenDraft, value: Option<String>) -> bool {
    let value = value.filter(|value| value.len() >= SHORTEST_VALUE);
    let mut held_any = value.is_some();
    let resources = draft
        .permissions
        .iter_mut()
        .map(|each| &mut each.resource_name);
    for text in [&mut draft.name, &mut draft.description]
        .into_iter()
        .chain(resources)
    {
        if let Some(value) = &value {
            *text = text.replace(value, "[redacted]");
        }
        // `redact` alone would also take a long name that starts like a value.
        if check_description(text).is_err() && redact(text) != *text {
            *text = redact(text).into_owned();
            held_any = true;
        }
    }
    held_any
}

/// How a saved token had ended, by its status or by the flags that other servers use.
fn ending(status: Option<&str>, rest: &[Member]) -> Option<(Status, String)> {
    let status = status.map(|status| (letters(status), status));
    let flags: Vec<_> = rest.iter().filter_map(ending_in).collect();
    let says = |word: &str| {
        status.as_ref().is_some_and(|(status, _)| status == word) || flags.contains(&word)
    };
    match &status {
        _ if says("revoked") => Some((Status::Revoked, "was revoked".into())),
        _ if says("expired") => Some((Status::Expired, "had expired".into())),
        Some((word, status)) if word != "active" => {
            Some((Status::Other, format!("had the status {}", excerpt(status))))
        }
        _ if !flags.is_empty() => Some((Status::Other, "was not active".into())),
        _ => None,
    }
}

/// The ending that a field such as `revokedAt` or `isActive` tells of.
fn ending_in((name, value): &Member) -> Option<&'static str> {
    let name = letters(name);
    let name = name.strip_prefix("is").unwrap_or(&name);
    match value.get() {
        "false" => matches!(name, "active" | "enabled" | "valid").then_some("disabled"),
        "0" | "\"\"" => None,
        _ => ["revoked", "expired", "disabled", "deleted"]
            .into_iter()
            .find(|&word| name.strip_suffix("at").unwrap_or(name) == word),
    }
}

fn may_be_expiry((name, value): &Member) -> bool {
    let words = words_in(name);
    let pairs = words.windows(2).map(<[String]>::concat);
    let is_known = |word: String| {
        EXPIRY_WORDS.split(' ').any(|known| known == word)
            || word.starts_with("ttl")
            || word.ends_with("ttl")
    };
    let name = letters(name);
    let is_named_so = name.contains("expir")
        || (name != "validfrom" && words.iter().cloned().chain(pairs).any(is_known))
        || strsim::damerau_levenshtein(&name, "expiresat") <= 2;
    is_named_so && !matches!(value.get(), "true" | "false")
}

/// `validUntil` and `VALID_UNTIL` are both `valid` and `until`.
fn words_in(name: &str) -> Vec<String> {
    let chars: Vec<char> = name.chars().collect();
    let words = chars.chunk_by(|a, b| {
        a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase())
    });
    let words = words.filter(|word| word[0].is_alphabetic());
    words
        .map(|word| String::from_iter(word).to_lowercase())
        .collect()
}

/// A string's text, or any other value's JSON.
fn plain(value: &RawValue) -> String {
    serde_json::from_str(value.get()).unwrap_or_else(|_| value.get().to_owned())
}
