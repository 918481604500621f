//! One route, read from the `#[utoipa::path]` on its handler.

use std::pin::Pin;

use serde::Deserialize;
use tgm_model::{Action, Resource};
use utoipa::openapi::path::{Operation, ParameterIn};
use utoipa::openapi::{HttpMethod, RefOr};

use super::not_found;
use crate::error::ApiError;
use crate::exchange::Exchange;
use crate::reply::Answer;
use crate::request::Understood;

type Answering<'a> = Pin<Box<dyn Future<Output = Answer> + Send + 'a>>;
pub(crate) type GuardedHandler = for<'a> fn(&'a mut Exchange<'_>, PathParams) -> Answering<'a>;

#[derive(Clone, Copy)]
pub(crate) enum Handler {
    Open(fn() -> Answer),
    Guarded(GuardedHandler),
}

pub(crate) struct Route {
    pub(super) methods: Vec<HttpMethod>,
    pub(super) path: String,
    pub handler: Handler,
    /// What a token must be allowed to do. With none, no token passes.
    pub action: Option<Action>,
    pub understood: Understood,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct PathParams {
    /// Text that is not an id gives 0, which nothing has, so its 404 comes after the other checks.
    pub id: i64,
    pub(super) resource: Option<Resource>,
    /// The path is that of a route of the tenant's own, and so does not say what is read.
    pub(super) is_own_route: bool,
}

impl Route {
    pub(super) fn new<Declaration: utoipa::Path>(handler: Handler) -> Self {
        let operation = Declaration::operation();
        let parameters = operation.parameters.iter().flatten();
        let in_query = parameters.filter_map(|parameter| match parameter {
            RefOr::T(of) if of.parameter_in == ParameterIn::Query => Some(of.name.clone()),
            _ => None,
        });
        Self {
            methods: Declaration::methods(),
            path: Declaration::path(),
            handler,
            action: action(&operation),
            understood: Understood {
                parameters: in_query.collect(),
                has_body: operation.request_body.is_some(),
            },
        }
    }
}

/// The role in `security(("bearer" = ["read"]))`.
fn action(operation: &Operation) -> Option<Action> {
    let security = serde_json::to_value(&operation.security).ok()?;
    Action::deserialize(security.pointer("/0/bearer/0")?).ok()
}

impl PathParams {
    /// Fails only for a path that was declared without `{resource}`.
    pub fn resource(self) -> Result<Resource, ApiError> {
        self.resource.ok_or_else(|| not_found::refusal("", ""))
    }
}
