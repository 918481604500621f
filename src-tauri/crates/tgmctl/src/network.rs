//! The flags for a proxy and a client certificate. No password is taken from a flag, since other
//! users can read a command line.

use std::path::{Path, PathBuf};

use clap::Args;
use tgm_client::ProxyAddress;
use tgm_desk::{NetworkEdit, ProxyKind, SecretText};
use tgm_model::{Failure, Secret};

use crate::prompt;
use crate::server_choice::{advising, not_blank};

pub const PROXY_PASSWORD_VARIABLE: &str = "TGM_PROXY_PASSWORD";
pub const CERTIFICATE_PASSWORD_VARIABLE: &str = "TGM_CERT_PASSWORD";

#[derive(Args)]
pub struct NetworkFlags {
    /// `system` (the default), `none`, or an address: proxy:8080, socks5://jump:1080
    #[arg(long, value_name = "PROXY", value_parser = not_blank)]
    proxy: Option<String>,
    /// Who signs in to the proxy. The password is asked for, or taken from TGM_PROXY_PASSWORD
    #[arg(long, value_name = "NAME",  value_parser = not_blank)]
    proxy_user: Option<String>,
    /// A client certificate (.pfx, .p12 or PEM). Any password is asked for, or taken from TGM_CERT_PASSWORD
    #[arg(long, value_name = "FILE")]
    client_cert: Option<PathBuf>,
    /// The certificate's key, if it has a file of its own
    #[arg(long, value_name = "FILE", requires = "client_cert")]
    client_key: Option<PathBuf>,
}

pub fn full_path(file: Option<&Path>) -> String {
    let full = file.map(|file| std::path::absolute(file).unwrap_or(file.to_owned()));
    full.unwrap_or_default().display().to_string()
}

impl NetworkFlags {
    pub fn is_any_given(&self) -> bool {
        self.proxy.is_some() || self.proxy_user.is_some() || self.client_cert.is_some()
    }

    /// Runs `attempt` with the flags on top of `start`, and again after asking for a password that
    /// it lacks. `attempt` must refuse a missing password before it changes anything.
    pub async fn attempt<T>(
        &self,
        start: NetworkEdit,
        attempt: impl AsyncFn(&NetworkEdit) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let (mut edit, mut asked) = (self.on_top_of(start)?, Vec::new());
        loop {
            let failure = match attempt(&edit).await {
                Err(failure) => failure,
                done => return done,
            };
            let (password, owner, variable) = match failure.field.as_deref() {
                Some("proxyPassword") => {
                    (&mut edit.proxy_password, "proxy", PROXY_PASSWORD_VARIABLE)
                }
                Some("certificatePassword") => (
                    &mut edit.certificate_password,
                    "client certificate",
                    CERTIFICATE_PASSWORD_VARIABLE,
                ),
                _ => return Err(failure),
            };
            if asked.contains(&variable) {
                return Err(failure);
            }
            *password = Some(match std::env::var(variable) {
                Ok(value) if !value.is_empty() => without_line_end(&value),
                _ if prompt::is_attended() => SecretText(prompt::password(&format!(
                    "The password of the {owner}. It is not shown:"
                ))?),
                _ => {
                    return Err(advising(
                        failure,
                        &format!("With no terminal to ask on, set {variable}"),
                    ));
                }
            });
            asked.push(variable);
        }
    }

    fn on_top_of(&self, mut edit: NetworkEdit) -> Result<NetworkEdit, Failure> {
        let settings = &mut edit.settings;
        if let Some(proxy) = &self.proxy {
            let is_same = proxy
                .parse::<ProxyAddress>()
                .is_ok_and(|address| address.to_string() == settings.proxy_address);
            settings.proxy = match proxy.trim().to_ascii_lowercase().as_str() {
                "system" => ProxyKind::System,
                "none" => ProxyKind::None,
                _ => ProxyKind::Address,
            };
            settings.proxy_address.clone_from(proxy);
            if !is_same {
                settings.proxy_user.clear();
            }
        }
        if let Some(user) = &self.proxy_user {
            if settings.proxy != ProxyKind::Address {
                return Err(Failure::invalid(
                    "proxyUser",
                    "--proxy-user needs the proxy’s address in --proxy",
                ));
            }
            settings.proxy_user.clone_from(user);
            // Never the saved one, or a changed password could not be given.
            edit.proxy_password = Some(without_line_end(""));
        }
        if self.client_cert.is_some() {
            settings.certificate_file = full_path(self.client_cert.as_deref());
            settings.key_file = full_path(self.client_key.as_deref());
        }

        Ok(edit)
    }
}

/// A saved connection takes its passwords from the keyring alone.
pub fn with_saved_password_advice(failure: Failure) -> Failure {
    match failure.field.as_deref() {
        Some("proxyPassword" | "certificatePassword") => advising(
            failure,
            "Use `tgmctl connection edit`, or --url where there is no keyring",
        ),
        _ => failure,
    }
}

fn without_line_end(password: &str) -> SecretText {
    SecretText(Secret::new(password.trim_end_matches(['\r', '\n'])))
}
