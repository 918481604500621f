//! A certificate is trusted if the system says so, or if the connection's CA file does. The file is
//! judged here, since Windows would take only the self-signed certificates in it.

use std::time::Instant;

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use rustls::crypto::{WebPkiSupportedAlgorithms, verify_tls12_signature, verify_tls13_signature};
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{CertificateError, DigitallySignedStruct, Error, RootCertStore, SignatureScheme};

use super::slow_verdicts::SlowVerdicts;
use super::{Description, SystemTrust, provider};
use crate::trail::{Shown, Trail};

const UNKNOWN_ISSUER: Error = Error::InvalidCertificate(CertificateError::UnknownIssuer);
/// How Windows says that it has no issuer for a certificate: `CERT_E_CHAINING`, or else
/// `CERT_E_REVOCATION_FAILURE`, since it then has nobody to ask either.
const NO_CHAIN: [&str; 2] = ["os error -2146762486", "os error -2146762482"];

/// rustls passes this fault on from webpki with no variant of its own.
pub(crate) fn is_marked_as_authority(problem: &CertificateError) -> bool {
    matches!(problem, CertificateError::Other(cause) if format!("{cause:?}").contains("CaUsedAsEndEntity"))
}

#[derive(Debug)]
pub(super) struct SystemOrFile {
    system: Option<std::sync::Arc<dyn ServerCertVerifier>>,
    in_file: Vec<CertificateDer<'static>>,
    anchors: RootCertStore,
    algorithms: WebPkiSupportedAlgorithms,
    trail: Trail,
}

impl SystemOrFile {
    pub fn new(
        system: SystemTrust,
        in_file: Vec<CertificateDer<'static>>,
        trail: Trail,
    ) -> Result<Self, Error> {
        let system = match system {
            Err(error) if in_file.is_empty() => return Err(error),
            other => other.ok(),
        };
        let mut anchors = RootCertStore::empty();
        anchors.add_parsable_certificates(in_file.iter().cloned());
        Ok(Self {
            system,
            in_file,
            anchors,
            algorithms: provider().signature_verification_algorithms,
            trail,
        })
    }

    fn by_file(
        &self,
        certificate: &CertificateDer<'_>,
        chain: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        now: UnixTime,
    ) -> Result<(), Error> {
        let parsed = ParsedCertificate::try_from(certificate)?;
        let algorithms = self.algorithms.all;
        match verify_server_cert_signed_by_trust_anchor(
            &parsed,
            &self.anchors,
            chain,
            now,
            algorithms,
        ) {
            // `openssl req -x509` marks a server's own certificate as an authority's. That one fault
            // is excused for a certificate that is byte for byte in the file. webpki checks the
            // dates before the mark, and a test holds it to that.
            Err(Error::InvalidCertificate(problem))
                if is_marked_as_authority(&problem) && self.in_file.contains(certificate) => {}
            verdict => verdict?,
        }
        verify_server_name(&parsed, name)
    }
}

/// Who vouches for a certificate, or the most telling reason why neither does.
fn voucher(
    by_system: Result<(), Error>,
    by_file: impl FnOnce() -> Result<(), Error>,
) -> Result<&'static str, Error> {
    let of_system = match by_system {
        Ok(()) => return Ok("this computer"),
        Err(revoked @ Error::InvalidCertificate(CertificateError::Revoked)) => return Err(revoked),
        Err(other)
            if NO_CHAIN
                .iter()
                .any(|code| format!("{other:?}").contains(code)) =>
        {
            UNKNOWN_ISSUER
        }
        Err(other) => other,
    };
    match by_file() {
        Ok(()) => Ok("the CA file"),
        Err(of_file) if of_file == UNKNOWN_ISSUER => Err(of_system),
        Err(of_file) => Err(of_file),
    }
}

impl ServerCertVerifier for SystemOrFile {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer<'_>,
        chain: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        static SLOW_VERDICTS: SlowVerdicts = SlowVerdicts::new();
        let mut question = format!("{}\n", name.to_str()).into_bytes();
        question.extend(
            [certificate]
                .into_iter()
                .chain(chain)
                .flat_map(|der| der.iter()),
        );
        let by_system = self.system.as_ref().map_or(Err(UNKNOWN_ISSUER), |system| {
            SLOW_VERDICTS.get(&question, Instant::now, || {
                system
                    .verify_server_cert(certificate, chain, name, ocsp, now)
                    .map(drop)
            })
        });
        let voucher = voucher(by_system, || self.by_file(certificate, chain, name, now));
        if voucher.is_err() {
            // The admin may be about to install the missing root.
            SLOW_VERDICTS.forget(&question);
        }
        self.trail.lock().certificates.insert(
            name.to_str().into_owned(),
            Shown {
                description: Description::of(certificate),
                trusted_by: voucher.as_ref().ok().copied(),
            },
        );
        voucher.map(|_| ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        verify_tls12_signature(message, certificate, signature, &self.algorithms)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        verify_tls13_signature(message, certificate, signature, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use rustls::OtherError;

    use super::*;

    #[test]
    fn the_file_cannot_overrule_a_revocation() {
        let revoked = Error::from(CertificateError::Revoked);
        assert_eq!(voucher(Err(revoked.clone()), || Ok(())), Err(revoked));
        assert_eq!(voucher(Err(UNKNOWN_ISSUER), || Ok(())), Ok("the CA file"));
    }

    #[test]
    fn a_missing_chain_on_windows_is_an_unknown_issuer() {
        // As the platform verifier passes it on: the text of the system's error.
        let text = std::io::Error::from_raw_os_error(0x800B_010A_u32.cast_signed()).to_string();
        let cause: Box<dyn std::error::Error + Send + Sync> = text.into();
        let of_windows = CertificateError::Other(OtherError(Arc::from(cause)));
        assert_eq!(
            voucher(Err(of_windows.into()), || Err(UNKNOWN_ISSUER)),
            Err(UNKNOWN_ISSUER)
        );
    }
}
