//! The 404 for a path that no route has, with the slip that most likely caused it.

use tgm_model::{ErrorCode, Resource};

use crate::error::ApiError;
use crate::scrub;

const MAX_PATH_BYTES: usize = 120;

pub(super) fn refusal(path: &str, advice: &str) -> ApiError {
    let path = scrub::target(path, MAX_PATH_BYTES);
    let message = format!("There is no such route as '{path}'. {advice}");
    ApiError::new(ErrorCode::NotFound, message.trim_end_matches(['.', ' ']))
}

/// `exists` says whether another path has a route.
pub(super) fn advice(path: &str, exists: impl Fn(&str) -> bool) -> String {
    if path.len() > MAX_PATH_BYTES {
        return String::new();
    }
    let segments: Vec<&str> = path.split('/').filter(|of| !of.is_empty()).collect();
    let tidy = format!("/{}", segments.join("/"));
    if path.contains("//") {
        return "It has a doubled slash, as when a base URL ends in a slash".to_owned();
    } else if tidy != path {
        return "It ends in a slash, and no route does".to_owned();
    }
    let is_version = |of: &str| {
        of.strip_prefix('v')
            .is_some_and(|n| n.parse::<u8>().is_ok())
    };
    let is_prefix = |of: &&str| of.eq_ignore_ascii_case("api") || is_version(of);
    let mut rest: Vec<&str> = segments.into_iter().skip_while(is_prefix).collect();
    let prefixed = |rest: &[&str]| format!("/api/{}", rest.join("/"));
    let mut meant = prefixed(&rest);
    if !exists(&meant)
        && let Some(resource) = rest.first().and_then(|name| misspelt(name))
    {
        let name = resource.plural().replace('_', "-");
        rest[0] = &name;
        meant = prefixed(&rest);
    }
    match exists(&meant) {
        true => format!("The nearest is '{meant}'"),
        false => String::new(),
    }
}

fn misspelt(name: &str) -> Option<Resource> {
    let nearest = Resource::nearest(name);
    let distance = strsim::damerau_levenshtein(&name.to_lowercase(), nearest.plural());
    (distance * 3 <= name.len()).then_some(nearest)
}
