use std::borrow::Cow;

use hyper::http::request::Parts;
use percent_encoding::percent_decode_str;
use serde::de::{DeserializeOwned, IntoDeserializer, value};
use tgm_model::FieldError;
use tgm_model::local::{ActivityQuery, HistogramQuery, MAX_PAGE_SIZE, RecordingsQuery};
use tgm_model::time::{self, Time};
use tgm_store::{Paging, Selection};

use super::sort;

const MAX_FILTERED_FIELDS: usize = 64;

type Pair<'a> = (Cow<'a, str>, Cow<'a, str>);

/// Refuses what is not UTF-8, which would be read as other characters.
fn pairs(head: &Parts) -> Result<impl Iterator<Item = Pair<'_>>, FieldError> {
    let query = head.uri.query().unwrap_or_default();
    let is_garbled = |pair: &&str| percent_decode_str(pair).decode_utf8().is_err();
    if query.contains('%')
        && let Some(pair) = query.split('&').find(is_garbled)
    {
        let name = pair.split('=').next().unwrap_or_default();
        let problem = "is not percent-encoded as UTF-8: é, for one, is %C3%A9 and not %E9";
        return Err(FieldError::new(name, problem));
    }
    Ok(url::form_urlencoded::parse(query.as_bytes()))
}

/// Any parameter that does not page or sort is a filter. Gives any warning too.
pub(crate) fn list(head: &Parts) -> Result<(Selection, Option<String>), FieldError> {
    let (mut page, mut page_size, mut sorts) = (None, None, Vec::new());
    let mut selection = Selection::new(Paging::ALL);
    for (name, text) in pairs(head)? {
        match &*name {
            "page" => page = Some(positive(&name, &text)?),
            "pageSize" => page_size = Some(positive(&name, &text)?),
            "sort" => sorts.push(text.into_owned()),
            _ => (selection.filters.entry(name.into_owned()).or_default()).push(text.into_owned()),
        }
    }
    if selection.filters.len() > MAX_FILTERED_FIELDS {
        let problem = format!("must filter on at most {MAX_FILTERED_FIELDS} fields");
        return Err(FieldError::new("query", problem));
    }
    sort::read(&sorts, &mut selection)?;
    selection.paging = Paging::new(page, page_size);
    Ok((selection, page_size_cut(page_size)))
}

pub(crate) fn page_size_cut(sent: Option<u64>) -> Option<String> {
    cut("pageSize", sent, MAX_PAGE_SIZE)
}

pub(crate) fn cut(name: &str, sent: Option<u64>, most: u32) -> Option<String> {
    (sent? > most.into()).then(|| format!("'{name}' was cut to {most}, the most that it can be."))
}

pub(crate) fn activity(head: &Parts) -> Result<ActivityQuery, FieldError> {
    let mut query = ActivityQuery::default();
    for (name, text) in pairs(head)?.filter(|(_, text)| !text.is_empty()) {
        match &*name {
            "tokenId" => query.token_id = Some(positive(&name, &text)?),
            "kind" => query.kind = Some(variant(&name, &text)?),
            "outcome" => query.outcome = Some(variant(&name, &text)?),
            "since" => query.since = Some(instant(&name, &text)?),
            "before" => query.before = Some(positive(&name, &text)?),
            "page" => query.page = Some(positive(&name, &text)?),
            "pageSize" => query.page_size = Some(positive(&name, &text)?),
            _ => return Err(unknown(&name)),
        }
    }
    Ok(query)
}

pub(crate) fn histogram(head: &Parts) -> Result<HistogramQuery, FieldError> {
    let mut query = HistogramQuery::default();
    for (name, text) in pairs(head)?.filter(|(_, text)| !text.is_empty()) {
        match &*name {
            "tokenId" => query.token_id = Some(positive(&name, &text)?),
            "since" => query.since = Some(instant(&name, &text)?),
            "buckets" => query.buckets = Some(positive(&name, &text)?.min(u32::MAX.into()) as u32),
            _ => return Err(unknown(&name)),
        }
    }
    Ok(query)
}

pub(crate) fn recordings(head: &Parts) -> Result<RecordingsQuery, FieldError> {
    let mut query = RecordingsQuery::default();
    for (name, text) in pairs(head)?.filter(|(_, text)| !text.is_empty()) {
        match &*name {
            "search" => query.search = Some(text.into_owned()),
            "page" => query.page = Some(positive(&name, &text)?),
            _ => return Err(unknown(&name)),
        }
    }
    Ok(query)
}

fn unknown(name: &str) -> FieldError {
    FieldError::new(name, "is not a parameter of this route")
}

/// A number too large for `i64` is read as `i64::MAX`.
fn positive(name: &str, text: &str) -> Result<u64, FieldError> {
    if text.bytes().all(|b| b.is_ascii_digit()) && text.bytes().any(|b| b != b'0') {
        Ok(text.parse::<i64>().unwrap_or(i64::MAX).unsigned_abs())
    } else {
        Err(FieldError::new(name, "must be a positive integer"))
    }
}

pub(super) fn instant(name: &str, text: &str) -> Result<Time, FieldError> {
    time::parse(text)
        .ok_or_else(|| FieldError::new(name, "must be a time such as 2027-01-01T00:00:00Z"))
}

fn variant<T: DeserializeOwned>(name: &str, text: &str) -> Result<T, FieldError> {
    T::deserialize(text.into_deserializer())
        .map_err(|error: value::Error| FieldError::new(name, format!("is not valid: {error}")))
}
