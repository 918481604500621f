use std::collections::{HashMap, HashSet};

use parking_lot::Mutex;
use tgm_model::time::Time;
use tgm_model::{Failure, FailureKind, Token, TokenId};

use crate::Target;

/// A token to be created (`None`) or changed, on one server.
type Subject = (Target, Option<TokenId>);
/// A token's `last_used_at` and `unreadable_last_use`.
type LastUse = (Option<Time>, Option<String>);

/// What the app remembers between calls: the writes on their way, and the tokens it has seen.
#[derive(Default)]
pub(crate) struct Ledger {
    writing: Mutex<HashSet<Subject>>,
    seen: Mutex<HashMap<Target, HashMap<TokenId, LastUse>>>,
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
        let uses = tokens.iter().map(|token| {
            let last_use = (token.last_used_at, token.unreadable_last_use.clone());
            (token.id.clone(), last_use)
        });
        self.seen
            .lock()
            .entry(target.clone())
            .or_default()
            .extend(uses);
    }

    pub(crate) fn seen(&self, target: &Target) -> Option<HashSet<TokenId>> {
        Some(self.seen.lock().get(target)?.keys().cloned().collect())
    }

    /// A server's details may leave out the last use that its list showed.
    pub(crate) fn recall_last_use(&self, target: &Target, token: &mut Token) {
        let seen = self.seen.lock();
        let listed = seen.get(target).and_then(|uses| uses.get(&token.id));
        if let Some(last_use) = listed.filter(|_| token.seems_unused()) {
            (token.last_used_at, token.unreadable_last_use) = last_use.clone();
        }
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.0.writing.lock().remove(&self.1);
    }
}
