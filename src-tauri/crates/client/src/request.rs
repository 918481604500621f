//! Sending: reads try again, writes never do, and every reply is bounded in time and size.

use std::time::Duration;

use reqwest::header::ACCEPT;
use reqwest::{Method, RequestBuilder, StatusCode};
use serde::Serialize;
use tgm_model::{Failure, FailureKind};
use url::Url;

use crate::network_error::explain;
use crate::reply::Reply;
use crate::{Client, Pace};

const MAX_REPLY_BYTES: usize = 64 << 20;
const BACK_OFF: [Duration; 2] = [Duration::from_millis(250), Duration::from_secs(1)];
/// Asked to wait longer than this, a read gives up and tells the admin instead.
const LONGEST_WAIT: Duration = Duration::from_secs(10);

/// The body of a write that has none.
pub(crate) const NO_BODY: Option<&()> = None;

/// A request that got no whole reply.
pub(crate) struct Unanswered {
    pub failure: Failure,
    pub may_have_arrived: bool,
}

impl Client {
    /// A GET whose reply is a success.
    pub(crate) async fn read(
        &self,
        path: &[&str],
        query: &[(&str, String)],
    ) -> Result<Reply, Failure> {
        self.read_at(None, path, query).await
    }

    /// [`Client::read`]. With a `pace`, that decides what follows a 429.
    pub(crate) async fn read_at(
        &self,
        pace: Option<&Pace>,
        path: &[&str],
        query: &[(&str, String)],
    ) -> Result<Reply, Failure> {
        let mut back_off = BACK_OFF.into_iter();
        loop {
            if let Some(pace) = pace {
                pace.wait().await;
            }
            let request = self.as_admin(Method::GET, path)?.query(query);
            let (failure, wait) = match self.send(request).await {
                Ok(reply) if reply.status.is_success() => return Ok(reply),
                Ok(reply) if reply.status == StatusCode::TOO_MANY_REQUESTS && pace.is_some() => {
                    if pace.is_some_and(|pace| pace.pause(reply.retry_after())) {
                        continue;
                    }
                    return Err(reply.refusal(&self.destination));
                }
                Ok(reply) if reply.is_transient() => {
                    (reply.refusal(&self.destination), reply.retry_after())
                }
                Ok(reply) => return Err(reply.refusal(&self.destination)),
                Err(lost) if lost.failure.kind == FailureKind::Network => (lost.failure, None),
                Err(lost) => return Err(lost.failure),
            };
            match back_off.next().map(|own| own.max(wait.unwrap_or_default())) {
                Some(pause) if pause <= LONGEST_WAIT => tokio::time::sleep(pause).await,
                _ => return Err(failure),
            }
        }
    }

    /// A change, sent once, whose reply is a success. Every change passes through here.
    pub(crate) async fn write(
        &self,
        method: Method,
        path: &[&str],
        body: Option<&impl Serialize>,
    ) -> Result<Reply, Failure> {
        if self.destination.is_read_only {
            return Err(Failure::new(
                FailureKind::ReadOnly,
                "This connection is read-only, so nothing was sent.",
            ));
        }
        let request = self.as_admin(method.clone(), path)?;
        let request = match body {
            Some(body) => request.json(body),
            // Some gateways answer 411 to a POST of no stated length.
            None if method == Method::POST => request.header("Content-Length", "0"),
            None => request,
        };
        let timeout = self.destination.transport.write_timeout;
        let reply = match self.send(request.timeout(timeout)).await {
            Ok(reply) => reply,
            Err(lost) if lost.may_have_arrived => return Err(outcome_unknown(&lost.failure)),
            Err(lost) => return Err(lost.failure),
        };
        if reply.status.is_success() {
            return match reply.is_web_page() {
                true => Err(outcome_unknown(&reply.not_tgm())),
                false => Ok(reply),
            };
        }
        let refusal = reply.refusal(&self.destination);
        let is_verdict = match reply.status {
            StatusCode::SEE_OTHER => false,
            status if status.is_server_error() => {
                self.destination.is_local || refusal.kind == FailureKind::TenantUnavailable
            }
            _ => true,
        };
        Err(match is_verdict {
            true => refusal,
            false => outcome_unknown(&refusal),
        })
    }

