//! The names that a table's records have had, as a Bloom filter. It turns away nearly every other
//! name without a scan, and it cannot grow.

use std::hash::{DefaultHasher, Hasher};

use super::super::row::{Row, relation};

pub(super) struct Names(Vec<u64>);

impl Default for Names {
    fn default() -> Self {
        Self(vec![0; (1 << u16::BITS) / 64])
    }
}

impl Names {
    pub fn add(&mut self, row: &Row<'_>) {
        for (word, bit) in row.names().flat_map(bits) {
            self.0[word] |= bit;
        }
    }

    pub fn may_have(&self, field: &str) -> bool {
        let is_set = |(word, bit): (usize, u64)| self.0[word] & bit != 0;
        let mut names = [Some(field), relation(field)].into_iter().flatten();
        names.any(|name| bits(name).into_iter().all(is_set))
    }
}

/// One for each quarter of the name's hash.
fn bits(name: &str) -> [(usize, u64); 4] {
    let mut hasher = DefaultHasher::new();
    hasher.write(name.as_bytes());
    let hash = hasher.finish();
    [0, 16, 32, 48].map(|shift| {
        let bit = usize::from((hash >> shift) as u16);
        (bit / 64, 1 << (bit % 64))
    })
}
