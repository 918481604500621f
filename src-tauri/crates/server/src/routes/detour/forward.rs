//! One call to the real server, and the keeping of its reply.

use std::sync::Arc;

use hyper::header::{ACCEPT, CONTENT_ENCODING, CONTENT_TYPE, VIA};
use hyper::{HeaderMap, Uri};
use tgm_model::local::{
    AnsweredBy, DataCall, ForwardedCall, ForwardedReply, NotKept, Recording, describing_headers,
};
use tgm_model::{ErrorCode, FailureKind, time, without_credentials};
use tgm_store::StoreError;

use super::as_given;
use crate::error::ApiError;
use crate::exchange::Exchange;
use crate::forwarding::Link;
use crate::reply::Answer;

const VIA_US: &str = "1.1 tgm-tokens";
/// A larger body is searched for credentials off the async runtime.
const SMALL_BYTES: usize = 64 << 10;

pub(super) async fn answer(
    exchange: &mut Exchange<'_>,
    call: &DataCall,
    link: &Arc<Link>,
) -> Answer {
    let head = exchange.head;
    if head.headers.get_all(VIA).iter().any(|via| via == VIA_US) {
        let message = "This call has been forwarded already: the connection leads to a local tenant that forwards";
        return Err(not_passed_on(message, 508));
    }
    let forwarded = ForwardedCall {
        method: call.method(),
        target: without_local_token(&head.uri),
        headers: passed_on(&head.headers),
        body: match call.is_read() {
            true => Vec::new(),
            false => exchange.body.read().await?.into(),
        },
    };
    // A fault rule's delay or a slow body may have outlasted a click on Stop.
    if !(exchange.tenant.link.read().as_ref()).is_some_and(|now| Arc::ptr_eq(now, link)) {
        let message = "Forwarding stopped while this call waited, so it was not sent";
        return Err(not_passed_on(message, 409));
    }
    let sent = tokio::select! {
        biased;
        () = exchange.app.stopping() => {
            let message = "The local server stopped before the real one answered";
            return Err(not_passed_on(message, ApiError::NO_REPLY));
        }
        sent = link.upstream.send(forwarded) => sent,
    };
    *link.problem.lock() = match &sent {
        Ok(reply) => (reply.status == 401).then(|| "The server refused the real token.".into()),
        Err(failure) => Some(failure.message.clone()),
    };
    let reply = sent.map_err(|failure| {
        let status = if failure.kind == FailureKind::Timeout {
            504
        } else {
            502
        };
        not_passed_on(format!("{}: {failure}", link.forwarding.server), status)
    })?;
    exchange.call.answered_by = Some(AnsweredBy::Server);
    let (reply, recording) = match reply.body.len() > SMALL_BYTES {
        true => {
            let call = call.clone();
            let recorded = tokio::task::spawn_blocking(move || recorded(&call, reply));
            recorded.await.map_err(StoreError::from)?
        }
        false => recorded(call, reply),
    };
    // The real server has acted, so its reply goes out whatever becomes of the recording.
    let not_kept = match recording {
        Ok(recording) => match exchange.tenant.store.keep_recordings(vec![recording]).await {
            Ok(0) => Some("the good one from before stays".to_owned()),
            Ok(_) => None,
            Err(error) => Some(ApiError::from(error).message),
        },
        Err(NotKept::TooLarge) => Some("it is larger than 16 MiB".to_owned()),
        Err(NotKept::Passing) => Some("it is about passing trouble".to_owned()),
        Err(NotKept::WebPage) => Some("it is a web page, such as a gateway's sign-in".to_owned()),
        Err(NotKept::NotWhole) => Some("it is not a whole reply".to_owned()),
        Err(NotKept::AboutTheCredential) => {
            Some("it is about the real token, and not about the local one".to_owned())
        }
    };
    if let Some(why) = not_kept {
        exchange
            .call
            .remark(format!("This reply was not recorded: {why}."));
    }
    let headers = describing_headers(&reply.headers);
    Ok(as_given(exchange, reply.status, &headers, reply.body))
}

fn recorded(
    call: &DataCall,
    reply: ForwardedReply,
) -> (ForwardedReply, Result<Recording, NotKept>) {
    let recording = Recording::new(call, reply.status, &reply.headers, &reply.body, time::now());
    (reply, recording)
}

/// The path and query as sent, but for a parameter that would put a token in the real server's log.
fn without_local_token(uri: &Uri) -> String {
    let Some(query) = uri.query() else {
        return uri.path().to_owned();
    };
    let pairs = query
        .split('&')
        .filter(|pair| without_credentials(pair) == *pair);
    format!("{}?{}", uri.path(), pairs.collect::<Vec<_>>().join("&"))
}

/// Only what describes the body and the reply wanted. The rest is about the local server, such as
/// `Host` and the credential, or could turn a read into a write, as a method override does.
fn passed_on(headers: &HeaderMap) -> Vec<(String, String)> {
    let sent = |name: hyper::header::HeaderName| {
        Some((
            name.to_string(),
            headers.get(&name)?.to_str().ok()?.to_owned(),
        ))
    };
    let described = [ACCEPT, CONTENT_TYPE, CONTENT_ENCODING]
        .into_iter()
        .filter_map(sent);
    described
        .chain([(VIA.to_string(), VIA_US.to_owned())])
        .collect()
}

fn not_passed_on(message: impl AsRef<str>, status: u16) -> ApiError {
    ApiError::new(ErrorCode::TenantUnavailable, message).with_status(status)
}
