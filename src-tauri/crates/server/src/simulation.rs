//! A tenant's shifted clock and fault rules.

use std::sync::atomic::{AtomicI64, Ordering};

use chrono::TimeDelta;
use parking_lot::Mutex;
use tgm_model::local::{Clock, FaultRule, Faults};
use tgm_model::time::{self, Time};
use tgm_store::RequiredPermission;
use tokio::sync::{RwLock, RwLockReadGuard, watch};

#[derive(Default)]
pub(crate) struct Simulation {
    offset_seconds: AtomicI64,
    faults: Mutex<Faults>,
    resets: watch::Sender<()>,
    /// Held for reading by each request that a rule delays, until it has ended.
    delayed: RwLock<()>,
}

pub(crate) struct TakenFault {
    pub rule: FaultRule,
    /// Tells of any reset since the rule was taken.
    pub resets: watch::Receiver<()>,
}

impl Simulation {
    /// The time by which API tokens expire.
    pub fn now(&self) -> Time {
        time::now() + TimeDelta::seconds(self.clock().offset_seconds)
    }

    pub fn clock(&self) -> Clock {
        let offset_seconds = self.offset_seconds.load(Ordering::SeqCst);
        Clock { offset_seconds }
    }

    pub fn set_clock(&self, clock: Clock) {
        (self.offset_seconds).store(clock.offset_seconds, Ordering::SeqCst);
    }

    pub fn faults(&self) -> Faults {
        self.faults.lock().clone()
    }

    pub fn set_faults(&self, faults: Faults) {
        *self.faults.lock() = faults;
    }

    /// Removes the rules and the clock's shift, and returns once no delayed request can still write.
    pub async fn reset(&self) {
        self.set_faults(Faults::default());
        self.set_clock(Clock { offset_seconds: 0 });
        self.resets.send_replace(());
        drop(self.delayed.write().await);
    }

    pub async fn hold_off_reset(&self) -> RwLockReadGuard<'_, ()> {
        self.delayed.read().await
    }

    /// The first rule that matches. Counts down its `times`, and removes it at zero. With no
    /// `need`, only a rule for every call matches.
    pub fn take_fault(&self, need: Option<RequiredPermission>) -> Option<TakenFault> {
        let rules = &mut self.faults.lock().rules;
        let position = rules.iter().position(|rule| match need {
            Some(need) => rule.matches(need.resource, need.action),
            None => rule.matches_everything(),
        })?;
        let rule = rules[position].clone();
        match &mut rules[position].times {
            Some(..=1) => drop(rules.remove(position)),
            Some(times) => *times -= 1,
            None => {}
        }
        let resets = self.resets.subscribe();
        Some(TakenFault { rule, resets })
    }
}
