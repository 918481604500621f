//! The routes that a tenant has beside the 26 resources.

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::data_call::METHODS;
use super::{DataCall, NoDataCall, RouteName};
use crate::secret::holds_credential;
use crate::{Action, FieldError, Resource};

const MAX_ROUTES: usize = 200;
const MAX_PATH_BYTES: usize = 200;

/// The body and `data` of `GET, PUT /_local/routes`.
#[derive(Clone, Debug, Default, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Routes {
    #[schema(max_items = 200)]
    pub routes: Vec<TenantRoute>,
}

/// It has `records` or a `reply`, or neither if it only gives recordings their permission.
///
/// Stored as JSON: a field that is added later needs a default.
#[derive(Clone, Debug, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(deny_unknown_fields)]
pub struct TenantRoute {
    pub method: String,
    /// A segment in braces, as in `/workflows/{id}`, matches any.
    pub path: String,
    /// Without it the permission is unknown, and only full access passes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub needs: Option<RouteNeed>,
    /// The resource whose records it reads or changes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub records: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reply: Option<FixedReply>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema)]
#[serde(deny_unknown_fields)]
pub struct RouteNeed {
    pub resource: String,
    pub action: Action,
}

#[derive(Clone, Debug, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(deny_unknown_fields)]
pub struct FixedReply {
    /// 200 unless given.
    #[serde(default = "ok")]
    #[schema(minimum = 200, maximum = 599)]
    pub status: u16,
    /// Any JSON, which is sent as it is written.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<serde_json::Value>)]
    pub body: Option<Box<RawValue>>,
}

fn ok() -> u16 {
    200
}

/// A segment of a path pattern in a [`DataCall`]'s spelling, or `None` for a parameter.
type Segment = Option<String>;

/// A route that is ready to be matched.
#[derive(Debug)]
pub struct RoutePattern {
    pub route: TenantRoute,
    segments: Vec<Segment>,
}

impl Routes {
    pub fn check(&self) -> Result<(), FieldError> {
        if self.routes.len() > MAX_ROUTES {
            let problem = format!("must hold at most {MAX_ROUTES} routes");
            return Err(FieldError::new("routes", problem));
        }
        for (position, route) in self.routes.iter().enumerate() {
            let twin = || {
                let earlier = &self.routes[..position];
                let twin = earlier.iter().find(|other| other.takes_calls_of(route))?;
                let problem = format!("takes the same calls as {} {}", twin.method, twin.path);
                Some(FieldError::new("path", problem))
            };
            if let Some(FieldError { field, message }) = route.check().err().or_else(twin) {
                return Err(FieldError {
                    field: format!("routes[{position}].{field}"),
                    message: format!("routes[{position}].{message}"),
                });
            }
        }
        Ok(())
    }

    /// Each of `others` replaces the route that takes the same calls, or else comes last.
    pub fn add(&mut self, others: Self) {
        for route in others.routes {
            let mut held = self.routes.iter_mut();
            match held.find(|held| held.takes_calls_of(&route)) {
                Some(held) => *held = route,
                None => self.routes.push(route),
            }
        }
    }

    /// In the order to try them: where two match, a written-out segment wins over a parameter.
    pub fn patterns(self) -> Vec<RoutePattern> {
        let pattern = |route: TenantRoute| {
            let segments = route.segments().ok()?;
            Some(RoutePattern { route, segments })
        };
        let mut patterns: Vec<_> = self.routes.into_iter().filter_map(pattern).collect();
        patterns.sort_by_key(|of| of.segments.iter().map(Option::is_none).collect::<Vec<_>>());
        patterns
    }
}

impl TenantRoute {
    pub fn name(&self) -> RouteName {
        RouteName {
            method: self.method.clone(),
            path: self.path.clone(),
        }
    }

    /// Whether its path ends in a parameter, which is then a record's id.
    pub fn names_one_record(&self) -> bool {
        self.path.ends_with('}')
    }

    pub fn has_answer(&self) -> bool {
        self.records.is_some() || self.reply.is_some()
    }

