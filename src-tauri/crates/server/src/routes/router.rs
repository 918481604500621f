//! Finds the handler for a method and path, and runs it behind its permission check.

use std::collections::BTreeMap;
use std::pin::Pin;

use hyper::Method;
use hyper::header::{ALLOW, HeaderValue};
use tgm_model::{Action, ErrorCode};
use tgm_store::RequiredPermission;
use utoipa::openapi::HttpMethod;

use super::data::{self, DataRequest};
use super::path::{PathParams, Template, no_such_route};
use crate::auth::Caller;
use crate::error::ApiError;
use crate::exchange::Exchange;
use crate::reply::Answer;

/// More than any route has. The rest of a longer path is not split, which bounds the work.
const MAX_SEGMENTS: usize = 16;
/// Each method and the annotation that answers it, in the order of the `Allow` header.
const METHODS: [(Method, HttpMethod); 5] = [
    (Method::GET, HttpMethod::Get),
    (Method::HEAD, HttpMethod::Get),
    (Method::POST, HttpMethod::Post),
    (Method::PUT, HttpMethod::Put),
    (Method::DELETE, HttpMethod::Delete),
];

type Answering<'a> = Pin<Box<dyn Future<Output = Answer> + Send + 'a>>;
type AdminHandler = for<'a> fn(&'a mut Exchange<'_>, PathParams) -> Answering<'a>;
type DataHandler = for<'a> fn(&'a mut Exchange<'_>, DataRequest) -> Answering<'a>;

#[derive(Clone, Copy)]
pub(super) enum Handler {
    Open(fn() -> Answer),
    Admin(AdminHandler),
    Data(Action, DataHandler),
}

pub(super) struct Route {
    methods: Vec<HttpMethod>,
    path: String,
    handler: Handler,
}

impl Route {
    pub fn new<Annotation: utoipa::Path>(handler: Handler) -> Self {
        Self {
            methods: Annotation::methods(),
            path: Annotation::path(),
            handler,
        }
    }
}

pub(crate) struct Router {
    paths: BTreeMap<Template, Vec<(Method, Handler)>>,
}

pub(crate) enum Found {
    /// The answer of a route that needs neither tenant nor credential.
    Open(Answer),
    ForTenant(Result<TenantRoute, ApiError>),
}

pub(crate) enum TenantRoute {
    Admin(AdminHandler, PathParams),
    Data(DataHandler, RequiredPermission, i64),
}

impl Router {
    pub(super) fn new(routes: &[Route]) -> Self {
        let mut paths = BTreeMap::<_, Vec<_>>::new();
        for (method, described) in METHODS {
            for route in routes
                .iter()
                .filter(|route| route.methods.contains(&described))
            {
                let methods = paths.entry(Template::new(&route.path)).or_default();
                methods.push((method.clone(), route.handler));
            }
        }
        Self { paths }
    }

    pub fn find(&self, method: &Method, path: &str) -> Found {
        let segments: Vec<&str> = path.split('/').skip(1).take(MAX_SEGMENTS).collect();
        let matched = (self.paths.iter())
            .find_map(|(template, methods)| Some((template.matches(&segments)?, methods)));
        let Some((params, methods)) = matched else {
            return Found::ForTenant(Err(no_such_route()));
        };
        let chosen = methods.iter().find(|(taken, _)| taken == method);
        match chosen.map(|(_, handler)| *handler) {
            Some(Handler::Open(handler)) => Found::Open(handler()),
            Some(Handler::Admin(handler)) => {
                Found::ForTenant(Ok(TenantRoute::Admin(handler, params)))
            }
            Some(Handler::Data(action, handler)) => {
                Found::ForTenant(params.resource().map(|resource| {
                    let need = RequiredPermission {
                        resource,
                        action,
                        is_permitted: None,
                    };
                    TenantRoute::Data(handler, need, params.id)
                }))
            }
            None if matches!(methods[..], [(_, Handler::Open(_)), ..]) => {
                Found::Open(Err(wrong_method(methods)))
            }
            None => Found::ForTenant(Err(wrong_method(methods))),
        }
    }
}

impl TenantRoute {
    pub fn need(&self) -> Option<RequiredPermission> {
        match self {
            Self::Admin(..) => None,
            Self::Data(_, need, _) => Some(*need),
        }
    }

    pub async fn run(self, exchange: &mut Exchange<'_>, caller: Caller) -> Answer {
        match self {
            Self::Admin(handler, params) => {
                caller.require_admin()?;
                handler(exchange, params).await
            }
            Self::Data(handler, need, id) => {
                let request = data::admit(exchange, caller, need, id).await?;
                handler(exchange, request).await
            }
        }
    }
}

fn wrong_method(methods: &[(Method, Handler)]) -> ApiError {
    let allowed: Vec<&str> = methods.iter().map(|(method, _)| method.as_str()).collect();
    let allowed = allowed.join(", ");
    let message = format!("This route takes only {allowed}");
    let error = ApiError::new(ErrorCode::MethodNotAllowed, message);
    match HeaderValue::from_str(&allowed) {
        Ok(allowed) => error.with_header(ALLOW, allowed),
        Err(_) => error,
    }
}
