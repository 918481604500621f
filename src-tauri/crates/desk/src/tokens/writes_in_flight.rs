//! Refuses a second change to a token while the first is on its way, so a double click acts once.

use std::collections::HashSet;

use parking_lot::Mutex;
use tgm_model::{Failure, FailureKind, TokenId};
use tgm_workflows::Request;

use crate::Target;

/// A token to be created (`None`) or changed, on one server.
type Subject = (Target, Option<TokenId>);

#[derive(Default)]
pub(super) struct WritesInFlight(Mutex<HashSet<Subject>>);

/// Frees its tokens when dropped.
pub(super) struct Claim<'a>(&'a WritesInFlight, HashSet<Subject>);

impl WritesInFlight {
    pub(super) fn claim(&self, target: &Target, request: &Request) -> Result<Claim<'_>, Failure> {
        let mut ids: Vec<_> = request.token_ids().into_iter().map(Some).collect();
        if ids.is_empty() {
            ids.push(None);
        }
        let subjects: HashSet<_> = ids
            .into_iter()
            .map(|id| (target.clone(), id.cloned()))
            .collect();
        let mut claimed = self.0.lock();
        if !claimed.is_disjoint(&subjects) {
            let message = "An earlier change is still on its way to the server";
            return Err(Failure::new(FailureKind::Busy, message));
        }
        claimed.extend(subjects.iter().cloned());
        Ok(Claim(self, subjects))
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.0.0.lock().retain(|subject| !self.1.contains(subject));
    }
}
