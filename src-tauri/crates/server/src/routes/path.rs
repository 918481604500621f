//! Matching a request's path against a template such as `/api/{resource}/{id}`.

use tgm_model::local::parse_record_id;
use tgm_model::{ErrorCode, Resource};

use crate::error::ApiError;

/// Sorted templates have a literal before a parameter, so `resource-names` is never read as an id.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Template(Vec<Segment>);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Segment {
    Literal(String),
    Resource,
    Id,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct PathParams {
    /// Text that is not an id gives 0, which nothing has, so its 404 comes after the other checks.
    pub id: i64,
    resource: Option<Resource>,
}

impl PathParams {
    /// Fails only for a template with no `{resource}`.
    pub fn resource(self) -> Result<Resource, ApiError> {
        self.resource.ok_or_else(no_such_route)
    }
}

impl Template {
    pub fn new(template: &str) -> Self {
        let segment = |text| match text {
            "{resource}" => Segment::Resource,
            "{id}" => Segment::Id,
            literal => Segment::Literal(literal.to_owned()),
        };
        Self(template.split('/').skip(1).map(segment).collect())
    }

    pub fn matches(&self, segments: &[&str]) -> Option<PathParams> {
        if segments.len() != self.0.len() {
            return None;
        }
        let mut params = PathParams::default();
        for (expected, &sent) in self.0.iter().zip(segments) {
            match expected {
                Segment::Literal(literal) if literal == sent => {}
                Segment::Resource => params.resource = Some(Resource::parse(sent)?),
                Segment::Id if !sent.is_empty() => params.id = parse_record_id(sent).unwrap_or(0),
                _ => return None,
            }
        }
        Some(params)
    }
}

pub(super) fn no_such_route() -> ApiError {
    ApiError::new(ErrorCode::NotFound, "There is no such route")
}
