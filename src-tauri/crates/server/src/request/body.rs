//! A request's body, within limits of size, time and memory.

use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use http_body_util::BodyExt;
use hyper::body::{Body as _, Incoming};
use tgm_model::local::MAX_IMPORT_BYTES;
use tgm_model::{ErrorCode, FieldError};
use tokio::sync::{Semaphore, SemaphorePermit};
use tokio::time::timeout;

use crate::error::ApiError;
use crate::peer::{Peer, Phase};

const MIB: usize = 1024 * 1024;
const DISCARD_PATIENCE: Duration = Duration::from_millis(200);
/// A body larger than this needs one of `Limit::slots`, so that many large ones cannot fill memory.
const SMALL_BYTES: usize = 32 * 1024;

struct Limit {
    bytes: usize,
    time: Duration,
    slots: Semaphore,
}

static ORDINARY: Limit = Limit {
    bytes: MIB,
    time: Duration::from_secs(10),
    slots: Semaphore::const_new(16),
};

static IMPORT: Limit = Limit {
    bytes: MAX_IMPORT_BYTES,
    time: Duration::from_secs(120),
    slots: Semaphore::const_new(2),
};

pub(crate) struct Body {
    incoming: Incoming,
    peer: Arc<Peer>,
    state: State,
    /// The limit that it was read within.
    limit: &'static Limit,
    slot: Option<SemaphorePermit<'static>>,
}

enum State {
    Pending,
    Read(Bytes),
    /// Too large, too slow or cut short.
    Failed,
}

impl Body {
    pub fn new(incoming: Incoming, peer: Arc<Peer>) -> Self {
        Self {
            state: match incoming.is_end_stream() {
                true => State::Read(Bytes::new()),
                false => State::Pending,
            },
            incoming,
            peer,
            limit: &ORDINARY,
            slot: None,
        }
    }

    pub fn is_pending(&self) -> bool {
        matches!(self.state, State::Pending)
    }

    /// Gives the same bytes each time.
    pub async fn read(&mut self) -> Result<Bytes, ApiError> {
        self.read_within(self.limit.time).await
    }

    pub async fn read_import(&mut self) -> Result<Bytes, ApiError> {
        self.limit = &IMPORT;
        self.read().await
    }

    /// Drains a body that is not wanted, waiting only briefly. After `None`, the connection cannot
    /// take another request.
    pub async fn discard(&mut self) -> Option<Bytes> {
        self.read_within(DISCARD_PATIENCE).await.ok()
    }

    /// Waits until it may grow to its limit in memory, and gives that limit.
    pub(super) async fn make_room(&mut self) -> usize {
        if self.slot.is_none() {
            self.slot = self.limit.slots.acquire().await.ok();
        }
        self.limit.bytes
    }

    async fn read_within(&mut self, time: Duration) -> Result<Bytes, ApiError> {
        match &self.state {
            State::Pending => {}
            State::Read(bytes) => return Ok(bytes.clone()),
            State::Failed => return Err(cut_short().into()),
        }
        self.peer.enter(Phase::Receiving);
        let result = timeout(time, self.collect()).await.unwrap_or_else(|_| {
            let problem = format!("did not arrive within {} seconds", time.as_secs());
            Err(FieldError::new("body", problem).into())
        });
        self.peer.enter(Phase::Working);
        self.state = (result.as_ref()).map_or(State::Failed, |bytes| State::Read(bytes.clone()));
        result
    }

    async fn collect(&mut self) -> Result<Bytes, ApiError> {
        let mut bytes = Vec::new();
        loop {
            let promised = self.incoming.size_hint().lower();
            if promised.saturating_add(bytes.len() as u64) > self.limit.bytes as u64 {
                return Err(too_large(self.limit.bytes, ""));
            }
            if bytes.len() > SMALL_BYTES {
                self.make_room().await;
            }
            let Some(frame) = self.incoming.frame().await else {
                return Ok(bytes.into());
            };
            let frame = frame.map_err(|_| cut_short())?;
            bytes.extend_from_slice(frame.data_ref().map_or(&[], |data| data));
        }
    }
}

fn cut_short() -> FieldError {
    FieldError::new("body", "was cut short")
}

pub(super) fn too_large(limit: usize, when: &str) -> ApiError {
    let message = format!("The body must be at most {} MiB{when}", limit / MIB);
    ApiError::new(ErrorCode::PayloadTooLarge, message)
}
