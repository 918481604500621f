use std::path::PathBuf;

use rustls::pki_types::CertificateDer;
use tgm_model::{Failure, redact};

use crate::BaseUrl;
use crate::tls::read_authorities;

const MAX_HEADER_CHARS: usize = 200;

/// How to reach a remote server, and what may be done there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Endpoint {
    pub base_url: BaseUrl,
    /// Sent as `X-Client-ID`. Not held to the local rule for ids, which is ours alone.
    pub client_id: Option<String>,
    /// Sent as `X-Tenant-ID`.
    pub sandbox: Option<String>,
    /// Certificates to trust on top of the system's, in PEM or DER.
    pub ca_file: Option<PathBuf>,
    pub allow_plain_http: bool,
    pub is_read_only: bool,
}

impl Endpoint {
    /// A server that needs no client id, with nothing opted into.
    pub fn new(base_url: BaseUrl) -> Self {
        Self {
            base_url,
            client_id: None,
            sandbox: None,
            ca_file: None,
            allow_plain_http: false,
            is_read_only: false,
        }
    }

    /// Refuses what could never be used, naming the field. Blocking: it reads the CA file.
    pub fn check(&self) -> Result<(), Failure> {
        self.check_transport()?;
        self.scope_headers()?;
        self.certificates().map(drop)
    }

    pub(crate) fn check_transport(&self) -> Result<(), Failure> {
        if self.base_url.is_exposed() && !self.allow_plain_http {
            return Err(Failure::invalid(
                "allowPlainHttp",
                "Plain http shows your sign-in and every new token to the network. Use https, or allow it",
            ));
        }
        Ok(())
    }

    pub(crate) fn scope_headers(&self) -> Result<Vec<(&'static str, String)>, Failure> {
        let mut headers = Vec::new();
        for (header, field, label, value) in [
            ("X-Client-ID", "clientId", "client id", &self.client_id),
            ("X-Tenant-ID", "sandbox", "sandbox", &self.sandbox),
        ] {
            let Some(value) = value else { continue };
            if let Some(problem) = scope_problem(label, value) {
                return Err(Failure::invalid(field, problem));
            }
            headers.push((header, value.clone()));
        }
        Ok(headers)
    }

    pub(crate) fn certificates(&self) -> Result<Vec<CertificateDer<'static>>, Failure> {
        let Some(path) = &self.ca_file else {
            return Ok(Vec::new());
        };
        read_authorities(path).map_err(|problem| {
            Failure::invalid(
                "caFile",
                format!("The CA file {} {problem}", path.display()),
            )
        })
    }
}

/// Why `value` cannot be sent as a client id or a sandbox.
pub(crate) fn scope_problem(label: &str, value: &str) -> Option<String> {
    if !(1..=MAX_HEADER_CHARS).contains(&value.len())
        || !value.bytes().all(|byte| byte.is_ascii_graphic())
    {
        return Some(format!(
            "The {label} must be 1 to {MAX_HEADER_CHARS} ASCII characters, with no spaces"
        ));
    }
    (redact(value) != value).then(|| format!("This is a credential, not a {label}"))
}
