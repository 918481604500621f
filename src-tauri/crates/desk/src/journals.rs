//! Where each server's journal is kept, and what happens to one that cannot be used.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use parking_lot::Mutex;
use sha2::{Digest, Sha256};
use tgm_journal::{Error, Journal};
use tgm_model::{Failure, FailureKind};
use tgm_store::files::retry_while_open;

use crate::file_lock::FileLock;
use crate::{Desk, Target, blocking};

/// A folder for each connection, with a file for each server that it has
/// led to, so that a slip in its address loses no history.
#[derive(Clone)]
pub(crate) struct Journals(Arc<Shared>);

struct Shared {
    folder: PathBuf,
    /// Held while a journal is open, since Windows cannot move or remove an open file.
    turn: Mutex<()>,
    notices: Mutex<Vec<String>>,
}

/// A short file name for any text.
pub(crate) fn digest(text: &str) -> String {
    hex::encode(&Sha256::digest(text)[..8])
}

impl Journals {
    pub(crate) fn in_folder(data_dir: &Path) -> Self {
        Self(Arc::new(Shared {
            folder: data_dir.join("journals"),
            turn: Mutex::default(),
            notices: Mutex::default(),
        }))
    }

    pub(crate) fn notices(&self) -> Vec<String> {
        self.0.notices.lock().clone()
    }

    pub(crate) fn of_connection(&self, id: &str) -> PathBuf {
        self.0.folder.join(format!("connection-{}", digest(id)))
    }

    /// Every process holds it while it has a change on its way to the connection.
    fn changing_lock(&self, id: &str) -> PathBuf {
        self.of_connection(id).join("changing.lock")
    }

    /// Lasts until it is dropped. A folder that cannot be written stops no change.
    pub(crate) async fn announce_change(&self, target: &Target) -> Option<FileLock> {
        let Target::Remote { id } = target else {
            return None;
        };
        let (folder, lock) = (self.of_connection(id), self.changing_lock(id));
        let take = move || fs::create_dir_all(folder).and_then(|()| FileLock::shared(&lock));
        tokio::task::spawn_blocking(take).await.ok()?.ok()
    }

    /// While a change is on its way, from any process, its effect could be taken for someone else's
    /// doing.
    pub(crate) fn is_changing(&self, target: &Target) -> bool {
        matches!(target, Target::Remote { id } if FileLock::is_held(&self.changing_lock(id)))
    }

    pub(crate) async fn remove_connection(&self, id: &str) {
        self.tidy(self.of_connection(id), |folder| fs::remove_dir_all(folder))
            .await;
    }

    /// A connection gets a new id when it is pointed at another server.
    pub(crate) async fn follow_connection(&self, old_id: &str, new_id: &str) {
        let new = self.of_connection(new_id);
        self.tidy(self.of_connection(old_id), move |old| fs::rename(old, &new))
            .await;
    }

    async fn tidy(&self, folder: PathBuf, work: impl Fn(&Path) -> io::Result<()> + Send + 'static) {
        let shared = self.0.clone();
        let tidying = tokio::task::spawn_blocking(move || {
            let _turn = shared.turn.lock();
            if let Some(error) = retry_while_open(|| work(&folder))
                .err()
                .filter(|error| error.kind() != ErrorKind::NotFound)
            {
                shared.report(format!(
                    "The history in {} was left behind: {error}.",
                    folder.display()
                ));
            }
        });
        drop(tidying.await);
    }
}

impl Shared {
    fn report(&self, notice: String) {
        let mut notices = self.notices.lock();
        if !notices.contains(&notice) {
            tracing::warn!("{notice}");
            notices.push(notice);
        }
    }

    /// A damaged file is kept aside, and `work` is done on a new one.
    fn with<T>(
        &self,
        file: &Path,
        name: &str,
        work: impl Fn(&mut Journal) -> Result<T, Error>,
    ) -> Result<T, Failure> {
        let _turn = self.turn.lock();
        let attempt = || {
            let folder = file.parent().unwrap_or(file);
            fs::create_dir_all(folder).map_err(|error| Error::Unusable(error.to_string()))?;
            work(&mut Journal::open(file)?)
        };
        let outcome = attempt().or_else(|error| {
            let Error::Damaged(_) = error else {
                return Err(error);
            };
            let aside = keep_aside(file).map_err(|refusal| Error::Unusable(refusal.to_string()))?;
            self.report(format!(
                "The journal of {name} {error}. It was kept as {}, and its history and reviews start afresh.",
                aside.display()
            ));
            attempt()
        });
        outcome.map_err(|error| {
            let problem = format!("The journal of {name}, {}, {error}.", file.display());
            self.report(format!(
                "{problem} Tokens can be managed, but no history is kept meanwhile."
            ));
            Failure::new(FailureKind::Storage, problem)
        })
    }
}

fn keep_aside(file: &Path) -> io::Result<PathBuf> {
    let aside = (1_u32..)
        .map(|count| file.with_extension(format!("damaged-{count}.db")))
        .find(|path| !path.exists())
        .unwrap_or_default();
    retry_while_open(|| fs::rename(file, &aside)).map(|()| aside)
}

impl Desk {
    /// Runs `work` on a target's journal, away from the async runtime. A failure is also among the
    /// overview's notices, so a caller that can do without the journal may drop it.
    pub(crate) async fn in_journal<T: Send + 'static>(
        &self,
        target: &Target,
        work: impl Fn(&mut Journal) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Failure> {
        let (file, name) = match target {
            // Whatever deletes a tenant deletes the files that are named after its own.
            Target::Local { tenant } => (
                self.dir.tenant_path(tenant).with_extension("db.reviews"),
                tenant.to_string(),
            ),
            Target::Remote { id } => {
                let settings = self.connections.settings(id)?;
                let server = digest(&settings.server().unwrap_or_default());
                (
                    self.journals.of_connection(id).join(format!("{server}.db")),
                    settings.name,
                )
            }
        };
        let shared = self.journals.0.clone();
        blocking(move || shared.with(&file, &name, work)).await
    }

    /// Who is signed in, if the JWT says.
    pub(crate) async fn account(&self, target: &Target) -> Option<String> {
        match target {
            Target::Local { .. } => None,
            Target::Remote { id } => self.connections.session(id).await.ok()?.account,
        }
    }
}

#[cfg(all(test, windows))]
mod tests {
    use std::os::windows::fs::OpenOptionsExt;

    use super::*;

    #[tokio::test]
    async fn a_journal_that_is_open_for_a_moment_is_set_aside_moved_and_removed() {
        let folder = tempfile::tempdir().unwrap();
        let journals = Journals::in_folder(folder.path());
        let open_for_a_moment = |id| {
            let path = journals.of_connection(id).join("server.db");
            fs::create_dir_all(journals.of_connection(id)).unwrap();
            let mut options = fs::File::options();
            let file = options
                .append(true)
                .create(true)
                .share_mode(0)
                .open(&path)
                .unwrap();
            std::thread::spawn(move || {
                std::thread::sleep(std::time::Duration::from_millis(300));
                drop(file);
            });
            path
        };
        assert!(keep_aside(&open_for_a_moment("old")).unwrap().exists());
        open_for_a_moment("removed");
        journals.remove_connection("removed").await;
        open_for_a_moment("old");
        journals.follow_connection("old", "new").await;
        let exists = ["removed", "old", "new"].map(|id| journals.of_connection(id).exists());
        assert_eq!((exists, journals.notices()), ([false, false, true], vec![]));
    }
}
