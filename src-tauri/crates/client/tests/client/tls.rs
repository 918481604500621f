use std::io::Write;
use std::sync::Arc;

use rcgen::{
    BasicConstraints, Certificate, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair,
};
use rustls::sign::{CertifiedKey, SingleCertAndKey};
use tempfile::NamedTempFile;
use tgm_client::Endpoint;
use tgm_model::{Failure, FailureKind};
use tokio::io::AsyncWriteExt;
use tokio::net::TcpListener;
use tokio_rustls::TlsAcceptor;

use crate::support::*;

struct Authority(CertifiedIssuer<'static, KeyPair>);

impl Authority {
    fn new(name: &str) -> Self {
        let mut params = CertificateParams::default();
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        params.distinguished_name.push(DnType::CommonName, name);
        Self(CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap())
    }

    /// The address of a server with an empty list and a certificate from this authority.
    async fn serve(&self, params: CertificateParams) -> String {
        let key = KeyPair::generate().unwrap();
        serve(&params.signed_by(&key, &self.0).unwrap(), &key).await
    }
}

/// `key` signs the handshake, whether or not it is the certificate's.
async fn serve(certificate: &Certificate, key: &KeyPair) -> String {
    #[expect(deprecated, reason = "the same provider as the client's")]
    let provider = rustls::crypto::ring::default_provider();
    let key = provider
        .key_provider
        .load_private_key(key.serialize_der().try_into().unwrap());
    let identity = CertifiedKey::new(vec![certificate.der().clone()], key.unwrap());
    let config = rustls::ServerConfig::builder_with_provider(provider.into())
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_no_client_auth()
        .with_cert_resolver(Arc::new(SingleCertAndKey::from(identity)));
    let acceptor = TlsAcceptor::from(Arc::new(config));
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let port = listener.local_addr().unwrap().port();
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            if let Ok(mut stream) = acceptor.accept(stream).await {
                read_head(&mut stream).await;
                stream.write_all(EMPTY_LIST.as_bytes()).await.unwrap();
                let _ = stream.shutdown().await;
            }
        }
    });
    format!("https://localhost:{port}")
}

fn for_host(name: &str) -> CertificateParams {
    CertificateParams::new([name.to_owned()]).unwrap()
}

fn file_of(bytes: impl AsRef<[u8]>) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(bytes.as_ref()).unwrap();
    file
}

async fn list(address: &str, ca_file: Option<&NamedTempFile>) -> Result<(), Failure> {
    let endpoint = Endpoint {
        ca_file: ca_file.map(|file| file.path().to_owned()),
        ..endpoint(address)
    };
    client_for(&endpoint).list().await.map(drop)
}

fn assert_tls(outcome: Result<(), Failure>, words: &str) {
    let failure = outcome.unwrap_err();
    assert_eq!(failure.kind, FailureKind::Tls, "{failure}");
    assert!(failure.message.contains(words), "{failure}");
}

#[tokio::test]
async fn a_company_ca_is_trusted_once_its_file_is_added() {
    let (company, other) = (Authority::new("Company"), Authority::new("Other"));
    let address = company.serve(for_host("localhost")).await;
    assert_tls(list(&address, None).await, "The certificate of localhost:");
    assert_tls(
        list(&address, Some(&file_of(other.0.pem()))).await,
        "add its CA file",
    );

    let bundle = file_of(other.0.pem() + &company.0.pem());
    assert_eq!(list(&address, Some(&bundle)).await, Ok(()));
    assert_eq!(
        list(&address, Some(&file_of(company.0.der()))).await,
        Ok(())
    );
}

