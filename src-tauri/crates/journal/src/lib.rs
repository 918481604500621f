//! What this computer has seen of one server: its tokens as last known, how they have changed,
//! and access reviews. One SQLite file, which holds no secret.

mod decision;
mod difference;
mod event;
mod file;
mod history;
mod known;
mod looks;
mod own_changes;
mod reviews;

pub use decision::{Attempt, Decision, Fate, Line, Record, Subject, Validity, Verdict};
pub use difference::{Zone, differences};
pub use event::{Alert, Entry, Origin};
pub use file::{Error, Journal};
pub use history::{History, HistoryFilter};
pub use known::{Details, Known};
pub use looks::{LastKnown, Look, Reading};
pub use own_changes::{OwnChange, Sending, Written};
pub use reviews::{Baseline, OpenReview, PastReview};

type Result<T> = std::result::Result<T, Error>;
