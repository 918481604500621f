//! What Windows' proxy settings mean. Only reading them needs Windows.

use url::{Host, Url};
use wildmatch::WildMatch;

use super::{NONE_IS_SET, ProxyAddress, Route, pac_file_is_not_followed};
use crate::base_url::is_loopback;

/// Text that is not set is empty.
#[derive(Default)]
pub(super) struct Settings {
    /// `proxy:8080`, or `http=a:80;https=b:80;socks=c:1080`.
    pub proxies: String,
    pub exceptions: String,
    pub pac_file: String,
    pub detects_automatically: bool,
}

pub(super) fn route(settings: &Settings, target: &Url) -> Route {
    let route = match proxy_for(&settings.proxies, target.scheme()) {
        None => Route::direct(NONE_IS_SET),
        Some(_) if is_excepted(&settings.exceptions, target) => {
            Route::direct("since Windows’ settings except the server")
        }
        Some(proxy) => Route::through(proxy, "from Windows’ settings"),
    };
    let unfollowed = if !settings.pac_file.is_empty() {
        Some(pac_file_is_not_followed(&settings.pac_file))
    } else {
        // Windows has this on from the start, so it says little where a proxy is set too.
        (settings.detects_automatically && settings.proxies.is_empty() && !is_loopback(target)).then(|| {
            "Windows may detect a proxy by itself (WPAD), which is not followed. If your network has one, give it to the connection.".to_owned()
        })
    };
    Route {
        unfollowed,
        ..route
    }
}

fn entries(list: &str) -> impl Iterator<Item = &str> {
    (list.split(|c: char| c == ';' || c == ',' || c.is_whitespace()))
        .filter(|entry| !entry.is_empty())
}

/// The word before `=` is the kind of call that goes there, and not what the proxy speaks.
fn proxy_for(list: &str, scheme: &str) -> Option<ProxyAddress> {
    let labelled = |wanted: &str, speaks| {
        entries(list).find_map(|entry| {
            let (label, address) = entry.split_once('=').unwrap_or(("", entry));
            let address = label.eq_ignore_ascii_case(wanted).then_some(address)?;
            Some(ProxyAddress::read(address, speaks).ok()?.0)
        })
    };
    labelled(scheme, "http")
        .or_else(|| labelled("", "http"))
        .or_else(|| labelled("socks", "socks4"))
}

fn is_excepted(list: &str, target: &Url) -> bool {
    let list = list.to_ascii_lowercase();
    if is_loopback(target) && !entries(&list).any(|entry| entry == "<-loopback>") {
        return true;
    }
    let host = target.host_str().unwrap_or_default();
    let with_port = format!("{host}:{}", target.port_or_known_default().unwrap_or(0));
    entries(&list).any(|entry| {
        if entry == "<local>" {
            return matches!(target.host(), Some(Host::Domain(name)) if !name.contains('.'));
        }
        let (scheme, pattern) = entry.split_once("://").unwrap_or((target.scheme(), entry));
        let start = if pattern.starts_with('.') { "*" } else { "" };
        let pattern = WildMatch::new(&format!("{start}{}", pattern.trim_end_matches('/')));
        scheme == target.scheme() && (pattern.matches(host) || pattern.matches(&with_port))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn proxy(proxies: &str, exceptions: &str, target: &str) -> Option<String> {
        let settings = Settings {
            proxies: proxies.into(),
            exceptions: exceptions.into(),
            ..Settings::default()
        };
        Some(
            route(&settings, &target.parse().unwrap())
                .proxy?
                .to_string(),
        )
    }

    #[test]
    fn a_label_chooses_the_calls_and_the_proxy_speaks_plain_http() {
        for (proxies, wanted) in [
            ("proxy:8080", Some("http://proxy:8080")),
            ("proxy", Some("http://proxy:80")),
            ("https=proxy:8080", Some("http://proxy:8080")),
            ("http=a:1;HTTPS=b:2;ftp=c:3;socks=d:4", Some("http://b:2")),
            ("a:1 https=http://b:2", Some("http://b:2")),
            ("socks=d:4; a:1", Some("http://a:1")),
            ("http=a:1;socks=d:4", Some("socks4://d:4")),
            ("http=a:1", None),
            ("https=", None),
            ("", None),
        ] {
            assert_eq!(
                proxy(proxies, "", "https://tgm.test").as_deref(),
                wanted,
                "{proxies}"
            );
        }
    }

    #[test]
    fn exceptions_are_read_as_windows_reads_them() {
        for (exceptions, target, is_direct) in [
            ("<local>", "https://tgm", true),
            ("a;<LOCAL>", "https://tgm:8443", true),
            ("<local>", "https://tgm.test", false),
            ("<local>", "https://[2001:db8::1]", false),
            ("*.Plant.test", "https://tgm.plant.test", true),
            ("*.plant.test", "https://plant.test", false),
            (".plant.test", "https://tgm.plant.test", true),
            ("plant.test", "https://tgm.plant.test", false),
            ("tgm*", "https://tgm-2.test", true),
            ("a; 192.0.*", "https://192.0.2.7", true),
            ("192.0.*.8", "https://192.0.2.7", false),
            ("tgm.test:8443", "https://tgm.test:8443", true),
            ("tgm.test:8443", "https://tgm.test", false),
            ("https://tgm.test/", "https://tgm.test", true),
            ("http://tgm.test", "https://tgm.test", false),
            ("", "http://localhost", true),
            ("<-loopback>", "http://localhost", false),
        ] {
            let found = proxy("proxy:8080", exceptions, target);
            assert_eq!(found.is_none(), is_direct, "{exceptions} for {target}");
        }
    }

    #[test]
    fn a_pac_file_and_detection_are_named_as_not_followed() {
        let unfollowed = |pac_file: &str, proxies: &str| {
            let settings = Settings {
                pac_file: pac_file.into(),
                proxies: proxies.into(),
                detects_automatically: true,
                ..Settings::default()
            };
            route(&settings, &"https://tgm.test".parse().unwrap()).unfollowed
        };
        let pac = unfollowed("http://wpad.test:81/plant.pac", "proxy:8080");
        assert!(pac.unwrap().contains("http://wpad.test:81/plant.pac"));
        assert!(unfollowed("", "").unwrap().contains("WPAD"));
        assert_eq!(unfollowed("", "proxy:8080"), None);

        let usual = Settings {
            detects_automatically: true,
            ..Settings::default()
        };
        assert_eq!(
            route(&usual, &"http://localhost".parse().unwrap()).unfollowed,
            None
        );
    }
}
