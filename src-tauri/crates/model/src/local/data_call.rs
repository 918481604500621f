//! The calls that a tenant's own routes, its recordings and forwarding may answer.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde::{Deserialize, Serialize};

use super::redaction::{self, REDACTED};
use crate::Resource;

pub(super) const METHODS: [&str; 5] = ["GET", "POST", "PUT", "PATCH", "DELETE"];

const RESERVED: [&str; 6] = ["_local", "admin", "auth", "login", "oauth", "oauth2"];
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~')
    .remove(b':')
    .remove(b',')
    .remove(b'@')
    .remove(b'[')
    .remove(b']');

/// A call in one spelling, whichever way a client encodes it or orders its query. It holds no
/// credential.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DataCall {
    method: &'static str,
    target: String,
}

/// Why a call is left to the local server's fixed routes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoDataCall {
    /// It manages tokens, signs in, or is for the local server itself.
    Reserved,
    /// Another server might read another path or method from it, and so skip our permission check.
    Unclear,
    Method,
}

/// A method and a path pattern, such as `GET /workflows/{id}`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, specta::Type)]
pub struct RouteName {
    pub method: String,
    pub path: String,
}

impl DataCall {
    /// `target` is the path and query as sent. HEAD counts as GET.
    pub fn new(method: &str, target: &str) -> Result<Self, NoDataCall> {
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let mut target = plain_path(path)?;
        let method = if method == "HEAD" { "GET" } else { method };
        let method = METHODS.into_iter().find(|known| *known == method);
        let method = method.ok_or(NoDataCall::Method)?;

        let pairs = query.split('&').filter(|pair| !pair.is_empty());
        let mut pairs: Vec<_> = pairs.map(plain_pair).collect();
        if pairs.iter().any(|(name, _)| overrides_method(name)) {
            return Err(NoDataCall::Unclear);
        }
        // By name alone, since the order of one name's values can matter, as in a sort.
        pairs.sort_by(|one, other| one.0.cmp(&other.0));
        for (position, (name, value)) in pairs.into_iter().enumerate() {
            let mark = if position == 0 { '?' } else { '&' };
            target += &format!("{mark}{name}={value}");
        }
        Ok(Self { method, target })
    }

    pub fn method(&self) -> &'static str {
        self.method
    }

    /// The path and query.
    pub fn target(&self) -> &str {
        &self.target
    }

    pub fn is_read(&self) -> bool {
        self.method == "GET"
    }

    pub fn path(&self) -> &str {
        self.target.split('?').next().unwrap_or_default()
    }

    pub(super) fn segments(&self) -> impl Iterator<Item = &str> {
        self.path().split('/').skip(1)
    }

    /// With `{id}` for each number or UUID, so that like calls share a name.
    pub fn route_name(&self) -> RouteName {
        let is_id = |segment: &str| {
            let is_number = segment.bytes().all(|byte| byte.is_ascii_digit());
            let is_hex = (segment.bytes()).all(|byte| byte.is_ascii_hexdigit() || byte == b'-');
            !segment.is_empty() && is_number || segment.len() >= 24 && is_hex
        };
        let named = |segment| if is_id(segment) { "{id}" } else { segment };
        let segments: Vec<_> = self.segments().map(named).collect();
        RouteName {
            method: self.method.to_owned(),
            path: format!("/{}", segments.join("/")),
        }
    }
}

fn plain_path(path: &str) -> Result<String, NoDataCall> {
    let rest = path.strip_prefix('/').ok_or(NoDataCall::Unclear)?;
    let segments: Vec<Vec<u8>> = (rest.split('/'))
        .map(|segment| percent_decode_str(segment).collect())
        .collect();
    if is_reserved(&segments) {
        return Err(NoDataCall::Reserved);
    }
    let mut plain = String::new();
    for (position, segment) in segments.iter().enumerate() {
        let is_last = position + 1 == segments.len();
        let is_blank = segment.iter().all(|byte| b". ".contains(byte));
        let steers = |byte: &u8| b"/\\;%?#".contains(byte) || byte.is_ascii_control();
        if is_blank && !(is_last && segment.is_empty()) || segment.iter().any(steers) {
            return Err(NoDataCall::Unclear);
        }
        plain += &format!("/{}", encoded(segment));
    }
    Ok(plain)
}

