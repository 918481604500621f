//! The HTTP client beneath a [`crate::Client`]: trust, proxy and time-outs.

use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};
use std::sync::LazyLock;
use std::time::Duration;

use hyper_util::client::proxy::matcher::Matcher;
use reqwest::{ClientBuilder, redirect, retry};
use rustls::crypto::CryptoProvider;
use tgm_model::local::OWN_CALL_MARK;
use tgm_model::{Failure, FailureKind};
use url::Url;

use crate::base_url::is_loopback;
use crate::network_error::root_cause;
use crate::{BaseUrl, Endpoint, trust};

const USER_AGENT: &str = concat!("tgm-tokens/", env!("CARGO_PKG_VERSION"));
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

#[derive(Clone, Debug)]
pub(crate) struct Transport {
    pub http: reqwest::Client,
    /// The host and port of the proxy in between, if there is one.
    pub proxy: Option<String>,
    pub read_timeout: Duration,
    /// Longer, because giving up on a write can lose the only copy of a new value.
    pub write_timeout: Duration,
}

impl Transport {
    /// Marks every call as the app's own. No remote client is built on this one.
    pub fn local() -> Result<Self, Failure> {
        static SHARED: LazyLock<Result<Transport, Failure>> = LazyLock::new(|| {
            let marked = builder().user_agent(format!("{USER_AGENT} {OWN_CALL_MARK}"));
            Transport::build(marked.no_proxy().tls_certs_only([]), None)
        });
        SHARED.clone()
    }

    pub fn remote(endpoint: &Endpoint) -> Result<Self, Failure> {
        let base = &endpoint.base_url;
        let proxy = proxy_for(base);
        let mut builder = builder();
        if proxy.is_none() {
            builder = builder.no_proxy();
        }
        builder = if base.is_https() || proxy.is_some() {
            match endpoint.certificates()? {
                none if none.is_empty() => builder,
                in_file => builder.tls_backend_preconfigured(
                    trust::config(provider().into(), in_file).map_err(tls_failure)?,
                ),
            }
        } else {
            builder.tls_certs_only([])
        };
        if let Some(name) = base.domain().filter(|_| base.is_loopback()) {
            // Plain http is allowed to these names, so DNS must have no say in where they lead.
            let loopback: [SocketAddr; 2] = [
                (Ipv4Addr::LOCALHOST, 0).into(),
                (Ipv6Addr::LOCALHOST, 0).into(),
            ];
            builder = builder.resolve_to_addrs(name, &loopback);
        }
        Self::build(builder, proxy)
    }

    fn build(builder: ClientBuilder, proxy: Option<String>) -> Result<Self, Failure> {
        // An error means only that a provider is installed already.
        let _ = provider().install_default();
        let http = builder
            .build()
            .map_err(|error| tls_failure(root_cause(&error)))?;
        Ok(Self {
            http,
            proxy,
            read_timeout: Duration::from_secs(30),
            write_timeout: Duration::from_secs(60),
        })
    }
}

#[expect(
    deprecated,
    reason = "ring has no post-quantum key exchange, but is small and quick to build"
)]
fn provider() -> CryptoProvider {
    rustls::crypto::ring::default_provider()
}

fn tls_failure(cause: impl std::fmt::Display) -> Failure {
    Failure::new(
        FailureKind::Tls,
        format!("TLS could not be set up: {cause}."),
    )
}

fn builder() -> ClientBuilder {
    reqwest::Client::builder()
        .user_agent(USER_AGENT)
        .redirect(redirect::Policy::none())
        .retry(retry::never())
        .connect_timeout(CONNECT_TIMEOUT)
        // A write on a kept connection that the server has just closed would have no verdict.
        .pool_max_idle_per_host(0)
}

/// The proxy that reqwest will choose, by the same matcher. A proxy on another computer is never
/// used for loopback: it could not reach it, and would see the JWT.
fn proxy_for(base: &BaseUrl) -> Option<String> {
    let intercept = Matcher::from_system().intercept(&base.to_string().parse().ok()?)?;
    let proxy = Url::parse(&intercept.uri().to_string()).ok()?;
    (!base.is_loopback() || is_loopback(&proxy)).then(|| proxy.authority().to_owned())
}
