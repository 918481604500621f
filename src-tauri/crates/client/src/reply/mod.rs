//! Reading: what a server's reply means, in whichever dialect it comes.

pub(crate) mod issued;
pub(crate) mod page;
mod refusal;
pub(crate) mod token;
pub(crate) mod value;

use std::time::Duration;

use chrono::{DateTime, Utc};
use reqwest::StatusCode;
use reqwest::header::{HeaderMap, HeaderName, RETRY_AFTER};
use serde::de::DeserializeOwned;
use serde_json::Value;
use tgm_model::{Failure, FailureKind};
use url::Url;

/// It has no `Debug`, because the body may hold a secret.
pub(crate) struct Reply {
    pub status: StatusCode,
    url: Url,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

impl Reply {
    pub fn new(response: &reqwest::Response, body: Vec<u8>) -> Self {
        Self {
            status: response.status(),
            url: response.url().clone(),
            headers: response.headers().clone(),
            body,
        }
    }

    /// The whole body, whatever its `Content-Type` claims.
    pub fn json<T: DeserializeOwned>(&self) -> Result<T, Failure> {
        serde_json::from_str(&self.text()).map_err(|_| self.not_tgm())
    }

    /// The body's `data`, or the body itself where it has no envelope.
    pub fn data(&self) -> Result<Value, Failure> {
        let mut body: Value = self.json()?;
        Ok(body.get_mut("data").map(Value::take).unwrap_or(body))
    }

    pub fn text(&self) -> std::borrow::Cow<'_, str> {
        let body = self.body.strip_prefix(b"\xef\xbb\xbf");
        String::from_utf8_lossy(body.unwrap_or(&self.body).trim_ascii())
    }

    pub fn is_web_page(&self) -> bool {
        self.text().starts_with('<')
    }

    pub fn not_tgm(&self) -> Failure {
        let what = match self.is_web_page() {
            true => "a web page",
            false => "something else",
        };
        Failure::new(
            FailureKind::NotTgm,
            format!(
                "{} did not answer as a TGM API: it sent {what} (HTTP {}).",
                self.url,
                self.status.as_u16()
            ),
        )
    }

    /// Whether the same read may succeed in a moment.
    pub fn is_transient(&self) -> bool {
        matches!(self.status.as_u16(), 408 | 429 | 502..=504)
            && self.code().as_deref() != Some("TENANT_UNAVAILABLE")
    }

    /// `Retry-After`, in seconds or as a date.
    pub fn retry_after(&self) -> Option<Duration> {
        let text = self.header(RETRY_AFTER)?.trim();
        text.parse().map(Duration::from_secs).ok().or_else(|| {
            let at = DateTime::parse_from_rfc2822(text).ok()?;
            (at.to_utc() - Utc::now()).to_std().ok()
        })
    }

    pub fn header(&self, name: HeaderName) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }
}
