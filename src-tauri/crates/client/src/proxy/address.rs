use std::fmt;
use std::str::FromStr;

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use tgm_model::{Failure, redact};
use url::Url;

use crate::base_url::{is_loopback, is_stray_in_host, unwrapped};

const MAX_CHARS: usize = 300;

/// Where a proxy listens, and what it speaks. It holds no credential.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProxyAddress {
    scheme: &'static str,
    host: String,
    port: u16,
    is_loopback: bool,
}

impl ProxyAddress {
    /// The address in `text`, and the URL that it was read as, which may hold a credential or a path.
    pub(super) fn read(text: &str, default_scheme: &str) -> Result<(Self, Url), &'static str> {
        let (scheme, rest) = text.split_once("://").unwrap_or((default_scheme, text));
        let (scheme, usual_port) = match scheme.to_ascii_lowercase().as_str() {
            "http" => ("http", 80),
            "https" => ("https", 443),
            "socks" | "socks5" | "socks5h" => ("socks5", 1080),
            "socks4" => ("socks4", 1080),
            "socks4a" => ("socks4a", 1080),
            _ => {
                return Err(
                    "A proxy’s address starts with http://, https://, socks5:// or socks4://",
                );
            }
        };
        // A scheme that URLs have no rules for keeps port 80, and the backslash of DOMAIN\user.
        let unusable = "Enter the proxy’s host and port, such as proxy.example.com:8080";
        let url = Url::parse(&format!("proxy://{rest}")).map_err(|_| unusable)?;
        let host = Url::parse(&format!("http://{}", url.host_str().unwrap_or_default()))
            .ok()
            .filter(|host| {
                !host
                    .domain()
                    .is_some_and(|name| name.contains(is_stray_in_host))
            })
            .filter(|_| url.port() != Some(0))
            .ok_or(unusable)?;
        let address = Self {
            scheme,
            host: host.authority().to_owned(),
            port: url.port().unwrap_or(usual_port),
            is_loopback: is_loopback(&host),
        };
        Ok((address, url))
    }

    pub(crate) fn is_loopback(&self) -> bool {
        self.is_loopback
    }

    /// Its name, if that is `localhost` or beneath it.
    pub(crate) fn loopback_name(&self) -> Option<&str> {
        Some(self.host.as_str()).filter(|host| self.is_loopback && host.ends_with("localhost"))
    }

    pub(crate) fn is_https(&self) -> bool {
        self.scheme == "https"
    }

    pub(crate) fn is_socks(&self) -> bool {
        self.scheme.starts_with("socks")
    }

    pub(crate) fn takes_password(&self) -> bool {
        !self.scheme.starts_with("socks4")
    }

    /// The host and port, for messages.
    pub(crate) fn authority(&self) -> String {
        format!("{}:{}", self.host, self.port)
    }

    /// For reqwest.
    pub(super) fn url_with(&self, login: Option<(&str, &str)>) -> String {
        let login = login.map(|(user, password)| {
            let escaped = |text| utf8_percent_encode(text, NON_ALPHANUMERIC);
            format!("{}:{}@", escaped(user), escaped(password))
        });
        // The proxy looks the name up, since a company's DNS often knows no outside names.
        let scheme = self.scheme.replace("socks5", "socks5h");
        format!(
            "{scheme}://{}{}",
            login.unwrap_or_default(),
            self.authority()
        )
    }
}

impl FromStr for ProxyAddress {
    type Err = Failure;

    /// Reads an address as people paste it. With no scheme it is http.
    fn from_str(pasted: &str) -> Result<Self, Failure> {
        let refuse = |message: &str| Failure::invalid("proxyAddress", message);
        let text = unwrapped(pasted);
        if text.len() > MAX_CHARS {
            return Err(refuse(&format!(
                "The proxy’s address must be at most {MAX_CHARS} characters"
            )));
        }
        if text.contains('@') || redact(text) != text {
            return Err(refuse(
                "Leave the user name and password out of the proxy’s address, and give them separately",
            ));
        }
        let (address, url) = Self::read(text, "http").map_err(refuse)?;
        if url.path().len() > 1 || url.query().is_some() {
            return Err(refuse(
                "This looks like a PAC file, which is not followed. Open it in a browser, and enter the proxy that it names",
            ));
        }
        Ok(address)
    }
}

impl fmt::Display for ProxyAddress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}://{}", self.scheme, self.authority())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_read_as_people_paste_it_and_reads_back_the_same() {
        for (pasted, saved) in [
            ("proxy:8080", "http://proxy:8080"),
            (
                " \"HTTP://Proxy.Example.com:3128/\" ",
                "http://proxy.example.com:3128",
            ),
            ("proxy", "http://proxy:80"),
            ("https://proxy", "https://proxy:443"),
            ("https://proxy:80", "https://proxy:80"),
            ("socks://[::1]", "socks5://[::1]:1080"),
            ("socks5h://jump:9050", "socks5://jump:9050"),
            ("socks4a://jump", "socks4a://jump:1080"),
        ] {
            let address: ProxyAddress = pasted.parse().unwrap();
            assert_eq!(address.to_string(), saved);
            assert_eq!(saved.parse(), Ok(address));
        }
    }

    #[test]
    fn a_refusal_names_its_cause_and_repeats_no_password() {
        for (pasted, words) in [
            ("", "host and port"),
            ("proxy 8080", "host and port"),
            ("proxy:80800", "host and port"),
            ("proxy:0", "host and port"),
            ("a;b:8080", "host and port"),
            ("ftp://proxy", "starts with"),
            ("http://ann:hunter2@proxy:8080", "separately"),
            ("ann:hun/ter2@proxy:8080", "separately"),
            ("http://wpad/wpad.dat", "PAC file"),
            (&"p".repeat(301), "at most 300"),
        ] {
            let refusal = pasted.parse::<ProxyAddress>().unwrap_err();
            assert!(refusal.message.contains(words), "{pasted}: {refusal}");
            assert!(!refusal.message.contains("ter2"));
        }
    }
}
