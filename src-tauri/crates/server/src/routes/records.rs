//! All of a tenant's records at once.

use hyper::StatusCode;
use tgm_model::local::{ImportProgress, PageMeta, RecordCount};
use tgm_store::StoreError;

use super::data;
use super::route::PathParams;
use crate::exchange::Exchange;
use crate::reply::{self, Answer, Data, WithMeta};
use crate::request::json::{self, Names};
use crate::schemas::{ListParams, RecordView, RecordsDocument, ResourcePath};

/// Export every record
#[utoipa::path(get, path = "/_local/records", tag = "Local",
    responses((status = 200, description = "A document that imports back unchanged", body = RecordsDocument)))]
pub(super) async fn export_records(exchange: &Exchange<'_>, _: PathParams) -> Answer {
    let document = exchange.tenant.store.read(|reader| reader.export_records());
    Ok(reply::raw(StatusCode::OK, document.await?))
}

/// Import records, all or nothing
///
/// Ids and timestamps are kept, and an id in use is a 400. The body may be up to 256 MiB.
#[utoipa::path(post, path = "/_local/records", tag = "Local", request_body = RecordsDocument,
    responses((status = 200, description = "What was added", body = inline(Data<Vec<RecordCount>>))))]
pub(super) async fn import_records(exchange: &mut Exchange<'_>, _: PathParams) -> Answer {
    let document = exchange.import_text().await?;
    // The document, a resource's array, and each record.
    const LEVELS: [Names; 3] = [Names::MayRepeat, Names::MayRepeat, Names::MustDiffer];
    let text = document.clone();
    let repeated = tokio::task::spawn_blocking(move || json::repeated_name(&text, &LEVELS));
    exchange.warn(repeated.await.map_err(StoreError::from)?);
    let (store, row) = (&exchange.tenant.store, exchange.row_for_change(200));
    reply::data(store.import_records(document, row).await?)
}

/// See how far an import has got
#[utoipa::path(get, path = "/_local/records/progress", tag = "Local",
    responses((status = 200, description = "In records", body = inline(Data<ImportProgress>))))]
pub(super) async fn import_progress(exchange: &Exchange<'_>, _: PathParams) -> Answer {
    reply::data(exchange.tenant.store.import_progress())
}

/// List records as the admin
///
/// Like the data route, but no fault rule applies and the look is not audited.
#[utoipa::path(get, path = "/_local/records/{resource}", tag = "Local", params(ResourcePath, ListParams),
    responses((status = 200, description = "A page", body = inline(WithMeta<Vec<RecordView>, PageMeta>))))]
pub(super) async fn browse_records(exchange: &mut Exchange<'_>, params: PathParams) -> Answer {
    data::list_records(exchange, params).await
}

/// Count the records of each resource
#[utoipa::path(get, path = "/_local/records/counts", tag = "Local",
    responses((status = 200, description = "The counts", body = inline(Data<Vec<RecordCount>>))))]
pub(super) async fn record_counts(exchange: &Exchange<'_>, _: PathParams) -> Answer {
    let counts = exchange.tenant.store.read(|reader| reader.record_counts());
    reply::data(counts.await?)
}
