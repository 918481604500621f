//! `/api/{resource}`: the records that integrations read and write.

use bytes::Bytes;
use hyper::StatusCode;
use tgm_model::local::PageMeta;
use tgm_model::{Action, Resource};
use tgm_store::{Reader, Record, RequiredPermission, StoreError};

use super::{faults, tokens};
use crate::auth::Caller;
use crate::error::ApiError;
use crate::exchange::Exchange;
use crate::reply::{self, Answer, Data, WithMeta};
use crate::request::{json, query};
use crate::schemas::{ListParams, RecordBody, RecordPath, RecordView, ResourcePath};

/// A request that has passed its permission check and any fault rule.
pub(crate) struct DataRequest {
    caller: Caller,
    resource: Resource,
    id: i64,
    /// Empty unless the action is create or update.
    body: Bytes,
}

pub(super) async fn admit(
    exchange: &mut Exchange<'_>,
    mut caller: Caller,
    need: RequiredPermission,
    id: i64,
) -> Result<DataRequest, ApiError> {
    caller.require(exchange.call.need.insert(need))?;

    let resource = need.resource;
    let fault = exchange.tenant.simulation.take_fault(resource, need.action);
    let has_body = matches!(need.action, Action::Create | Action::Update);
    let mut body = Bytes::new();
    if has_body || fault.is_some() {
        if has_body {
            body = exchange.body.read().await?;
        }
        if let Some(rule) = fault {
            faults::inject(exchange.app, rule).await?;
        }
        // Check again: the token may have been revoked during a slow body or a rule's delay.
        caller = exchange.authenticate().await?;
        caller.require(exchange.call.need.insert(need))?;
    }
    Ok(DataRequest {
        caller,
        resource,
        id,
        body,
    })
}

impl DataRequest {
    /// The changed record, or only the server's own fields to a caller who may not read it.
    fn reply_with(&self, record: Record) -> Answer {
        match self.caller.may(self.resource, Action::Read) {
            true => reply::data(record),
            false => reply::data(record.server_fields()),
        }
    }
}

/// List records
///
/// Oldest first. Any other query parameter filters on a top-level field being equal.
#[utoipa::path(get, path = "/api/{resource}", tag = "Data", params(ResourcePath, ListParams),
    responses((status = 200, description = "A page", body = inline(WithMeta<Vec<RecordView>, PageMeta>))))]
pub(super) async fn list_records(exchange: &Exchange<'_>, request: DataRequest) -> Answer {
    let resource = request.resource;
    if let Some(reply) = cached(exchange) {
        return reply;
    }
    let query = query::list(exchange.head)?;
    if resource == Resource::API_TOKEN {
        let page = tokens::page(exchange.tenant, query).await?;
        return Ok(reply::raw(StatusCode::OK, reply::spliced_page(&page)?));
    }
    render(exchange, resource, move |reader| {
        Ok(reply::spliced_page(&reader.record_page(resource, &query)?)?)
    })
    .await
}

/// Get a record
#[utoipa::path(get, path = "/api/{resource}/{id}", tag = "Data", params(RecordPath),
    responses((status = 200, description = "The record", body = inline(Data<RecordView>))))]
pub(super) async fn get_record(exchange: &Exchange<'_>, request: DataRequest) -> Answer {
    let (resource, id) = (request.resource, request.id);
    if let Some(reply) = cached(exchange) {
        return reply;
    }
    if resource == Resource::API_TOKEN {
        return tokens::one(exchange.tenant, id).await;
    }
    render(exchange, resource, move |reader| {
        Ok(reply::spliced_record(&reader.record(resource, id)?))
    })
    .await
}

/// Create a record
#[utoipa::path(post, path = "/api/{resource}", tag = "Data", params(ResourcePath),
    request_body = RecordBody,
    responses((status = 201, description = "The record", body = inline(Data<RecordView>))))]
pub(super) async fn create_record(exchange: &mut Exchange<'_>, request: DataRequest) -> Answer {
    let (resource, fields) = (request.resource, json::object(&request.body)?);
    let (store, row) = (&exchange.tenant.store, exchange.row_for_change(201));
    let data = store.create_record(resource, fields, row).await?;
    reply::json(StatusCode::CREATED, &Data { data })
}

/// Update a record
///
/// Merges the top-level fields sent. A token without read gets back the server's own fields alone.
#[utoipa::path(put, path = "/api/{resource}/{id}", tag = "Data", params(RecordPath),
    request_body = RecordBody,
    responses((status = 200, description = "The record", body = inline(Data<RecordView>))))]
pub(super) async fn update_record(exchange: &mut Exchange<'_>, request: DataRequest) -> Answer {
    let (resource, id) = (request.resource, request.id);
    let fields = json::object(&request.body)?;
    let (store, row) = (&exchange.tenant.store, exchange.row_for_change(200));
    request.reply_with(store.update_record(resource, id, fields, row).await?)
}

/// Delete a record
#[utoipa::path(delete, path = "/api/{resource}/{id}", tag = "Data", params(RecordPath),
    responses((status = 204, description = "Deleted")))]
pub(super) async fn delete_record(exchange: &mut Exchange<'_>, request: DataRequest) -> Answer {
    let (resource, id) = (request.resource, request.id);
    let (store, row) = (&exchange.tenant.store, exchange.row_for_change(204));
    store.delete_record(resource, id, row).await?;
    Ok(reply::no_content())
}

/// Publish a record
///
/// Sets `publishedAt`. A token without read gets back the server's own fields alone.
#[utoipa::path(post, path = "/api/{resource}/{id}/publish", tag = "Data", params(RecordPath),
    responses((status = 200, description = "The record", body = inline(Data<RecordView>))))]
pub(super) async fn publish_record(exchange: &mut Exchange<'_>, request: DataRequest) -> Answer {
    let (resource, id) = (request.resource, request.id);
    let (store, row) = (&exchange.tenant.store, exchange.row_for_change(200));
    request.reply_with(store.publish_record(resource, id, row).await?)
}

/// The URL is the whole key, because a read gives every permitted caller the same reply.
fn cache_key<'a>(exchange: &Exchange<'a>) -> &'a str {
    let target = exchange.head.uri.path_and_query();
    target.map_or("", |target| target.as_str())
}

fn cached(exchange: &Exchange<'_>) -> Option<Answer> {
    let body = exchange.tenant.store.rendered(cache_key(exchange))?;
    Some(Ok(reply::raw(StatusCode::OK, body)))
}

async fn render(
    exchange: &Exchange<'_>,
    resource: Resource,
    body: impl FnOnce(&Reader<'_>) -> Result<Bytes, StoreError> + Send + 'static,
) -> Answer {
    let store = &exchange.tenant.store;
    let body = store.render(resource, cache_key(exchange), body).await?;
    Ok(reply::raw(StatusCode::OK, body))
}
