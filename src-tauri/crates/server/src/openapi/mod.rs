//! The OpenAPI description, gathered from the annotations on the handlers.

mod shapes;

use serde_json::{Value, json};
use utoipa::OpenApi;

pub(crate) use shapes::{
    ListParams, NewToken, RecordBody, RecordPath, RecordView, RecordsDocument, ResourcePath,
    TokenChanges, TokenPath,
};

use crate::error::Refusal;
use crate::routes::{activity, data, records, service, simulation, tokens};

#[derive(OpenApi)]
#[openapi(
    info(
        title = "TGM Tokens local server",
        description = "A stand-in for a TGM server. The routes under /_local exist only here."
    ),
    security(("bearer" = [])),
    components(schemas(Refusal)),
    paths(
        tokens::list_tokens,
        tokens::resource_names,
        tokens::get_token,
        tokens::create_token,
        tokens::update_token,
        tokens::delete_token,
        tokens::revoke_token,
        tokens::regenerate_token,
        tokens::identify_token,
        data::list_records,
        data::get_record,
        data::create_record,
        data::update_record,
        data::delete_record,
        data::publish_record,
        service::health,
        service::openapi,
        activity::list_activity,
        activity::activity_batch,
        activity::histogram,
        activity::suggest_permissions,
        activity::advice_choices,
        activity::tick_advice,
        activity::restart_evidence,
        simulation::get_clock,
        simulation::set_clock,
        simulation::get_faults,
        simulation::set_faults,
        simulation::reset,
        records::export_records,
        records::import_records,
        records::import_progress,
        records::record_counts,
        records::browse_records,
    )
)]
struct Api;

pub(crate) fn document() -> serde_json::Result<Value> {
    let mut api = Api::openapi();
    api.info.license = None;
    let mut document = serde_json::to_value(api)?;
    document["components"]["securitySchemes"]["bearer"] = json!({
        "type": "http",
        "scheme": "bearer",
        "description": "An admin JWT, or on the data routes an API token",
    });
    for path in members(&mut document["paths"]) {
        members(path)
            .filter(|operation| operation.get("security").is_none())
            .for_each(add_what_tenant_routes_share);
    }
    Ok(document)
}

fn members(object: &mut Value) -> impl Iterator<Item = &mut Value> {
    (object.as_object_mut().into_iter()).flat_map(|object| object.values_mut())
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
