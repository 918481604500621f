//! Filtering, sorting and paging any rows of JSON.

use tgm_model::Resource;

use super::key::Kind;
use super::plan::{Found, Plan};
use super::row::Row;
use super::{Indexes, Listing, Page, Records, Rows, Selection, misfit, push_row, scan};
use crate::Result;

/// Uses no index.
pub(crate) fn select(rows: &impl Rows, selection: &Selection) -> Result<Listing> {
    if !selection.is_plain() {
        let (plan, found) = find_with(selection, |plan| scan::find(rows, plan))?;
        return listing_from(rows, selection, &plan, &found);
    }
    let (paging, mut json) = (selection.paging, String::new());
    rows.scan((paging.limit(), paging.offset()), &mut |stored| {
        push_row(&mut json, stored.json);
        Ok(())
    })?;
    let page = Page {
        rows: json,
        pagination: paging.of(rows.count()?),
    };
    let warnings = Vec::new();
    Ok(Listing { page, warnings })
}

/// Nothing may have been read from `records` in its transaction yet.
pub(super) fn select_indexed(
    records: &Records<'_>,
    selection: &Selection,
    indexes: &Indexes,
) -> Result<Listing> {
    let mut lookup = Some(indexes.begin(records)?);
    let (plan, found) = find_with(selection, |plan| {
        let found = lookup
            .as_mut()
            .map(|of| of.find(records, plan))
            .transpose()?;
        found.flatten().map(Ok).unwrap_or_else(|| {
            // Other lists need not wait for the scan.
            lookup = None;
            scan::find(records, plan)
        })
    })?;
    drop(lookup);
    listing_from(records, selection, &plan, &found)
}

/// Answers from memory, or not at all. It never reads the file or builds a column.
pub(super) fn select_held(
    resource: Resource,
    selection: &Selection,
    indexes: &Indexes,
) -> Option<Listing> {
    let mut lookup = indexes.begin_quickly(resource)?;
    let (plan, found) = find_with(selection, |plan| lookup.find_quickly(plan).ok_or(())).ok()?;
    let first_names = || {
        lookup
            .first_json()
            .and_then(|json| names(json).ok())
            .map(Some)
            .ok_or(())
    };
    let warnings = misfit::warnings(selection, plan.sort, &found, first_names).ok()?;
    drop(lookup);
    let page = page(selection, &found, |_, _| Err(())).ok()?;
    Some(Listing { page, warnings })
}

fn find_with<E>(
    selection: &Selection,
    mut find: impl FnMut(&Plan<'_>) -> Result<Found, E>,
) -> Result<(Plan<'_>, Found), E> {
    let literal = selection.literal_sort.as_slice();
    let is_literal = !literal.is_empty() && !find(&Plan::probe(literal))?.sort[0].is_empty();
    let plan = Plan::new(
        selection,
        if is_literal { literal } else { &selection.sort },
    );
    let mut found = find(&plan)?;
    if (found.filters.iter()).any(|(kinds, seen)| seen.is_empty() && kinds.has(Kind::Text)) {
        let near = find(&Plan::near_misses(selection))?.filters;
        (found.filters.iter_mut().zip(near)).for_each(|((_, seen), (_, near))| seen.extend(near));
    }
    Ok((plan, found))
}

fn listing_from(
    rows: &impl Rows,
    selection: &Selection,
    plan: &Plan<'_>,
    found: &Found,
) -> Result<Listing> {
    Ok(Listing {
        page: page(selection, found, |rowid, out| rows.fetch(rowid, out))?,
        warnings: misfit::warnings(selection, plan.sort, found, || first_names(rows))?,
    })
}

/// `fetch` appends a row whose JSON was not found with it.
fn page<E>(
    selection: &Selection,
    found: &Found,
    fetch: impl Fn(i64, &mut String) -> Result<(), E>,
) -> Result<Page, E> {
    let mut rows = String::new();
    for (rowid, json) in &found.page {
        match json {
            Some(json) => push_row(&mut rows, json),
            None => fetch(*rowid, &mut rows)?,
        }
    }
    let pagination = selection.paging.of(found.total as i64);
    Ok(Page { rows, pagination })
}

/// The fields of the first row, or `None` if there are no rows.
fn first_names(rows: &impl Rows) -> Result<Option<Vec<String>>> {
    let mut first = None;
    rows.scan((1, 0), &mut |stored| {
        first = Some(names(stored.json)?);
        Ok(())
    })?;
    Ok(first)
}

fn names(json: &str) -> Result<Vec<String>> {
    Ok(Row::parse(json)?.names().map(Into::into).collect())
}
