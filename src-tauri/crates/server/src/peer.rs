use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;

use crate::open_tenants::OpenTenant;

/// The accept loop checks all connections at this interval, which spares each request a timer.
pub(crate) const TICK: Duration = Duration::from_millis(250);
const STALL_LIMIT: Duration = Duration::from_secs(10);
/// Longer than common clients keep a connection, so that they are the ones to close it.
const IDLE_LIMIT: Duration = Duration::from_secs(120);
/// A connection must be stalled this long before it may be closed to make room for another.
const QUIET: Duration = Duration::from_secs(2);

/// What a connection is doing, which decides its time limit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Phase {
    /// Waiting for the next request.
    Idle,
    /// Waiting for the client to finish the headers, or to read a reply.
    Stalled,
    /// Waiting for the body, which `Body` times out itself.
    Receiving,
    /// The server is handling the request.
    Working,
}

/// What is known about one connection.
pub(crate) struct Peer {
    pub address: Arc<str>,
    pub last_tenant: Mutex<Option<Arc<OpenTenant>>>,
    /// The phase, and how long it has lasted.
    state: Mutex<(Phase, Duration)>,
}

impl Peer {
    pub fn new(address: SocketAddr) -> Self {
        Self {
            address: address.ip().to_canonical().to_string().into(),
            last_tenant: Mutex::default(),
            state: Mutex::new((Phase::Stalled, Duration::ZERO)),
        }
    }

    pub fn enter(&self, phase: Phase) {
        *self.state.lock() = (phase, Duration::ZERO);
    }

    /// Enters `to` only from `from`.
    pub fn shift(&self, from: Phase, to: Phase) {
        let mut state = self.state.lock();
        if state.0 == from {
            *state = (to, Duration::ZERO);
        }
    }

    /// Counts one tick, and says whether the connection has now waited too long.
    pub fn tick_is_overdue(&self) -> bool {
        let mut state = self.state.lock();
        state.1 += TICK;
        match *state {
            (Phase::Idle, age) => age > IDLE_LIMIT,
            (Phase::Stalled, age) => age > STALL_LIMIT,
            (Phase::Receiving | Phase::Working, _) => false,
        }
    }

    /// How long it has been stalled, or `None` if it must not be closed to make room.
    pub fn stalled_for(&self) -> Option<Duration> {
        let (phase, age) = *self.state.lock();
        (matches!(phase, Phase::Stalled | Phase::Receiving) && age >= QUIET).then_some(age)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ticks_allowed(phase: Phase) -> Option<usize> {
        let peer = Peer::new(([127, 0, 0, 1], 1).into());
        peer.enter(phase);
        (0..10_000).find(|_| peer.tick_is_overdue())
    }

    #[test]
    fn a_stalled_client_gets_ten_seconds_and_an_idle_one_two_minutes() {
        assert_eq!(ticks_allowed(Phase::Stalled), Some(40));
        assert_eq!(ticks_allowed(Phase::Idle), Some(480));
        assert_eq!(ticks_allowed(Phase::Working), None);
    }
}
