//! The audit trail, and what it says about a token.

use tgm_model::local::{
    ActivityQuery, AdviceChoices, AdviceTick, Histogram, HistogramQuery, MAX_BUCKETS, PageMeta,
    Suggestion, SuggestionMeta, WarnedRow,
};
use tgm_model::time;

use super::route::PathParams;
use crate::exchange::Exchange;
use crate::reply::{self, Answer, Data, WithMeta};
use crate::request::{json, query, token_edit};
use crate::schemas::TokenPath;

/// List requests and admin changes, newest first
#[utoipa::path(get, path = "/_local/activity", tag = "Local", params(ActivityQuery),
    responses((status = 200, description = "A page", body = inline(WithMeta<Vec<WarnedRow>, PageMeta>))))]
pub(super) async fn list_activity(exchange: &mut Exchange<'_>, _: PathParams) -> Answer {
    let query = query::activity(exchange.head)?;
    exchange.warn(query::page_size_cut(query.page_size));
    let page = exchange.tenant.store.read_flushed(move |reader| {
        let (rows, pagination) = reader.activity(&query)?;
        Ok((reader.with_warnings(rows)?, pagination))
    });
    let (rows, pagination) = page.await?;
    reply::data_with(rows, PageMeta { pagination })
}

/// Read activity in bulk
///
/// The newest 1,000 rows that match; `page` and `pageSize` have no effect. Pass the last id as
/// `before` until a batch is empty.
#[utoipa::path(get, path = "/_local/activity/batch", tag = "Local", params(ActivityQuery),
    responses((status = 200, description = "A batch", body = inline(Data<Vec<WarnedRow>>))))]
pub(super) async fn activity_batch(exchange: &mut Exchange<'_>, _: PathParams) -> Answer {
    let query = query::activity(exchange.head)?;
    for (name, sent) in [("page", query.page), ("pageSize", query.page_size)] {
        exchange.warn(sent.map(|_| format!("'{name}' has no effect on a batch. Use 'before'.")));
    }
    let rows = (exchange.tenant.store)
        .read_flushed(move |reader| reader.with_warnings(reader.activity_batch(&query)?));
    reply::data(rows.await?)
}

/// Count requests over time
#[utoipa::path(get, path = "/_local/activity/histogram", tag = "Local", params(HistogramQuery),
    responses((status = 200, description = "Equal buckets up to now", body = inline(Data<Histogram>))))]
pub(super) async fn histogram(exchange: &mut Exchange<'_>, _: PathParams) -> Answer {
    let query = query::histogram(exchange.head)?;
    exchange.warn(query::cut(
        "buckets",
        query.buckets.map(u64::from),
        MAX_BUCKETS,
    ));
    let store = &exchange.tenant.store;
    let histogram = store.read_flushed(move |reader| reader.histogram(&query, time::now()));
    reply::data(histogram.await?)
}

/// Suggest the least that a token needs
///
/// `data` allows every call that the token was permitted to make, and is a valid body for a PUT.
/// The exception is in `meta.unknownRoutes`: routes that only full access opens.
/// `meta.undocumented` lists what its calls relied on that TGM does not document.
#[utoipa::path(get, path = "/_local/tokens/{id}/suggested-permissions", tag = "Local",
    params(TokenPath),
    responses((status = 200, description = "The suggestion", body = inline(WithMeta<Suggestion, SuggestionMeta>))))]
pub(super) async fn suggest_permissions(
    exchange: &Exchange<'_>,
    PathParams { id, .. }: PathParams,
) -> Answer {
    let found = exchange.tenant.store.read_flushed(move |reader| {
        let (suggestion, evidence) = reader.suggestion(id)?;
        let mut meta = SuggestionMeta::new(evidence, reader.reliances(id)?);
        meta.unknown_routes = reader.unknown_routes(id)?;
        Ok((suggestion, meta))
    });
    let (suggestion, meta) = found.await?;
    reply::data_with(suggestion, meta)
}

/// Get the admin's choices about a token's advice
///
/// The window applies them. They do not change the suggested permissions.
#[utoipa::path(get, path = "/_local/tokens/{id}/advice-choices", tag = "Local", params(TokenPath),
    responses((status = 200, description = "The choices", body = inline(Data<AdviceChoices>))))]
pub(super) async fn advice_choices(
    exchange: &Exchange<'_>,
    PathParams { id, .. }: PathParams,
) -> Answer {
    let store = &exchange.tenant.store;
    reply::data(store.read(move |reader| reader.advice_choices(id)).await?)
}

/// Tick or untick permissions in a token's advice
#[utoipa::path(post, path = "/_local/tokens/{id}/advice-choices", tag = "Local", params(TokenPath),
    request_body = AdviceTick,
    responses((status = 200, description = "The choices", body = inline(Data<AdviceChoices>))))]
pub(super) async fn tick_advice(
    exchange: &mut Exchange<'_>,
    PathParams { id, .. }: PathParams,
) -> Answer {
    let text = exchange.json_text().await?;
    let tick = json::object(&text)?;
    exchange.warn(token_edit::unknown_permission_field(&json::object(&text)?));
    reply::data(exchange.tenant.store.tick_advice(id, tick).await?)
}

/// Start a token's evidence afresh
///
/// Suggestions then rest on later calls alone. The audit trail stays.
#[utoipa::path(post, path = "/_local/tokens/{id}/restart-evidence", tag = "Local", params(TokenPath),
    responses((status = 200, description = "The choices", body = inline(Data<AdviceChoices>))))]
pub(super) async fn restart_evidence(
    exchange: &Exchange<'_>,
    PathParams { id, .. }: PathParams,
) -> Answer {
    reply::data(exchange.tenant.store.restart_evidence(id).await?)
}
