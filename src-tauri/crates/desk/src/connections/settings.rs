use serde::{Deserialize, Serialize};
use tgm_client::{BaseUrl, Endpoint, check_login_path};
use tgm_model::{Failure, redact};

use super::network::full_path;

const MAX_NAME_CHARS: usize = 60;

/// The kind of server, which decides how a change must be confirmed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type)]
pub enum Stage {
    Production,
    Staging,
    Development,
}

/// What the admin chooses for a connection. Text that is left out is empty.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ConnectionSettings {
    pub name: String,
    pub base_url: String,
    pub client_id: String,
    pub sandbox: String,
    pub environment: Stage,
    pub ca_file: String,
    pub login_path: String,
    pub allow_plain_http: bool,
    pub is_read_only: bool,
}

impl ConnectionSettings {
    /// The settings as they are saved. Blocking: it reads the CA file.
    pub(super) fn checked(&self) -> Result<Self, Failure> {
        let name = check_name(&self.name)?;
        let endpoint = self.endpoint()?;
        endpoint.check()?;
        Ok(Self {
            name,
            base_url: endpoint.base_url.to_string(),
            client_id: endpoint.client_id.unwrap_or_default(),
            sandbox: endpoint.sandbox.unwrap_or_default(),
            environment: self.environment,
            ca_file: endpoint.ca_file.unwrap_or_default().display().to_string(),
            login_path: check_login_path(&self.login_path)?,
            // Clear the plain-http consent when the URL does not need it, so that it cannot
            // silently apply to a later URL.
            allow_plain_http: self.allow_plain_http && endpoint.base_url.is_exposed(),
            is_read_only: self.is_read_only,
        })
    }

    pub(crate) fn endpoint(&self) -> Result<Endpoint, Failure> {
        let given = |text: &str| Some(text.trim().to_owned()).filter(|text| !text.is_empty());
        let ca_file = full_path("caFile", "CA file", &self.ca_file)?;
        Ok(Endpoint {
            base_url: self.base_url.parse()?,
            client_id: given(&self.client_id),
            sandbox: given(&self.sandbox),
            ca_file,
            allow_plain_http: self.allow_plain_http,
            is_read_only: self.is_read_only,
        })
    }

    /// "Acme (Production)"
    pub fn label(&self) -> String {
        format!("{} ({:?})", self.name, self.environment)
    }

    /// A key made of the URL, client and sandbox. A JWT is kept for one such key.
    pub(crate) fn server(&self) -> Option<String> {
        let base_url: BaseUrl = self.base_url.parse().ok()?;
        Some(format!(
            "{base_url}\n{}\n{}",
            self.client_id.trim(),
            self.sandbox.trim()
        ))
    }
}

fn check_name(name: &str) -> Result<String, Failure> {
    let name = name.trim();
    let problem = if name.is_empty() {
        "Give the connection a name".to_owned()
    } else if redact(name) != name {
        "This is a credential, not a name".to_owned()
    } else if name.chars().count() > MAX_NAME_CHARS || name.contains(char::is_control) {
        format!("The name must be one line of at most {MAX_NAME_CHARS} characters")
    } else {
        return Ok(name.to_owned());
    };
    Err(Failure::invalid("name", problem))
}
