//! The long lists of an index. A change moves each element at most once.

use std::ops::Range;

/// A record's position in its table. Slots rise with ids.
pub(super) type Slot = u32;

/// Removes the elements at `positions`, which differ from each other.
pub(super) fn remove_all(list: &mut Vec<Slot>, mut positions: Vec<usize>) {
    positions.sort_unstable();
    for (gone, &position) in positions.iter().enumerate() {
        let next = positions.get(gone + 1).copied().unwrap_or(list.len());
        list.copy_within(position + 1..next, position - gone);
    }
    list.truncate(list.len() - positions.len());
}

/// Inserts each slot before the element now at its position. `places` is in the order wanted.
pub(super) fn insert_all(list: &mut Vec<Slot>, places: &[(usize, Slot)]) {
    let mut end = list.len();
    reserve(list, places.len());
    list.resize(end + places.len(), 0);
    for (before, &(position, slot)) in places.iter().enumerate().rev() {
        list.copy_within(position..end, position + before + 1);
        list[position + before] = slot;
        end = position;
    }
}

/// Gives where `bytes` now stand in `all`.
pub(super) fn append(all: &mut Vec<u8>, bytes: &[u8]) -> Range<u32> {
    let start = all.len() as u32;
    reserve(all, bytes.len());
    all.extend(bytes);
    start..all.len() as u32
}

pub(super) fn cut<'a>(all: &'a [u8], span: &Range<u32>) -> &'a [u8] {
    &all[span.start as usize..span.end as usize]
}

/// Grows by an eighth, where `Vec` would double.
pub(super) fn reserve<T>(list: &mut Vec<T>, more: usize) {
    if list.capacity() - list.len() < more {
        list.reserve_exact(more.max(list.len() / 8));
    }
}

pub(super) fn bytes<T>(list: &Vec<T>) -> usize {
    list.capacity() * size_of::<T>()
}
