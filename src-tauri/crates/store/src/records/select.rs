//! Filtering, sorting and paging any rows of JSON.

use std::collections::BTreeMap;

use serde_json::value::RawValue;
use tgm_model::local::{MAX_PAGE_SIZE, Pagination};

use super::scalar::Scalar;
use crate::Result;

const DEFAULT_PAGE_SIZE: u64 = 25;
const NO_LIMIT: i64 = -1;

#[derive(Clone, Copy, Debug)]
pub struct Paging {
    page: u64,
    page_size: u64,
}

impl Paging {
    /// Every row, on one page.
    pub const ALL: Self = Self {
        page: 1,
        page_size: i64::MAX as u64,
    };

    /// The first thousand rows, for a reader that goes through all of them by a cursor.
    pub(crate) const BATCH: Self = Self {
        page: 1,
        page_size: 1_000,
    };

    pub fn new(page: Option<u64>, page_size: Option<u64>) -> Self {
        Self {
            page: page.unwrap_or(1).max(1),
            page_size: (page_size.unwrap_or(DEFAULT_PAGE_SIZE)).clamp(1, MAX_PAGE_SIZE.into()),
        }
    }

    pub(crate) fn limit(self) -> i64 {
        self.page_size as i64
    }

    pub(crate) fn offset(self) -> i64 {
        i64::try_from((self.page - 1).saturating_mul(self.page_size)).unwrap_or(i64::MAX)
    }

    pub(crate) fn of(self, total: i64) -> Pagination {
        let total = total.unsigned_abs();
        Pagination {
            page: self.page,
            page_size: self.page_size,
            page_count: total.div_ceil(self.page_size),
            total,
        }
    }
}

#[derive(Debug)]
pub struct Sort {
    pub field: String,
    pub is_descending: bool,
}

#[derive(Debug)]
pub struct ListQuery {
    pub paging: Paging,
    pub sort: Option<Sort>,
    /// A top-level field, and what it must equal.
    pub filters: Vec<(String, String)>,
}

#[derive(Debug)]
pub struct Page {
    /// The rows as JSON, with commas between them.
    pub rows: String,
    pub pagination: Pagination,
}

pub(crate) type Visit<'a> = &'a mut dyn FnMut(i64, &str) -> Result<()>;

/// `scan(limit, offset, visit)` gives the `total` rows in id order, and `get` gives one.
pub(crate) fn select_page(
    query: &ListQuery,
    total: i64,
    scan: impl Fn(i64, i64, Visit<'_>) -> Result<()>,
    get: impl Fn(i64) -> Result<String>,
) -> Result<Page> {
    let (limit, offset) = (query.paging.limit(), query.paging.offset());
    let mut rows = String::new();
    let mut push = |_, json: &str| {
        if !rows.is_empty() {
            rows.push(',');
        }
        rows.push_str(json);
        Ok(())
    };
    let total = if query.sort.is_none() && query.filters.is_empty() {
        scan(limit, offset, &mut push)?;
        total
    } else {
        let found = matching(query, scan)?;
        let as_usize = |number| usize::try_from(number).unwrap_or(usize::MAX);
        for (id, _) in found.iter().skip(as_usize(offset)).take(as_usize(limit)) {
            push(*id, &get(*id)?)?;
        }
        found.len() as i64
    };
    let pagination = query.paging.of(total);
    Ok(Page { rows, pagination })
}

/// The ids that pass the filters, with their sort keys, in order.
fn matching(
    query: &ListQuery,
    scan: impl Fn(i64, i64, Visit<'_>) -> Result<()>,
) -> Result<Vec<(i64, Scalar)>> {
    let mut found = Vec::new();
    scan(NO_LIMIT, 0, &mut |id, json| {
        let fields: BTreeMap<String, &RawValue> = serde_json::from_str(json)?;
        let value = |name: &str| fields.get(name).map(|value| Scalar::of(value));
        if (query.filters.iter()).all(|(name, text)| value(name).is_some_and(|v| v.matches(text))) {
            let key = query.sort.as_ref().and_then(|sort| value(&sort.field));
            found.push((id, key.unwrap_or(Scalar::Null)));
        }
        Ok(())
    })?;
    if let Some(sort) = &query.sort {
        // Rows without a value sort last in both directions, and ties stay oldest first.
        found.sort_by(|(_, a), (_, b)| {
            let by_value = if sort.is_descending {
                b.cmp(a)
            } else {
                a.cmp(b)
            };
            ((*a == Scalar::Null).cmp(&(*b == Scalar::Null))).then(by_value)
        });
    }
    Ok(found)
}
