//! HTTP/1.1, one request to a connection, by hand so that a connection can be dropped at will.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;
use serde_json::Value;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

use crate::{Exchange, JWT, World};

/// Together longer than the client waits before another try, and shorter than any time-out.
const CLOCK_STEPS: [Duration; 12] = [Duration::from_millis(250); 12];

pub(crate) async fn serve(listener: TcpListener, world: Arc<Mutex<World>>) {
    let mut accepted = listener.accept().await;
    while let Ok((mut stream, _)) = accepted {
        let status = exchange(&mut stream, &world).await.ok().flatten();
        let mut closed = Box::pin(closed(stream));
        accepted = tokio::select! {
            biased;
            has_closed = &mut closed => {
                let is_client_waiting = has_closed.is_err() || matches!(status, None | Some(429 | 503));
                tokio::select! {
                    biased;
                    next = listener.accept() => next,
                    () = pass_time(), if is_client_waiting => listener.accept().await,
                }
            }
            // A client that was killed must not hold up the next, however late its end is noticed.
            next = listener.accept() => {
                tokio::spawn(closed);
                next
            }
        };
    }
}

async fn closed(mut stream: TcpStream) -> io::Result<()> {
    stream.read_to_end(&mut Vec::new()).await?;
    // A reset frees the client's port at once. Thousands of runs would otherwise use them all.
    stream.set_zero_linger()
}

async fn pass_time() {
    for step in CLOCK_STEPS {
        tokio::time::advance(step).await;
    }
}

/// Gives the reply's status.
async fn exchange(stream: &mut TcpStream, world: &Mutex<World>) -> io::Result<Option<u16>> {
    let mut bytes = Vec::with_capacity(2048);
    let (request, is_signed_in) = loop {
        if stream.read_buf(&mut bytes).await? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        if let Some(request) = parse(&bytes)? {
            break request;
        }
    };
    let reply = world.lock().answer(request, is_signed_in);
    if let Some((status, body)) = &reply {
        let body = if body.is_null() {
            String::new()
        } else {
            body.to_string()
        };
        let length = body.len();
        let date = world.lock().now().format("%a, %d %b %Y %H:%M:%S GMT");
        let text = format!(
            "HTTP/1.1 {status} \r\nDate: {date}\r\nConnection: close\r\nContent-Type: application/json\r\nContent-Length: {length}\r\n\r\n{body}"
        );
        stream.write_all(text.as_bytes()).await?;
    } else {
        stream.shutdown().await?;
    }
    Ok(reply.map(|(status, _)| status))
}

/// The request and whether it carries the JWT, or `None` while it is incomplete.
fn parse(bytes: &[u8]) -> io::Result<Option<(Exchange, bool)>> {
    let mut headers = [httparse::EMPTY_HEADER; 32];
    let mut head = httparse::Request::new(&mut headers);
    let httparse::Status::Complete(end) = head.parse(bytes).map_err(io::Error::other)? else {
        return Ok(None);
    };
    let header = |name: &str| {
        let found = head
            .headers
            .iter()
            .find(|header| header.name.eq_ignore_ascii_case(name));
        found.and_then(|header| str::from_utf8(header.value).ok())
    };
    let length = header("content-length").and_then(|length| length.parse().ok());
    let Some(body) = bytes[end..].get(..length.unwrap_or(0)) else {
        return Ok(None);
    };
    let path = head.path.unwrap_or_default();
    let request = Exchange {
        method: head.method.unwrap_or_default().to_owned(),
        path: path
            .strip_prefix("/api/admin/tokens")
            .unwrap_or(path)
            .to_owned(),
        headers: (head.headers.iter())
            .map(|header| {
                let value = String::from_utf8_lossy(header.value);
                (header.name.to_ascii_lowercase(), value.into_owned())
            })
            .collect(),
        body: serde_json::from_slice(body).unwrap_or(Value::Null),
        ..Exchange::default()
    };
    Ok(Some((
        request,
        header("authorization") == Some(&format!("Bearer {JWT}")),
    )))
}
