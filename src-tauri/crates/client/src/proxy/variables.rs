//! `HTTPS_PROXY` and its kin, which come before the system's settings.

use hyper_util::client::proxy::matcher::Matcher;
use percent_encoding::percent_decode_str;
use url::Url;

use super::{ProxyAddress, ProxyLogin, Route, pac_file_is_not_followed};

pub(super) fn route(
    target: &Url,
    variable: impl Fn(&str) -> Option<String>,
    system: impl FnOnce(&Url) -> Route,
) -> Route {
    let given = |name: &str| {
        [name.to_ascii_uppercase(), name.to_ascii_lowercase()]
            .into_iter()
            .find_map(|name| {
                Some((
                    variable(&name).filter(|text| !text.trim().is_empty())?,
                    name,
                ))
            })
    };
    if let Some((_, name)) = given("no_proxy").filter(|(list, _)| is_excepted(target, list)) {
        return Route::direct(&format!("since {name} lists the server"));
    }
    let mut unfollowed = given("auto_proxy").map(|(file, _)| pac_file_is_not_followed(&file));
    let names = [&format!("{}_proxy", target.scheme()), "all_proxy"];
    for (text, name) in names.into_iter().filter_map(given) {
        let Ok((address, url)) = ProxyAddress::read(text.trim(), "http") else {
            unfollowed = Some(format!(
                "{name} holds no proxy’s address, and is not followed."
            ));
            continue;
        };
        return Route {
            login: login_in(&url),
            unfollowed,
            ..Route::through(address, &format!("from {name}"))
        };
    }
    let route = system(target);
    Route {
        unfollowed: route.unfollowed.or(unfollowed),
        ..route
    }
}

fn is_excepted(target: &Url, list: &str) -> bool {
    let matcher = Matcher::builder().all("http://proxy").no(list).build();
    (target.as_str().parse()).is_ok_and(|uri| matcher.intercept(&uri).is_none())
}

fn login_in(url: &Url) -> Option<ProxyLogin> {
    let plain = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
    (!url.username().is_empty() || url.password().is_some()).then(|| ProxyLogin {
        user: plain(url.username()),
        password: plain(url.password().unwrap_or_default()).into(),
    })
}

#[cfg(test)]
mod tests {
    use secrecy::ExposeSecret;

    use super::*;

    fn with(variables: &[(&str, &str)]) -> Route {
        let variable = |wanted: &str| {
            let (_, value) = variables.iter().find(|(name, _)| *name == wanted)?;
            Some((*value).to_owned())
        };
        let system = |_: &Url| Route::through("system:1".parse().unwrap(), "from the system");
        route(&"https://tgm.test".parse().unwrap(), variable, system)
    }

    #[test]
    fn the_most_specific_variable_decides_and_is_named() {
        let (https, all) = (("https_proxy", "a:1"), ("ALL_PROXY", "socks://b:2/"));
        for (variables, proxy, reason) in [
            (&[https, all][..], Some("http://a:1"), "from https_proxy"),
            (
                &[("HTTPS_PROXY", " "), all],
                Some("socks5://b:2"),
                "from ALL_PROXY",
            ),
            (
                &[("HTTP_PROXY", "a:1")],
                Some("http://system:1"),
                "from the system",
            ),
            (
                &[https, ("NO_PROXY", "x, .test")],
                None,
                "since NO_PROXY lists the server",
            ),
            (
                &[("no_proxy", "*")],
                None,
                "since no_proxy lists the server",
            ),
        ] {
            let route = with(variables);
            let found = route.proxy.map(|proxy| proxy.to_string());
            assert_eq!((found.as_deref(), route.reason.as_str()), (proxy, reason));
        }
    }

    #[test]
    fn a_login_is_taken_out_of_the_address() {
        let route = with(&[("HTTPS_PROXY", r"http://PLANT\ann:p%40ss@a:1")][..]);
        let login = route.login.unwrap();
        assert_eq!(
            (login.user.as_str(), login.password.expose_secret()),
            (r"PLANT\ann", "p@ss")
        );
        assert_eq!(route.proxy.unwrap().to_string(), "http://a:1");
    }

    #[test]
    fn what_is_not_followed_is_named_without_its_credential() {
        let unfollowed = |name, value| with(&[(name, value)]).unfollowed.unwrap();
        assert_eq!(
            unfollowed("HTTPS_PROXY", "ftp://ann:hunter2@a"),
            "HTTPS_PROXY holds no proxy’s address, and is not followed."
        );
        let pac = unfollowed("auto_proxy", "http://ann:hunter2@wpad/a.pac?key=hunter2");
        assert!(pac.contains("PAC file http://wpad/a.pac is not"), "{pac}");
    }
}
