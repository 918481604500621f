//! Finds the route for a method and a path.

use std::collections::BTreeMap;

use hyper::Method;
use hyper::header::{ALLOW, HeaderValue};
use tgm_model::local::parse_record_id;
use tgm_model::{ErrorCode, Resource};
use utoipa::openapi::HttpMethod;

use super::not_found;
use super::route::{Handler, PathParams, Route};
use crate::error::ApiError;

/// Each method and the declaration that answers it, in the order of the `Allow` header.
static METHODS: [(Method, HttpMethod); 5] = [
    (Method::GET, HttpMethod::Get),
    (Method::HEAD, HttpMethod::Get),
    (Method::POST, HttpMethod::Post),
    (Method::PUT, HttpMethod::Put),
    (Method::DELETE, HttpMethod::Delete),
];

pub(crate) struct Router(matchit::Router<Vec<Route>>);

pub(crate) enum Found<'a> {
    Route(&'a Route, PathParams),
    /// The wrong method for a path that needs neither tenant nor credential.
    RefusedOpenly(ApiError),
    /// To be reported only once the tenant and the credential have passed.
    Refused(ApiError),
}

impl Router {
    pub(super) fn new(routes: Vec<Route>) -> Self {
        let mut by_path = BTreeMap::<_, Vec<_>>::new();
        for route in routes {
            by_path.entry(route.path.clone()).or_default().push(route);
        }
        let mut router = matchit::Router::new();
        for (path, routes) in by_path {
            if let Err(error) = router.insert(&path, routes) {
                tracing::error!("The route {path} cannot be served: {error}");
            }
        }
        Self(router)
    }

    pub fn find(&self, method: &Method, path: &str) -> Found<'_> {
        let Some((routes, params)) = self.at(path) else {
            let advice = not_found::advice(path, |other| self.at(other).is_some());
            return Found::Refused(not_found::refusal(path, &advice));
        };
        let answering = |declared| routes.iter().find(|of| of.methods.contains(declared));
        let mut taken = (METHODS.iter()).filter(|(taken, _)| taken == method);
        if let Some(route) = taken.find_map(|(_, declared)| answering(declared)) {
            return Found::Route(route, params);
        }
        let allowed = METHODS.iter().filter(|(_, of)| answering(of).is_some());
        let error = wrong_method(allowed.map(|(method, _)| method.as_str()).collect());
        match routes[0].handler {
            Handler::Open(_) => Found::RefusedOpenly(error),
            Handler::Guarded(_) => Found::Refused(error),
        }
    }

    fn at(&self, path: &str) -> Option<(&[Route], PathParams)> {
        let found = self.0.at(path).ok()?;
        let mut params = PathParams::default();
        for (name, text) in found.params.iter() {
            match name {
                _ if text.is_empty() => return None,
                "resource" => params.resource = Some(Resource::parse(text)?),
                _ => params.id = parse_record_id(text).unwrap_or(0),
            }
        }
        Some((found.value, params))
    }
}

fn wrong_method(allowed: Vec<&str>) -> ApiError {
    let allowed = allowed.join(", ");
    let message = format!("This route takes only {allowed}");
    let error = ApiError::new(ErrorCode::MethodNotAllowed, message);
    match HeaderValue::from_str(&allowed) {
        Ok(allowed) => error.with_header(ALLOW, allowed),
        Err(_) => error,
    }
}
