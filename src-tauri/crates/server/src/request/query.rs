use std::borrow::Cow;

use hyper::http::request::Parts;
use serde::de::{DeserializeOwned, IntoDeserializer, value};
use tgm_model::FieldError;
use tgm_model::local::{ActivityQuery, HistogramQuery};
use tgm_model::time::{self, Time};
use tgm_store::{ListQuery, Paging, Sort};

fn pairs(head: &Parts) -> impl Iterator<Item = (Cow<'_, str>, Cow<'_, str>)> {
    url::form_urlencoded::parse(head.uri.query().unwrap_or_default().as_bytes())
}

/// Any parameter that does not page or sort is a filter.
pub(crate) fn list(head: &Parts) -> Result<ListQuery, FieldError> {
    let (mut page, mut page_size, mut sort, mut filters) = (None, None, None, Vec::new());
    for (name, text) in pairs(head) {
        match &*name {
            "page" => page = Some(positive(&name, &text)?),
            "pageSize" => page_size = Some(positive(&name, &text)?),
            "sort" => sort = Some(order(&text)?),
            _ => filters.push((name.into_owned(), text.into_owned())),
        }
    }
    Ok(ListQuery {
        paging: Paging::new(page, page_size),
        sort,
        filters,
    })
}

pub(crate) fn activity(head: &Parts) -> Result<ActivityQuery, FieldError> {
    let mut query = ActivityQuery::default();
    for (name, text) in pairs(head).filter(|(_, text)| !text.is_empty()) {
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
    for (name, text) in pairs(head).filter(|(_, text)| !text.is_empty()) {
        match &*name {
            "tokenId" => query.token_id = Some(positive(&name, &text)?),
            "since" => query.since = Some(instant(&name, &text)?),
            "buckets" => query.buckets = Some(positive(&name, &text)?.min(u32::MAX.into()) as u32),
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

fn order(text: &str) -> Result<Sort, FieldError> {
    let (field, direction) = text.rsplit_once(':').unwrap_or((text, "asc"));
    let is_descending = direction.eq_ignore_ascii_case("desc");
    if field.is_empty() || !(is_descending || direction.eq_ignore_ascii_case("asc")) {
        let problem = "must be a field's name, alone or followed by :asc or :desc";
        return Err(FieldError::new("sort", problem));
    }
    Ok(Sort {
        field: field.to_owned(),
        is_descending,
    })
}
