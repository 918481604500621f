//! What a route understands, and warnings about the rest of a request.

use hyper::http::request::Parts;
use hyper::{HeaderMap, Method};
use tgm_model::local::quoted;

use super::Body;

/// The declared parameter that stands for all others, on a route that reads them as filters.
pub(crate) const FILTERS: &str = "filters";

pub(crate) struct Understood {
    pub parameters: Vec<String>,
    pub has_body: bool,
}

impl Understood {
    /// Uses up a body that the route does not take.
    pub async fn ignored(&self, head: &Parts, body: &mut Body) -> Vec<String> {
        let mut warnings = self.ignored_parameters(head.uri.query().unwrap_or_default());
        warnings.extend(ignored_headers(&head.method, &head.headers));
        // Some clients cannot POST without a body.
        let is_blank = |sent: &[u8]| [&b""[..], b"{}", b"null"].contains(&sent.trim_ascii());
        if !self.has_body && !body.discard().await.is_some_and(|sent| is_blank(&sent)) {
            warnings.push("This route takes no body, so the body was ignored.".to_owned());
        }
        warnings
    }

    fn ignored_parameters(&self, query: &str) -> Vec<String> {
        let takes_filters = self.parameters.iter().any(|name| name == FILTERS);
        let (mut warnings, mut seen) = (Vec::new(), 0_u64);
        for (name, value) in url::form_urlencoded::parse(query.as_bytes()) {
            let position = self.parameters.iter().position(|known| *known == name);
            let problem = match position.map(|position| 1 << position) {
                None if takes_filters => continue,
                None => "is not a parameter of this route, so it was ignored",
                Some(_) if name == "sort" || name == FILTERS => continue,
                Some(_) if value.is_empty() && !takes_filters => "is empty, so it was ignored",
                Some(bit) if seen & bit != 0 => {
                    "was given more than once, and only the last counts"
                }
                Some(bit) => {
                    seen |= bit;
                    continue;
                }
            };
            warnings.push(format!("{} {problem}.", quoted(&name)));
        }
        warnings
    }
}

/// The headers with which a caller expects something other than the plain request.
fn ignored_headers(method: &Method, headers: &HeaderMap) -> impl Iterator<Item = String> {
    let is_write = !method.is_safe();
    headers.iter().filter_map(move |(name, value)| {
        let outcome = match name.as_str() {
            "x-http-method-override" | "x-http-method" | "x-method-override" => {
                "the request's own method was used"
            }
            "if-match" | "if-unmodified-since" => "the request was carried out unconditionally",
            "if-none-match" if is_write => "the request was carried out unconditionally",
            "idempotency-key" if is_write => "a repeated request is carried out again",
            "range" => "use page and pageSize to get part of a list",
            "prefer" => "the reply has its usual form",
            "accept" if !accepts_json(value.as_bytes()) => "every reply is JSON",
            _ => return None,
        };
        Some(format!("The header '{name}' was ignored: {outcome}."))
    })
}

fn accepts_json(accept: &[u8]) -> bool {
    let has = |word: &[u8]| (accept.windows(word.len())).any(|of| of.eq_ignore_ascii_case(word));
    accept.is_empty() || has(b"*") || has(b"json")
}
