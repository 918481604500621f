use std::fmt;
use std::net::{IpAddr, SocketAddr};
use std::str::FromStr;

use tgm_model::{Failure, redact};
use url::{Host, Url};

const MAX_CHARS: usize = 2000;

/// Where a server's `/api` hangs from: a scheme, a host and perhaps a path prefix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BaseUrl(Url);

impl BaseUrl {
    pub(crate) fn local(address: SocketAddr) -> Result<Self, Failure> {
        format!("http://{address}").parse()
    }

    /// Whether a credential sent here would cross a network unencrypted.
    pub fn is_exposed(&self) -> bool {
        !self.is_https() && !self.is_loopback()
    }

    pub(crate) fn is_https(&self) -> bool {
        self.0.scheme() == "https"
    }

    pub(crate) fn is_loopback(&self) -> bool {
        is_loopback(&self.0)
    }

    pub(crate) fn url(&self) -> &Url {
        &self.0
    }

    pub(crate) fn domain(&self) -> Option<&str> {
        self.0.domain()
    }

    /// The host and any port, for messages.
    pub(crate) fn authority(&self) -> &str {
        self.0.authority()
    }

    /// Each segment is escaped, so none can reach another route.
    pub(crate) fn join(&self, segments: &[&str]) -> Result<Url, Failure> {
        let unusable = |segment: &&str| {
            matches!(*segment, "" | "." | "..") || segment.contains(char::is_control)
        };
        if let Some(segment) = segments.iter().copied().find(unusable) {
            return Err(Failure::invalid(
                "id",
                format!("{segment:?} cannot be part of an address"),
            ));
        }
        let mut url = self.0.clone();
        if let Ok(mut path) = url.path_segments_mut() {
            path.pop_if_empty().extend(segments);
        }
        Ok(url)
    }
}

pub(crate) fn is_loopback(url: &Url) -> bool {
    match url.host() {
        Some(Host::Domain(name)) => name == "localhost" || name.ends_with(".localhost"),
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => IpAddr::V6(address).to_canonical().is_loopback(),
        None => false,
    }
}

/// Without the spaces and quotes that come along with a pasted address.
pub(crate) fn unwrapped(pasted: &str) -> &str {
    pasted.trim_matches(|c: char| c.is_whitespace() || "\"'`<>“”‘’\u{200b}\u{feff}".contains(c))
}

pub(crate) fn is_stray_in_host(c: char) -> bool {
    !c.is_ascii_alphanumeric() && !"-._".contains(c)
}

fn refuse(message: impl fmt::Display) -> Failure {
    Failure::invalid("baseUrl", message)
}

fn parse(text: &str) -> Result<Url, Failure> {
    Url::parse(text).map_err(|error| refuse(format!("This is not a web address: {error}")))
}

impl FromStr for BaseUrl {
    type Err = Failure;

    /// Reads an address as people paste it. With no scheme it is https, or http on loopback.
    fn from_str(pasted: &str) -> Result<Self, Failure> {
        let text = unwrapped(pasted);
        if text.is_empty() {
            return Err(refuse("Enter the server’s address"));
        }
        if text.len() > MAX_CHARS {
            return Err(refuse(format!(
                "The address must be at most {MAX_CHARS} characters"
            )));
        }
        let text = text.split(['?', '#']).next().unwrap_or(text);
        if redact(text) != text {
            return Err(refuse("This holds a credential. Enter the address alone"));
        }
        let has_scheme = text.contains("://");
        let schemed = if has_scheme {
            text.to_owned()
        } else {
            format!("https://{text}")
        };
        let mut url = parse(&schemed)?;
        if !has_scheme && is_loopback(&url) {
            url = parse(&format!("http://{text}"))?;
        }
        if !matches!(url.scheme(), "http" | "https")
            || matches!(url.domain(), Some("http" | "https"))
        {
            return Err(refuse("The address must start with https:// or http://"));
        }
        if !url.username().is_empty() || url.password().is_some() {
            return Err(refuse(
                "Leave the user name and password out of the address. You sign in afterwards",
            ));
        }
        if url
            .domain()
            .is_some_and(|name| name.contains(is_stray_in_host))
        {
            return Err(refuse("This is not a web address: invalid host name"));
        }
        let prefix = path_prefix(url.path());
        url.set_path(&prefix);
        Ok(Self(url))
    }
}

/// What comes before the `/api` that the client adds itself.
fn path_prefix(path: &str) -> String {
    let is = |segment: &str, name: &str| segment.eq_ignore_ascii_case(name);
    let mut segments: Vec<_> = path.split('/').filter(|part| !part.is_empty()).collect();
    let admin_route = segments
        .windows(2)
        .position(|pair| is(pair[0], "api") && is(pair[1], "admin"));
    segments.truncate(admin_route.unwrap_or(segments.len()));
    while segments.pop_if(|last| is(last, "api")).is_some() {}
    // A quote at the end would be taken for wrapping when the saved address is read.
    segments.join("/").replace('\'', "%27")
}

impl fmt::Display for BaseUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.as_str().trim_end_matches('/'))
    }
}
