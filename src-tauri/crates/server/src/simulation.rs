//! A tenant's shifted clock and fault rules.

use std::sync::atomic::{AtomicI64, Ordering};

use chrono::TimeDelta;
use parking_lot::Mutex;
use tgm_model::local::{Clock, FaultRule, Faults};
use tgm_model::time::{self, Time};
use tgm_model::{Action, Resource};

#[derive(Default)]
pub(crate) struct Simulation {
    offset_seconds: AtomicI64,
    faults: Mutex<Faults>,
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

    /// The first rule that matches. Counts down its `times`, and removes it at zero.
    pub fn take_fault(&self, resource: Resource, action: Action) -> Option<FaultRule> {
        let rules = &mut self.faults.lock().rules;
        let position = rules.iter().position(|of| of.matches(resource, action))?;
        match &mut rules[position].times {
            Some(..=1) => return Some(rules.remove(position)),
            Some(times) => *times -= 1,
            None => {}
        }
        Some(rules[position].clone())
    }
}
