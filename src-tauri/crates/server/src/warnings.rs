//! Putting warnings into a reply: in `meta.warnings`, or in headers where it has no `meta`.

use http_body_util::{BodyExt, Full};
use hyper::header::{HeaderName, HeaderValue};
use hyper::{HeaderMap, Method};
use percent_encoding::{CONTROLS, utf8_percent_encode};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use crate::reply::{Answer, Reply};
use crate::scrub;

pub(crate) const HEADER: HeaderName = HeaderName::from_static("x-warning");
/// These bound a reply and an audit row, whatever the request.
const MAX_COUNT: usize = 10;
const MAX_BYTES: usize = 400;
const MORE: &str = "There are more warnings than a reply shows.";

#[derive(Serialize, Deserialize)]
struct Envelope<'a> {
    #[serde(borrow)]
    data: &'a RawValue,
    #[serde(default)]
    meta: Map<String, Value>,
}

/// What to add to `held` for `warning`, if anything.
pub(crate) fn next(held: &[String], warning: &str) -> Option<String> {
    let warning = (held.len() <= MAX_COUNT).then(|| scrub::text(warning, MAX_BYTES))?;
    let is_new = !held.contains(&warning);
    is_new.then(|| {
        if held.len() < MAX_COUNT {
            warning
        } else {
            MORE.to_owned()
        }
    })
}

pub(crate) fn fit(warnings: Vec<String>) -> Vec<String> {
    warnings.iter().fold(Vec::new(), |mut held, warning| {
        held.extend(next(&held, warning));
        held
    })
}

pub(crate) async fn attach(method: &Method, reply: Reply, warnings: &[String]) -> Answer {
    if warnings.is_empty() {
        return Ok(reply);
    }
    let (mut head, body) = reply.into_parts();
    let Ok(body) = body.collect().await;
    let mut body = body.to_bytes();
    if method != Method::HEAD && body.starts_with(br#"{"data":"#) {
        let mut envelope: Envelope<'_> = serde_json::from_slice(&body)?;
        envelope.meta.insert("warnings".to_owned(), warnings.into());
        body = serde_json::to_vec(&envelope)?.into();
    } else {
        attach_as_headers(&mut head.headers, warnings);
    }
    Ok(Reply::from_parts(head, Full::new(body)))
}

pub(crate) fn attach_as_headers(headers: &mut HeaderMap, warnings: &[String]) {
    let encoded = (warnings.iter()).map(|of| utf8_percent_encode(of, CONTROLS).to_string());
    for value in encoded.flat_map(HeaderValue::try_from) {
        headers.append(HEADER, value);
    }
}