    /// A request with the scope headers and no credential.
    pub(crate) fn request(&self, method: Method, path: &[&str]) -> Result<RequestBuilder, Failure> {
        Ok(self.request_to(method, self.destination.base.join(path)?))
    }

    pub(crate) fn request_to(&self, method: Method, url: Url) -> RequestBuilder {
        let transport = &self.destination.transport;
        let mut request = transport
            .http
            .request(method, url)
            .timeout(transport.read_timeout)
            .header(ACCEPT, "application/json");
        for (name, value) in &self.destination.scope {
            request = request.header(*name, value);
        }
        request
    }

    fn as_admin(&self, method: Method, path: &[&str]) -> Result<RequestBuilder, Failure> {
        let request = self.request(method, path)?;
        Ok(match &self.jwt {
            Some(jwt) => request.bearer_auth(jwt.expose()),
            None => request,
        })
    }

    /// One exchange, whatever its status.
    pub(crate) async fn send(&self, request: RequestBuilder) -> Result<Reply, Unanswered> {
        self.send_within(request, MAX_REPLY_BYTES).await
    }

    pub(crate) async fn send_within(
        &self,
        request: RequestBuilder,
        max_bytes: usize,
    ) -> Result<Reply, Unanswered> {
        let too_large = || Unanswered {
            failure: too_large(max_bytes),
            may_have_arrived: true,
        };
        let unanswered = |error: reqwest::Error| Unanswered {
            failure: explain(&error, &self.destination),
            may_have_arrived: !error.is_connect() && !error.is_builder(),
        };
        if let Some(shapes) = &self.shapes {
            shapes.note_request();
        }
        let mut response = request.send().await.map_err(unanswered)?;
        self.destination.transport.trail.lock().peer = response.remote_addr();
        if response.content_length() > Some(max_bytes as u64) {
            return Err(too_large());
        }
        let mut body = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(unanswered)? {
            if body.len() + chunk.len() > max_bytes {
                return Err(too_large());
            }
            body.extend_from_slice(&chunk);
        }
        let reply = Reply::new(&response, body);
        if let Some(shapes) = &self.shapes {
            shapes.note_reply(&reply);
        }
        Ok(reply)
    }
}

pub(crate) fn too_large(max_bytes: usize) -> Failure {
    let message = format!(
        "The reply is larger than the limit of {} MiB.",
        max_bytes >> 20
    );
    Failure::new(FailureKind::ReplyTooLarge, message)
}

pub(crate) fn outcome_unknown(cause: &impl std::fmt::Display) -> Failure {
    Failure::new(
        FailureKind::OutcomeUnknown,
        format!("{cause} The outcome is unknown: the change may or may not have been made."),
    )
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use tgm_model::TokenId;

    use super::*;
    use crate::Endpoint;

    #[tokio::test]
    async fn silence_times_a_read_out_and_leaves_a_write_unknown() {
        let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        let base = silent.local_addr().unwrap().to_string().parse().unwrap();
        let mut client = Client::signed_out(&Endpoint::new(base)).unwrap();
        let transport = &mut Arc::get_mut(&mut client.destination).unwrap().transport;
        transport.read_timeout = Duration::from_millis(50);
        transport.write_timeout = Duration::from_millis(50);

        assert_eq!(client.list().await.unwrap_err().kind, FailureKind::Timeout);
        let lost = client.delete(&TokenId("7".into())).await.unwrap_err();
        assert_eq!(lost.kind, FailureKind::OutcomeUnknown);
        assert!(lost.message.contains("did not answer in time"), "{lost}");
    }
}
