//! Completes the OpenAPI description with what the handlers' annotations have in common.

use serde_json::{Value, json};
use utoipa::openapi::OpenApi;

pub(crate) fn document(mut api: OpenApi) -> serde_json::Result<Value> {
    api.info.license = None;
    let mut document = serde_json::to_value(api)?;
    document["components"]["securitySchemes"]["bearer"] = json!({
        "type": "http",
        "scheme": "bearer",
        "description": "An admin JWT. Where the role is an action, also an API token that may do \
                        it on the resource in the path",
    });
    for path in members(&mut document["paths"]) {
        for operation in members(path) {
            add_warnings(operation);
            if operation.get("security") != Some(&json!([{}])) {
                add_what_tenant_routes_share(operation);
            }
        }
    }
    Ok(document)
}

fn members(object: &mut Value) -> impl Iterator<Item = &mut Value> {
    (object.as_object_mut().into_iter()).flat_map(|object| object.values_mut())
}

fn add_warnings(operation: &mut Value) {
    let description = "What part of the request had no effect. Absent if all of it had";
    for reply in members(&mut operation["responses"]) {
        let fields = reply.pointer_mut("/content/application~1json/schema/properties");
        let Some(fields) = fields else {
            let header = json!({"description": description, "schema": {"type": "string"}});
            reply["headers"]["X-Warning"] = header;
            continue;
        };
        let warnings =
            json!({"type": "array", "items": {"type": "string"}, "description": description});
        fields["meta"]["type"] = "object".into();
        fields["meta"]["properties"]["warnings"] = warnings;
    }
}

fn add_what_tenant_routes_share(operation: &mut Value) {
    for range in ["4XX", "5XX"] {
        operation["responses"][range] = json!({
            "description": "A refusal, whose code says why",
            "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Refusal"}}},
        });
    }
    let client = json!({
        "name": "X-Client-ID",
        "in": "header",
        "description": "Needed unless the subdomain names the client or the server has a default",
        "schema": {"type": "string", "pattern": "^[A-Za-z0-9]([A-Za-z0-9-]{0,61}[A-Za-z0-9])?$"},
    });
    match &mut operation["parameters"] {
        Value::Array(parameters) => parameters.push(client),
        none => *none = json!([client]),
    }
}
