//! Keeps each change, and the new value that it brings, in memory until the page has finished with
//! it. A page that was reloaded picks them up where the last one stopped.

use std::sync::Arc;

use parking_lot::Mutex;
use serde::Serialize;
use tgm_desk::Target;
use tgm_model::{Failure, FailureKind, Secret, Token};
use tgm_workflows::{Outcome, Plan};
use tokio::sync::watch;

/// What was sent. It holds no secret.
#[derive(Clone, Serialize, specta::Type)]
pub struct KeptChange {
    pub id: u32,
    pub target: Target,
    pub plan: Plan,
    /// The confirmation of `plan`, which covers a rotation's last step too.
    pub typed: Option<String>,
}

/// What has come of a change so far.
#[derive(Default)]
pub struct Replies {
    pub value: Option<(Token, Secret)>,
    pub end: Option<Result<Arc<Outcome>, Failure>>,
}

#[derive(Default)]
pub struct KeptChanges(Mutex<Vec<(KeptChange, Follower)>>);

impl KeptChanges {
    /// Gives the sender for its replies, unless the change is known already: Tauri repeats a call
    /// that a reload cut off, and the server must not get it twice.
    pub fn begin(&self, change: KeptChange) -> (Option<watch::Sender<Replies>>, Follower) {
        let mut kept = self.0.lock();
        if let Some((_, follower)) = kept.iter().find(|(known, _)| known.id == change.id) {
            return (None, follower.clone());
        }
        let (sender, receiver) = watch::channel(Replies::default());
        kept.push((change, Follower(receiver.clone())));
        (Some(sender), Follower(receiver))
    }

    /// Oldest first.
    pub fn list(&self) -> Vec<KeptChange> {
        let kept = self.0.lock();
        kept.iter().map(|(change, _)| change.clone()).collect()
    }

    pub fn follow(&self, id: u32) -> Result<Follower, Failure> {
        let kept = self.0.lock();
        let found = kept.iter().find(|(change, _)| change.id == id);
        found.map(|(_, follower)| follower.clone()).ok_or_else(lost)
    }

    pub fn forget(&self, id: u32) {
        self.0.lock().retain(|(change, _)| change.id != id);
    }

    /// Whether quitting would lose a value, or cut a change short.
    pub fn is_any_open(&self) -> bool {
        self.0.lock().iter().any(|(_, follower)| {
            let replies = follower.0.borrow();
            replies.value.is_some() || replies.end.is_none()
        })
    }
}

#[derive(Clone)]
pub struct Follower(watch::Receiver<Replies>);

impl Follower {
    /// Waits for the new value. `None` if the change ends without one.
    pub async fn value(&mut self) -> Option<(Token, Secret)> {
        let is_known = |replies: &Replies| replies.value.is_some() || replies.end.is_some();
        self.0.wait_for(is_known).await.ok()?.value.clone()
    }

    pub async fn end(&mut self) -> Result<Arc<Outcome>, Failure> {
        let replies = self.0.wait_for(|replies| replies.end.is_some()).await;
        let end = replies.ok().and_then(|replies| replies.end.clone());
        end.unwrap_or_else(|| Err(lost()))
    }
}

fn lost() -> Failure {
    let message = "The result of a change was lost. Refresh to see what the server holds";
    Failure::new(FailureKind::Internal, message)
}
