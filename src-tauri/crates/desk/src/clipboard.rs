//! The system clipboard, for secrets and for plain text.

mod system;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::Duration;

use arboard::Error;
use parking_lot::Mutex;
use secrecy::{ExposeSecret, SecretString};
use serde::Serialize;
use tgm_model::{Failure, FailureKind, Secret, SecretHash};

use crate::blocking;

const CLEAR_AFTER_SECONDS: u32 = 60;
const CLEAR_AGAIN_AFTER: Duration = Duration::from_secs(2);
/// Clipboard managers and remote desktops hold the clipboard for a moment after each copy.
const PAUSES_MS: [u64; 6] = [20, 40, 80, 160, 320, 640];

#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct Copied {
    pub clears_in_seconds: u32,
}

/// How far the clearing of a copied secret has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub enum Clearing {
    Waiting,
    /// The secret may still be there. It is tried again every few seconds.
    Failed,
    /// Nothing is left to clear.
    Done,
}

/// What is needed of a clipboard. Tests put a busy one in the system's place.
trait Board: Send {
    /// `is_secret` marks the text for clipboard managers to skip.
    fn set(&mut self, text: &str, is_secret: bool) -> Result<(), Error>;
    /// `None` if it holds no text.
    fn get(&mut self) -> Result<Option<String>, Error>;
    fn clear(&mut self) -> Result<(), Error>;
    fn pause(&mut self, time: Duration);
}

#[derive(Clone)]
pub struct Clipboard(Arc<Mutex<State>>);

struct State {
    board: Box<dyn Board>,
    /// The secrets that may be there. A copy that fails may or may not have replaced the last.
    pending: Vec<Pending>,
    /// Counts copies, so that an old timer cannot cut a new copy short.
    copies: u64,
}

struct Pending {
    copy: u64,
    /// Enough to recognise the secret.
    hash: SecretHash,
    has_failed: bool,
}

impl Default for Clipboard {
    fn default() -> Self {
        Self::on(system::System::default())
    }
}

impl Clipboard {
    fn on(board: impl Board + 'static) -> Self {
        Self(Arc::new(Mutex::new(State {
            board: Box::new(board),
            pending: Vec::new(),
            copies: 0,
        })))
    }

    /// Copies a value for clipboard managers to skip, and clears it after a minute unless
    /// something else was copied meanwhile.
    pub async fn copy_secret(&self, value: &str) -> Result<Copied, Failure> {
        let value = SecretString::from(value);
        let (copy, written) = self
            .with(move |state| Ok(state.write_secret(value.expose_secret())))
            .await?;
        tokio::spawn(self.clone().clear_later(copy));
        written.map_err(failure).map(|()| Copied {
            clears_in_seconds: CLEAR_AFTER_SECONDS,
        })
    }

    pub async fn copy_text(&self, text: String) -> Result<(), Failure> {
        self.with(move |state| state.write(&text, false, &mut false))
            .await
    }

    /// Calls off the clearing of the last secret.
    pub async fn keep(&self) -> Result<(), Failure> {
        self.with(|state| {
            state.pending.clear();
            Ok(())
        })
        .await
    }

    /// [`Clipboard::keep`], which also says whether that secret is still there.
    pub async fn keep_if_there(&self) -> Result<bool, Failure> {
        self.with(|state| {
            let secrets = state.hashes(|_| true);
            let is_there = retry(&mut *state.board, |board| holds(board, &secrets))?;
            state.pending.clear();
            Ok(is_there)
        })
        .await
    }

    /// Whether `value` is still there. Another program may have copied over it.
    pub async fn holds(&self, value: &Secret) -> Result<bool, Failure> {
        let wanted = [value.hash()];
        self.with(move |state| retry(&mut *state.board, |board| holds(board, &wanted)))
            .await
    }

    pub async fn clearing(&self) -> Result<Clearing, Failure> {
        self.with(|state| {
            Ok(match &state.pending[..] {
                [] => Clearing::Done,
                some if some.iter().any(|one| one.has_failed) => Clearing::Failed,
                _ => Clearing::Waiting,
            })
        })
        .await
    }

