//! A client certificate and its key, in the forms that companies hand out.

use std::path::Path;
use std::sync::Arc;

use p12_keystore::Pkcs12Archive;
use pkcs8::EncryptedPrivateKeyInfoRef;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, PrivatePkcs8KeyDer};
use rustls::sign::CertifiedKey;
use secrecy::ExposeSecret;
use tgm_model::Failure;
use x509_parser::parse_x509_certificate;
use x509_parser::pem::Pem;

use super::file::{self, Content};
use super::{Description, provider};
use crate::ClientCertificate;

const MAX_PASSWORD_BYTES: usize = 255;

#[derive(Clone, Debug)]
pub(crate) struct Identity {
    pub key: Arc<CertifiedKey>,
    pub description: Description,
}

#[derive(Default)]
struct Parts {
    certificates: Vec<CertificateDer<'static>>,
    key: Option<PrivateKeyDer<'static>>,
}

enum Problem {
    Password,
    File(String),
}

impl Identity {
    pub fn read(given: &ClientCertificate) -> Result<Self, Failure> {
        let password = given.password.expose_secret();
        if password.len() > MAX_PASSWORD_BYTES {
            let message = "The certificate’s password must be at most 255 bytes";
            return Err(Failure::invalid("certificatePassword", message));
        }
        let main = Source("certificateFile", "The client certificate", &given.file);
        let of_key = (given.key_file.as_ref()).map(|file| Source("keyFile", "The key file", file));
        let Parts {
            mut certificates,
            mut key,
        } = main.read(password)?;
        certificates.retain(|der| parse_x509_certificate(der).is_ok());
        if certificates.is_empty() {
            return Err(main.refuse("holds no certificate in PKCS #12, PEM or DER form"));
        }
        if let Some(source) = &of_key {
            key = source.read(password)?.key;
        }
        let source = of_key.as_ref().unwrap_or(&main);
        let key = key.ok_or_else(|| match of_key {
            Some(_) => source.refuse("holds no private key"),
            None => source
                .refuse("holds no private key. Export it with its key, or give the key file too"),
        })?;
        let key = (provider().key_provider.load_private_key(key)).map_err(|_| {
            source.refuse("has a key that cannot be used. It must be RSA of 2,048 to 4,096 bits, P-256, P-384 or Ed25519")
        })?;

        // Not rustls's own check, which refuses the version 1 certificates that OpenSSL often makes.
        let public_key = key.public_key();
        let is_own = |der: &CertificateDer| {
            parse_x509_certificate(der)
                .is_ok_and(|(_, found)| Some(found.public_key().raw) == public_key.as_deref())
        };
        let own = (certificates.iter().position(is_own))
            .ok_or_else(|| source.refuse("has the key of another certificate"))?;
        certificates[..=own].rotate_right(1);
        Ok(Self {
            description: Description::of(&certificates[0]),
            key: Arc::new(CertifiedKey::new(certificates, key)),
        })
    }
}

/// A file, with its field and what messages call it.
struct Source<'a>(&'static str, &'static str, &'a Path);

impl Source<'_> {
    fn sentence(&self, problem: &str) -> String {
        format!("{} {} {problem}", self.1, self.2.display())
    }

    fn refuse(&self, problem: &str) -> Failure {
        Failure::invalid(self.0, self.sentence(problem))
    }

    fn read(&self, password: &str) -> Result<Parts, Failure> {
        let content = file::read(self.2).map_err(Problem::File);
        (content.and_then(|content| parts_of(&content, password))).map_err(|problem| {
            let of_password =
                |problem| Failure::invalid("certificatePassword", self.sentence(problem));
            match problem {
                Problem::File(problem) => self.refuse(&problem),
                Problem::Password if password.is_empty() => of_password("needs its password"),
                Problem::Password => of_password("does not open with this password"),
            }
        })
    }
}

fn parts_of(content: &Content, password: &str) -> Result<Parts, Problem> {
    let key = match content {
        Content::Pem(text) => key_in_pem(text, password)?,
        Content::Binary(bytes) if is_pkcs12(bytes) => return parts_of_pkcs12(bytes, password),
        Content::Binary(bytes) => match EncryptedPrivateKeyInfoRef::try_from(&bytes[..]) {
            Ok(sealed) => Some(unsealed(&sealed, password)?),
            Err(_) => PrivateKeyDer::try_from(bytes.clone()).ok(),
        },
    };
    let certificates = content.certificates();
    Ok(Parts { certificates, key })
}

/// A sequence that starts with the number 3, which no certificate or key does.
fn is_pkcs12(bytes: &[u8]) -> bool {
    let [0x30, length, rest @ ..] = bytes else {
        return false;
    };
    let length_bytes = usize::from(length.saturating_sub(0x80));
    (rest.get(length_bytes..)).is_some_and(|first| first.starts_with(&[2, 1, 3]))
}

fn parts_of_pkcs12(bytes: &[u8], password: &str) -> Result<Parts, Problem> {
    // A file with no password may have taken the place of one that had it.
    let opened = Pkcs12Archive::from_pkcs12(bytes, password)
        .or_else(|error| Pkcs12Archive::from_pkcs12(bytes, "").map_err(|_| error));
    let archive = opened.map_err(|error| match error {
        p12_keystore::error::Error::MacError(_) => Problem::Password,
        other => Problem::File(format!(
            "is damaged, or in a form of PKCS #12 that cannot be read ({other}). Export it again"
        )),
    })?;
    let certificates = archive
        .certs
        .iter()
        .map(|bag| bag.cert.as_der().to_vec().into());
    Ok(Parts {
        certificates: certificates.collect(),
        key: archive.keys.first().map(|bag| pkcs8_key(bag.key.as_der())),
    })
}

fn key_in_pem(text: &str, password: &str) -> Result<Option<PrivateKeyDer<'static>>, Problem> {
    if text.contains("Proc-Type: 4,ENCRYPTED") {
        return Err(too_old());
    }
    let mut blocks = Pem::iter_from_buffer(text.as_bytes()).map_while(Result::ok);
    let Some(block) = blocks.find(|block| block.label == "ENCRYPTED PRIVATE KEY") else {
        return Ok(PrivateKeyDer::from_pem_slice(text.as_bytes()).ok());
    };
    let sealed =
        EncryptedPrivateKeyInfoRef::try_from(&block.contents[..]).map_err(|_| too_old())?;
    unsealed(&sealed, password).map(Some)
}

fn unsealed(
    sealed: &EncryptedPrivateKeyInfoRef,
    password: &str,
) -> Result<PrivateKeyDer<'static>, Problem> {
    use pkcs8::pkcs5::Error::{NoPbes1CryptSupport, UnsupportedAlgorithm};
    match sealed.decrypt(password) {
        Ok(key) => Ok(pkcs8_key(key.as_bytes())),
        Err(pkcs8::Error::EncryptedPrivateKey(
            UnsupportedAlgorithm { .. } | NoPbes1CryptSupport,
        )) => Err(too_old()),
        Err(_) => Err(Problem::Password),
    }
}

fn too_old() -> Problem {
    Problem::File(
        "has a key that is encrypted in an old way. Convert it with `openssl pkcs8 -topk8`".into(),
    )
}

fn pkcs8_key(der: &[u8]) -> PrivateKeyDer<'static> {
    PrivatePkcs8KeyDer::from(der.to_vec()).into()
}
