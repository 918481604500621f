use std::borrow::Borrow;
use std::collections::HashMap;
use std::hash::Hash;

use bytes::Bytes;
use parking_lot::RwLock;
use tgm_model::{Resource, SecretHash};

use crate::Credential;
use crate::records::Indexes;

const BUDGET_BYTES: usize = 2 * 1024 * 1024;
/// What an entry costs besides the text that it holds.
const ENTRY_BYTES: usize = 128;

#[derive(Default)]
pub(crate) struct Caches {
    pub credentials: Cache<SecretHash, Credential>,
    pub replies: Cache<String, (Resource, Bytes)>,
    pub indexes: Indexes,
}

impl Caches {
    pub fn keep_reply(&self, ticket: Ticket, resource: Resource, key: String, reply: &Bytes) {
        let size = key.len() + reply.len();
        (self.replies).insert(ticket, key, (resource, reply.clone()), size);
    }

    pub fn clear(&self) {
        self.credentials.state.write().clear();
        self.replies.state.write().clear();
        self.indexes.clear();
    }
}

/// A bounded cache that is never stale: a value is kept only if no change overlapped its reading.
pub(crate) struct Cache<K, V> {
    state: RwLock<State<K, V>>,
}

struct State<K, V> {
    entries: HashMap<K, (V, usize)>,
    bytes: usize,
    /// Odd while a change is being committed.
    epoch: u64,
}

/// The epoch before a read from the file. `insert` drops the value if the epoch has moved since.
#[derive(Clone, Copy)]
pub(crate) struct Ticket(u64);

/// Makes `insert` do nothing until this is dropped.
pub(crate) struct Changing<'a, K, V>(&'a Cache<K, V>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        let state = RwLock::new(State {
            entries: HashMap::new(),
            bytes: 0,
            epoch: 0,
        });
        Self { state }
    }
}

impl<K, V> State<K, V> {
    fn clear(&mut self) {
        self.entries = HashMap::new();
        self.bytes = 0;
    }
}

impl<K: Eq + Hash, V: Clone> Cache<K, V> {
    pub fn get<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        let state = self.state.read();
        state.entries.get(key).map(|(value, _)| value.clone())
    }

    pub fn ticket(&self) -> Ticket {
        Ticket(self.state.read().epoch)
    }

    pub fn insert(&self, ticket: Ticket, key: K, value: V, text_bytes: usize) {
        let size = text_bytes + ENTRY_BYTES;
        let mut state = self.state.write();
        if ticket.0 != state.epoch || state.epoch % 2 == 1 || size > BUDGET_BYTES / 2 {
            return;
        }
        if state.bytes + size > BUDGET_BYTES {
            state.clear();
        }
        let replaced = state.entries.insert(key, (value, size));
        state.bytes = state.bytes + size - replaced.map_or(0, |(_, size)| size);
    }

    /// Removes the affected values. The writer holds the result while it commits.
    pub fn change(&self, is_affected: impl Fn(&V) -> bool) -> Changing<'_, K, V> {
        let mut state = self.state.write();
        state.epoch += 1;
        state.entries.retain(|_, (value, _)| !is_affected(value));
        state.bytes = state.entries.values().map(|(_, size)| size).sum();
        Changing(self)
    }
}

impl<K, V> Drop for Changing<'_, K, V> {
    fn drop(&mut self) {
        self.0.state.write().epoch += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_whose_reading_overlapped_a_change_is_not_kept() {
        let cache = Cache::<u8, &str>::default();
        let before = cache.ticket();
        let changing = cache.change(|_| true);
        let during = cache.ticket();
        cache.insert(during, 1, "stale", 0);
        drop(changing);
        cache.insert(before, 1, "stale", 0);
        cache.insert(during, 1, "stale", 0);
        assert_eq!(cache.get(&1), None);
        cache.insert(cache.ticket(), 1, "fresh", 0);
        assert_eq!(cache.get(&1), Some("fresh"));
    }

    #[test]
    fn it_stays_within_its_budget() {
        let cache = Cache::<usize, ()>::default();
        for key in 0..100 {
            cache.insert(cache.ticket(), key, (), BUDGET_BYTES / 10);
        }
        assert!((0..100).filter(|key| cache.get(key).is_some()).count() < 10);
        assert!(cache.get(&99).is_some());
    }
}
