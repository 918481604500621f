//! A selection in the terms that a scan and an index share, and what either finds.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::ops::Range;

use super::key::{self, Key, Kinds, NULL_KEY};
use super::{Selection, Sort};

pub(super) struct Plan<'a> {
    /// Each field, and the keys that pass.
    pub filters: Vec<(&'a str, BTreeSet<Key>)>,
    pub sort: &'a [Sort],
    pub tie: Tie,
    pub window: Range<usize>,
}

/// What orders the records that every sort key leaves equal.
#[derive(Clone, Copy, Default)]
pub(super) struct Tie {
    /// Which of the sort keys is the timestamp that it comes from.
    pub key: usize,
    /// By their last write, not by their id.
    pub is_by_write: bool,
    pub is_descending: bool,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Found {
    /// The rowid of each record on the page, and its JSON if that was at hand.
    pub page: Vec<(i64, Option<String>)>,
    pub total: usize,
    /// For each filter, over all records: what its field holds, and which of its keys occur.
    pub filters: Vec<(Kinds, BTreeSet<Key>)>,
    /// For each sort key, over all records.
    pub sort: Vec<Kinds>,
}

impl<'a> Plan<'a> {
    pub fn new(selection: &'a Selection, sort: &'a [Sort]) -> Self {
        let keys = |values: &[String]| values.iter().flat_map(|v| key::readings(v)).collect();
        Self {
            filters: (selection.filters.iter())
                .map(|(field, values)| (field.as_str(), keys(values)))
                .collect(),
            sort,
            tie: sort
                .iter()
                .enumerate()
                .find_map(Tie::within_second)
                .unwrap_or_default(),
            window: selection.paging.window(),
        }
    }

    /// Finds no page, and only which of the filters' [`key::near_misses`] occur.
    pub fn near_misses(selection: &'a Selection) -> Self {
        let keys = |values: &[String]| values.iter().flat_map(|v| key::near_misses(v)).collect();
        Self {
            filters: (selection.filters.iter())
                .map(|(field, values)| (field.as_str(), keys(values)))
                .collect(),
            ..Self::probe(&[])
        }
    }

    /// Finds no page, and only what these fields hold.
    pub fn probe(sort: &'a [Sort]) -> Self {
        Self {
            filters: Vec::new(),
            sort,
            tie: Tie::default(),
            window: 0..0,
        }
    }

    pub fn fields(&self) -> Vec<&'a str> {
        let filtered = self.filters.iter().map(|(field, _)| *field);
        filtered
            .chain(self.sort.iter().map(|sort| sort.field.as_str()))
            .collect()
    }
}

impl Tie {
    /// The server's timestamps are whole seconds, but it knows what came first within one.
    fn within_second((key, sort): (usize, &Sort)) -> Option<Self> {
        let is_by_write = match sort.field.as_str() {
            "createdAt" => false,
            "updatedAt" | "publishedAt" => true,
            _ => return None,
        };
        Some(Self {
            key,
            is_by_write,
            is_descending: sort.is_descending,
        })
    }

    /// Takes the key of the timestamp that two records share, and each one's id and rowid.
    pub fn compare(self, time: &[u8], a: (i64, i64), b: (i64, i64)) -> Ordering {
        if self.is_by_write && key::rank(time) == NULL_KEY {
            return a.0.cmp(&b.0);
        }
        let (a, b) = if self.is_descending { (b, a) } else { (a, b) };
        match self.is_by_write {
            true => a.1.cmp(&b.1),
            false => a.0.cmp(&b.0),
        }
    }
}

/// What would stand at `window` if all of `items` were sorted.
pub(super) fn sorted_window<T>(
    items: &mut [T],
    window: Range<usize>,
    compare: impl Fn(&T, &T) -> Ordering,
) -> &[T] {
    let Range { start, end } = within(window, items.len());
    if end < items.len() {
        items.select_nth_unstable_by(end, &compare);
    }
    if 0 < start && start < end {
        items[..end].select_nth_unstable_by(start, &compare);
    }
    items[start..end].sort_unstable_by(compare);
    &items[start..end]
}

pub(super) fn within(window: Range<usize>, length: usize) -> Range<usize> {
    window.start.min(length)..window.end.min(length)
}
