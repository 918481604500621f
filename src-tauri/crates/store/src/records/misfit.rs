//! Says where a selection does not fit the records, so that an empty or unsorted page has a cause.
//!
//! The sentences never quote a filter's value, which may be a credential.

use std::collections::BTreeSet;

use tgm_model::local::quoted;

use super::key::{self, Key, Kind, Kinds};
use super::plan::Found;
use super::{Selection, Sort};

/// Other APIs' parameters, in lower case and without punctuation, and what does their job here.
#[rustfmt::skip]
const HABITS: [(&[&str], &str); 5] = [
    (
        &["limit", "size", "perpage", "pagesize", "pagelimit", "top", "take", "count", "first", "maxresults",
          "paginationpagesize", "paginationlimit"],
        "To set the length of a page, use pageSize.",
    ),
    (
        &["offset", "skip", "start", "end", "page", "pagenumber", "pageindex", "pageoffset", "cursor", "after",
          "paginationpage", "paginationstart"],
        "To move through the list, use page and pageSize.",
    ),
    (
        &["sort", "sort0", "order", "orderby", "ordering", "sortby", "sortorder", "sortdir", "dir", "direction"],
        "To order the list, use sort=field or sort=field:desc.",
    ),
    (
        &["q", "search", "query", "filter", "filters", "where"],
        "There is no search: a filter is field=value.",
    ),
    (
        &["fields", "select", "populate", "include", "expand", "embed"],
        "Records always come whole, and nothing is joined to them.",
    ),
];
const EQUALITY_ALONE: &str =
    "A filter only tests a top-level field for being equal; repeat it to allow several values.";
/// How other APIs' comparisons begin, in a filter's value, before a `.` or a `:`.
const OPERATORS: [&str; 11] = [
    "eq", "ne", "neq", "gt", "gte", "lt", "lte", "in", "not", "like", "ilike",
];
/// No name is compared past this length, which bounds the work.
const LONGEST_NAME: usize = 64;

/// `first_names` gives the fields of a record, if there is one.
pub(super) fn warnings<E>(
    selection: &Selection,
    sort: &[Sort],
    found: &Found,
    first_names: impl FnOnce() -> Result<Option<Vec<String>>, E>,
) -> Result<Vec<String>, E> {
    let mut all_kinds = (found.filters.iter().map(|(kinds, _)| kinds)).chain(&found.sort);
    let names = match all_kinds.any(|kinds| kinds.is_empty()) {
        true => first_names()?,
        false => Some(Vec::new()),
    };
    let Some(names) = names else {
        return Ok(Vec::new());
    };
    let of_filters = (selection.filters.iter().zip(&found.filters)).filter_map(
        |((field, values), (kinds, seen))| match kinds.is_empty() {
            true => Some(unknown_filter(field, &names)),
            false => unmatched_filter(field, values, *kinds, seen),
        },
    );
    let of_sort = (sort.iter().zip(&found.sort))
        .filter_map(|(sort, kinds)| unusable_sort(&sort.field, *kinds, &names));
    Ok(of_filters.chain(of_sort).collect())
}

fn unknown_filter(field: &str, names: &[String]) -> String {
    let letters = letters(field);
    let stem = field.split_once('[').map_or("", |(stem, _)| stem);
    let named = |name: &str| HABITS.iter().find(|(words, _)| words.contains(&name));
    let habit =
        named(&letters).or_else(|| named(stem).filter(|_| ["sort", "order"].contains(&stem)));
    let has_operator = field.contains(['[', '.', ':', '<', '>', '!', '$'])
        || (names.iter()).any(|name| field.strip_prefix(name).is_some_and(|s| s.starts_with('_')));
    let advice = (habit.map(|(_, advice)| format!(" {advice}")))
        .or_else(|| reference(field))
        .or_else(|| has_operator.then(|| format!(" {EQUALITY_ALONE}")))
        .unwrap_or_else(|| did_you_mean(field, names));
    let field = quoted(field);
    format!("No record has a field {field}, so that filter matches nothing.{advice}")
}

fn unmatched_filter(
    field: &str,
    values: &[String],
    kinds: Kinds,
    seen: &BTreeSet<Key>,
) -> Option<String> {
    let problem = if kinds.has(Kind::Compound) {
        "never matches an array or an object, which records hold in that field. Only an \
         object's id can be matched, by adding Id to the name."
            .to_owned()
    } else {
        (values.iter()).find_map(|value| unmatched_value(field, value, kinds, seen))?
    };
    Some(format!("The filter {} {problem}", quoted(field)))
}

