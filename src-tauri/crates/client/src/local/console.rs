//! One request exactly as typed, to the local server and nowhere else.

use std::time::{Duration, Instant};

use reqwest::Method;
use reqwest::header::{CONTENT_TYPE, RETRY_AFTER};
use serde::Deserialize;
use tgm_model::snippet::shell_quote;
use tgm_model::{Failure, Secret, redact};
use url::Url;

use super::named_tenant;
use crate::Client;
use crate::base_url::is_loopback;

#[derive(Clone, Copy, Deserialize, specta::Type)]
#[serde(rename_all = "UPPERCASE")]
enum ConsoleMethod {
    Get,
    Post,
    Put,
    Patch,
    Delete,
}

/// It has no `Debug`, because anything may have been pasted into it.
#[derive(Deserialize, specta::Type)]
pub struct ConsoleRequest {
    method: ConsoleMethod,
    /// With any query. A whole address is accepted if it is the local server's, and names
    /// no other tenant.
    path: String,
    /// Sent as it stands, with POST, PUT and PATCH only.
    body: String,
}

pub struct ConsoleReply {
    pub status: u16,
    /// "Too Many Requests"
    pub reason: &'static str,
    pub retry_after: Option<String>,
    pub elapsed: Duration,
    pub body: String,
}

impl ConsoleRequest {
    fn method(&self) -> Method {
        match self.method {
            ConsoleMethod::Get => Method::GET,
            ConsoleMethod::Post => Method::POST,
            ConsoleMethod::Put => Method::PUT,
            ConsoleMethod::Patch => Method::PATCH,
            ConsoleMethod::Delete => Method::DELETE,
        }
    }

    fn body(&self) -> Option<&str> {
        let takes_one = !matches!(self.method, ConsoleMethod::Get | ConsoleMethod::Delete);
        Some(self.body.trim()).filter(|body| takes_one && !body.is_empty())
    }
}

impl Client {
    /// Sends once, with `token` or else the admin's JWT. Any status is a reply.
    pub async fn call(
        &self,
        request: &ConsoleRequest,
        token: Option<&Secret>,
    ) -> Result<ConsoleReply, Failure> {
        let url = self.console_url(&request.path)?;
        let credential = match token {
            Some(token) => {
                let value = pasted_token(token)?;
                named_tenant::check_credential(value, &self.local_tenant())?;
                Some(value)
            }
            None => self.jwt.as_ref().map(|jwt| jwt.expose()),
        };
        let mut builder = self.request_to(request.method(), url);
        if let Some(credential) = credential.filter(|value| !value.is_empty()) {
            builder = builder.bearer_auth(credential);
        }
        if let Some(body) = request.body() {
            builder = (builder.header(CONTENT_TYPE, "application/json")).body(body.to_owned());
        }
        let started = Instant::now();
        let reply = self.send(builder).await.map_err(|lost| lost.failure)?;
        Ok(ConsoleReply {
            elapsed: started.elapsed(),
            status: reply.status.as_u16(),
            reason: reply.status.canonical_reason().unwrap_or_default(),
            retry_after: reply.header(RETRY_AFTER).map(str::to_owned),
            body: reply.text().into_owned(),
        })
    }

    /// The request as a shell command that reads its credential from `$variable`.
    pub fn curl(&self, request: &ConsoleRequest, variable: &str) -> Result<String, Failure> {
        let quoted = |text: &str| shell_quote(&redact(text));
        let url = quoted(self.console_url(&request.path)?.as_str());
        let mut lines = vec![
            format!("curl --globoff -X {} {url}", request.method()),
            format!("-H \"Authorization: Bearer ${variable}\""),
        ];
        for (name, value) in &self.destination.scope {
            lines.push(format!("-H {}", quoted(&format!("{name}: {value}"))));
        }
        if let Some(body) = request.body() {
            lines.push("-H 'Content-Type: application/json'".to_owned());
            lines.push(format!("--data-raw {}", quoted(body)));
        }
        Ok(lines.join(" \\\n  "))
    }

    /// Only the path and query come from the text, so nothing typed can change the host.
    fn console_url(&self, typed: &str) -> Result<Url, Failure> {
        self.require_local()?;
        let mut url = self.destination.base.join(&[])?;
        let typed = typed.trim();
        if typed.is_empty() {
            return Err(Failure::invalid("path", "Enter a path, such as /api/units"));
        }
        named_tenant::check_address(typed, &self.local_tenant())?;
        match Url::parse(typed) {
            Ok(whole) if is_loopback(&whole) && whole.port() == url.port() => {
                url.set_path(whole.path());
                url.set_query(whole.query());
            }
            Ok(_) => {
                let message = format!("The console calls only {}. Enter a path", self.base_url());
                return Err(Failure::invalid("path", message));
            }
            Err(_) => {
                let (path, query) = typed.split_once('?').unzip();
                url.set_path(path.unwrap_or(typed));
                url.set_query(query);
            }
        }
        Ok(url)
    }

    /// The only scope header of a local client is its tenant's id.
    fn local_tenant(&self) -> String {
        let header = self.scope_headers().pop();
        header.map(|(_, tenant)| tenant).unwrap_or_default()
    }
}

/// A token as people paste it: perhaps with spaces, quotes or the word "Bearer" around it.
pub(crate) fn pasted_token(token: &Secret) -> Result<&str, Failure> {
    let padding = |c: char| c.is_whitespace() || "\"'".contains(c);
    let text = token.expose().trim_matches(padding);
    let value = text.strip_prefix("Bearer ").unwrap_or(text).trim_start();
    if value.chars().all(|c| c.is_ascii_graphic()) {
        return Ok(value);
    }
    let problem = "This has spaces or characters that no token has. Paste the value alone";
    Err(Failure::invalid("token", problem))
}
