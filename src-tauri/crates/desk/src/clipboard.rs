//! The system clipboard, for secrets and for plain text.

use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;
use secrecy::{ExposeSecret, SecretString};
use serde::Serialize;
use tgm_model::{Failure, FailureKind, Secret, SecretHash};

use crate::blocking;

const CLEAR_AFTER_SECONDS: u32 = 60;

#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct Copied {
    pub clears_in_seconds: u32,
}

#[derive(Clone, Default)]
pub struct Clipboard(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    /// On Linux the copied text lives only as long as this handle.
    handle: Option<arboard::Clipboard>,
    /// The secret to clear. Its hash is enough to recognise it.
    pending: Option<SecretHash>,
    /// Counts copies, so that an old timer cannot cut a new copy short.
    copies: u64,
}

impl Clipboard {
    /// Copies a value for clipboard managers to skip, and clears it after a minute unless
    /// something else was copied meanwhile.
    pub async fn copy_secret(&self, value: &str) -> Result<Copied, Failure> {
        let value = SecretString::from(value);
        let copy = self
            .with(move |state| {
                state.write(value.expose_secret(), concealed)?;
                state.pending = Some(SecretHash::of(value.expose_secret()));
                state.copies += 1;
                Ok(state.copies)
            })
            .await?;
        let clipboard = self.clone();
        tokio::spawn(async move {
            tokio::time::sleep(Duration::from_secs(CLEAR_AFTER_SECONDS.into())).await;
            clipboard.clear_if(move |state| state.copies == copy).await;
        });
        Ok(Copied {
            clears_in_seconds: CLEAR_AFTER_SECONDS,
        })
    }

    pub async fn copy_text(&self, text: String) -> Result<(), Failure> {
        self.with(move |state| state.write(&text, |set| set)).await
    }

    /// Calls off the clearing of the last secret.
    pub async fn keep(&self) -> Result<(), Failure> {
        self.with(|state| {
            state.pending = None;
            Ok(())
        })
        .await
    }

    /// [`Clipboard::keep`], which also says whether that secret is still there.
    pub async fn keep_if_there(&self) -> Result<bool, Failure> {
        self.with(|state| {
            let is_there = state
                .pending
                .map_or(Ok(false), |secret| state.holds(&secret))?;
            state.pending = None;
            Ok(is_there)
        })
        .await
    }

    /// Whether `value` is still there. Another program may have copied over it.
    pub async fn holds(&self, value: &Secret) -> Result<bool, Failure> {
        let wanted = value.hash();
        self.with(move |state| state.holds(&wanted)).await
    }

    /// For when the app quits before the minute is up.
    pub async fn clear_now(&self) {
        self.clear_if(|_| true).await;
    }

    async fn clear_if(&self, is_due: impl FnOnce(&State) -> bool + Send + 'static) {
        let cleared = self.with(|state| if is_due(state) { state.clear() } else { Ok(()) });
        if let Err(failure) = cleared.await {
            tracing::warn!("A secret was left on the clipboard: {failure}");
        }
    }

    async fn with<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut State) -> Result<T, arboard::Error> + Send + 'static,
    ) -> Result<T, Failure> {
        let state = self.0.clone();
        blocking(move || {
            work(&mut state.lock()).map_err(|error| {
                Failure::new(
                    FailureKind::Clipboard,
                    format!("The clipboard could not be used: {error}"),
                )
            })
        })
        .await
    }
}

impl State {
    /// Succeeds only if the text can be read back: some desktops accept a copy and drop it.
    fn write(
        &mut self,
        text: &str,
        options: fn(arboard::Set<'_>) -> arboard::Set<'_>,
    ) -> Result<(), arboard::Error> {
        let handle = self.handle()?;
        options(handle.set()).text(text)?;
        if handle.get_text()? == text {
            Ok(())
        } else {
            Err(arboard::Error::ContentNotAvailable)
        }
    }

    fn holds(&mut self, secret: &SecretHash) -> Result<bool, arboard::Error> {
        match self.handle()?.get_text() {
            Ok(text) => Ok(SecretHash::of(&text) == *secret),
            Err(arboard::Error::ContentNotAvailable) => Ok(false),
            Err(error) => Err(error),
        }
    }

    fn clear(&mut self) -> Result<(), arboard::Error> {
        match self.pending.take() {
            Some(secret) if self.holds(&secret)? => self.handle()?.clear(),
            _ => Ok(()),
        }
    }

    fn handle(&mut self) -> Result<&mut arboard::Clipboard, arboard::Error> {
        Ok(match &mut self.handle {
            Some(handle) => handle,
            empty => empty.insert(arboard::Clipboard::new()?),
        })
    }
}

fn concealed(set: arboard::Set<'_>) -> arboard::Set<'_> {
    #[cfg(target_os = "windows")]
    return arboard::SetExtWindows::exclude_from_monitoring(set);
    #[cfg(target_os = "macos")]
    return arboard::SetExtApple::exclude_from_history(set);
    #[cfg(not(any(target_os = "windows", target_os = "macos")))]
    return arboard::SetExtLinux::exclude_from_history(set);
}
