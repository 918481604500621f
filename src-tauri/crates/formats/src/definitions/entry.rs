//! One definition. Nothing that is guessed or ignored gives a token more actions or a longer life.

use serde_json::value::RawValue;
use tgm_model::time::{self, Time};
use tgm_model::{
    Action, Environment, FieldError, Permission, Status, TokenDraft, check_description, redact,
};

use super::fields::Fields;
use crate::error::{excerpt, excerpts};
use crate::json::{self, Member, letters};
use crate::timestamp;

const FLAGS: [&str; 5] = [
    "canCreate",
    "canRead",
    "canUpdate",
    "canDelete",
    "canPublish",
];
/// Parts of the names that other systems give to an expiry.
const EXPIRY_WORDS: &str =
    "expir valid until lifetime lifespan duration maxage enddate endsat notafter";
/// A shorter text in `token` is a placeholder, which a name may hold by chance.
const SHORTEST_VALUE: usize = 16;

#[derive(Debug)]
#[non_exhaustive]
pub struct Entry {
    pub draft: TokenDraft,
    /// The status of a saved token that no longer worked.
    pub ended: Option<Status>,
    /// What the admin should know before creating it, in sentences.
    pub notes: Vec<String>,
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
    let (mut notes, mut ignored) = (Vec::new(), Vec::new());
    let mut draft = TokenDraft {
        name: fields.text("name")?.unwrap_or_default(),
        description: fields.text("description")?.unwrap_or_default(),
        is_full_access: fields.flag("isFullAccess")?,
        expires_at: expiry(&mut fields, &mut notes)?,
        environment: environment(&mut fields, &mut notes)?,
        permissions: permissions(&mut fields, &mut ignored)?,
    };
    let summary = fields
        .take("permissionsSummary")?
        .map(plain)
        .unwrap_or_default();
    let grants_nothing = !draft.is_full_access && draft.permissions.is_empty();
    if grants_nothing && summary.contains(':') {
        let problem = "is missing: a list shows only a summary, so save the token's details";
        return Err(FieldError::new("permissions", problem));
    }
    if grants_nothing && !summary.is_empty() {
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
    ignored.extend(rest.into_iter().map(|(name, _)| name));
    ignored.sort();
    ignored.dedup();
    if !ignored.is_empty() {
        notes.push(format!(
            "Unknown fields are ignored, with any access or limit that they set: {}.",
            excerpts(&ignored)
        ));
    }
    Ok(Entry {
        draft,
        ended,
        notes,
    })
}

fn expiry(fields: &mut Fields, notes: &mut Vec<String>) -> Result<Option<Time>, FieldError> {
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
        notes.push(format!(
            "Its expiry has no time zone, and is read as {}.",
            time::in_words(read.time)
        ));
    }
    Ok(Some(read.time))
}

fn environment(
    fields: &mut Fields,
    notes: &mut Vec<String>,
) -> Result<Option<Environment>, FieldError> {
    let text = fields.take("environment")?.map(plain);
    let environment = text.as_deref().and_then(Environment::parse);
    if let Some(text) = text.filter(|_| environment.is_none()) {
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
    let says = |word: &str| {
        let is_set = |(name, value): &Member| {
            let name = letters(name);
            let is_named =
                [word.to_owned(), format!("is{word}"), format!("{word}at")].contains(&name);
            is_named && !matches!(value.get(), "false" | "0" | "\"\"")
        };
        status.as_ref().is_some_and(|(status, _)| status == word) || rest.iter().any(is_set)
    };
    let is_off = |(name, value): &Member| {
        value.get() == "false"
            && matches!(
                letters(name).trim_start_matches("is"),
                "active" | "enabled" | "valid"
            )
    };
    match &status {
        _ if says("revoked") => Some((Status::Revoked, "was revoked".into())),
        _ if says("expired") => Some((Status::Expired, "had expired".into())),
        Some((word, status)) if word != "active" => {
            Some((Status::Other, format!("had the status {}", excerpt(status))))
        }
        _ if says("disabled") || says("deleted") || rest.iter().any(is_off) => {
            Some((Status::Other, "was not active".into()))
        }
        _ => None,
    }
}

fn may_be_expiry((name, value): &Member) -> bool {
    let name = letters(name);
    let is_named_so = name == "exp"
        || name.starts_with("ttl")
        || name.ends_with("ttl")
        || EXPIRY_WORDS.split(' ').any(|word| name.contains(word))
        || strsim::damerau_levenshtein(&name, "expiresat") <= 2;
    is_named_so && !matches!(value.get(), "true" | "false")
}

/// A string's text, or any other value's JSON.
fn plain(value: &RawValue) -> String {
    serde_json::from_str(value.get()).unwrap_or_else(|_| value.get().to_owned())
}
