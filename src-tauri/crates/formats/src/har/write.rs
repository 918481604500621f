//! Writes an archive, one recording at a time.

use std::io::{self, Write};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::{Value, json};
use tgm_model::local::Recording;

use super::{CREATOR, foreign_charset};

/// The format needs a host, and the real one is not kept.
const ORIGIN: &str = "http://recorded.invalid";

pub struct Writer<W> {
    out: W,
    is_empty: bool,
}

impl<W: Write> Writer<W> {
    pub fn start(mut out: W) -> io::Result<Self> {
        let creator = json!({"name": CREATOR, "version": env!("CARGO_PKG_VERSION")});
        write!(
            out,
            r#"{{"log":{{"version":"1.2","creator":{creator},"entries":["#
        )?;
        Ok(Self {
            out,
            is_empty: true,
        })
    }

    pub fn add(&mut self, recording: &Recording) -> io::Result<()> {
        let headers = recording.headers.iter();
        let headers: Vec<_> = headers
            .map(|(name, value)| json!({"name": name, "value": value}))
            .collect();
        let entry = json!({
            "startedDateTime": recording.recorded_at,
            "time": 0,
            "request": {
                "method": recording.method,
                "url": format!("{ORIGIN}{}", recording.target),
                "httpVersion": "HTTP/1.1",
                "cookies": [],
                "headers": [],
                "queryString": [],
                "headersSize": -1,
                "bodySize": -1,
            },
            "response": {
                "status": recording.status,
                "statusText": "",
                "httpVersion": "HTTP/1.1",
                "cookies": [],
                "headers": headers,
                "content": content(recording),
                "redirectURL": "",
                "headersSize": -1,
                "bodySize": recording.body.len(),
            },
            "cache": {},
            "timings": {"send": 0, "wait": 0, "receive": 0},
        });
        let is_first = std::mem::take(&mut self.is_empty);
        write!(self.out, "{}\n{entry}", if is_first { "" } else { "," })
    }

    pub fn finish(mut self) -> io::Result<()> {
        writeln!(self.out, "\n]}}}}")?;
        self.out.flush()
    }
}

fn content(recording: &Recording) -> Value {
    let content_type = recording.content_type().unwrap_or_default();
    let mut content = json!({"size": recording.body.len(), "mimeType": content_type});
    match recording.text() {
        Some(text) if foreign_charset(content_type).is_none() => content["text"] = text.into(),
        _ => {
            content["text"] = BASE64_STANDARD.encode(&recording.body).into();
            content["encoding"] = "base64".into();
        }
    }
    content
}
