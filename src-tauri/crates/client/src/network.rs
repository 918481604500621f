use std::path::PathBuf;

use secrecy::{ExposeSecret, SecretString};
use tgm_model::{Failure, redact};

use crate::BaseUrl;
use crate::proxy::Proxy;
use crate::tls::Identity;

/// SOCKS has one byte for the length of each.
const MAX_LOGIN_BYTES: usize = 255;

/// What a company's network needs of a call. The default is the system's proxy, and no certificate.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Network {
    pub proxy: Proxy,
    pub certificate: Option<ClientCertificate>,
}

/// For a gateway that demands one.
#[derive(Clone, Debug)]
pub struct ClientCertificate {
    /// PKCS #12, PEM or DER.
    pub file: PathBuf,
    /// Where the key is, if `file` lacks it.
    pub key_file: Option<PathBuf>,
    /// Empty if there is none.
    pub password: SecretString,
}

impl Network {
    pub fn new(proxy: Proxy, certificate: Option<ClientCertificate>) -> Self {
        Self { proxy, certificate }
    }

    /// Refuses what could never be used, naming the field. Blocking: it reads the certificate.
    pub fn check(&self, base: &BaseUrl) -> Result<(), Failure> {
        self.check_proxy(base)?;
        self.identity().map(drop)
    }

    pub(crate) fn identity(&self) -> Result<Option<Identity>, Failure> {
        self.certificate.as_ref().map(Identity::read).transpose()
    }

    pub(crate) fn check_proxy(&self, base: &BaseUrl) -> Result<(), Failure> {
        let Proxy::At(address, login) = &self.proxy else {
            return Ok(());
        };
        // Going there would show it the JWT, and going round it might reach another server.
        if base.is_loopback() && !address.is_loopback() {
            return Err(Failure::invalid(
                "proxyAddress",
                "A loopback address never goes to a proxy on another computer. Give the server’s own name, or use no proxy",
            ));
        }
        let Some(login) = login else {
            return Ok(());
        };
        let (user, password) = (login.user.as_str(), login.password.expose_secret());
        let is_unfit = |text: &str| text.len() > MAX_LOGIN_BYTES || text.contains(char::is_control);
        let (field, problem) = if !address.takes_password() {
            (
                "proxyUser",
                "SOCKS 4 has no sign-in. Leave the user name out, or use socks5://",
            )
        } else if redact(user) != user {
            ("proxyUser", "This is a credential, not a user name")
        } else if is_unfit(user) || user.contains(':') {
            (
                "proxyUser",
                "The proxy’s user name must be one line of at most 255 bytes, with no colon",
            )
        } else if password.is_empty() {
            (
                "proxyPassword",
                "Give the password for this proxy and user name",
            )
        } else if is_unfit(password) {
            (
                "proxyPassword",
                "The proxy’s password must be one line of at most 255 bytes",
            )
        } else {
            return Ok(());
        };
        Err(Failure::invalid(field, problem))
    }
}
