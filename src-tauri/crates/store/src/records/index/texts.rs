//! The JSON of a table's records, as far as it fits. Reading 25 scattered rows from the file takes
//! longer than all the rest of a request.

use std::ops::Range;

use super::slots::{self, Slot};

const ROOM_PER_RECORD: usize = 320;
const LEAST_ROOM: usize = 512 << 10;
const MOST_ROOM: usize = 384 << 20;
/// Bounds the work of a page that is answered from memory.
const LONGEST: usize = 8 << 10;

#[derive(Default)]
pub(super) struct Texts {
    /// End to end. One that was replaced stays until the table is dropped.
    all: Vec<u8>,
    /// Where each slot's text is. Empty if it is not held.
    spans: Vec<Range<u32>>,
    replaced_bytes: usize,
}

impl Texts {
    pub fn new(count: usize) -> Self {
        Self {
            spans: vec![0..0; count],
            ..Self::default()
        }
    }

    pub fn get(&self, slot: Slot) -> Option<&str> {
        let text = slots::cut(&self.all, &self.spans[slot as usize]);
        str::from_utf8(text).ok().filter(|text| !text.is_empty())
    }

    pub fn bytes(&self) -> &[u8] {
        &self.all
    }

    /// Where `key` stands in [`Self::bytes`], if the slot's text holds it.
    pub fn locate(&self, slot: Slot, key: &[u8]) -> Option<Range<u32>> {
        let key = str::from_utf8(key)
            .ok()
            .filter(|key| key.starts_with('"'))?;
        let start = self.spans[slot as usize].start + self.get(slot)?.find(key)? as u32;
        Some(start..start + key.len() as u32)
    }

    /// `slot` is an old one or the next. A deleted record has no text.
    pub fn set(&mut self, slot: Slot, json: &str) {
        if slot as usize == self.spans.len() {
            slots::reserve(&mut self.spans, 1);
            self.spans.push(0..0);
        }
        let room = (self.spans.len() * ROOM_PER_RECORD).clamp(LEAST_ROOM, MOST_ROOM);
        let fits = json.len() <= LONGEST && self.all.len() + json.len() <= room;
        let span = slots::append(&mut self.all, if fits { json.as_bytes() } else { &[] });
        self.replaced_bytes += std::mem::replace(&mut self.spans[slot as usize], span).len();
    }

    pub fn is_worn(&self) -> bool {
        self.replaced_bytes > (self.all.len() / 3).max(LEAST_ROOM / 2)
    }
}