#[tokio::test]
async fn a_file_with_the_issuing_ca_alone_is_enough_however_it_was_saved() {
    let root = Authority::new("Root");
    let mut params = CertificateParams::default();
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    params
        .distinguished_name
        .push(DnType::CommonName, "Issuing");
    let issuing = CertifiedIssuer::signed_by(params, KeyPair::generate().unwrap(), &root.0);
    let issuing = Authority(issuing.unwrap());
    let address = issuing.serve(for_host("localhost")).await;
    assert_tls(list(&address, None).await, "does not trust: Issuing.");

    let pem = issuing.0.pem();
    let marked = format!("\u{feff}{}", pem.replace('\n', "\r\n"));
    let utf_16: Vec<_> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [pem.into_bytes(), marked.into_bytes(), utf_16] {
        assert_eq!(list(&address, Some(&file_of(saved))).await, Ok(()));
    }
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn the_system_trust_store_is_used() {
    let company = Authority::new("Company");
    let address = company.serve(for_host("localhost")).await;
    let store = file_of(company.0.pem());
    let variables = [("SSL_CERT_FILE", store.path().to_str().unwrap())];
    assert_eq!(list_in_child(&address, &variables).await, "listed");
}

#[tokio::test]
async fn a_wrong_host_name_or_an_expired_certificate_fails_even_with_the_ca_file() {
    let company = Authority::new("Company");
    let ca_file = file_of(company.0.pem());
    let address = company.serve(for_host("other.test")).await;
    assert_tls(list(&address, Some(&ca_file)).await, "another host name");

    let mut expired = for_host("localhost");
    expired.not_after = rcgen::date_time_ymd(2001, 1, 1);
    let address = company.serve(expired).await;
    assert_tls(list(&address, Some(&ca_file)).await, "has expired");
}

#[tokio::test]
async fn an_authority_certificate_on_the_server_is_explained() {
    let company = Authority::new("Company");
    let mut params = for_host("localhost");
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    let address = company.serve(params).await;
    assert_tls(
        list(&address, Some(&file_of(company.0.pem()))).await,
        "CA:TRUE",
    );
}

#[tokio::test]
async fn a_self_signed_authority_certificate_is_trusted_only_as_itself() {
    let key = KeyPair::generate().unwrap();
    let marked = |host, from, until| {
        let mut params = for_host(host);
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        params.not_before = rcgen::date_time_ymd(from, 1, 1);
        params.not_after = rcgen::date_time_ymd(until, 1, 1);
        params.self_signed(&key).unwrap()
    };
    let try_with = async |served: &Certificate, key, trusted: &Certificate| {
        list(&serve(served, key).await, Some(&file_of(trusted.pem()))).await
    };
    let own = marked("localhost", 2000, 3000);
    assert_eq!(try_with(&own, &key, &own).await, Ok(()));

    let twin = marked("localhost", 2000, 3001);
    assert_tls(try_with(&twin, &key, &own).await, "CA:TRUE");
    let wrong_key = KeyPair::generate().unwrap();
    assert_tls(try_with(&own, &wrong_key, &own).await, "BadSignature");
    for (faulty, words) in [
        (marked("other.test", 2000, 3000), "another host name"),
        (marked("localhost", 2000, 2001), "has expired"),
        (marked("localhost", 2999, 3000), "not valid yet"),
    ] {
        assert_tls(try_with(&faulty, &key, &faulty).await, words);
    }
}

#[tokio::test]
async fn https_to_a_plain_port_says_so() {
    let plain = wiremock::MockServer::start().await;
    let address = format!("https://{}", plain.address());
    assert_tls(list(&address, None).await, "did not answer with TLS");
}

#[test]
fn an_unusable_ca_file_is_named() {
    let key = file_of(KeyPair::generate().unwrap().serialize_pem());
    let folder = tempfile::tempdir().unwrap();
    for (path, words) in [
        (key.path().to_owned(), "holds no certificate"),
        (folder.path().to_owned(), "must be a file"),
        (folder.path().join("gone.pem"), "cannot be read"),
    ] {
        let endpoint = Endpoint {
            ca_file: Some(path),
            ..endpoint("tgm.test")
        };
        let refusal = endpoint.check().unwrap_err();
        assert_eq!(refusal.field.as_deref(), Some("caFile"));
        assert!(refusal.message.contains(words), "{refusal}");
    }
}
