//! The routing table. A route is either the admin's or needs one permission: there is no third kind.

pub(crate) mod activity;
pub(crate) mod data;
mod faults;
pub(crate) mod records;
pub(crate) mod service;
pub(crate) mod simulation;
pub(crate) mod token_view;
pub(crate) mod tokens;

use hyper::Method;
use hyper::header::{ALLOW, HeaderValue};
use hyper::http::request::Parts;
use tgm_model::local::parse_record_id;
use tgm_model::{Action, ErrorCode, Resource};
use tgm_store::RequiredPermission;

use crate::auth::Caller;
use crate::error::ApiError;
use crate::pipeline::Exchange;
use crate::reply::Answer;

const METHODS: [&str; 5] = ["GET", "HEAD", "POST", "PUT", "DELETE"];
const MAX_SEGMENTS: usize = 5;

#[derive(Clone, Copy)]
pub(crate) enum Route {
    Data(Resource, DataRoute),
    Admin(AdminRoute),
}

#[derive(Clone, Copy)]
pub(crate) enum DataRoute {
    List,
    Get(i64),
    Create,
    Update(i64),
    Delete(i64),
    Publish(i64),
}

#[derive(Clone, Copy)]
pub(crate) enum AdminRoute {
    ListTokens,
    ResourceNames,
    GetToken(i64),
    CreateToken,
    UpdateToken(i64),
    DeleteToken(i64),
    RevokeToken(i64),
    RegenerateToken(i64),
    Identify,
    Activity,
    ActivityBatch,
    Histogram,
    Suggestion(i64),
    AdviceChoices(i64),
    TickAdvice(i64),
    RestartEvidence(i64),
    GetClock,
    SetClock,
    GetFaults,
    SetFaults,
    Reset,
    ExportRecords,
    ImportRecords,
    ImportProgress,
    RecordCounts,
    BrowseRecords(Resource),
}

/// Answers the two routes that need neither tenant nor credential.
pub(crate) fn open(head: &Parts) -> Option<Answer> {
    let handler = match head.uri.path() {
        "/_local/health" => service::health,
        "/_local/openapi.json" => service::openapi,
        _ => return None,
    };
    Some(match head.method {
        Method::GET | Method::HEAD => handler(),
        _ => Err(wrong_method("GET, HEAD")),
    })
}

impl Route {
    pub fn find(method: &Method, path: &str) -> Result<Self, ApiError> {
        let segments: Vec<&str> = path.split('/').skip(1).take(MAX_SEGMENTS + 1).collect();
        let route =
            |method: &str| Self::matching(if method == "HEAD" { "GET" } else { method }, &segments);
        route(method.as_str()).ok_or_else(|| {
            let allowed = METHODS.into_iter().filter(|other| route(other).is_some());
            match allowed.collect::<Vec<_>>().join(", ").as_str() {
                "" => ApiError::new(ErrorCode::NotFound, "There is no such route"),
                allowed => wrong_method(allowed),
            }
        })
    }

    fn matching(method: &str, segments: &[&str]) -> Option<Self> {
        Some(match segments {
            _ if segments.contains(&"") => return None,
            ["api", "admin", "tokens", rest @ ..] => Self::Admin(token_route(method, rest)?),
            ["_local", rest @ ..] => Self::Admin(local_route(method, rest)?),
            ["api", name, rest @ ..] => {
                Self::Data(Resource::parse(name)?, data_route(method, rest)?)
            }
            _ => return None,
        })
    }

    pub fn need(&self) -> Option<RequiredPermission> {
        match self {
            Self::Data(resource, route) => Some(route.need(*resource)),
            Self::Admin(_) => None,
        }
    }

    pub async fn run(self, exchange: &mut Exchange<'_>, caller: Caller) -> Answer {
        match self {
            Self::Data(resource, route) => data::run(exchange, caller, resource, route).await,
            Self::Admin(route) => {
                caller.require_admin()?;
                // Boxed, so that a data request does not carry room for all of these.
                Box::pin(route.run(exchange)).await
            }
        }
    }
}

fn data_route(method: &str, segments: &[&str]) -> Option<DataRoute> {
    Some(match (method, segments) {
        ("GET", []) => DataRoute::List,
        ("POST", []) => DataRoute::Create,
        ("GET", [id]) => DataRoute::Get(number(id)),
        ("PUT", [id]) => DataRoute::Update(number(id)),
        ("DELETE", [id]) => DataRoute::Delete(number(id)),
        ("POST", [id, "publish"]) => DataRoute::Publish(number(id)),
        _ => return None,
    })
}

