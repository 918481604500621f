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
    /// Whether all of it has arrived; `None` until someone has tried to read it.
    is_complete: Option<bool>,
    slot: Option<SemaphorePermit<'static>>,
}

impl Body {
    pub fn new(incoming: Incoming, peer: Arc<Peer>) -> Self {
        Self {
            is_complete: incoming.is_end_stream().then_some(true),
            incoming,
            peer,
            slot: None,
        }
    }

    pub async fn read(&mut self) -> Result<Bytes, ApiError> {
        self.read_within(&ORDINARY, ORDINARY.time).await
    }

    pub async fn read_import(&mut self) -> Result<Bytes, ApiError> {
        self.read_within(&IMPORT, IMPORT.time).await
    }

    /// Drains a body that the handler did not read. True if the connection can take another
    /// request.
    pub async fn discard(&mut self) -> bool {
        match self.is_complete {
            Some(is_complete) => is_complete,
            None => self.read_within(&ORDINARY, DISCARD_PATIENCE).await.is_ok(),
        }
    }

    async fn read_within(
        &mut self,
        limit: &'static Limit,
        time: Duration,
    ) -> Result<Bytes, ApiError> {
        self.peer.enter(Phase::Receiving);
        let result = timeout(time, self.collect(limit))
            .await
            .unwrap_or_else(|_| {
                let problem = format!("did not arrive within {} seconds", time.as_secs());
                Err(FieldError::new("body", problem).into())
            });
        self.peer.enter(Phase::Working);
        self.is_complete = Some(result.is_ok());
        result
    }

    async fn collect(&mut self, limit: &'static Limit) -> Result<Bytes, ApiError> {
        let mut bytes = Vec::new();
        loop {
            let promised = self.incoming.size_hint().lower();
            if promised.saturating_add(bytes.len() as u64) > limit.bytes as u64 {
                let message = format!("The body must be at most {} MiB", limit.bytes / MIB);
                return Err(ApiError::new(ErrorCode::PayloadTooLarge, message));
            }
            if bytes.len() > SMALL_BYTES && self.slot.is_none() {
                self.slot = limit.slots.acquire().await.ok();
            }
            let Some(frame) = self.incoming.frame().await else {
                return Ok(bytes.into());
            };
            let frame = frame.map_err(|_| FieldError::new("body", "was cut short"))?;
            bytes.extend_from_slice(frame.data_ref().map_or(&[], |data| data));
        }
    }
}
