//! What the writer has committed since each resource's table was brought up to date.

use std::collections::HashMap;
use std::mem;

use tgm_model::Resource;

/// Past this, with no list to take the changes, a resource is indexed anew.
pub(super) const MAX_NOTED_BYTES: usize = 2 << 20;

#[derive(Clone)]
pub(crate) struct Change {
    pub id: i64,
    /// The record's rowid and JSON, or `None` if it was deleted.
    pub now: Option<(i64, String)>,
}

/// `None` stands for any number of changes.
pub(crate) type Changed = (Resource, Option<Change>);

/// A table with no entry here is void.
#[derive(Default)]
pub(super) struct Changes(HashMap<Resource, Noted>);

#[derive(Default)]
struct Noted {
    changes: Vec<Change>,
    bytes: usize,
}

impl Change {
    fn bytes(&self) -> usize {
        size_of::<Self>() + self.now.as_ref().map_or(0, |(_, json)| json.capacity())
    }
}

impl Changes {
    /// True if this makes a table void.
    pub fn note(&mut self, resource: Resource, change: Option<Change>) -> bool {
        match (self.0.get_mut(&resource), change) {
            (Some(noted), Some(change)) if noted.bytes < MAX_NOTED_BYTES => {
                noted.bytes += change.bytes();
                noted.changes.push(change);
                false
            }
            _ => self.0.remove(&resource).is_some(),
        }
    }

    /// `None` if the table is void.
    pub fn bytes(&self, resource: Resource) -> Option<usize> {
        self.0.get(&resource).map(|noted| noted.bytes)
    }

    /// Gives `None` if the table was void. Changes are noted for it from now on.
    pub fn take(&mut self, resource: Resource) -> Option<Vec<Change>> {
        let noted = self.0.get_mut(&resource).map(mem::take);
        self.0.entry(resource).or_default();
        noted.map(|noted| noted.changes)
    }
}
