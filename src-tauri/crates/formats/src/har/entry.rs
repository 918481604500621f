//! One call in an archive. Its request's headers, cookies and body are never read.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;
use tgm_model::local::{DataCall, MAX_RECORDED_BYTES, NoDataCall, NotKept, Recording};
use tgm_model::time;

use super::foreign_charset;
use crate::{UnpackError, unpack};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Entry {
    started_date_time: Option<String>,
    request: Request,
    response: Option<Response>,
    /// Chromium's word for what the page wanted.
    #[serde(rename = "_resourceType")]
    resource_type: Option<String>,
}

#[derive(Deserialize)]
struct Request {
    method: String,
    url: String,
}

#[derive(Deserialize)]
struct Response {
    status: Option<i64>,
    #[serde(default)]
    headers: Vec<Header>,
    #[serde(default)]
    content: Content,
}

#[derive(Deserialize)]
struct Header {
    name: String,
    /// Some tools write a number.
    #[serde(default)]
    value: Value,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Content {
    size: Option<i64>,
    mime_type: Option<String>,
    text: Option<String>,
    encoding: Option<String>,
}

/// Why an entry is not kept, in the order in which the reasons are told.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum LeftOut {
    OtherServer,
    PartOfPage,
    Method,
    Reserved,
    Unclear,
    NoBody,
    CutShort,
    Damaged,
    TooLarge,
    Refusal,
    Passing,
    NotWhole,
    Repeated,
}

impl LeftOut {
    pub fn reason(self) -> &'static str {
        match self {
            Self::OtherServer => "calls to other servers",
            Self::PartOfPage => "a web page's own files",
            Self::Method => "preflights, HEAD and other methods that carry no data",
            Self::Reserved => "calls that sign in or manage tokens",
            Self::Unclear => "paths with '..', an encoded slash or the like, and method overrides",
            Self::NoBody => "replies saved without their body. Save the HAR with its content",
            Self::CutShort => "bodies that were saved cut short, as Firefox saves those over 1 MB",
            Self::Damaged => "entries that could not be decoded",
            Self::TooLarge => "replies over 16 MiB",
            Self::Refusal => "refusals of the caller's credential",
            Self::Passing => "passing trouble, such as a 429 or a 503",
            Self::NotWhole => "redirects, cached or partial replies, and calls with no reply",
            Self::Repeated => "repeated calls, of which the last good reply counts",
        }
    }
}

impl Entry {
    /// The scheme and host, without any user and password, then the path and query.
    pub fn address(&self) -> (String, &str) {
        let url = self.request.url.split('#').next().unwrap_or_default();
        let (scheme, rest) = url.split_once("://").unwrap_or(("", url));
        let (authority, target) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
        let host = authority.rsplit('@').next().unwrap_or_default();
        let origin = format!("{scheme}://{host}").to_lowercase();
        let default_port = if origin.starts_with("https") {
            ":443"
        } else {
            ":80"
        };
        (origin.trim_end_matches(default_port).to_owned(), target)
    }

    pub fn is_good_read(&self) -> bool {
        let status = self.response.as_ref().and_then(Response::status);
        self.request.method.eq_ignore_ascii_case("GET") && matches!(status, Some(200..300))
    }

    pub fn is_part_of_page(&self) -> bool {
        let content_type = self.response.as_ref().and_then(Response::content_type);
        let content_type = content_type.unwrap_or_default().to_ascii_lowercase();
        let is = |kinds: &[&str]| kinds.iter().any(|kind| content_type.contains(kind));
        match self.resource_type.as_deref() {
            _ if is(&["application/json"]) => false,
            Some(kind) => !["xhr", "fetch"].contains(&kind),
            None => is(&["html", "javascript", "css", "font", "image/", "wasm"]),
        }
    }

