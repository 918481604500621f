//! The JWTs and passwords of this run, held in memory. The keyring is used on a thread of its own,
//! so a locked or silent one delays a caller by [`PATIENCE`] at most, and may still answer later.

use std::collections::HashMap;
use std::sync::mpsc;
use std::time::Duration;

use parking_lot::Mutex;
use secrecy::{ExposeSecret, SecretString};
use tgm_model::Jwt;
use tokio::sync::watch;
use tokio::time::{Instant, timeout_at};

use super::vault::{ABSENT, Vault};

const PATIENCE: Duration = Duration::from_secs(3);
const SILENT: &str = "The system keyring has not answered. It may be waiting to be unlocked.";

type Job = Box<dyn FnOnce(&Vault) + Send>;
type Answer = Result<Option<SecretString>, String>;

pub struct Held {
    pub secret: Option<SecretString>,
    /// Why the keyring does not have it, or could not be asked for it.
    pub keyring_problem: Option<String>,
    pub can_ask_again: bool,
}

impl Held {
    pub fn jwt(&self) -> Option<Jwt> {
        self.secret
            .as_ref()
            .map(|secret| Jwt::new(secret.expose_secret()))
    }
}

/// A call to the keyring thread, which may not have finished.
#[derive(Clone)]
struct KeyringCall {
    answer: watch::Receiver<Option<Answer>>,
    deadline: Instant,
}

impl KeyringCall {
    async fn answer(mut self) -> Answer {
        let _ = timeout_at(self.deadline, self.answer.wait_for(Option::is_some)).await;
        let answer = self.answer.borrow().clone();
        answer.unwrap_or_else(|| Err(SILENT.to_owned()))
    }

    fn has_failed(&self) -> bool {
        matches!(*self.answer.borrow(), Some(Err(_)))
    }

    fn has_found_nothing(&self) -> bool {
        matches!(*self.answer.borrow(), Some(Ok(None)))
    }
}

#[derive(Clone)]
struct Slot {
    purpose: Option<String>,
    /// Given in this run. `None` if it is to be loaded from the keyring.
    given: Option<SecretString>,
    call: KeyringCall,
}

impl Slot {
    /// The process that signed in may not have saved the JWT yet, so the keyring is asked again.
    fn is_a_miss(&self) -> bool {
        self.purpose.is_some() && self.given.is_none() && self.call.has_found_nothing()
    }
}

pub struct Credentials {
    patience: Mutex<Duration>,
    slots: Mutex<HashMap<String, Slot>>,
    jobs: mpsc::Sender<Job>,
}

impl Credentials {
    pub fn start(vault: Vault) -> Self {
        let (jobs, queue) = mpsc::channel::<Job>();
        // Not tokio's blocking pool, which would wait for an open prompt before the app could quit.
        std::thread::spawn(move || queue.into_iter().for_each(|job| job(&vault)));
        Self {
            patience: Mutex::new(PATIENCE),
            slots: Mutex::default(),
            jobs,
        }
    }

    pub fn set_patience(&self, patience: Duration) {
        *self.patience.lock() = patience;
    }

    /// The secret that was given for `purpose`, and no other. `None` is signed out.
    pub fn get(&self, id: &str, purpose: Option<String>) -> impl Future<Output = Held> + use<> {
        let slot = self.slot(id, purpose);
        async move {
            let answer = slot.call.answer().await;
            let problem = answer.as_ref().err();
            Held {
                can_ask_again: problem
                    .is_some_and(|problem| ![ABSENT, SILENT].contains(&problem.as_str())),
                keyring_problem: problem.cloned(),
                secret: slot.given.or(answer.ok().flatten()),
            }
        }
    }

    pub fn set(&self, id: &str, purpose: String, secret: SecretString) {
        let slot = self.fill(id, Some(purpose), Some(secret));
        self.slots.lock().insert(id.to_owned(), slot);
    }

    /// Repeats a load or a save that failed, as when an unlock prompt was dismissed.
    pub fn ask_again(&self, id: &str) {
        if let Some(slot) = self
            .slots
            .lock()
            .get_mut(id)
            .filter(|slot| slot.call.has_failed())
        {
            *slot = self.fill(id, slot.purpose.take(), slot.given.take());
        }
    }

    /// Drops the secret from memory at once. The future fails if a copy may remain in the keyring.
    pub fn forget(&self, id: &str) -> impl Future<Output = Result<(), String>> + use<> {
        let slot = self.slots.lock().remove(id);
        let was_never_saved =
            slot.is_some_and(|slot| slot.given.is_some() && slot.call.has_failed());
        let name = id.to_owned();
        let removal = self.ask(move |vault| vault.remove(&name).map(|()| None));
        async move {
            match removal.answer().await {
                Err(problem) if !was_never_saved => Err(problem),
                _ => Ok(()),
            }
        }
    }

    fn slot(&self, id: &str, purpose: Option<String>) -> Slot {
        let mut slots = self.slots.lock();
        let is_current = |slot: &&Slot| slot.purpose == purpose && !slot.is_a_miss();
        if let Some(slot) = slots.get(id).filter(is_current) {
            return slot.clone();
        }
        let slot = self.fill(id, purpose, None);
        slots.insert(id.to_owned(), slot.clone());
        slot
    }

    /// Has the keyring save the secret that is given, or else look for one.
    fn fill(&self, id: &str, purpose: Option<String>, given: Option<SecretString>) -> Slot {
        let (name, seal, copy) = (id.to_owned(), purpose.clone(), given.clone());
        let call = self.ask(move |vault| match (seal, copy) {
            (Some(seal), Some(secret)) => vault.save(&name, &seal, &secret).map(|()| None),
            (Some(seal), None) => vault.load(&name, &seal),
            (None, _) => vault.check().map(|()| None),
        });
        Slot {
            purpose,
            given,
            call,
        }
    }

    fn ask(&self, job: impl FnOnce(&Vault) -> Answer + Send + 'static) -> KeyringCall {
        let (reply, answer) = watch::channel(None);
        // If the thread is gone, the call reads as unanswered.
        let _ = self.jobs.send(Box::new(move |vault| {
            reply.send_replace(Some(job(vault)));
        }));
        KeyringCall {
            answer,
            deadline: Instant::now() + *self.patience.lock(),
        }
    }
}
