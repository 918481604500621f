//! Which tenant a request is for.

use hyper::header::HOST;
use hyper::http::request::Parts;
use tgm_model::{ClientId, ErrorCode, InvalidClientId};

use crate::app::App;
use crate::error::ApiError;

/// The tenant in the header or the subdomain, if either names one.
pub(crate) fn named(app: &App, head: &Parts) -> Result<Option<ClientId>, ApiError> {
    let host = head.headers.get(HOST).and_then(|host| host.to_str().ok());
    let from_host = host
        .and_then(|host| subdomain(host, app.base_domain.as_deref()))
        .map(str::parse)
        .filter(|id| *id != Err(InvalidClientId::Reserved));
    let from_headers = (head.headers.get_all("x-client-id").iter())
        .map(|value| String::from_utf8_lossy(value.as_bytes()).parse());

    let mut named: Option<ClientId> = None;
    for id in from_headers.chain(from_host) {
        let id =
            id.map_err(|fault| ApiError::new(ErrorCode::ClientIdInvalid, fault.to_string()))?;
        if let Some(other) = named.filter(|other| *other != id) {
            let message = format!("The request names two clients, '{other}' and '{id}'");
            return Err(ApiError::new(ErrorCode::ClientIdMismatch, message));
        }
        named = Some(id);
    }
    Ok(named)
}

pub(crate) fn default(app: &App) -> Result<ClientId, ApiError> {
    app.default_client.read().clone().ok_or_else(|| {
        let message = "Name a client in the X-Client-ID header or as the subdomain";
        ApiError::new(ErrorCode::ClientIdRequired, message)
    })
}

fn subdomain<'a>(host: &'a str, base_domain: Option<&str>) -> Option<&'a str> {
    let name = host.split(':').next()?.trim_end_matches('.');
    let is_base = |name: &str| base_domain.is_some_and(|base| name.eq_ignore_ascii_case(base));
    let (label, parent) = name.split_once('.').filter(|_| !is_base(name))?;
    (parent.eq_ignore_ascii_case("localhost") || is_base(parent)).then_some(label)
}
