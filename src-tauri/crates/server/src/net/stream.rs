use std::io::{self, IoSlice};
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use hyper::StatusCode;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;

use crate::peer::{Peer, Phase};

/// Wraps the socket, to update the [`Peer`]'s phase on each read and write.
pub(super) struct Watched<'a> {
    stream: &'a mut TcpStream,
    peer: &'a Peer,
    /// hyper answers what it cannot parse with a bare status, and has no hook for a body. That
    /// reply is held back here, for the connection to send in the usual shape.
    pub withheld: Option<StatusCode>,
}

impl<'a> Watched<'a> {
    pub fn new(stream: &'a mut TcpStream, peer: &'a Peer) -> Self {
        Self {
            stream,
            peer,
            withheld: None,
        }
    }
}

/// The status of a 4xx reply that hyper made itself. Hyper's have no body. Ours have one, or say
/// what answered, since a real server's may be empty too.
fn bare_refusal(head: &[u8]) -> Option<StatusCode> {
    let rest = (head.strip_prefix(b"HTTP/1.1 ")).filter(|rest| rest.starts_with(b"4"))?;
    let text = str::from_utf8(rest).ok()?;
    let is_bare =
        text.contains("\r\ncontent-length: 0\r\n") && !text.contains("\r\nx-answered-by: ");
    StatusCode::from_bytes(rest.get(..3).filter(|_| is_bare)?).ok()
}

impl AsyncRead for Watched<'_> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let result = ready!(Pin::new(&mut self.stream).poll_read(cx, buffer));
        self.peer.shift(Phase::Idle, Phase::Stalled);
        Poll::Ready(result)
    }
}

impl AsyncWrite for Watched<'_> {
    fn poll_write(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(cx, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        if let [head] = slices
            && let Some(status) = bare_refusal(head)
        {
            self.withheld = Some(status);
            return Poll::Ready(Ok(head.len()));
        }
        let result = Pin::new(&mut self.stream).poll_write_vectored(cx, slices);
        match result {
            Poll::Pending => self.peer.shift(Phase::Idle, Phase::Stalled),
            Poll::Ready(_) => self.peer.shift(Phase::Stalled, Phase::Idle),
        }
        result
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(cx)
    }

    /// Does nothing: `connection::serve` may still have a reply to write, and closes the socket
    /// itself.
    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}
