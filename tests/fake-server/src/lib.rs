//! A TGM server for tests that answers only what the vendor's page shows. What the page leaves
//! open is a [`Habits`] switch, and any request can meet a [`Fault`].
//!
//! Start it on a runtime whose time is paused. It moves the clock on after a fault, so that a
//! client's wait before another try takes no real time.

mod data;
mod fault;
mod http;
mod record;
mod routes;
mod wine;
mod world;

use std::io;
use std::net::SocketAddr;
use std::sync::{Arc, mpsc};

use parking_lot::{Mutex, MutexGuard};
use tokio::net::TcpListener;
use tokio::task::JoinHandle;

pub use fault::Fault;
pub use record::{Record, Settings};
pub use wine::is_under_wine;
pub use world::{Exchange, Habits, Put, World};

/// The only sign-in that it accepts.
pub const JWT: &str = "eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJhZG1pbiJ9.ZmFrZQ";

pub struct FakeServer {
    address: SocketAddr,
    world: Arc<Mutex<World>>,
    listening: JoinHandle<()>,
    _clock_holder: mpsc::Sender<()>,
}

impl FakeServer {
    pub async fn start(world: World) -> io::Result<Self> {
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        let world = Arc::new(Mutex::new(world));
        // Paused time jumps to the next time-out whenever the runtime waits for a socket, unless
        // a blocking task is running.
        let (holder, held) = mpsc::channel();
        tokio::task::spawn_blocking(move || held.recv());
        Ok(Self {
            address: listener.local_addr()?,
            listening: tokio::spawn(http::serve(listener, world.clone())),
            world,
            _clock_holder: holder,
        })
    }

    pub fn url(&self) -> String {
        format!("http://{}", self.address)
    }

    /// Its whole state, to look at or to change as a colleague would.
    pub fn world(&self) -> MutexGuard<'_, World> {
        self.world.lock()
    }
}

impl Drop for FakeServer {
    fn drop(&mut self) {
        self.listening.abort();
    }
}
