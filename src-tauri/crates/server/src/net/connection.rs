use std::io::{self, IoSlice};
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio::sync::oneshot;

use super::{Peer, Phase};
use crate::pipeline;
use crate::server::App;

const MAX_HEAD_BYTES: usize = 32 * 1024;
const LINGER: Duration = Duration::from_secs(2);

pub(super) async fn serve(
    app: Arc<App>,
    mut stream: TcpStream,
    peer: Arc<Peer>,
    mut closing: oneshot::Receiver<()>,
) {
    let _ = stream.set_nodelay(true);
    let (app, peer) = (&app, &peer);
    let service = service_fn(move |request| async move {
        peer.enter(Phase::Working);
        let reply = pipeline::handle(app, peer, request).await;
        peer.enter(Phase::Idle);
        reply.ok_or("a fault rule dropped the connection")
    });
    {
        let stream = &mut stream;
        let connection = http1::Builder::new()
            // A request runs to its end, and so to its audit row, even if the client has left.
            .half_close(true)
            .header_read_timeout(None)
            .max_header_size(MAX_HEAD_BYTES)
            .max_buf_size(2 * MAX_HEAD_BYTES)
            .serve_connection(TokioIo::new(Watched { stream, peer }), service);
        let mut connection = pin!(connection);
        tokio::select! {
            biased;
            _ = &mut closing => {
                connection.as_mut().graceful_shutdown();
                let _ = connection.await;
                return;
            }
            ended = &mut connection => if ended.is_err_and(|error| !error.is_parse()) {
                return;
            }
        }
    }
    // Closing with unread input resets the connection, and the client would lose its refusal.
    let mut nowhere = tokio::io::sink();
    tokio::select! {
        _ = tokio::time::timeout(LINGER, tokio::io::copy(&mut stream, &mut nowhere)) => {}
        _ = closing => {}
    }
}

/// A stream that tells its [`Peer`] who is waiting for whom.
struct Watched<'a> {
    stream: &'a mut TcpStream,
    peer: &'a Peer,
}

impl Watched<'_> {
    fn wrote(&self, result: Poll<io::Result<usize>>) -> Poll<io::Result<usize>> {
        match result {
            Poll::Pending => self.peer.shift(Phase::Idle, Phase::Stalled),
            Poll::Ready(_) => self.peer.shift(Phase::Stalled, Phase::Idle),
        }
        result
    }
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
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let result = Pin::new(&mut self.stream).poll_write(cx, bytes);
        self.wrote(result)
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let result = Pin::new(&mut self.stream).poll_write_vectored(cx, slices);
        self.wrote(result)
    }

    fn is_write_vectored(&self) -> bool {
        self.stream.is_write_vectored()
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(cx)
    }
}
