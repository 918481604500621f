//! `rotations.json`: the rotations that were begun on this computer and not finished. A server's
//! list shows that too, except of a token that ends within a week anyway.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use tgm_model::time::{self, Time};
use tgm_model::{Token, TokenId};

use crate::json_file::JsonFile;
use crate::{Target, blocking};

const VERSION: u32 = 1;

#[derive(Clone, Default, Serialize, Deserialize)]
struct Content {
    unfinished: Vec<Rotation>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Rotation {
    target: Target,
    /// The old token.
    id: TokenId,
    /// Its expiry at the start. Once that changes, someone has finished the rotation elsewhere.
    expires_at: Time,
}

pub(crate) struct UnfinishedRotations {
    file: Arc<JsonFile>,
    content: Mutex<Content>,
    /// Held across a write, so that readers of `content` never wait for the disk.
    writing: tokio::sync::Mutex<()>,
}

impl UnfinishedRotations {
    pub(super) fn open(folder: &Path) -> Self {
        let (file, content) = JsonFile::open(folder.join("rotations.json"), VERSION);
        Self {
            file: Arc::new(file),
            content: Mutex::new(content),
            writing: tokio::sync::Mutex::default(),
        }
    }

    pub(crate) fn notice(&self) -> Option<String> {
        self.file.notice()
    }

    pub(super) fn among(&self, target: &Target, tokens: &[Token]) -> HashSet<TokenId> {
        let content = self.content.lock();
        let is_unchanged = |rotation: &&Rotation| {
            let expiry = Some(rotation.expires_at);
            rotation.target == *target
                && (tokens.iter()).any(|old| old.id == rotation.id && old.expires_at == expiry)
        };
        let unfinished = content.unfinished.iter().filter(is_unchanged);
        unfinished.map(|rotation| rotation.id.clone()).collect()
    }

    pub(super) async fn begin(&self, target: &Target, old: &Token) {
        self.put(target, &old.id, old.expires_at).await;
    }

    pub(super) async fn finish(&self, target: &Target, old: &Token) {
        self.put(target, &old.id, None).await;
    }

    /// A file that cannot be written is no reason to stop a rotation.
    async fn put(&self, target: &Target, id: &TokenId, expires_at: Option<Time>) {
        let _writing = self.writing.lock().await;
        let content = {
            let mut content = self.content.lock();
            let before = content.unfinished.clone();
            content.unfinished.retain(|other| {
                (&other.target, &other.id) != (target, id) && other.expires_at > time::now()
            });
            content
                .unfinished
                .extend(expires_at.map(|expires_at| Rotation {
                    target: target.clone(),
                    id: id.clone(),
                    expires_at,
                }));
            if content.unfinished == before {
                return;
            }
            content.clone()
        };
        let file = self.file.clone();
        if let Err(failure) = blocking(move || file.save(&content)).await {
            tracing::warn!("A rotation could not be noted: {failure}");
        }
    }
}
