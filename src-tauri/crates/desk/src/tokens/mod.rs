//! What an admin does with tokens, the same way on every server.

mod access;
mod changes;
mod details;
mod drafts;
mod inventory;
mod list_export;
mod looks;
mod one_step;
mod own_changes;
mod unfinished_rotations;
mod usage;
mod writes_in_flight;

use std::path::Path;

pub use details::DetailsProgress;
pub use drafts::{DraftReview, review_draft, review_draft_locally};
pub use inventory::{Attention, Inventory, InventoryRow, TokenListing, TokenView};
pub(crate) use list_export::spreadsheet_time;
pub(crate) use looks::Seen;
pub use one_step::{IssueOutcome, RotationPlan, SaveOutcome};
pub use usage::Usage;

/// What the desk remembers about tokens between calls.
pub(crate) struct TokenMemory {
    writes: writes_in_flight::WritesInFlight,
    lists: looks::LastLists,
    /// Held while a journal and `lists` take in the same news, so that neither misses the other's.
    noting: tokio::sync::Mutex<()>,
    fetches: details::Fetches,
    pub rotations: unfinished_rotations::UnfinishedRotations,
}

impl TokenMemory {
    pub(crate) fn open(folder: &Path) -> Self {
        Self {
            writes: Default::default(),
            lists: Default::default(),
            noting: Default::default(),
            fetches: Default::default(),
            rotations: unfinished_rotations::UnfinishedRotations::open(folder),
        }
    }
}