    pub fn takes_calls_of(&self, other: &Self) -> bool {
        self.method == other.method && self.segments().ok() == other.segments().ok()
    }

    pub fn check(&self) -> Result<(), FieldError> {
        if !METHODS.contains(&self.method.as_str()) {
            let problem = format!("must be one of {}", METHODS.join(", "));
            return Err(FieldError::new("method", problem));
        }
        self.segments()?;
        if let Some(need) = &self.needs
            && resource("needs", &need.resource)? == Resource::API_TOKEN
            && need.action != Action::Read
        {
            let problem = "cannot be a change to api_token, which no token is allowed";
            return Err(FieldError::new("needs", problem));
        }
        match (&self.records, &self.reply) {
            (Some(name), None) => self.check_records(name),
            (None, Some(reply)) => reply.check(),
            (Some(_), Some(_)) => Err(FieldError::new("records", "and reply cannot both be given")),
            (None, None) if self.needs.is_some() => Ok(()),
            (None, None) => Err(FieldError::new(
                "needs",
                "is required for a route with no records and no reply",
            )),
        }
    }

    fn check_records(&self, name: &str) -> Result<(), FieldError> {
        if resource("records", name)? == Resource::API_TOKEN {
            return Err(FieldError::new("records", "cannot be api_token"));
        }
        if !["GET", "POST"].contains(&self.method.as_str()) && !self.names_one_record() {
            let problem = format!(
                "must end in {{id}}, to say which record a {} is for",
                self.method
            );
            return Err(FieldError::new("path", problem));
        }
        Ok(())
    }

