//! The HTTP client beneath a [`crate::Client`]: trust, proxy and time-outs.

use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};
use std::sync::LazyLock;
use std::time::Duration;

use reqwest::{ClientBuilder, redirect, retry};
use tgm_model::local::OWN_CALL_MARK;
use tgm_model::{Failure, FailureKind};

use crate::network_error::root_cause;
use crate::proxy::Route;
use crate::tls::{self, Description, SystemTrust};
use crate::trail::Trail;
use crate::{Endpoint, Network};

const USER_AGENT: &str = concat!("tgm-tokens/", env!("CARGO_PKG_VERSION"));

#[derive(Clone, Copy)]
struct Waits {
    connect: Duration,
    /// Added to every wait under TLS. Windows and macOS may spend it on fetching a revocation
    /// list and a missing issuer, 10 s each, before they trust a certificate without them.
    system_trust: Duration,
}

const WAITS: Waits = Waits {
    connect: Duration::from_secs(10),
    system_trust: Duration::from_secs(if cfg!(target_os = "linux") { 0 } else { 20 }),
};

#[derive(Clone, Debug)]
pub(crate) struct Transport {
    pub http: reqwest::Client,
    pub route: Route,
    pub own_certificate: Option<Description>,
    pub trail: Trail,
    pub read_timeout: Duration,
    /// Longer, because giving up on a write can lose the only copy of a new value.
    pub write_timeout: Duration,
}

impl Transport {
    /// Marks every call as the app's own. No remote client is built on this one.
    pub fn local() -> Result<Self, Failure> {
        static SHARED: LazyLock<Result<Transport, Failure>> = LazyLock::new(|| {
            let marked = builder().user_agent(format!("{USER_AGENT} {OWN_CALL_MARK}"));
            Transport::build(marked.tls_certs_only([]), WAITS.connect, Duration::ZERO)
        });
        SHARED.clone()
    }

    pub fn remote(endpoint: &Endpoint, network: &Network) -> Result<Self, Failure> {
        Self::remote_with(builder(), endpoint, network, WAITS, tls::system_trust)
    }

    /// Keeps connections open, for less time than servers commonly do. Never for a write.
    pub fn for_reads(endpoint: &Endpoint, network: &Network) -> Result<Self, Failure> {
        let keeping = builder().pool_max_idle_per_host(16);
        let keeping = keeping.pool_idle_timeout(Duration::from_secs(4));
        Self::remote_with(keeping, endpoint, network, WAITS, tls::system_trust)
    }

    fn remote_with(
        mut builder: ClientBuilder,
        endpoint: &Endpoint,
        network: &Network,
        waits: Waits,
        system_trust: impl FnOnce() -> SystemTrust,
    ) -> Result<Self, Failure> {
        let base = &endpoint.base_url;
        network.check_proxy(base)?;
        let (route, trail) = (Route::to(base, &network.proxy), Trail::default());
        if let Some(proxy) = route.for_reqwest() {
            let unusable =
                |_| Failure::new(FailureKind::Proxy, "The proxy’s address cannot be used.");
            builder = builder.proxy(proxy.map_err(unusable)?);
        }
        let (mut identity, mut allowance) = (None, Duration::ZERO);
        builder = if base.is_https() || route.https_proxy().is_some() {
            (identity, allowance) = (network.identity()?, waits.system_trust);
            let in_file = endpoint.certificates()?;
            let config = tls::config(system_trust(), in_file, identity.as_ref(), &trail);
            builder.tls_backend_preconfigured(config.map_err(tls_failure)?)
        } else {
            builder.tls_certs_only([])
        };
        let proxy_name = route.proxy.as_ref().and_then(|proxy| proxy.loopback_name());
        let own_name = base.domain().filter(|_| base.is_loopback());
        for name in own_name.into_iter().chain(proxy_name) {
            // Plain http is allowed to these names, so DNS must have no say in where they lead.
            let loopback: [SocketAddr; 2] = [
                (Ipv4Addr::LOCALHOST, 0).into(),
                (Ipv6Addr::LOCALHOST, 0).into(),
            ];
            builder = builder.resolve_to_addrs(name, &loopback);
        }
        Ok(Self {
            own_certificate: identity.map(|identity| identity.description),
            trail,
            route,
            ..Self::build(builder, waits.connect, allowance)?
        })
    }

    fn build(
        builder: ClientBuilder,
        connect: Duration,
        allowance: Duration,
    ) -> Result<Self, Failure> {
        // An error means only that a provider is installed already.
        let _ = tls::provider().install_default();
        let http = builder
            .connect_timeout(connect + allowance)
            .build()
            .map_err(|error| tls_failure(root_cause(&error)))?;
        Ok(Self {
            http,
            route: Route::default(),
            own_certificate: None,
            trail: Trail::default(),
            read_timeout: Duration::from_secs(30) + allowance,
            write_timeout: Duration::from_secs(60) + allowance,
        })
    }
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
        .no_proxy()
        .redirect(redirect::Policy::none())
        .retry(retry::never())
        // A write on a kept connection that the server has just closed would have no verdict.
        .pool_max_idle_per_host(0)
}

#[cfg(test)]
mod tests;
