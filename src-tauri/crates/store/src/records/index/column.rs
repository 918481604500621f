//! The index of one field: each record's key, and the records in key order.

use std::ops::Range;

use super::super::key::{self, Kinds};
use super::slots::{self, Slot, cut};

/// Keys are addressed by 32 bits.
pub(super) const MAX_BYTES: usize = 1 << 30;

#[derive(Default)]
pub(super) struct Column {
    /// All keys, end to end. One that was replaced stays until the column is dropped.
    keys: Vec<u8>,
    /// Where each slot's key is.
    spans: Vec<Range<u32>>,
    /// The records that exist, by key and then by slot.
    pub order: Vec<Slot>,
    pub kinds: Kinds,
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

    pub fn key(&self, slot: Slot) -> &[u8] {
        cut(&self.keys, &self.spans[slot as usize])
    }

    pub fn rank(&self, slot: Slot) -> &[u8] {
        key::rank(self.key(slot))
    }

    /// Where the records that sort as `rank` stand in `order`.
    pub fn range(&self, rank: &[u8]) -> Range<usize> {
        let start = self.order.partition_point(|slot| self.rank(*slot) < rank);
        // Most runs are short, so look near their start first.
        let rest = &self.order[start..];
        let is_equal = |slot: &Slot| self.rank(*slot) == rank;
        let mut reach = 1;
        while rest.get(reach).is_some_and(is_equal) {
            reach *= 4;
        }
        start..start + rest[..reach.min(rest.len())].partition_point(is_equal)
    }

    /// Keeps `key` for a later [`Self::apply`]. `None` if `slot` has that key already.
    pub fn stage(&mut self, slot: Slot, existed: bool, key: &[u8]) -> Option<KeyChange> {
        if existed && self.key(slot) == key {
            return None;
        }
        let span = Some(slots::append(&mut self.keys, key));
        Some(KeyChange {
            slot,
            existed,
            span,
        })
    }

    pub fn apply(&mut self, changes: &[KeyChange], slot_count: usize) {
        let mut leaving = Vec::new();
        for change in changes.iter().filter(|change| change.existed) {
            leaving.push(self.position(change.slot));
            let span = &self.spans[change.slot as usize];
            self.kinds.remove(cut(&self.keys, span));
        }
        slots::remove_all(&mut self.order, leaving);

        let more = slot_count - self.spans.len();
        slots::reserve(&mut self.spans, more);
        self.spans.resize(slot_count, 0..0);
        let mut coming = Vec::new();
        for change in changes {
            if let Some(span) = &change.span {
                self.place(change.slot, span.clone());
                coming.push(change.slot);
            }
        }
        self.sort(&mut coming);
        let places: Vec<_> = (coming.iter().map(|&slot| (self.position(slot), slot))).collect();
        slots::insert_all(&mut self.order, &places);
    }

    /// While the column is being built: follow with [`Self::finish`].
    pub fn set(&mut self, slot: Slot, key: &[u8]) {
        let span = slots::append(&mut self.keys, key);
        self.place(slot, span);
    }

    pub fn finish(&mut self, mut existing: Vec<Slot>) {
        self.keys.shrink_to_fit();
        self.sort(&mut existing);
        self.order = existing;
    }

    fn place(&mut self, slot: Slot, span: Range<u32>) {
        self.kinds.add(cut(&self.keys, &span));
        self.spans[slot as usize] = span;
    }

    fn sort(&self, slots: &mut [Slot]) {
        slots.sort_unstable_by_key(|&slot| (self.rank(slot), slot));
    }

    /// Where `slot` stands in `order`, or would.
    fn position(&self, slot: Slot) -> usize {
        let wanted = (self.rank(slot), slot);
        (self.order).partition_point(|&other| (self.rank(other), other) < wanted)
    }
}
