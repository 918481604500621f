//! `/api/{resource}`: the records that integrations read and write.

use std::borrow::Cow;

use hyper::StatusCode;
use hyper::http::request::Parts;
use tgm_model::local::{Behaviour, PageMeta};
use tgm_model::{Action, Resource};
use tgm_store::{Reader, Record, Selection};

use super::route::PathParams;
use super::{record_body, tokens};
use crate::exchange::Exchange;
use crate::reply::{self, Answer, Data, WithMeta};
use crate::request::query;
use crate::schemas::{ListParams, RecordBody, RecordPath, RecordView, ResourcePath};

/// List records
///
/// Oldest first, unless sorted.
#[utoipa::path(get, path = "/api/{resource}", tag = "Data", security(("bearer" = ["read"])),
    params(ResourcePath, ListParams),
    responses((status = 200, description = "A page", body = inline(WithMeta<Vec<RecordView>, PageMeta>))))]
pub(super) async fn list_records(exchange: &mut Exchange<'_>, params: PathParams) -> Answer {
    let resource = params.resource()?;
    let (selection, warning) = query::list(exchange.head)?;
    exchange.warn(warning);
    if !selection.sort.is_empty() {
        exchange.call.rely_on(Behaviour::Sort);
    }
    if has_undocumented_filter(resource, &selection) {
        exchange.call.rely_on(Behaviour::Filter);
    }
    if resource == Resource::API_TOKEN {
        let listing = tokens::listing(exchange.tenant, selection).await?;
        exchange.warn(listing.warnings);
        return Ok(reply::raw(
            StatusCode::OK,
            reply::spliced_page(&listing.page)?,
        ));
    }
    let (store, key) = (&exchange.tenant.store, &*cache_key(exchange.head, params));
    let (body, warnings) = match store.rendered(key) {
        Some(body) => (body, Vec::new()),
        None => (store.render_list(resource, key, selection, reply::spliced_page)).await?,
    };
    exchange.warn(warnings);
    Ok(reply::raw(StatusCode::OK, body))
}

/// The vendor's pages show one filter: `/api/components?unitId=100`.
fn has_undocumented_filter(resource: Resource, selection: &Selection) -> bool {
    (selection.filters.iter()).any(|(field, values)| {
        (resource.singular(), &**field, values.len()) != ("component", "unitId", 1)
    })
}

/// Get a record
#[utoipa::path(get, path = "/api/{resource}/{id}", tag = "Data", security(("bearer" = ["read"])),
    params(RecordPath),
    responses((status = 200, description = "The record", body = inline(Data<RecordView>))))]
pub(super) async fn get_record(exchange: &mut Exchange<'_>, params: PathParams) -> Answer {
    let (resource, id) = (params.resource()?, params.id);
    exchange.call.rely_on(Behaviour::GetById);
    if resource == Resource::API_TOKEN {
        return tokens::one(exchange.tenant, id).await;
    }
    let (store, key) = (&exchange.tenant.store, &*cache_key(exchange.head, params));
    let render =
        move |reader: &Reader<'_>| Ok(reply::spliced_record(&reader.record(resource, id)?));
    let body = match store.rendered(key) {
        Some(body) => body,
        None => store.render(resource, key, render).await?,
    };
    Ok(reply::raw(StatusCode::OK, body))
}

/// Create a record
#[utoipa::path(post, path = "/api/{resource}", tag = "Data", security(("bearer" = ["create"])),
    params(ResourcePath), request_body = RecordBody,
    responses((status = 201, description = "The record", body = inline(Data<RecordView>))))]
pub(super) async fn create_record(exchange: &mut Exchange<'_>, params: PathParams) -> Answer {
    let resource = params.resource()?;
    let fields = record_body::read(exchange, resource, None).await?;
    let (store, row) = (&exchange.tenant.store, exchange.row_for_change(201));
    let data = store.create_record(resource, fields, row).await?;
    reply::json(StatusCode::CREATED, &Data { data })
}

/// Update a record
///
/// Merges the top-level fields sent. A token without read gets back the server's own fields alone.
#[utoipa::path(put, path = "/api/{resource}/{id}", tag = "Data", security(("bearer" = ["update"])),
    params(RecordPath), request_body = RecordBody,
    responses((status = 200, description = "The record", body = inline(Data<RecordView>))))]
pub(super) async fn update_record(exchange: &mut Exchange<'_>, params: PathParams) -> Answer {
    let (resource, id) = (params.resource()?, params.id);
    let fields = record_body::read(exchange, resource, Some(id)).await?;
    let (store, row) = (&exchange.tenant.store, exchange.row_for_change(200));
    let record = store.update_record(resource, id, fields, row).await?;
    changed(exchange, resource, record)
}

/// Delete a record
#[utoipa::path(delete, path = "/api/{resource}/{id}", tag = "Data", security(("bearer" = ["delete"])),
    params(RecordPath), responses((status = 204, description = "Deleted")))]
pub(super) async fn delete_record(exchange: &mut Exchange<'_>, params: PathParams) -> Answer {
    let (resource, id) = (params.resource()?, params.id);
    exchange.call.rely_on(Behaviour::Delete);
    let (store, row) = (&exchange.tenant.store, exchange.row_for_change(204));
    store.delete_record(resource, id, row).await?;
    Ok(reply::no_content())
}

/// Publish a record
///
/// Sets `publishedAt`. A token without read gets back the server's own fields alone.
#[utoipa::path(post, path = "/api/{resource}/{id}/publish", tag = "Data",
    security(("bearer" = ["publish"])), params(RecordPath),
    responses((status = 200, description = "The record", body = inline(Data<RecordView>))))]
pub(super) async fn publish_record(exchange: &mut Exchange<'_>, params: PathParams) -> Answer {
    let (resource, id) = (params.resource()?, params.id);
    exchange.call.rely_on(Behaviour::Publish);
    let (store, row) = (&exchange.tenant.store, exchange.row_for_change(200));
    let record = store.publish_record(resource, id, row).await?;
    changed(exchange, resource, record)
}

/// The changed record, or only the server's own fields to a caller who may not read it.
fn changed(exchange: &Exchange<'_>, resource: Resource, record: Record) -> Answer {
    match exchange.caller.may(resource, Action::Read) {
        true => reply::data(record),
        false => reply::data(record.server_fields()),
    }
}

/// The URL is the whole key, because a read gives every permitted caller the same reply. What a
/// route of the tenant's own reads can change, so its key says that too.
fn cache_key(head: &Parts, params: PathParams) -> Cow<'_, str> {
    let target = (head.uri.path_and_query()).map_or("", |target| target.as_str());
    match params.resource.filter(|_| params.is_own_route) {
        Some(resource) => format!("{} {} {target}", resource.singular(), params.id).into(),
        None => target.into(),
    }
}