fn token_route(method: &str, segments: &[&str]) -> Option<AdminRoute> {
    Some(match (method, segments) {
        ("GET", []) => AdminRoute::ListTokens,
        ("POST", []) => AdminRoute::CreateToken,
        ("GET", ["resource-names"]) => AdminRoute::ResourceNames,
        (_, ["resource-names"]) => return None,
        ("GET", [id]) => AdminRoute::GetToken(number(id)),
        ("PUT", [id]) => AdminRoute::UpdateToken(number(id)),
        ("DELETE", [id]) => AdminRoute::DeleteToken(number(id)),
        ("POST", [id, "revoke"]) => AdminRoute::RevokeToken(number(id)),
        ("POST", [id, "regenerate"]) => AdminRoute::RegenerateToken(number(id)),
        _ => return None,
    })
}

fn local_route(method: &str, segments: &[&str]) -> Option<AdminRoute> {
    Some(match (method, segments) {
        ("POST", ["identify"]) => AdminRoute::Identify,
        ("GET", ["activity"]) => AdminRoute::Activity,
        ("GET", ["activity", "batch"]) => AdminRoute::ActivityBatch,
        ("GET", ["activity", "histogram"]) => AdminRoute::Histogram,
        ("GET", ["tokens", id, "suggested-permissions"]) => AdminRoute::Suggestion(number(id)),
        ("GET", ["tokens", id, "advice-choices"]) => AdminRoute::AdviceChoices(number(id)),
        ("POST", ["tokens", id, "advice-choices"]) => AdminRoute::TickAdvice(number(id)),
        ("POST", ["tokens", id, "restart-evidence"]) => AdminRoute::RestartEvidence(number(id)),
        ("GET", ["clock"]) => AdminRoute::GetClock,
        ("PUT", ["clock"]) => AdminRoute::SetClock,
        ("GET", ["faults"]) => AdminRoute::GetFaults,
        ("PUT", ["faults"]) => AdminRoute::SetFaults,
        ("POST", ["reset"]) => AdminRoute::Reset,
        ("GET", ["records"]) => AdminRoute::ExportRecords,
        ("POST", ["records"]) => AdminRoute::ImportRecords,
        ("GET", ["records", "progress"]) => AdminRoute::ImportProgress,
        ("GET", ["records", "counts"]) => AdminRoute::RecordCounts,
        ("GET", ["records", name]) => AdminRoute::BrowseRecords(Resource::parse(name)?),
        _ => return None,
    })
}

impl DataRoute {
    fn need(self, resource: Resource) -> RequiredPermission {
        let action = match self {
            Self::List | Self::Get(_) => Action::Read,
            Self::Create => Action::Create,
            Self::Update(_) => Action::Update,
            Self::Delete(_) => Action::Delete,
            Self::Publish(_) => Action::Publish,
        };
        RequiredPermission {
            resource,
            action,
            is_permitted: None,
        }
    }
}

impl AdminRoute {
    async fn run(self, exchange: &mut Exchange<'_>) -> Answer {
        match self {
            Self::ListTokens => tokens::list_tokens(exchange).await,
            Self::ResourceNames => tokens::resource_names(),
            Self::GetToken(id) => tokens::get_token(exchange, id).await,
            Self::CreateToken => tokens::create_token(exchange).await,
            Self::UpdateToken(id) => tokens::update_token(exchange, id).await,
            Self::DeleteToken(id) => tokens::delete_token(exchange, id).await,
            Self::RevokeToken(id) => tokens::revoke_token(exchange, id).await,
            Self::RegenerateToken(id) => tokens::regenerate_token(exchange, id).await,
            Self::Identify => tokens::identify_token(exchange).await,
            Self::Activity => activity::list_activity(exchange).await,
            Self::ActivityBatch => activity::activity_batch(exchange).await,
            Self::Histogram => activity::histogram(exchange).await,
            Self::Suggestion(id) => activity::suggest_permissions(exchange, id).await,
            Self::AdviceChoices(id) => activity::advice_choices(exchange, id).await,
            Self::TickAdvice(id) => activity::tick_advice(exchange, id).await,
            Self::RestartEvidence(id) => activity::restart_evidence(exchange, id).await,
            Self::GetClock => simulation::get_clock(exchange),
            Self::SetClock => simulation::set_clock(exchange).await,
            Self::GetFaults => simulation::get_faults(exchange),
            Self::SetFaults => simulation::set_faults(exchange).await,
            Self::Reset => simulation::reset(exchange).await,
            Self::ExportRecords => records::export_records(exchange).await,
            Self::ImportRecords => records::import_records(exchange).await,
            Self::ImportProgress => records::import_progress(exchange),
            Self::RecordCounts => records::record_counts(exchange).await,
            Self::BrowseRecords(resource) => records::browse_records(exchange, resource).await,
        }
    }
}

/// What is not an id becomes 0, which nothing has, so it gets its 404 after the other checks.
fn number(segment: &str) -> i64 {
    parse_record_id(segment).unwrap_or(0)
}

fn wrong_method(allowed: &str) -> ApiError {
    let message = format!("This route takes only {allowed}");
    let error = ApiError::new(ErrorCode::MethodNotAllowed, message);
    match HeaderValue::from_str(allowed) {
        Ok(allowed) => error.with_header(ALLOW, allowed),
        Err(_) => error,
    }
}
