//! What a caller asks of a list, and what comes back.

use std::ops::Range;

use indexmap::IndexMap;
use tgm_model::local::{MAX_PAGE_SIZE, Pagination};

const DEFAULT_PAGE_SIZE: u64 = 25;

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

    /// The positions of the page's rows.
    pub(super) fn window(self) -> Range<usize> {
        let size = |number| usize::try_from(number).unwrap_or(usize::MAX);
        size(self.offset())..size(self.offset().saturating_add(self.limit()))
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

#[derive(Clone, Debug, PartialEq, Eq)]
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

/// A [`ListQuery`] that can sort by several fields.
#[derive(Debug)]
#[non_exhaustive]
pub struct Selection {
    pub paging: Paging,
    /// The first decides, and each later one breaks ties.
    pub sort: Vec<Sort>,
    /// Takes the place of `sort` if a record has this field: `Output, MW` may be one name or two.
    pub literal_sort: Option<Sort>,
    /// Each field must equal one of its values.
    pub filters: IndexMap<String, Vec<String>>,
}

impl Selection {
    pub fn new(paging: Paging) -> Self {
        Self {
            paging,
            sort: Vec::new(),
            literal_sort: None,
            filters: IndexMap::new(),
        }
    }

    pub(super) fn is_plain(&self) -> bool {
        self.sort.is_empty() && self.literal_sort.is_none() && self.filters.is_empty()
    }
}

impl From<&ListQuery> for Selection {
    fn from(query: &ListQuery) -> Self {
        let mut selection = Self::new(query.paging);
        selection.sort.extend(query.sort.clone());
        for (field, value) in query.filters.iter().cloned() {
            selection.filters.entry(field).or_default().push(value);
        }
        selection
    }
}

#[derive(Debug)]
#[non_exhaustive]
pub struct Listing {
    pub page: Page,
    /// Where the selection does not fit the records, as sentences that quote the caller's names.
    pub warnings: Vec<String>,
}
