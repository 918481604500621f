//! TLS for a connection that has a CA file.

use std::sync::Arc;

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use rustls::crypto::CryptoProvider;
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{
    CertificateError, ClientConfig, DigitallySignedStruct, Error, RootCertStore, SignatureScheme,
};
use rustls_platform_verifier::Verifier;

/// Trusts the system's authorities and those in the file.
pub(crate) fn config(
    provider: Arc<CryptoProvider>,
    in_file: Vec<CertificateDer<'static>>,
) -> Result<ClientConfig, Error> {
    let system = Verifier::new_with_extra_roots(in_file.clone(), provider.clone())?;
    Ok(ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()?
        .dangerous()
        .with_custom_certificate_verifier(Arc::new(OrInFile { system, in_file }))
        .with_no_client_auth())
}

/// rustls passes this fault on from webpki with no variant of its own.
pub(crate) fn is_marked_as_authority(problem: &CertificateError) -> bool {
    matches!(problem, CertificateError::Other(cause) if format!("{cause:?}").contains("CaUsedAsEndEntity"))
}

/// `openssl req -x509` marks a server's own certificate as an authority's, which webpki refuses.
/// That one fault is excused, for a certificate that is byte for byte in the file.
#[derive(Debug)]
struct OrInFile {
    system: Verifier,
    in_file: Vec<CertificateDer<'static>>,
}

impl ServerCertVerifier for OrInFile {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer<'_>,
        chain: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        if self.in_file.iter().any(|known| known == certificate) {
            let parsed = ParsedCertificate::try_from(certificate)?;
            // webpki checks the dates before the mark, and a test holds it to that.
            let no_roots = RootCertStore::empty();
            let fault =
                verify_server_cert_signed_by_trust_anchor(&parsed, &no_roots, &[], now, &[]);
            if matches!(fault, Err(Error::InvalidCertificate(problem)) if is_marked_as_authority(&problem))
            {
                return verify_server_name(&parsed, name).map(|()| ServerCertVerified::assertion());
            }
        }
        self.system
            .verify_server_cert(certificate, chain, name, ocsp, now)
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.system
            .verify_tls12_signature(message, certificate, signature)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.system
            .verify_tls13_signature(message, certificate, signature)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.system.supported_verify_schemes()
    }
}
