//! Makes an integration's data calls on a real server, with a real token in place of its own.

use std::str::Utf8Chunk;
use std::sync::Arc;

use reqwest::header::{ACCEPT_ENCODING, CONTENT_ENCODING, CONTENT_LENGTH, HeaderName};
use reqwest::{Method, RequestBuilder};
use tgm_formats::{UnpackError, unpack};
use tgm_model::local::{DataCall, ForwardedCall, ForwardedReply};
use tgm_model::{Failure, FailureKind, Secret};

use crate::local::pasted_token;
use crate::reply::Reply;
use crate::request::{outcome_unknown, too_large};
use crate::transport::Transport;
use crate::{Client, Endpoint, Network};

const MAX_REPLY_BYTES: usize = 256 << 20;
const TOKEN_CHARS: std::ops::RangeInclusive<usize> = 24..=500;

pub struct Forwarder {
    /// Keeps its connections, since a handshake for each call would cost more than the call.
    reads: Client,
    writes: Client,
    token: Secret,
}

impl Forwarder {
    /// Blocking, like [`Client::signed_out_on`]. It sends nothing.
    pub fn new(endpoint: &Endpoint, network: &Network, pasted: &Secret) -> Result<Self, Failure> {
        let token = api_token(pasted)?;
        let writes = Client::signed_out_on(endpoint, network)?;
        let mut reads = writes.clone();
        Arc::make_mut(&mut reads.destination).transport = Transport::for_reads(endpoint, network)?;
        Ok(Self {
            reads,
            writes,
            token,
        })
    }

    /// Sends once. Any status but a redirect's is a reply.
    pub async fn send(&self, call: ForwardedCall) -> Result<ForwardedReply, Failure> {
        let refuse = |kind, message| Err(Failure::new(kind, message));
        let Ok(data_call) = DataCall::new(call.method, &call.target) else {
            return refuse(FailureKind::Forbidden, "Only data calls are forwarded.");
        };
        let is_read = data_call.is_read();
        let client = if is_read { &self.reads } else { &self.writes };
        if !is_read && client.destination.is_read_only {
            let message = "This connection is read-only, so nothing was sent.";
            return refuse(FailureKind::ReadOnly, message);
        }
        // Whatever goes wrong once a write may have arrived, it may have been made.
        let in_doubt = |failure| match is_read {
            true => failure,
            false => outcome_unknown(&failure),
        };
        let request = self.request(client, call, is_read)?;
        let reply = match client.send_within(request, MAX_REPLY_BYTES).await {
            Ok(reply) => reply,
            Err(lost) if lost.may_have_arrived => return Err(in_doubt(lost.failure)),
            Err(lost) => return Err(lost.failure),
        };
        // Not followed, which would take the real token along. Not passed on, which would send the
        // integration past the local server.
        if reply.status.is_redirection() {
            return Err(in_doubt(reply.refusal(&client.destination)));
        }
        let token = self.token.clone();
        let is_slow = reply.headers.contains_key(CONTENT_ENCODING) || reply.body.len() > 64 << 10;
        let finish = move || plain_reply(reply, &token);
        let reply = match is_slow {
            true => (tokio::task::spawn_blocking(finish).await)
                .unwrap_or_else(|error| Err(Failure::new(FailureKind::Internal, error))),
            false => finish(),
        };
        reply.map_err(in_doubt)
    }

    fn request(
        &self,
        client: &Client,
        call: ForwardedCall,
        is_read: bool,
    ) -> Result<RequestBuilder, Failure> {
        let (path, query) = call.target.split_once('?').unzip();
        let mut url = client.destination.base.url().clone();
        let prefix = url.path().trim_end_matches('/').to_owned();
        url.set_path(&(prefix + path.unwrap_or(&call.target)));
        url.set_query(query);
        let method = Method::try_from(call.method)
            .map_err(|error| Failure::new(FailureKind::Internal, error))?;
        let header = |(name, value): (String, String)| {
            Some((HeaderName::try_from(name).ok()?, value.try_into().ok()?))
        };
        let request = (client.request_to(method, url))
            .headers(call.headers.into_iter().filter_map(header).collect())
            .header(ACCEPT_ENCODING, "gzip")
            .bearer_auth(self.token.expose());
        Ok(match is_read {
            true => request,
            false => request
                .timeout(client.destination.transport.write_timeout)
                .header(CONTENT_LENGTH, call.body.len())
                .body(call.body),
        })
    }
}

fn api_token(pasted: &Secret) -> Result<Secret, Failure> {
    let value = pasted_token(pasted)?;
    let problem = match value {
        "" => "Paste the real token",
        _ if value.starts_with("eyJ") => {
            "This is a JWT. Paste an API token, which starts with tgm_"
        }
        _ if value.contains("...") => "This is a preview. Paste the whole value",
        _ if !value.starts_with("tgm_") || !TOKEN_CHARS.contains(&value.len()) => {
            "This is not an API token, which is tgm_ and 64 more characters"
        }
        _ => return Ok(Secret::new(value)),
    };
    Err(Failure::invalid("token", problem))
}

/// Unpacked, and without the real token, which a server may quote in an error.
fn plain_reply(reply: Reply, token: &Secret) -> Result<ForwardedReply, Failure> {
    let coding = reply.header(CONTENT_ENCODING).unwrap_or_default();
    let coding = coding.trim().to_ascii_lowercase();
    let mut body = match coding.as_str() {
        "" | "identity" => reply.body,
        _ if reply.body.is_empty() => reply.body,
        _ => unpack(&coding, &reply.body, MAX_REPLY_BYTES).map_err(|error| match error {
            UnpackError::TooLarge => too_large(MAX_REPLY_BYTES),
            _ => Failure::new(
                FailureKind::ServerError,
                "The reply is compressed, and is neither sound gzip nor deflate.",
            ),
        })?,
    };
    // The part after the prefix is just as secret.
    let value = token.expose();
    let hide = |text: &str| (text.replace(value, "[redacted]")).replace(&value[4..], "[redacted]");
    let quotes_it = |chunk: Utf8Chunk<'_>| chunk.valid().contains(&value[4..]);
    let hidden = |chunk: Utf8Chunk<'_>| [hide(chunk.valid()).as_bytes(), chunk.invalid()].concat();
    if body.utf8_chunks().any(quotes_it) {
        body = body.utf8_chunks().flat_map(hidden).collect();
    }
    let text = |bytes| hide(&String::from_utf8_lossy(bytes));
    Ok(ForwardedReply {
        status: reply.status.as_u16(),
        headers: (reply.headers.iter())
            .map(|(name, value)| (name.to_string(), text(value.as_bytes())))
            .collect(),
        body,
    })
}
