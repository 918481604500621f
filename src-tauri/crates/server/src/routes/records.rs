//! All of a tenant's records at once.

use hyper::StatusCode;
use tgm_model::local::{ImportProgress, RecordCount};

use crate::openapi::RecordsDocument;
use crate::pipeline::Exchange;
use crate::reply::{self, Answer, Data};

/// Export every record
#[utoipa::path(get, path = "/_local/records", tag = "Local",
    responses((status = 200, description = "A document that imports back unchanged", body = RecordsDocument)))]
pub(super) async fn export_records(exchange: &Exchange<'_>) -> Answer {
    let document = exchange.site.tenant.read(|reader| reader.export_records());
    Ok(reply::raw(StatusCode::OK, document.await?))
}

/// Import records, all or nothing
///
/// Ids and timestamps are kept, and an id in use is a 400. The body may be up to 256 MiB.
#[utoipa::path(post, path = "/_local/records", tag = "Local", request_body = RecordsDocument,
    responses((status = 200, description = "What was added", body = inline(Data<Vec<RecordCount>>))))]
pub(super) async fn import_records(exchange: &mut Exchange<'_>) -> Answer {
    let document = exchange.body.read_import().await?;
    let (tenant, row) = (&exchange.site.tenant, exchange.row_for_change(200));
    reply::data(tenant.import_records(document, row).await?)
}

/// See how far an import has got
#[utoipa::path(get, path = "/_local/records/progress", tag = "Local",
    responses((status = 200, description = "In records", body = inline(Data<ImportProgress>))))]
pub(super) fn import_progress(exchange: &Exchange<'_>) -> Answer {
    reply::data(exchange.site.tenant.import_progress())
}

/// Count the records of each resource
#[utoipa::path(get, path = "/_local/records/counts", tag = "Local",
    responses((status = 200, description = "The counts", body = inline(Data<Vec<RecordCount>>))))]
pub(super) async fn record_counts(exchange: &Exchange<'_>) -> Answer {
    let counts = exchange.site.tenant.read(|reader| reader.record_counts());
    reply::data(counts.await?)
}
