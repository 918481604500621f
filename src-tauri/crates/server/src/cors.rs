//! Calls from web pages. No origin is allowed unless it is named, and a page still needs a token.

use std::fmt;
use std::str::FromStr;

use hyper::Method;
use hyper::header::{
    ACCESS_CONTROL_ALLOW_CREDENTIALS, ACCESS_CONTROL_ALLOW_HEADERS, ACCESS_CONTROL_ALLOW_METHODS,
    ACCESS_CONTROL_ALLOW_ORIGIN, ACCESS_CONTROL_EXPOSE_HEADERS, ACCESS_CONTROL_REQUEST_HEADERS,
    ACCESS_CONTROL_REQUEST_METHOD, HeaderName, HeaderValue, ORIGIN, VARY,
};
use hyper::http::request::Parts;
use tgm_model::ErrorCode;
use url::{Position, Url};

use crate::app::App;
use crate::error::ApiError;
use crate::reply::{self, Reply};
use crate::scrub;

const ANY: &str = "*";
const ALLOW_PRIVATE_NETWORK: HeaderName =
    HeaderName::from_static("access-control-allow-private-network");

/// Where a web page is served from, as a browser writes it: `http://localhost:5173`. `*` is any.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin(String);

#[derive(Debug, thiserror::Error)]
#[error(
    "expected a page's scheme, host and port with no path, such as http://localhost:5173, or *"
)]
#[non_exhaustive]
pub struct InvalidOrigin;

impl FromStr for Origin {
    type Err = InvalidOrigin;

    fn from_str(text: &str) -> Result<Self, InvalidOrigin> {
        let text = text.trim();
        if text == ANY {
            return Ok(Self(ANY.to_owned()));
        }
        let url = Url::parse(text).map_err(|_| InvalidOrigin)?;
        let is_bare = url
            .host_str()
            .is_some_and(|host| !host.contains(['*', ',']))
            && url[Position::BeforeUsername..Position::BeforeHost].is_empty()
            && ["", "/"].contains(&&url[Position::BeforePath..]);
        let origin = url[..Position::BeforePath].to_ascii_lowercase();
        is_bare.then_some(Self(origin)).ok_or(InvalidOrigin)
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

pub(crate) fn allowed_origin(app: &App, head: &Parts) -> Option<HeaderValue> {
    let sent = head.headers.get(ORIGIN)?;
    let matches = |origin: &Origin| origin.0 == ANY || sent == &origin.0;
    (app.allowed_origins.read().iter().any(matches)).then(|| sent.clone())
}

/// A browser's question before a call. It names no credential, and usually no tenant.
pub(crate) fn is_preflight(head: &Parts) -> bool {
    head.method == Method::OPTIONS
        && head.headers.contains_key(ORIGIN)
        && head.headers.contains_key(ACCESS_CONTROL_REQUEST_METHOD)
}

/// Allows whatever is asked, so that the page gets to read the 404 or 405 of the call itself.
pub(crate) fn preflight_reply(head: &Parts) -> Reply {
    let mut reply = reply::no_content();
    let headers = reply.headers_mut();
    for (asked, allowed) in [
        (ACCESS_CONTROL_REQUEST_METHOD, ACCESS_CONTROL_ALLOW_METHODS),
        (ACCESS_CONTROL_REQUEST_HEADERS, ACCESS_CONTROL_ALLOW_HEADERS),
    ] {
        for value in head.headers.get_all(asked) {
            headers.append(&allowed, value.clone());
        }
    }
    headers.insert(ALLOW_PRIVATE_NETWORK, HeaderValue::from_static("true"));
    reply
}

pub(crate) fn refusal(head: &Parts) -> ApiError {
    let origin = head.headers.get(ORIGIN).and_then(|of| of.to_str().ok());
    let origin = scrub::text(origin.unwrap_or_default(), 100);
    let message = format!(
        "CORS: pages from '{origin}' may not call this server. Allow that origin with \
         `tgmctl serve --allow-origin`, or under Local server in the window"
    );
    ApiError::new(ErrorCode::InsufficientPermissions, message)
}

pub(crate) fn let_read(reply: &mut Reply, origin: HeaderValue) {
    let headers = reply.headers_mut();
    headers.insert(ACCESS_CONTROL_ALLOW_ORIGIN, origin);
    for (name, value) in [
        (VARY, "Origin"),
        // There are no cookies here, but a page that would send them fails without this.
        (ACCESS_CONTROL_ALLOW_CREDENTIALS, "true"),
        (
            ACCESS_CONTROL_EXPOSE_HEADERS,
            "Allow, Retry-After, WWW-Authenticate, X-Warning, X-Answered-By, Content-Disposition, \
             X-Total-Count, X-Total-Pages",
        ),
    ] {
        headers.insert(name, HeaderValue::from_static(value));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_origin_is_kept_as_a_browser_sends_it() {
        for (typed, sent) in [
            (" HTTP://LocalHost:5173/ ", "http://localhost:5173"),
            ("https://portal.example:443", "https://portal.example"),
            ("http://[::1]:3000", "http://[::1]:3000"),
            ("capacitor://localhost", "capacitor://localhost"),
        ] {
            assert_eq!(typed.parse::<Origin>().unwrap().to_string(), sent);
        }
    }

    #[test]
    fn what_no_browser_sends_is_refused() {
        for typed in [
            "",
            "null",
            "localhost:5173",
            "http://localhost/app",
            "http://localhost/?a",
            "http://me@localhost",
            "https://*.example",
            "file:///page.html",
        ] {
            assert!(typed.parse::<Origin>().is_err(), "{typed}");
        }
    }
}