    fn segments(&self) -> Result<Vec<Segment>, FieldError> {
        let refuse = |problem: &str| Err(FieldError::new("path", problem));
        let path = &self.path;
        let is_parameter = |segment: &str| {
            let name = segment
                .strip_prefix('{')
                .and_then(|of| of.strip_suffix('}'));
            let is_plain = |c: char| c.is_alphanumeric() || "_-".contains(c);
            name.is_some_and(|name| !name.is_empty() && name.chars().all(is_plain))
        };
        let is_misspelt = |segment: &str| {
            let is_marked = segment.contains(['{', '}', '*', '<']) || segment.starts_with(':');
            is_marked && !is_parameter(segment)
        };
        if !path.starts_with('/') {
            return refuse("must start with a slash, as in /iot/readings");
        } else if path.len() > MAX_PATH_BYTES {
            return refuse(&format!("must be at most {MAX_PATH_BYTES} bytes"));
        } else if path.contains('?') {
            return refuse("must have no query. A route takes every query");
        } else if holds_credential(path) {
            return refuse("must not hold a token or a JWT");
        } else if path.split('/').any(is_misspelt) {
            return refuse("must have each parameter as a whole segment, as in /workflows/{id}");
        }
        match DataCall::new("GET", path) {
            Ok(call) => Ok((path.split('/').skip(1).zip(call.segments()))
                .map(|(written, plain)| (!is_parameter(written)).then(|| plain.to_owned()))
                .collect()),
            Err(NoDataCall::Reserved) => refuse(
                "cannot be under /_local, /api/admin, /api/api-tokens or a sign-in path such as /auth",
            ),
            Err(_) => refuse("must have no empty segment, no '..', and none of \\ ; % #"),
        }
    }
}

impl FixedReply {
    fn check(&self) -> Result<(), FieldError> {
        let (field, problem) = match (self.status, &self.body) {
            (..200 | 300..=399 | 600.., _) => ("status", "must be from 200 to 299, or 400 to 599"),
            (204 | 205, Some(_)) => ("body", "must be left out, since that status has none"),
            (_, Some(body)) if holds_credential(body.get()) => {
                ("body", "must not hold a token or a JWT")
            }
            _ => return Ok(()),
        };
        Err(FieldError::new(format!("reply.{field}"), problem))
    }
}

impl RoutePattern {
    pub fn matches(&self, call: &DataCall) -> bool {
        let fits = |(wanted, sent): (&Segment, &str)| match wanted {
            Some(wanted) => wanted == sent,
            None => !sent.is_empty(),
        };
        // A pattern such as `/api/{name}` must not lend its permission to all 26 resources.
        let mut start = call.segments();
        let is_of_resource =
            start.next() == Some("api") && start.next().and_then(Resource::parse).is_some();
        let names_it = self.segments.iter().take(2).all(Option::is_some);
        self.route.method == call.method()
            && (names_it || !is_of_resource)
            && self.segments.len() == call.segments().count()
            && self.segments.iter().zip(call.segments()).all(fits)
    }
}

fn resource(field: &str, name: &str) -> Result<Resource, FieldError> {
    Resource::parse(name).ok_or_else(|| {
        let nearest = Resource::nearest(name).singular();
        FieldError::new(
            field,
            format!("names no resource; did you mean '{nearest}'?"),
        )
    })
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    fn routes(routes: Value) -> Routes {
        serde_json::from_str(&json!({ "routes": routes }).to_string()).unwrap()
    }

    fn fixed(path: &str) -> Value {
        json!({"method": "GET", "path": path, "reply": {}})
    }

    #[test]
    fn a_written_out_segment_wins_in_any_order() {
        let paths = ["/{kind}/all", "/stock/{id}", "/stock/all", "/Größe"];
        let patterns = routes(paths.map(fixed).into()).patterns();
        let found = |method, target| {
            let call = DataCall::new(method, target).unwrap();
            let found = patterns.iter().find(|pattern| pattern.matches(&call));
            found.map(|pattern| pattern.route.path.as_str())
        };
        assert_eq!(found("GET", "/stock/all?x=1"), Some("/stock/all"));
        assert_eq!(found("HEAD", "/stock/7"), Some("/stock/{id}"));
        assert_eq!(found("GET", "/parts/all"), Some("/{kind}/all"));
        assert_eq!(found("GET", "/Gr%c3%b6%c3%9fe"), Some("/Größe"));
        for missed in ["/stock", "/stock/", "/stock/7/x"] {
            assert_eq!(found("GET", missed), None);
        }
        assert_eq!(found("POST", "/stock/7"), None);
    }

    #[test]
    fn a_route_that_cannot_work_is_refused_by_its_field() {
        let token = crate::Secret::generate(None);
        let needs = |resource, action| json!({"resource": resource, "action": action});
        for (change, start) in [
            (json!({"method": "get"}), "method must be one of"),
            (json!({"path": "search"}), "path must start with a slash"),
            (json!({"path": "/search?q=1"}), "path must have no query"),
            (json!({"path": "/x/:id"}), "path must have each parameter"),
            (json!({"path": "/x/../y"}), "path must have no empty"),
            (json!({"path": "/api/admin/x"}), "path cannot be under"),
            (json!({"path": "/_local/{x}"}), "path cannot be under"),
            (json!({"path": "/a/{other}"}), "path takes the same calls"),
            (json!({"needs": needs("unti", "read")}), "needs names no"),
            (
                json!({"needs": needs("api_token", "create")}),
                "needs cannot",
            ),
            (json!({"records": "unit"}), "records and reply"),
            (json!({"reply": null}), "needs is required"),
            (
                json!({"reply": null, "records": "api_tokens"}),
                "records cannot",
            ),
            (
                json!({"reply": null, "records": "unit", "method": "PUT"}),
                "path must end in {id}",
            ),
            (json!({"reply": {"status": 302}}), "reply.status"),
            (
                json!({"reply": {"status": 204, "body": {}}}),
                "reply.body must be left",
            ),
            (
                json!({"reply": {"body": token.expose()}}),
                "reply.body must not hold",
            ),
        ] {
            let mut route = fixed("/search");
            (route.as_object_mut().unwrap()).extend(change.as_object().unwrap().clone());
            let error = routes(json!([fixed("/a/{id}"), route]))
                .check()
                .unwrap_err();
            let start = format!("routes[1].{start}");
            assert!(error.message.starts_with(&start), "{error}");
        }
    }
}
