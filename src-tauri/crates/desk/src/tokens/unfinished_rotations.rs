//! `rotations.json`: the rotations that were begun on this computer and not finished. A server's
//! list shows that too, except of a token that ends within a week anyway.

use std::collections::HashSet;
use std::path::Path;

use serde::{Deserialize, Serialize};
use tgm_model::time::{self, Time};
use tgm_model::{Token, TokenId};

use crate::Target;
use crate::json_file::{Content, JsonFile};

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
struct Rotations {
    unfinished: Vec<Rotation>,
}

impl Content for Rotations {
    const VERSION: u32 = 1;
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Rotation {
    target: Target,
    /// The old token.
    id: TokenId,
    /// Its expiry as this computer left it. Once that changes, the rotation was finished elsewhere.
    expires_at: Option<Time>,
}

impl Rotation {
    fn is_of(&self, target: &Target, old: &Token) -> bool {
        self.id == old.id && self.target == *target
    }

    fn holds_for(&self, target: &Target, old: &Token) -> bool {
        self.is_of(target, old) && self.expires_at == old.expires_at
    }
}

pub(crate) struct UnfinishedRotations(JsonFile<Rotations>);

impl UnfinishedRotations {
    pub(super) fn open(folder: &Path) -> Self {
        Self(JsonFile::open(folder.join("rotations.json")))
    }

    pub(crate) fn notices(&self) -> Vec<String> {
        self.0.notices()
    }

    pub(crate) fn among(&self, target: &Target, tokens: &[Token]) -> HashSet<TokenId> {
        let is_unchanged = |one: &&Rotation| tokens.iter().any(|old| one.holds_for(target, old));
        self.0.read(|content| {
            let unfinished = content.unfinished.iter().filter(is_unchanged);
            unfinished.map(|rotation| rotation.id.clone()).collect()
        })
    }

    pub(super) async fn begin(&self, target: &Target, old: &Token) {
        let rotation = Rotation {
            target: target.clone(),
            id: old.id.clone(),
            expires_at: old.expires_at,
        };
        self.change(|all| {
            all.retain(|one| !one.is_of(target, old));
            all.push(rotation.clone());
        })
        .await;
    }

    pub(super) async fn finish(&self, target: &Target, old: &Token) {
        self.change(|all| all.retain(|one| !one.is_of(target, old)))
            .await;
    }

    /// An expiry that is set here by hand does not finish a rotation.
    pub(super) async fn note_expiry(
        &self,
        target: &Target,
        edited: &[&Token],
        expires_at: Option<Time>,
    ) {
        let is_edited = |one: &&mut Rotation| edited.iter().any(|old| one.holds_for(target, old));
        self.change(|all| {
            all.iter_mut()
                .filter(is_edited)
                .for_each(|one| one.expires_at = expires_at)
        })
        .await;
    }

    /// A file that cannot be written is no reason to stop a rotation.
    async fn change(&self, edit: impl Fn(&mut Vec<Rotation>)) {
        let change = |content: &mut Rotations| {
            edit(&mut content.unfinished);
            (content.unfinished).retain(|one| one.expires_at.is_none_or(|end| end > time::now()));
        };
        if let Err(failure) = self.0.update(change).await {
            tracing::warn!("A rotation could not be noted: {failure}");
            self.0.edit_in_memory(change);
        }
    }
}
