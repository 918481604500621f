//! TLS: whom a connection trusts, and the certificate that it shows.

mod description;
mod file;
mod identity;
mod slow_verdicts;
mod trust;

use std::sync::Arc;

use rustls::client::ResolvesClientCert;
use rustls::client::danger::ServerCertVerifier;
use rustls::crypto::CryptoProvider;
use rustls::pki_types::CertificateDer;
use rustls::sign::CertifiedKey;
use rustls::{ClientConfig, Error, SignatureScheme};
use rustls_platform_verifier::Verifier;

use crate::trail::Trail;
pub(crate) use description::Description;
pub(crate) use file::read_authorities;
pub(crate) use identity::Identity;
pub(crate) use trust::is_marked_as_authority;

/// An error where the system has no authorities, as in a bare container.
pub(crate) type SystemTrust = Result<Arc<dyn ServerCertVerifier>, Error>;

#[expect(
    deprecated,
    reason = "ring has no post-quantum key exchange, but is small and quick to build"
)]
pub(crate) fn provider() -> CryptoProvider {
    rustls::crypto::ring::default_provider()
}

/// Blocking: on Linux it reads the trust store.
pub(crate) fn system_trust() -> SystemTrust {
    Ok(Arc::new(Verifier::new(provider().into())?))
}

pub(crate) fn config(
    system: SystemTrust,
    in_file: Vec<CertificateDer<'static>>,
    identity: Option<&Identity>,
    trail: &Trail,
) -> Result<ClientConfig, Error> {
    let trust = trust::SystemOrFile::new(system, in_file, trail.clone())?;
    let shown = ShownOnRequest {
        key: identity.map(|identity| identity.key.clone()),
        trail: trail.clone(),
    };
    Ok(ClientConfig::builder_with_provider(provider().into())
        .with_safe_default_protocol_versions()?
        .dangerous()
        .with_custom_certificate_verifier(Arc::new(trust))
        .with_client_cert_resolver(Arc::new(shown)))
}

/// Notes that a certificate was asked for, since a gateway's refusal seldom says so.
#[derive(Debug)]
struct ShownOnRequest {
    key: Option<Arc<CertifiedKey>>,
    trail: Trail,
}

impl ResolvesClientCert for ShownOnRequest {
    fn resolve(&self, _: &[&[u8]], _: &[SignatureScheme]) -> Option<Arc<CertifiedKey>> {
        self.trail.lock().was_asked_for_certificate = true;
        self.key.clone()
    }

    fn has_certs(&self) -> bool {
        self.key.is_some()
    }
}
