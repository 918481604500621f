//! Finds a page in a table whose columns have been built.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::Range;

use super::super::key::{self, Key, Kind, NULL_KEY};
use super::super::plan::{Found, Plan, Tie, sorted_window, within};
use super::column::Keys;
use super::slots::Slot;
use super::table::Table;

/// A column, and whether it sorts downwards.
type SortKey<'a> = (Keys<'a>, bool);

/// A filter on a field that some record has.
struct Filter<'a> {
    column: Keys<'a>,
    wanted: &'a BTreeSet<Key>,
    /// The wanted keys that occur, and the records that sort as each.
    runs: Vec<(&'a Key, &'a [Slot])>,
}

/// `None` if a column is missing, or if more than `most` records would have to be compared.
pub(super) fn find(table: &Table, plan: &Plan<'_>, most: usize) -> Option<Found> {
    if !table.can_answer(&plan.fields()) {
        return None;
    }
    let kinds = |field| table.column(field).map(|of| of.kinds()).unwrap_or_default();
    let filters: Vec<Option<Filter<'_>>> = (plan.filters.iter())
        .map(|(field, wanted)| Some(Filter::new(table.column(field)?, wanted)))
        .collect();
    let sort: Vec<SortKey<'_>> = (plan.sort.iter())
        .filter_map(|sort| Some((table.column(&sort.field)?, sort.is_descending)))
        .collect();
    let arranger = Arranger {
        table,
        tie: plan.tie,
        times: (plan.sort.get(plan.tie.key)).and_then(|sort| table.column(&sort.field)),
        most,
    };
    let window = plan.window.clone();
    let (page, total) = match (&filters[..], sort.split_first()) {
        ([], Some((first, rest))) => (arranger.all(*first, rest, window)?, table.count()),
        _ => {
            let matches = matching(table, &filters, most)?;
            (arranger.some(&matches, &sort, window)?, matches.len())
        }
    };
    let seen = |filter: &Filter<'_>| filter.runs.iter().map(|(key, _)| Key::clone(key)).collect();
    let located = |slot: Slot| {
        (
            table.records[slot as usize].1,
            table.texts.get(slot).map(str::to_owned),
        )
    };
    Some(Found {
        page: page.into_iter().map(located).collect(),
        total,
        filters: (plan.filters.iter().zip(&filters))
            .map(|((field, _), filter)| {
                (kinds(field), filter.as_ref().map(seen).unwrap_or_default())
            })
            .collect(),
        sort: plan.sort.iter().map(|sort| kinds(&sort.field)).collect(),
    })
}

impl<'a> Filter<'a> {
    fn new(column: Keys<'a>, wanted: &'a BTreeSet<Key>) -> Self {
        let may_occur = |key: &&Key| Kind::of(key).is_some_and(|kind| column.kinds().has(kind));
        let runs = (wanted.iter().filter(may_occur))
            .map(|key| (key, &column.order()[column.range(key)]))
            .filter(|(_, run)| !run.is_empty());
        Self {
            column,
            wanted,
            runs: runs.collect(),
        }
    }

    fn candidate_count(&self) -> usize {
        self.runs.iter().map(|(_, run)| run.len()).sum()
    }
}

/// The records that pass every filter, in id order. It starts from the narrowest one.
fn matching<'a>(
    table: &'a Table,
    filters: &[Option<Filter<'a>>],
    most: usize,
) -> Option<Cow<'a, [Slot]>> {
    let Some(filters) = filters
        .iter()
        .map(Option::as_ref)
        .collect::<Option<Vec<_>>>()
    else {
        return Some(Cow::default());
    };
    let Some(narrowest) = filters.iter().min_by_key(|of| of.candidate_count()) else {
        return Some(Cow::Borrowed(&table.existing));
    };
    // The run of null holds the records without the field too, and those do not match.
    if let ([_], [(key, run)]) = (&filters[..], &narrowest.runs[..])
        && *key != NULL_KEY
    {
        return Some(Cow::Borrowed(run));
    } else if narrowest.candidate_count() > most {
        return None;
    }
    let passes = |slot: &Slot| (filters.iter()).all(|of| of.wanted.contains(of.column.key(*slot)));
    let candidates = narrowest.runs.iter().flat_map(|(_, run)| *run);
    let mut matches: Vec<Slot> = candidates.copied().filter(passes).collect();
    matches.sort();
    Some(matches.into())
}

/// Puts records in order, no further than a page needs.
struct Arranger<'a> {
    table: &'a Table,
    tie: Tie,
    /// The column that `tie` comes from.
    times: Option<Keys<'a>>,
    most: usize,
}

impl Arranger<'_> {
    /// A page of `slots`, which are in id order.
    fn some(
        &self,
        slots: &[Slot],
        sort: &[SortKey<'_>],
        window: Range<usize>,
    ) -> Option<Vec<Slot>> {
        let window = within(window, slots.len());
        if window.is_empty() || sort.is_empty() && !self.tie.is_by_write {
            let last = slots.len().wrapping_sub(1);
            let slot = |at| {
                slots[if self.tie.is_descending {
                    last - at
                } else {
                    at
                }]
            };
            return Some(window.map(slot).collect());
        } else if slots.len() > self.most {
            return None;
        }
        let time = |slot| self.times.map_or(NULL_KEY, |times| times.key(slot));
        let record = |slot: Slot| self.table.records[slot as usize];
        let compare = |&a: &Slot, &b: &Slot| {
            (sort.iter())
                .map(|(of, is_descending)| key::compare(of.key(a), of.key(b), *is_descending))
                .find(|order| order.is_ne())
                .unwrap_or_else(|| self.tie.compare(time(a), record(a), record(b)))
        };
        Some(sorted_window(&mut slots.to_vec(), window, compare).to_vec())
    }

    /// A page of all records. Only the runs of equal first keys that reach into it are looked at.
    fn all(
        &self,
        first: SortKey<'_>,
        rest: &[SortKey<'_>],
        window: Range<usize>,
    ) -> Option<Vec<Slot>> {
        let (column, is_descending) = first;
        let Range { start: mut at, end } = within(window, column.order().len());
        // Downwards, the records with a value are read from their end, and the others still follow.
        let mirrored = match is_descending {
            true => column.range(NULL_KEY).start,
            false => 0,
        };
        let mut page = Vec::new();
        while at < end {
            let position = if at < mirrored { mirrored - 1 - at } else { at };
            let run = column.range(column.rank(column.order()[position]));
            let run_start = if at < mirrored {
                mirrored - run.end
            } else {
                run.start
            };
            let part = at - run_start..end - run_start;
            at = run_start + run.len();
            page.extend(self.some(&column.order()[run], rest, part)?);
        }
        Some(page)
    }
}
