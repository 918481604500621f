//! The index of one field: each record's key, and the records in key order.

use std::ops::Range;

use super::super::key::{self, Kinds};
use super::slots::{self, Slot, cut};
use super::texts::Texts;

/// Keys are addressed by 31 bits.
pub(super) const MAX_BYTES: usize = 1 << 30;
/// Added to a span that lies in the table's texts. Most keys of text need no copy.
const IN_TEXTS: u32 = 1 << 31;

#[derive(Default)]
pub(super) struct Column {
    /// The keys that are not in the texts, end to end. One that was replaced stays until the
    /// column is dropped.
    keys: Vec<u8>,
    /// Where each slot's key is.
    spans: Vec<Range<u32>>,
    /// The records that exist, by key and then by slot.
    order: Vec<Slot>,
    kinds: Kinds,
}

/// A column together with the texts that its keys lie in.
#[derive(Clone, Copy)]
pub(super) struct Keys<'a> {
    column: &'a Column,
    texts: &'a Texts,
}

/// What becomes of one record's key.
pub(super) struct KeyChange {
    slot: Slot,
    existed: bool,
    /// `None` if the record is gone.
    span: Option<Range<u32>>,
}

impl KeyChange {
    pub fn deletion(slot: Slot) -> Self {
        Self {
            slot,
            existed: true,
            span: None,
        }
    }
}

impl<'a> Keys<'a> {
    pub fn order(self) -> &'a [Slot] {
        &self.column.order
    }

    pub fn kinds(self) -> Kinds {
        self.column.kinds
    }

    pub fn key(self, slot: Slot) -> &'a [u8] {
        let span = &self.column.spans[slot as usize];
        match span.start.checked_sub(IN_TEXTS) {
            Some(start) => cut(self.texts.bytes(), &(start..span.end - IN_TEXTS)),
            None => cut(&self.column.keys, span),
        }
    }

    pub fn rank(self, slot: Slot) -> &'a [u8] {
        key::rank(self.key(slot))
    }

    /// Where the records that sort as `rank` stand in `order`.
    pub fn range(self, rank: &[u8]) -> Range<usize> {
        let start = self.order().partition_point(|slot| self.rank(*slot) < rank);
        // Most runs are short, so look near their start first.
        let rest = &self.order()[start..];
        let is_equal = |slot: &Slot| self.rank(*slot) == rank;
        let mut reach = 1;
        while rest.get(reach).is_some_and(is_equal) {
            reach *= 4;
        }
        start..start + rest[..reach.min(rest.len())].partition_point(is_equal)
    }

    fn sort(self, slots: &mut [Slot]) {
        slots.sort_unstable_by_key(|&slot| (self.rank(slot), slot));
    }

    /// Where `slot` stands in `order`, or would.
    fn position(self, slot: Slot) -> usize {
        let wanted = (self.rank(slot), slot);
        (self.order()).partition_point(|&other| (self.rank(other), other) < wanted)
    }
}

impl Column {
    pub fn new(slot_count: usize) -> Self {
        Self {
            spans: vec![0..0; slot_count],
            ..Self::default()
        }
    }

    pub fn bytes(&self) -> usize {
        slots::bytes(&self.keys) + slots::bytes(&self.spans) + slots::bytes(&self.order)
    }

    pub fn with<'a>(&'a self, texts: &'a Texts) -> Keys<'a> {
        Keys {
            column: self,
            texts,
        }
    }

    /// Keeps `key` for a later [`Self::apply`]. `None` if `slot` has that key already.
    pub fn stage(
        &mut self,
        texts: &Texts,
        slot: Slot,
        existed: bool,
        key: &[u8],
    ) -> Option<KeyChange> {
        if existed && self.with(texts).key(slot) == key {
            return None;
        }
        let span = Some(self.keep(texts, slot, key));
        Some(KeyChange {
            slot,
            existed,
            span,
        })
    }

    pub fn apply(&mut self, texts: &Texts, changes: &[KeyChange], slot_count: usize) {
        let (mut leaving, mut kinds) = (Vec::new(), self.kinds);
        for change in changes.iter().filter(|change| change.existed) {
            leaving.push(self.with(texts).position(change.slot));
            kinds.remove(self.with(texts).key(change.slot));
        }
        slots::remove_all(&mut self.order, leaving);

        let more = slot_count - self.spans.len();
        slots::reserve(&mut self.spans, more);
        self.spans.resize(slot_count, 0..0);
        let mut coming = Vec::new();
        for change in changes {
            if let Some(span) = &change.span {
                self.spans[change.slot as usize] = span.clone();
                kinds.add(self.with(texts).key(change.slot));
                coming.push(change.slot);
            }
        }
        self.kinds = kinds;
        let keys = self.with(texts);
        keys.sort(&mut coming);
        let places: Vec<_> = (coming.iter().map(|&slot| (keys.position(slot), slot))).collect();
        slots::insert_all(&mut self.order, &places);
    }

    /// While the column is being built: follow with [`Self::finish`].
    pub fn set(&mut self, texts: &Texts, slot: Slot, key: &[u8]) {
        self.spans[slot as usize] = self.keep(texts, slot, key);
        self.kinds.add(key);
    }

    pub fn finish(&mut self, texts: &Texts, mut existing: Vec<Slot>) {
        self.keys.shrink_to_fit();
        self.with(texts).sort(&mut existing);
        self.order = existing;
    }

    fn keep(&mut self, texts: &Texts, slot: Slot, key: &[u8]) -> Range<u32> {
        match texts.locate(slot, key) {
            Some(span) => span.start + IN_TEXTS..span.end + IN_TEXTS,
            None => slots::append(&mut self.keys, key),
        }
    }
}