/// A value that matches nothing is a right answer, unless it looks meant another way.
fn unmatched_value(field: &str, value: &str, kinds: Kinds, seen: &BTreeSet<Key>) -> Option<String> {
    let readings = key::readings(value);
    if value == "null" || readings.iter().any(|key| seen.contains(key)) {
        return None;
    }
    let fits = |key: &Key| Kind::of(key).is_some_and(|kind| kinds.has(kind));
    let held = match (kinds.has(Kind::Number), kinds.has(Kind::Boolean)) {
        _ if readings.iter().any(fits) => None,
        (true, false) => Some("numbers"),
        (false, true) => Some("true or false"),
        (true, true) => Some("numbers, true or false"),
        (false, false) => None,
    };
    let is_time = ["createdAt", "updatedAt", "publishedAt"].contains(&field);
    let is_canonical =
        || tgm_model::time::parse(value).map(tgm_model::time::format) == Some(value.into());
    Some(if let Some(held) = held {
        format!("has a value that cannot match, as the field holds only {held}. {EQUALITY_ALONE}")
    } else if is_time && !is_canonical() {
        "matches only a whole time in UTC, written like 2027-01-01T00:00:00Z.".to_owned()
    } else if key::near_misses(value).iter().any(|key| seen.contains(key)) {
        "matches nothing, though records hold its value with other capitals, or that time written \
         another way. Text is compared exactly."
            .to_owned()
    } else if has_lost_plus(value) {
        "matches nothing, and a + in its value may have been read as a space. Send it as %2B."
            .to_owned()
    } else if looks_like_expression(value) {
        format!("matches nothing: its value was compared whole, as text. {EQUALITY_ALONE}")
    } else {
        return None;
    })
}

/// As in ` 49 30 123` or `2027-01-01T00:00:00 01:00`.
fn has_lost_plus(value: &str) -> bool {
    value.starts_with(' ')
        || tgm_model::time::parse(&value.replace(' ', "+")).is_some() && value.contains(' ')
}

fn looks_like_expression(value: &str) -> bool {
    let operator = value.split_once(['.', ':']).map(|(before, _)| before);
    // `Jones, K` and `100%` are ordinary text.
    let is_percentage = |before: &str| before.ends_with(|c: char| c.is_ascii_digit());
    value.contains(['*', '|', '=', '<', '>'])
        || value.contains(',') && !value.contains(", ")
        || value
            .split_once('%')
            .is_some_and(|(before, _)| !is_percentage(before.trim_end()))
        || value.starts_with(['!', '~', '[', '{', '"', '\''])
        || ["", "undefined", "None", "NULL"].contains(&value)
        || operator.is_some_and(|operator| OPERATORS.contains(&operator))
}

fn unusable_sort(field: &str, kinds: Kinds, names: &[String]) -> Option<String> {
    let name = quoted(field);
    if kinds.is_empty() {
        let advice = reference(field).unwrap_or_else(|| did_you_mean(field, names));
        Some(format!(
            "No record has a field {name}, so that part of sort has no effect.{advice}"
        ))
    } else {
        (kinds.has(Kind::Compound)).then(|| {
            format!("The field {name} in sort holds arrays or objects, which have no order.")
        })
    }
}

/// For `unit.id`, which is written `unitId` here.
fn reference(field: &str) -> Option<String> {
    let relation = field.strip_suffix(".id").or(field.strip_suffix("[id]"))?;
    let is_plain = !relation.contains(['.', '[']);
    is_plain.then(|| format!(" Did you mean {}?", quoted(&format!("{relation}Id"))))
}

/// Empty unless a name is close.
fn did_you_mean(field: &str, names: &[String]) -> String {
    let field = letters(field);
    let distance = |name: &String| strsim::damerau_levenshtein(&field, &letters(name));
    let nearest = names.iter().take(256).min_by_key(|name| distance(name));
    (nearest.filter(|name| distance(name) * 3 <= field.len()))
        .map(|name| format!(" Did you mean {}?", quoted(name)))
        .unwrap_or_default()
}

fn letters(name: &str) -> String {
    let kept = name.chars().filter(|c| c.is_alphanumeric());
    kept.take(LONGEST_NAME)
        .flat_map(char::to_lowercase)
        .collect()
}
