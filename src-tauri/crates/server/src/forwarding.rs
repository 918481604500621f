//! A tenant's link to a real server. It lives in memory, and ends with the server.

use std::net::SocketAddr;
use std::pin::Pin;

use parking_lot::Mutex;
use tgm_model::local::{ForwardedCall, ForwardedReply, Forwarding};
use tgm_model::{Failure, FailureKind};

pub type Sending<'a> = Pin<Box<dyn Future<Output = Result<ForwardedReply, Failure>> + Send + 'a>>;

/// The way to a real server. It holds the real token, so that nothing in this crate can show it.
pub trait Upstream: Send + Sync + 'static {
    fn send(&self, call: ForwardedCall) -> Sending<'_>;
}

pub struct Link {
    pub(crate) forwarding: Forwarding,
    pub(crate) upstream: Box<dyn Upstream>,
    pub(crate) problem: Mutex<Option<String>>,
}

impl Link {
    pub fn new(forwarding: Forwarding, upstream: impl Upstream) -> Self {
        Self {
            forwarding,
            upstream: Box::new(upstream),
            problem: Mutex::default(),
        }
    }

    /// Whether a server that listens there may forward.
    pub fn check_address(listen: SocketAddr) -> Result<(), Failure> {
        if listen.ip().is_loopback() {
            return Ok(());
        }
        let message = format!(
            "Forwarding is refused on {}, which is not a loopback address: other computers could \
             act with the real token",
            listen.ip()
        );
        Err(Failure::new(FailureKind::Forbidden, message))
    }
}
