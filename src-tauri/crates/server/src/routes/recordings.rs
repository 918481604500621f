//! Looking after a tenant's recordings, and the forwarding that makes them.

use tgm_formats::har;
use tgm_model::local::{
    Forwarding, RecordedBody, RecordingRow, RecordingsImported, RecordingsMeta, RecordingsQuery,
};
use tgm_model::{ErrorCode, FieldError};
use tgm_store::StoreError;

use super::route::PathParams;
use crate::error::ApiError;
use crate::exchange::Exchange;
use crate::reply::{self, Answer, Data, WithMeta};
use crate::request::query;
use crate::schemas::RecordingPath;

/// List recordings, in the order of their paths
#[utoipa::path(get, path = "/_local/recordings", tag = "Local", params(RecordingsQuery),
    responses((status = 200, description = "A page", body = inline(WithMeta<Vec<RecordingRow>, RecordingsMeta>))))]
pub(super) async fn list_recordings(exchange: &Exchange<'_>, _: PathParams) -> Answer {
    let query = query::recordings(exchange.head)?;
    let store = &exchange.tenant.store;
    let (rows, meta) = store.read(move |reader| reader.recordings(&query)).await?;
    reply::data_with(rows, meta)
}

/// Get a recording's body
#[utoipa::path(get, path = "/_local/recordings/{id}", tag = "Local", params(RecordingPath),
    responses((status = 200, description = "The body", body = inline(Data<RecordedBody>))))]
pub(super) async fn get_recording(
    exchange: &Exchange<'_>,
    PathParams { id, .. }: PathParams,
) -> Answer {
    let store = &exchange.tenant.store;
    let found = store.read(move |reader| reader.recording(id)).await?;
    let text = found.ok_or_else(no_recording)?.text().map(str::to_owned);
    reply::data(RecordedBody { text })
}

/// Import recordings from a HAR file, all or nothing
///
/// The body may be up to 256 MiB. No request header, cookie or credential in it is kept.
#[utoipa::path(post, path = "/_local/recordings", tag = "Local", request_body = Object,
    responses((status = 200, description = "What was kept", body = inline(Data<RecordingsImported>))))]
pub(super) async fn import_recordings(exchange: &mut Exchange<'_>, _: PathParams) -> Answer {
    let text = exchange.import_text().await?;
    let archive = tokio::task::spawn_blocking(move || har::read(&text));
    let archive = archive.await.map_err(StoreError::from)?;
    let archive = archive.map_err(|error| FieldError {
        field: "body".to_owned(),
        message: error.to_string(),
    })?;
    let offered = archive.recordings.len();
    let kept = exchange.tenant.store.keep_recordings(archive.recordings);
    reply::data(RecordingsImported::new(offered, kept.await?, archive.notes))
}

/// Delete a recording
#[utoipa::path(delete, path = "/_local/recordings/{id}", tag = "Local", params(RecordingPath),
    responses((status = 204, description = "Deleted")))]
pub(super) async fn delete_recording(exchange: &Exchange<'_>, params: PathParams) -> Answer {
    match (exchange.tenant.store.delete_recordings(Some(params.id))).await? {
        0 => Err(no_recording()),
        _ => Ok(reply::no_content()),
    }
}

/// Delete every recording
#[utoipa::path(delete, path = "/_local/recordings", tag = "Local",
    responses((status = 204, description = "Deleted")))]
pub(super) async fn delete_recordings(exchange: &Exchange<'_>, _: PathParams) -> Answer {
    exchange.tenant.store.delete_recordings(None).await?;
    Ok(reply::no_content())
}

/// See where the tenant forwards to
///
/// No route starts forwarding, so that the real token is never in a request to this server.
#[utoipa::path(get, path = "/_local/forwarding", tag = "Local",
    responses((status = 200, description = "Null while it is off", body = inline(Data<Option<Forwarding>>))))]
pub(super) async fn get_forwarding(exchange: &Exchange<'_>, _: PathParams) -> Answer {
    reply::data(exchange.tenant.forwarding())
}

/// Stop forwarding, and forget the real token
#[utoipa::path(delete, path = "/_local/forwarding", tag = "Local",
    responses((status = 204, description = "Stopped")))]
pub(super) async fn stop_forwarding(exchange: &Exchange<'_>, _: PathParams) -> Answer {
    *exchange.tenant.link.write() = None;
    Ok(reply::no_content())
}

fn no_recording() -> ApiError {
    ApiError::new(ErrorCode::NotFound, "No recording has this id")
}