    /// For when the app quits before the minute is up.
    pub async fn clear_now(&self) {
        if let Err(failure) = self.with(|state| state.clear(|_| true)).await {
            tracing::warn!("A secret was left on the clipboard: {failure}");
        }
    }

    async fn clear_later(self, copy: u64) {
        tokio::time::sleep(Duration::from_secs(CLEAR_AFTER_SECONDS.into())).await;
        let clear = || self.with(move |state| state.clear(|one| one.copy == copy));
        let Err(failure) = clear().await else { return };
        tracing::warn!("A secret could not be cleared from the clipboard yet: {failure}");
        loop {
            tokio::time::sleep(CLEAR_AGAIN_AFTER).await;
            if clear().await.is_ok() {
                return;
            }
        }
    }

    async fn with<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut State) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Failure> {
        let state = self.0.clone();
        blocking(move || work(&mut state.lock()).map_err(failure)).await
    }
}

impl State {
    /// Gives the copy's number. A copy that could not be read back may still have left the secret there.
    fn write_secret(&mut self, secret: &str) -> (u64, Result<(), Error>) {
        let mut is_set = false;
        let written = self.write(secret, true, &mut is_set);
        self.copies += 1;
        if is_set {
            self.pending.push(Pending {
                copy: self.copies,
                hash: SecretHash::of(secret),
                has_failed: false,
            });
        }
        (self.copies, written)
    }

    /// Succeeds only if the text can be read back: some desktops accept a copy and drop it.
    fn write(&mut self, text: &str, is_secret: bool, is_set: &mut bool) -> Result<(), Error> {
        let is_there =
            |board: &mut dyn Board| board.get().map(|found| found.as_deref() == Some(text));
        retry(&mut *self.board, |board| {
            // Look before writing again: on Wayland a write shows a moment late, and on Windows
            // each one wakes the programs that then hold the clipboard.
            if *is_set && is_there(board)? {
                return Ok(());
            }
            board.set(text, is_secret)?;
            *is_set = true;
            is_there(board)?
                .then_some(())
                .ok_or(Error::ContentNotAvailable)
        })?;
        self.pending.clear();
        Ok(())
    }

    fn clear(&mut self, is_due: impl Fn(&Pending) -> bool) -> Result<(), Error> {
        let secrets = self.hashes(&is_due);
        let cleared = retry(&mut *self.board, |board| {
            if holds(board, &secrets)? {
                board.clear()?;
                if holds(board, &secrets)? {
                    return Err(Error::ClipboardOccupied);
                }
            }
            Ok(())
        });
        match cleared {
            Ok(()) => self.pending.retain(|one| !is_due(one)),
            Err(_) => (self.pending.iter_mut()).for_each(|one| one.has_failed |= is_due(one)),
        }
        cleared
    }

    fn hashes(&self, is_wanted: impl Fn(&Pending) -> bool) -> Vec<SecretHash> {
        let wanted = self.pending.iter().filter(|one| is_wanted(one));
        wanted.map(|one| one.hash).collect()
    }
}

fn holds(board: &mut dyn Board, secrets: &[SecretHash]) -> Result<bool, Error> {
    let is_one = |text: String| secrets.contains(&SecretHash::of(&text));
    Ok(!secrets.is_empty() && board.get()?.is_some_and(is_one))
}

/// Repeats `attempt` for a little over a second, unless its error is one that cannot pass.
fn retry<T>(
    board: &mut dyn Board,
    mut attempt: impl FnMut(&mut dyn Board) -> Result<T, Error>,
) -> Result<T, Error> {
    for pause in PAUSES_MS {
        match attempt(board) {
            Err(Error::ClipboardOccupied | Error::ContentNotAvailable | Error::Unknown { .. }) => {
                board.pause(Duration::from_millis(pause));
            }
            settled => return settled,
        }
    }
    attempt(board)
}

fn failure(error: Error) -> Failure {
    let cause = match error {
        Error::ClipboardOccupied => "another program is holding it".to_owned(),
        Error::ContentNotAvailable => "it did not keep what was copied".to_owned(),
        other => other.to_string(),
    };
    let message = format!("The clipboard could not be used: {cause}");
    Failure::new(FailureKind::Clipboard, message)
}
