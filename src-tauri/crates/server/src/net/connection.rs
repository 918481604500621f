use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use hyper::StatusCode;
use hyper::header::{CONNECTION, HeaderValue};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use tgm_model::ErrorCode;
use tokio::io::AsyncWriteExt;
use tokio::net::TcpStream;
use tokio::sync::oneshot;

use super::connection_limit::CountedConnection;
use super::stream::Watched;
use crate::app::App;
use crate::error::ApiError;
use crate::peer::{Peer, Phase};
use crate::pipeline;

const MAX_HEAD_BYTES: usize = 32 * 1024;
const LINGER: Duration = Duration::from_secs(2);

pub(super) async fn serve(
    app: Arc<App>,
    mut stream: TcpStream,
    peer: Arc<Peer>,
    counted: CountedConnection,
    mut closing: oneshot::Receiver<()>,
) {
    let _ = stream.set_nodelay(true);
    let (app, peer, counted) = (&app, &peer, &counted);
    let service = service_fn(move |request| async move {
        peer.enter(Phase::Working);
        let reply = pipeline::handle(app, peer, request).await;
        peer.enter(Phase::Idle);
        let mut reply = reply.ok_or("a fault rule dropped the connection")?;
        if !counted.may_be_kept_alive() {
            (reply.headers_mut()).insert(CONNECTION, HeaderValue::from_static("close"));
        }
        Ok::<_, &str>(reply)
    });
    let mut watched = Watched::new(&mut stream, peer);
    {
        let connection = http1::Builder::new()
            // Finish a request even if the client has left, so that its audit row is written.
            .half_close(true)
            .header_read_timeout(None)
            .max_header_size(MAX_HEAD_BYTES)
            .max_buf_size(2 * MAX_HEAD_BYTES)
            .serve_connection(TokioIo::new(&mut watched), service);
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
    let final_reply = watched.withheld.map(refusal).unwrap_or_default();
    tokio::select! {
        _ = tokio::time::timeout(LINGER, close(&mut stream, &final_reply)) => {}
        _ = closing => {}
    }
}

/// Reads the remaining input before closing. Otherwise TCP resets the connection, and the client
/// may lose the reply.
async fn close(stream: &mut TcpStream, final_reply: &str) -> std::io::Result<u64> {
    stream.write_all(final_reply.as_bytes()).await?;
    stream.shutdown().await?;
    tokio::io::copy(stream, &mut tokio::io::sink()).await
}

/// The whole reply to a request that could not be parsed.
fn refusal(status: StatusCode) -> String {
    let error = if status == StatusCode::BAD_REQUEST {
        let message = "The request is not valid HTTP/1.1. A header may hold a stray line ending, \
                       such as the carriage return that a token keeps from a Windows .env file, \
                       or the URL may hold a space";
        ApiError::new(ErrorCode::ValidationError, message)
    } else {
        let message = "The request line and headers must be at most 32 KiB and 100 lines";
        ApiError::new(ErrorCode::PayloadTooLarge, message)
    };
    let body = error.with_status(status.as_u16()).into_json();
    format!(
        "HTTP/1.1 {status}\r\nconnection: close\r\ncontent-type: application/json\r\n\
         content-length: {}\r\n\r\n{body}",
        body.len()
    )
}
