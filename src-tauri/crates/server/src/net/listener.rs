//! Takes a port, unless another program has it.

use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};

use tokio::net::{TcpListener, TcpSocket};

use super::{MAX_CONNECTIONS, reachable};

pub(crate) fn bind(address: SocketAddr) -> io::Result<(TcpListener, SocketAddr)> {
    // Linux refuses such a bind by itself.
    if !cfg!(target_os = "linux") && is_held_on_overlapping_address(address) {
        return Err(ErrorKind::AddrInUse.into());
    }
    let listener = bound(address)?.listen(MAX_CONNECTIONS as u32)?;
    let bound = listener.local_addr()?;
    Ok((listener, bound))
}

/// Windows and macOS let 127.0.0.1 be bound beside another program's 0.0.0.0, such as a real TGM's,
/// and then send its loopback callers here. The trial sockets never listen, so they accept nothing.
fn is_held_on_overlapping_address(address: SocketAddr) -> bool {
    let wildcards: [IpAddr; 2] = [Ipv4Addr::UNSPECIFIED.into(), Ipv6Addr::UNSPECIFIED.into()];
    let is_held = |ip| {
        bound(SocketAddr::new(ip, address.port()))
            .is_err_and(|error| error.kind() == ErrorKind::AddrInUse)
    };
    let mut overlapping = wildcards.into_iter().chain([reachable(address).ip()]);
    address.port() != 0 && overlapping.any(is_held)
}

fn bound(address: SocketAddr) -> io::Result<TcpSocket> {
    let socket = match address {
        SocketAddr::V4(_) => TcpSocket::new_v4(),
        SocketAddr::V6(_) => TcpSocket::new_v6(),
    }?;
    // On Windows this option would let two servers share a port.
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(address)?;
    Ok(socket)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_port_is_taken_whichever_of_the_two_programs_has_the_wildcard() {
        let (wildcard, loopback) = (Ipv4Addr::UNSPECIFIED, Ipv4Addr::LOCALHOST);
        for (theirs, ours) in [(wildcard, loopback), (loopback, wildcard)] {
            let other = std::net::TcpListener::bind((theirs, 0)).unwrap();
            let address = SocketAddr::from((ours, other.local_addr().unwrap().port()));
            assert!(is_held_on_overlapping_address(address));
            assert_eq!(bind(address).unwrap_err().kind(), ErrorKind::AddrInUse);
            drop(other);
            assert!(!is_held_on_overlapping_address(address));
        }
    }
}
