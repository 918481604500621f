//! Which proxy a call goes through, if any.

mod address;
mod variables;
mod windows;
#[cfg(windows)]
mod winhttp;

use hyper_util::client::proxy::matcher::Matcher;
use secrecy::{ExposeSecret, SecretString};
use url::Url;

use crate::BaseUrl;
pub use address::ProxyAddress;

/// A connection's proxy.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Proxy {
    /// The proxy variables, or else the system's settings.
    #[default]
    System,
    None,
    At(ProxyAddress, Option<ProxyLogin>),
}

#[derive(Clone, Debug)]
pub struct ProxyLogin {
    pub user: String,
    pub password: SecretString,
}

/// The choice for one server.
#[derive(Clone, Debug, Default)]
pub(crate) struct Route {
    pub proxy: Option<ProxyAddress>,
    pub login: Option<ProxyLogin>,
    /// The login's user, if it may be shown. In a variable, that place may hold a key.
    pub user: Option<String>,
    /// What decided it: "from HTTPS_PROXY".
    pub reason: String,
    /// A setting that a browser would follow and this does not, as a sentence.
    pub unfollowed: Option<String>,
}

impl Route {
    /// Reads the system's settings as they are now.
    pub fn to(base: &BaseUrl, proxy: &Proxy) -> Self {
        match proxy {
            Proxy::None => Self::direct("as chosen"),
            Proxy::At(address, login) => Self {
                login: login.clone(),
                user: login.as_ref().map(|login| login.user.clone()),
                ..Self::through(address.clone(), "as chosen")
            },
            Proxy::System => {
                let route = variables::route(base.url(), |name| std::env::var(name).ok(), system);
                match &route.proxy {
                    // Such a proxy could not reach the server, and would see the JWT.
                    Some(proxy) if base.is_loopback() && !proxy.is_loopback() => {
                        Self::direct("since the server is on this computer")
                    }
                    _ => route,
                }
            }
        }
    }

    fn direct(reason: &str) -> Self {
        Self {
            reason: reason.to_owned(),
            ..Self::default()
        }
    }

    fn through(proxy: ProxyAddress, reason: &str) -> Self {
        Self {
            proxy: Some(proxy),
            ..Self::direct(reason)
        }
    }

    pub fn for_reqwest(&self) -> Option<reqwest::Result<reqwest::Proxy>> {
        let login = (self.login.as_ref())
            .map(|login| (login.user.as_str(), login.password.expose_secret()));
        Some(reqwest::Proxy::all(self.proxy.as_ref()?.url_with(login)))
    }

    /// The proxy that speaks TLS itself, if there is one.
    pub fn https_proxy(&self) -> Option<&ProxyAddress> {
        self.proxy.as_ref().filter(|proxy| proxy.is_https())
    }
}

const NONE_IS_SET: &str = "since the system names none to use";

fn system(target: &Url) -> Route {
    #[cfg(windows)]
    let windows = winhttp::settings();
    #[cfg(not(windows))]
    let windows = None;
    if let Some(settings) = windows {
        return windows::route(&settings, target);
    }
    let of_macos = || {
        let found = Matcher::from_system().intercept(&target.as_str().parse().ok()?)?;
        let (address, _) = ProxyAddress::read(&found.uri().to_string(), "http").ok()?;
        Some(Route::through(address, "from the system’s settings"))
    };
    (cfg!(target_os = "macos").then(of_macos).flatten()).unwrap_or(Route::direct(NONE_IS_SET))
}

fn pac_file_is_not_followed(address: &str) -> String {
    // Its address may hold a credential.
    let shown = Url::parse(address.trim()).map_or_else(
        |_| String::new(),
        |url| {
            let host = &url[url::Position::BeforeHost..url::Position::AfterPath];
            format!(" {}://{host}", url.scheme())
        },
    );
    format!(
        "The system’s PAC file{shown} is not followed. Give the connection the proxy that it names."
    )
}
