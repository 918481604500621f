//! What an admin does with tokens, the same way on every server.

mod changes;
mod drafts;
mod inventory;
mod one_step;
mod unfinished_rotations;
mod usage;
mod writes_in_flight;

use std::path::Path;

pub use drafts::{DraftReview, review_draft, review_draft_locally};
pub use inventory::{Inventory, InventoryRow, TokenListing, TokenView};
pub use one_step::{IssueOutcome, RotationPlan, SaveOutcome};
pub use usage::Usage;

/// What the desk remembers about tokens between calls.
pub(crate) struct TokenMemory {
    writes: writes_in_flight::WritesInFlight,
    lists: inventory::LastLists,
    pub rotations: unfinished_rotations::UnfinishedRotations,
}

impl TokenMemory {
    pub(crate) fn open(folder: &Path) -> Self {
        Self {
            writes: Default::default(),
            lists: Default::default(),
            rotations: unfinished_rotations::UnfinishedRotations::open(folder),
        }
    }
}
