//! Accepts connections, and closes stalled ones so that they cannot use up the limit.

mod connection;
mod connection_limit;
mod listener;
mod stream;

use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};
use std::sync::Arc;
use std::time::Duration;

use tgm_store::Pool;
use tokio::net::TcpListener;
use tokio::sync::oneshot;
use tokio::task::JoinHandle;
use tokio::time::{Instant, MissedTickBehavior};

use crate::app::App;
use crate::peer::{self, Peer};

pub(crate) use listener::bind;

const MAX_CONNECTIONS: usize = 1024;
const MIN_CONNECTIONS: usize = 16;
/// Descriptors for the tenants' files and for the rest of the process.
const RESERVED_DESCRIPTORS: usize = Pool::MAX_DESCRIPTORS + 32;
/// How long requests under way get to finish when the server stops.
const GRACE: Duration = Duration::from_secs(3);

struct Connection {
    peer: Arc<Peer>,
    task: JoinHandle<()>,
    /// Dropped to close the connection after its present request.
    keep_open: oneshot::Sender<()>,
}

/// Where a client on this computer finds a server that listens on `address`.
pub(crate) fn reachable(mut address: SocketAddr) -> SocketAddr {
    if address.ip().is_unspecified() {
        address.set_ip(match address {
            SocketAddr::V4(_) => Ipv4Addr::LOCALHOST.into(),
            SocketAddr::V6(_) => Ipv6Addr::LOCALHOST.into(),
        });
    }
    address
}

/// The connection limit, lowered if need be to leave file descriptors for the tenants' databases.
fn max_connections() -> usize {
    let wanted = (MAX_CONNECTIONS + RESERVED_DESCRIPTORS) as u64;
    let allowed = rlimit::increase_nofile_limit(wanted).unwrap_or(wanted);
    (allowed.min(wanted) as usize)
        .saturating_sub(RESERVED_DESCRIPTORS)
        .max(MIN_CONNECTIONS)
}

/// Returns when the server has been told to stop and every connection has ended.
pub(crate) async fn serve(listener: TcpListener, app: &Arc<App>) {
    let limit = max_connections();
    let counter = connection_limit::ConnectionLimit::new(limit);
    let mut connections: Vec<Connection> = Vec::new();
    let mut ticks = tokio::time::interval(peer::TICK);
    ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    let mut stopping = std::pin::pin!(app.stopping());
    loop {
        let has_room = connections.len() < limit || make_room(&mut connections, limit).await;
        tokio::select! {
            () = &mut stopping => break,
            _ = ticks.tick() => close_overdue(&mut connections),
            () = tokio::time::sleep(Duration::from_millis(5)), if !has_room => {}
            accepted = listener.accept(), if has_room => match accepted {
                Ok((stream, address)) => {
                    let peer = Arc::new(Peer::new(address));
                    let (keep_open, closing) = oneshot::channel();
                    let counted = counter.count_one();
                    let serving = connection::serve(app.clone(), stream, peer.clone(), counted, closing);
                    connections.push(Connection { peer, task: tokio::spawn(serving), keep_open });
                }
                Err(error) => {
                    tracing::warn!("Could not accept a connection: {error}");
                    tokio::time::sleep(peer::TICK).await;
                }
            },
        }
    }
    drop(listener);
    close_all(connections).await;
}

fn close_overdue(connections: &mut Vec<Connection>) {
    connections.retain(|connection| !connection.task.is_finished());
    for connection in connections {
        if connection.peer.tick_is_overdue() {
            connection.task.abort();
        }
    }
}

/// Closes the connection that has been stalled longest, if any has been for 2 seconds. True if
/// there is now room for another.
async fn make_room(connections: &mut Vec<Connection>, limit: usize) -> bool {
    connections.retain(|connection| !connection.task.is_finished());
    if connections.len() < limit {
        return true;
    }
    let quietest = (connections.iter().enumerate())
        .filter_map(|(position, connection)| Some((connection.peer.stalled_for()?, position)))
        .max();
    let Some((_, position)) = quietest else {
        return false;
    };
    let task = connections.swap_remove(position).task;
    task.abort();
    let _ = task.await;
    true
}

async fn close_all(connections: Vec<Connection>) {
    let deadline = Instant::now() + GRACE;
    let tasks: Vec<_> = (connections.into_iter())
        .map(|connection| {
            drop(connection.keep_open);
            connection.task
        })
        .collect();
    for mut task in tasks {
        if tokio::time::timeout_at(deadline, &mut task).await.is_err() {
            task.abort();
            let _ = task.await;
        }
    }
}
