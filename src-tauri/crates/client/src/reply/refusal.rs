//! Replies that are not a success: TGM's own errors, Strapi's, Spring's and a gateway's.

use reqwest::header::{LOCATION, WWW_AUTHENTICATE};
use serde_json::Value;
use tgm_model::{Failure, FailureKind, redact};

use super::Reply;
use crate::client::Destination;
use crate::network_error::{certificate_refused, proxy_wants_sign_in};

const MAX_MESSAGE_CHARS: usize = 400;
const MESSAGE_PLACES: [&str; 7] = [
    "/error/message",
    "/errors/0/defaultMessage",
    "/errors/0/message",
    "/message",
    "/detail",
    "/error",
    "/title",
];
const FIELD_PLACES: [&str; 3] = [
    "/error/field",
    "/error/details/errors/0/path/0",
    "/errors/0/field",
];
/// The vendor documents no code for a wrong client or sandbox, so its words have to do.
const WRONG_CLIENT_PHRASES: [&str; 9] = [
    "client id",
    "x-client-id",
    "x-tenant-id",
    "client not found",
    "tenant not found",
    "sandbox not found",
    "unknown client",
    "unknown tenant",
    "invalid client",
];

impl Reply {
    pub fn refusal(&self, destination: &Destination) -> Failure {
        use FailureKind as Kind;
        let host = destination.base.authority();
        let status = self.status.as_u16();
        let code = self.code().unwrap_or_default();
        let said = self.message();
        // The server's words alone, where they are the whole story.
        let verbatim = || {
            said.clone()
                .unwrap_or_else(|| format!("{host} refused the request (HTTP {status})."))
        };
        let quoting = |lead: String| match &said {
            Some(said) => format!("{lead} (HTTP {status}: {}).", said.trim_end_matches('.')),
            None => format!("{lead} (HTTP {status})."),
        };
        let is_wrong_client = code.starts_with("CLIENT_")
            || !destination.is_local
                && code != "VALIDATION_ERROR"
                && matches!(status, 400 | 403 | 404)
                && said.as_deref().is_some_and(blames_client);

        // nginx and IIS finish the handshake, and refuse the certificate with a page.
        let is_gateways = matches!(status, 400 | 403 | 495 | 496)
            && self.is_web_page()
            && self.text().to_lowercase().contains("certificate");
        if let Some(failure) = certificate_refused(destination).filter(|_| is_gateways) {
            return failure;
        }
        let route = &destination.transport.route;
        // Inside a tunnel, the proxy cannot be the one answering.
        let answering_proxy = (route.proxy.as_ref())
            .filter(|proxy| !proxy.is_socks() && !destination.base.is_https());
        let wants_basic =
            (self.header(WWW_AUTHENTICATE)).is_some_and(|scheme| scheme.starts_with("Basic"));

        let (kind, message) = match status {
            300..=399 => (Kind::Redirected, self.redirection(host)),
            _ if is_wrong_client => (
                Kind::WrongClient,
                quoting(format!("{host} did not accept the client id or sandbox")),
            ),
            // tinyproxy's answer to a wrong password.
            401 if answering_proxy.is_some()
                && route.login.is_some()
                && wants_basic
                && self.is_web_page() =>
            {
                (Kind::Proxy, proxy_wants_sign_in(route))
            }
            401 => (
                Kind::SignInRequired,
                quoting(format!("{host} did not accept the sign-in")),
            ),
            403 if self.is_web_page() => (
                Kind::Forbidden,
                quoting("This account may not manage tokens, or a gateway is in the way".into()),
            ),
            403 => (
                Kind::Forbidden,
                quoting("This account may not manage tokens".into()),
            ),
            404 | 410 => (Kind::NotFound, verbatim()),
            407 => (Kind::Proxy, proxy_wants_sign_in(route)),
            408 => (Kind::Timeout, quoting(format!("{host} timed out"))),
            409 => (Kind::Conflict, verbatim()),
            429 => (
                Kind::RateLimited,
                quoting(format!("{host} is limiting requests")) + &self.wait_advice(),
            ),
            // The words of nginx, of Apache and of Tomcat.
            400 if !destination.base.is_https()
                && ["to HTTPS port", "SSL-enabled", "requires TLS"]
                    .iter()
                    .any(|words| self.text().contains(words)) =>
            {
                (
                    Kind::Tls,
                    format!("{host} serves https on that port. Start its address with https://."),
                )
            }
            400..=499 if self.is_web_page() => return self.not_tgm(),
            400..=499 => (Kind::Invalid, verbatim()),
            _ if code == "TENANT_UNAVAILABLE" => (Kind::TenantUnavailable, verbatim()),
            _ => match answering_proxy {
                Some(proxy) if matches!(status, 502..=504) => (
                    Kind::Proxy,
                    quoting(format!(
                        "The proxy {} got no answer from {host}",
                        proxy.authority()
                    )),
                ),
                _ => (
                    Kind::ServerError,
                    quoting(format!("{host} failed to answer")) + &self.wait_advice(),
                ),
            },
        };
        Failure {
            field: self.first_text(&FIELD_PLACES),
            ..Failure::new(kind, message)
        }
    }

    /// The server's own words, cut short. Markup is never passed on.
    pub fn message(&self) -> Option<String> {
        let text = match self.json::<Value>() {
            Ok(Value::String(text)) => text,
            Ok(_) => self.first_text(&MESSAGE_PLACES)?,
            Err(_) if self.text().contains('<') => return None,
            Err(_) => self.text().into_owned(),
        };
        let words = redact(&text)
            .chars()
            .map(|c| if c.is_control() { ' ' } else { c })
            .take(MAX_MESSAGE_CHARS)
            .collect::<String>();
        Some(words).filter(|words| !words.trim().is_empty())
    }

    pub(super) fn code(&self) -> Option<String> {
        self.first_text(&["/error/code", "/code"])
    }

    fn first_text(&self, places: &[&str]) -> Option<String> {
        let body: Value = self.json().ok()?;
        places
            .iter()
            .filter_map(|place| body.pointer(place)?.as_str())
            .find(|text| !text.is_empty())
            .map(str::to_owned)
    }

    fn redirection(&self, host: &str) -> String {
        let target = self.header(LOCATION).and_then(|to| self.url.join(to).ok());
        let target = target.map_or_else(
            || "another address".to_owned(),
            // The query of a sign-in page is long, and can hold a session.
            |to| format!("{}{}", to.origin().ascii_serialization(), to.path()),
        );
        format!("{host} redirects to {target}. That was not followed, and nothing was sent there.")
    }

    fn wait_advice(&self) -> String {
        self.retry_after()
            .map(|wait| format!(" It asks for a wait of {} s.", wait.as_secs()))
            .unwrap_or_default()
    }
}

fn blames_client(message: &str) -> bool {
    let message = message.to_lowercase();
    WRONG_CLIENT_PHRASES
        .iter()
        .any(|phrase| message.contains(phrase))
}
