use std::sync::Arc;

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::{DigitallySignedStruct, Error, SignatureScheme};
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use super::*;
use crate::Proxy;

const CONNECT: Duration = Duration::from_millis(50);

/// Trusts everything, as late as Windows does behind a firewall: after the time to connect is up.
#[derive(Debug)]
struct SlowSystem;

impl ServerCertVerifier for SlowSystem {
    fn verify_server_cert(
        &self,
        _: &CertificateDer<'_>,
        _: &[CertificateDer<'_>],
        _: &ServerName<'_>,
        _: &[u8],
        _: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        std::thread::sleep(2 * CONNECT);
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        _: &[u8],
        _: &CertificateDer<'_>,
        _: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        unreachable!("the system is asked about certificates alone")
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.verify_tls12_signature(message, certificate, signature)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        Vec::new()
    }
}

async fn call_allowing(system_trust: Duration) -> reqwest::Result<reqwest::Response> {
    let own = rcgen::generate_simple_self_signed(["localhost".to_owned()]).unwrap();
    let key = own.signing_key.serialize_der().try_into().unwrap();
    // In TLS 1.2 the handshake still needs the server after the certificate has been judged.
    let config = rustls::ServerConfig::builder_with_provider(tls::provider().into())
        .with_protocol_versions(&[&rustls::version::TLS12])
        .unwrap()
        .with_no_client_auth()
        .with_single_cert(vec![own.cert.der().clone()], key);
    let acceptor = tokio_rustls::TlsAcceptor::from(Arc::new(config.unwrap()));
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("https://{}", listener.local_addr().unwrap());
    tokio::spawn(async move {
        let mut stream = acceptor.accept(listener.accept().await?.0).await?;
        stream.read_u8().await?;
        stream.write_all(b"HTTP/1.1 204 No Content\r\n\r\n").await?;
        stream.read_to_end(&mut Vec::new()).await
    });

    let waits = Waits {
        connect: CONNECT,
        system_trust,
    };
    let (endpoint, network) = (
        Endpoint::new(url.parse().unwrap()),
        Network::new(Proxy::None, None),
    );
    let transport = Transport::remote_with(builder(), &endpoint, &network, waits, || {
        Ok(Arc::new(SlowSystem))
    });
    transport.unwrap().http.get(url).send().await
}

#[tokio::test]
async fn a_system_that_is_slow_to_trust_does_not_use_up_the_time_to_connect() {
    assert!(
        call_allowing(Duration::ZERO)
            .await
            .unwrap_err()
            .is_timeout()
    );
    assert_eq!(
        call_allowing(Duration::from_secs(60))
            .await
            .unwrap()
            .status(),
        204
    );
}
