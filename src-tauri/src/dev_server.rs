//! With `TGM_UI_URL` set, a debug build loads the UI from a dev server on this computer, as
//! `scripts/dev` does. A page may call every command, so a release build leaves this module out.

use tauri::utils::config::FrontendDist;
use tauri::{Config, Url};

pub fn use_if_asked(config: &mut Config) -> Result<(), String> {
    let asked = std::env::var("TGM_UI_URL").unwrap_or_default();
    if !asked.is_empty() {
        config.build.frontend_dist = Some(FrontendDist::Url(loopback_url(&asked)?));
    }
    Ok(())
}

/// Whether `page` is on the dev server that `config` names.
pub fn serves(config: &Config, page: &Url) -> bool {
    matches!(&config.build.frontend_dist, Some(FrontendDist::Url(url)) if url.origin() == page.origin())
}

fn loopback_url(text: &str) -> Result<Url, String> {
    (Url::parse(text).ok())
        .filter(|url| url.scheme() == "http" && url.host_str() == Some("127.0.0.1"))
        .ok_or_else(|| "TGM_UI_URL must be like http://127.0.0.1:5173".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_server_on_this_computer_is_accepted() {
        assert!(loopback_url("http://127.0.0.1:5173/").is_ok());
        for text in [
            "http://example.com:5173",
            "http://127.0.0.1@example.com",
            "http://127.0.0.1.example.com",
            "file://127.0.0.1/index.html",
            "5173",
        ] {
            assert!(loopback_url(text).is_err(), "{text}");
        }
    }

    #[test]
    fn only_pages_of_that_server_may_be_opened() {
        let url = |text| Url::parse(text).unwrap();
        let mut config = Config::default();
        assert!(!serves(&config, &url("http://127.0.0.1:5173/")));
        config.build.frontend_dist = Some(FrontendDist::Url(url("http://127.0.0.1:5173")));
        assert!(serves(&config, &url("http://127.0.0.1:5173/index.html")));
        assert!(!serves(&config, &url("http://127.0.0.1:1337/")));
    }
}
