use std::collections::{HashMap, HashSet};

use parking_lot::Mutex;
use tgm_model::{Failure, FailureKind, Token, TokenId};

use crate::Target;

/// A token to be created (`None`) or changed, on one server.
type Subject = (Target, Option<TokenId>);

/// What the app remembers between calls: the writes on their way, and the tokens it has seen.
#[derive(Default)]
pub(crate) struct Ledger {
    writing: Mutex<HashSet<Subject>>,
    seen: Mutex<HashMap<Target, HashSet<TokenId>>>,
}

/// Ends its write when dropped.
pub(crate) struct Claim<'a>(&'a Ledger, Subject);

impl Ledger {
    /// Refuses a second write to the same subject, so that a double click acts once.
    pub(crate) fn claim(
        &self,
        target: &Target,
        id: Option<&TokenId>,
    ) -> Result<Claim<'_>, Failure> {
        let subject = (target.clone(), id.cloned());
        if self.writing.lock().insert(subject.clone()) {
            Ok(Claim(self, subject))
        } else {
            Err(Failure::new(
                FailureKind::Busy,
                "An earlier change is still on its way to the server",
            ))
        }
    }

    pub(crate) fn saw(&self, target: &Target, tokens: &[Token]) {
        let ids = tokens.iter().map(|token| token.id.clone());
        self.seen
            .lock()
            .entry(target.clone())
            .or_default()
            .extend(ids);
    }

    pub(crate) fn seen(&self, target: &Target) -> Option<HashSet<TokenId>> {
        self.seen.lock().get(target).cloned()
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.0.writing.lock().remove(&self.1);
    }
}