    /// `target` is its path and query below the server's base URL.
    pub fn recording(&self, target: &str) -> Result<Recording, LeftOut> {
        let method = &self.request.method.to_ascii_uppercase();
        let call = DataCall::new(method, target).map_err(|why| match why {
            NoDataCall::Reserved => LeftOut::Reserved,
            NoDataCall::Unclear => LeftOut::Unclear,
            NoDataCall::Method => LeftOut::Method,
        })?;
        // A HEAD's reply would stand in for the GET's, with no body.
        if method == "HEAD" {
            return Err(LeftOut::Method);
        }
        let response = self.response.as_ref().ok_or(LeftOut::NotWhole)?;

        let started = self.started_date_time.as_deref().and_then(time::parse);
        let body = response.body();
        let recording = Recording::new(
            &call,
            response.status().unwrap_or_default(),
            &response.headers(),
            body.as_deref().unwrap_or_default(),
            // A time in the future would keep every later reply from replacing it.
            started.map_or(time::now(), |started| started.min(time::now())),
        );
        let recording = recording.map_err(|why| match why {
            NotKept::TooLarge => LeftOut::TooLarge,
            NotKept::AboutTheCredential => LeftOut::Refusal,
            NotKept::Passing => LeftOut::Passing,
            NotKept::NotWhole => LeftOut::NotWhole,
            NotKept::WebPage => LeftOut::PartOfPage,
        })?;
        body.map(|_| recording)
    }
}

/// Whether it is JSON that stops before its end.
pub(super) fn is_cut_short(recording: &Recording) -> bool {
    recording
        .content_type()
        .is_some_and(|kind| kind.contains("json"))
        && !recording.body.is_empty()
        && serde_json::from_slice::<IgnoredAny>(&recording.body).is_err_and(|error| error.is_eof())
}

impl Response {
    /// A browser saves a reply that it had cached as a 304, with the body from the cache.
    fn status(&self) -> Option<u16> {
        let has_text = self
            .content
            .text
            .as_ref()
            .is_some_and(|text| !text.is_empty());
        match self.status? {
            304 if has_text => Some(200),
            status => status.try_into().ok(),
        }
    }

    fn header(&self, name: &str) -> Option<&str> {
        let mut all = self.headers.iter();
        let found = all.find(|header| header.name.eq_ignore_ascii_case(name));
        found?.value.as_str()
    }

    fn content_type(&self) -> Option<&str> {
        let stated = self.content.mime_type.as_deref();
        (self.header("content-type")).or(stated.filter(|kind| kind.contains('/')))
    }

    fn is_base64(&self) -> bool {
        (self.content.encoding.as_deref()).is_some_and(|name| name.eq_ignore_ascii_case("base64"))
    }

    /// The content type comes first, so that it is the one that counts.
    fn headers(&self) -> Vec<(String, String)> {
        let content_type = self.content_type().map(|kind| match foreign_charset(kind) {
            Some(charset) if !self.is_base64() => {
                let at = kind
                    .to_ascii_lowercase()
                    .find("charset=")
                    .unwrap_or_default();
                kind[..at].to_owned() + &kind[at..].replacen(charset, "utf-8", 1)
            }
            _ => kind.to_owned(),
        });
        let others = (self.headers.iter())
            .filter_map(|header| Some((header.name.clone(), header.value.as_str()?.to_owned())));
        let first = content_type.map(|kind| ("content-type".to_owned(), kind));
        first.into_iter().chain(others).collect()
    }

    fn body(&self) -> Result<Vec<u8>, LeftOut> {
        let text = self.content.text.as_deref().unwrap_or_default();
        let is_json = self
            .content_type()
            .is_some_and(|kind| kind.contains("json"));
        let had_body = match self.content.size {
            Some(size @ 0..) => size > 0,
            _ => is_json && self.status != Some(204),
        };
        if text.is_empty() && had_body {
            return Err(LeftOut::NoBody);
        } else if !self.is_base64() {
            return Ok(text.into());
        }
        let decoded = BASE64_STANDARD.decode(text.replace(char::is_whitespace, ""));
        let bytes = decoded.map_err(|_| LeftOut::Damaged)?;
        // The format says that bodies are unpacked, but some proxies save them as they arrived.
        let coding = self.header("content-encoding").unwrap_or_default();
        match unpack(&coding.to_ascii_lowercase(), &bytes, MAX_RECORDED_BYTES) {
            Ok(plain) => Ok(plain),
            Err(UnpackError::TooLarge) => Err(LeftOut::TooLarge),
            Err(_) if coding.is_empty() => Ok(bytes),
            Err(_) if is_json && str::from_utf8(&bytes).is_err() => Err(LeftOut::Damaged),
            Err(_) => Ok(bytes),
        }
    }
}
