//! Schemas for what the server reads field by field or keeps unparsed, and so has no struct for.

use chrono::{DateTime, Utc};
use serde_json::{Map, Value, json};
use tgm_model::{Environment, MAX_DESCRIPTION_CHARS, MAX_NAME_CHARS, Resource};
use utoipa::openapi::path::{Parameter, ParameterIn};
use utoipa::openapi::{RefOr, Schema};
use utoipa::{IntoParams, PartialSchema, ToSchema};

use crate::request::FILTERS;

macro_rules! schema {
    ($name:ident, $json:expr) => {
        pub(crate) struct $name;

        impl ToSchema for $name {}

        impl PartialSchema for $name {
            fn schema() -> RefOr<Schema> {
                serde_json::from_value($json).unwrap_or_default()
            }
        }
    };
}

macro_rules! parameters {
    ($name:ident, $($json:expr),+) => {
        pub(crate) struct $name;

        impl IntoParams for $name {
            fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
                serde_json::from_value(json!([$($json),+])).unwrap_or_default()
            }
        }
    };
}

/// The fields sent, and the server's own. Under api-tokens, a Token.
#[derive(serde::Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[schema(as = Record)]
pub(crate) struct RecordView {
    id: i64,
    created_at: DateTime<Utc>,
    updated_at: Option<DateTime<Utc>>,
    published_at: Option<DateTime<Utc>>,
}

schema!(NewToken, token_body(&["name"]));
schema!(TokenChanges, token_body(&[]));
schema!(
    RecordBody,
    json!({"type": "object", "description": "Any fields. The server's own cannot be set"})
);
schema!(RecordsDocument, {
    let records = json!({"type": "array", "items": {"type": "object"}});
    let tables: Map<String, Value> = (Resource::all().filter(|of| *of != Resource::API_TOKEN))
        .map(|resource| (resource.plural().to_owned(), records.clone()))
        .collect();
    json!({"type": "object", "properties": tables})
});

parameters!(TokenPath, id());
parameters!(RecordingPath, id());
parameters!(ResourcePath, resource());
parameters!(RecordPath, resource(), id());
parameters!(
    ListParams,
    query("page", "From 1", positive()),
    query("pageSize", "25 unless given; cut to 100", positive()),
    query(
        "sort",
        "`field`, `field:desc` or `-field`. Put commas between several",
        json!({"type": "string", "minLength": 1})
    ),
    filters()
);

fn filters() -> Value {
    let description = "Any other parameter names a top-level field, which must equal one of the \
                       values given for it";
    let schema = json!({"type": "object", "additionalProperties": {"type": "string"}});
    let mut parameter = query(FILTERS, description, schema);
    parameter["style"] = "form".into();
    parameter["explode"] = true.into();
    parameter
}

fn positive() -> Value {
    json!({"type": "integer", "minimum": 1})
}

fn id() -> Value {
    json!({"name": "id", "in": "path", "required": true, "schema": positive()})
}

fn resource() -> Value {
    let names = Resource::all().map(|resource| resource.plural().replace('_', "-"));
    json!({
        "name": "resource",
        "in": "path",
        "required": true,
        "description": "Underscores and the singular work too",
        "schema": {"type": "string", "enum": names.collect::<Vec<_>>()},
    })
}

fn query(name: &str, description: &str, schema: Value) -> Value {
    json!({"name": name, "in": "query", "required": false, "description": description, "schema": schema})
}

fn token_body(required: &[&str]) -> Value {
    let flag = json!({"type": "boolean"});
    let names = Resource::all().flat_map(|resource| [resource.singular(), resource.plural()]);
    let mut environments = Environment::ALL.map(Some).to_vec();
    environments.push(None);
    let mut properties = json!({
        "name": {"type": "string", "minLength": 1, "maxLength": MAX_NAME_CHARS},
        "description": {"type": ["string", "null"], "maxLength": MAX_DESCRIPTION_CHARS},
        "environment": {
            "type": ["string", "null"],
            "enum": environments,
            "description": "The value's prefix. Local only, and fixed at creation",
        },
        "expiresAt": {
            "type": ["string", "null"],
            "format": "date-time",
            "description": "In the future, or null for never",
        },
        "isFullAccess": flag,
        "permissions": {
            "type": "array",
            "items": {
                "type": "object",
                "required": ["resourceName"],
                "additionalProperties": false,
                "properties": {
                    "resourceName": {"type": "string", "enum": names.collect::<Vec<_>>()},
                    "canCreate": flag,
                    "canRead": flag,
                    "canUpdate": flag,
                    "canDelete": flag,
                    "canPublish": flag,
                },
            },
        },
    });
    let anything = ["string", "number", "boolean", "object", "array", "null"];
    for name in tgm_model::READ_ONLY_FIELDS {
        properties[name] =
            json!({"type": anything, "description": "Cannot be set, but may be sent back"});
    }
    json!({"type": "object", "required": required, "additionalProperties": false, "properties": properties})
}