/// In any letter case, and with or without `/api`, a version or an ending such as `.json`.
fn is_reserved(segments: &[Vec<u8>]) -> bool {
    let word = |segment: &Vec<u8>| {
        let text = String::from_utf8_lossy(segment).to_lowercase();
        let word = text.split(['.', ';']).next().unwrap_or_default();
        word.trim().to_owned()
    };
    let is_prefix = |word: &String| {
        let version = word.strip_prefix('v').map(str::parse::<u8>);
        word.is_empty() || word == "api" || matches!(version, Some(Ok(_)))
    };
    let first = segments.iter().map(word).find(|word| !is_prefix(word));
    first.is_some_and(|word| {
        RESERVED.contains(&word.as_str()) || Resource::parse(&word) == Some(Resource::API_TOKEN)
    })
}

fn plain_pair(pair: &str) -> (String, String) {
    let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
    let decoded = |text: &str| percent_decode_str(&text.replace('+', " ")).collect::<Vec<_>>();
    let name = encoded(&decoded(name));
    match redaction::is_credential_field(&name) {
        true => (name, REDACTED.to_owned()),
        false => (name, encoded(&decoded(value))),
    }
}

fn overrides_method(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    name == "_method" || name.ends_with("http-method") || name.ends_with("method-override")
}

fn encoded(bytes: &[u8]) -> String {
    let clean = redaction::without_long_words(&redaction::without_tokens(bytes));
    percent_encode(&clean, ESCAPED).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Secret;

    fn target(sent: &str) -> String {
        DataCall::new("GET", sent).unwrap().target
    }

    #[test]
    fn every_spelling_of_a_call_is_one_call() {
        let plain = "/s%C3%B6k?empty=&q=a%20b&sort=mw:desc&sort=id";
        assert_eq!(target(plain), plain);
        assert_eq!(target("/%73ök?sort=mw%3Adesc&q=a+b&&sort=id&empty"), plain);
        assert_eq!(DataCall::new("HEAD", "/x?"), DataCall::new("GET", "/x"));
        assert_ne!(target("/x?sort=a&sort=b"), target("/x?sort=b&sort=a"));
        assert_ne!(target("/x?q=a%26b=c"), target("/x?q=a&b=c"));
        assert_ne!(target("/x/"), target("/x"));
    }

    #[test]
    fn a_credential_is_left_out_and_a_page_marker_is_not() {
        let value = Secret::generate(None).expose().replace('_', "%5F");
        assert_eq!(
            target(&format!("/x/{value}?q={value}&apiKey=7&pageToken=p2")),
            "/x/[redacted]?apiKey=[redacted]&pageToken=p2&q=[redacted]"
        );
    }

    #[test]
    fn a_token_without_its_prefix_is_left_out_and_still_tells_two_calls_apart() {
        let [one, other] =
            ["a", "b"].map(|letter| target(&format!("/hook/{0}?key={0}", letter.repeat(64))));
        assert_eq!(one, "/hook/[redacted-ffe054fe]?key=[redacted-ffe054fe]");
        assert_ne!(one, other);
        assert_eq!(target(&one), one);
    }

    #[test]
    fn no_spelling_reaches_the_routes_that_manage_tokens_or_sign_in() {
        for path in [
            "/api/admin/tokens",
            "/API/Admin/tokens/1/revoke",
            "/api/%61dmin/tokens",
            "//api//admin/tokens",
            "/api/v1/admin.json",
            "/api/admin;x=1/tokens",
            "/api/admin%20/tokens",
            "/api/api-tokens/1",
            "/_local/reset",
            "/auth/login",
            "/api/auth/local",
            "/api/login",
            "/oauth/token",
        ] {
            assert_eq!(DataCall::new("GET", path), Err(NoDataCall::Reserved));
        }
        assert!(DataCall::new("GET", "/api/administrators").is_ok());
    }

    #[test]
    fn a_call_that_could_be_read_as_another_is_no_data_call() {
        for path in [
            "/api/units/../users",
            "/api/units/%2e%2E",
            "/api/units/..%2Fusers",
            "/api/units/..%5Cusers",
            "/api/units/%252e%252e",
            "/api/units/..;/users",
            "/api//users",
            "*",
            "/api/units?%5Fmethod=DELETE",
        ] {
            let call = DataCall::new("GET", path);
            assert_eq!(call, Err(NoDataCall::Unclear), "{path}");
        }
    }

    #[test]
    fn ids_become_parameters_in_a_route_name() {
        let sent = "/workflows/12/runs/1b9d6bcd-bbfd-4b2d-9b5d-ab8dfbbd4bed/feed?x=1";
        let name = DataCall::new("GET", sent).unwrap().route_name();
        assert_eq!(name.path, "/workflows/{id}/runs/{id}/feed");
    }
}
