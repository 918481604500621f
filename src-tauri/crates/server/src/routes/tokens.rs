//! `/api/admin/tokens`, and finding a token by its hash.

use hyper::StatusCode;
use hyper::header::{CACHE_CONTROL, HeaderValue};
use tgm_model::local::Identify;
use tgm_model::{ErrorCode, FieldError, Resource, Secret, SecretHash};
use tgm_store::{Listing, Paging, Selection, StoredToken};

use super::route::PathParams;
use super::token_body;
use super::token_view::{IssuedToken, Notice, TokenView};
use crate::error::ApiError;
use crate::exchange::Exchange;
use crate::open_tenants::OpenTenant;
use crate::reply::{self, Answer, Data, WithMeta};
use crate::request::json;
use crate::schemas::{NewToken, TokenChanges, TokenPath};

/// List every token, oldest first
#[utoipa::path(get, path = "/api/admin/tokens", tag = "Tokens",
    responses((status = 200, description = "The tokens", body = inline(Data<Vec<TokenView>>))))]
pub(super) async fn list_tokens(exchange: &Exchange<'_>, _: PathParams) -> Answer {
    let everything = Selection::new(Paging::ALL);
    let rows = listing(exchange.tenant, everything).await?.page.rows;
    let body = [r#"{"data":["#, &rows, "]}"].concat();
    Ok(reply::raw(StatusCode::OK, body))
}

/// List the names of the resources
#[utoipa::path(get, path = "/api/admin/tokens/resource-names", tag = "Tokens",
    responses((status = 200, description = "The singular names", body = inline(Data<Vec<String>>))))]
pub(super) async fn resource_names(_: &Exchange<'_>, _: PathParams) -> Answer {
    reply::data(Resource::all().map(Resource::singular).collect::<Vec<_>>())
}

/// Get a token
#[utoipa::path(get, path = "/api/admin/tokens/{id}", tag = "Tokens", params(TokenPath),
    responses((status = 200, description = "The token", body = inline(Data<TokenView>))))]
pub(super) async fn get_token(
    exchange: &Exchange<'_>,
    PathParams { id, .. }: PathParams,
) -> Answer {
    one(exchange.tenant, id).await
}

/// Create a token
#[utoipa::path(post, path = "/api/admin/tokens", tag = "Tokens", request_body = NewToken,
    responses((status = 201, description = "The token and its value",
        body = inline(WithMeta<IssuedToken, Notice>))))]
pub(super) async fn create_token(exchange: &mut Exchange<'_>, _: PathParams) -> Answer {
    let edit = token_body::read(exchange, None).await??;
    let (tenant, row) = (exchange.tenant, exchange.row_for_change(201));
    let issued = (tenant
        .store
        .create_token(edit, tenant.simulation.now(), row))
    .await?;
    revealed(tenant, StatusCode::CREATED, "created", issued)
}

/// Change a token
///
/// Only the fields sent change, and `permissions` replaces the whole list.
#[utoipa::path(put, path = "/api/admin/tokens/{id}", tag = "Tokens", params(TokenPath),
    request_body = TokenChanges,
    responses((status = 200, description = "The token", body = inline(Data<TokenView>))))]
pub(super) async fn update_token(
    exchange: &mut Exchange<'_>,
    PathParams { id, .. }: PathParams,
) -> Answer {
    let edit = token_body::read(exchange, Some(id)).await?;
    let (tenant, row) = (exchange.tenant, exchange.row_for_change(200));
    let token = (tenant.store).update_token(id, edit, tenant.simulation.now(), row);
    shown(tenant, token.await?)
}

/// Delete a token
#[utoipa::path(delete, path = "/api/admin/tokens/{id}", tag = "Tokens", params(TokenPath),
    responses((status = 204, description = "Deleted")))]
pub(super) async fn delete_token(
    exchange: &mut Exchange<'_>,
    PathParams { id, .. }: PathParams,
) -> Answer {
    let (tenant, row) = (exchange.tenant, exchange.row_for_change(204));
    tenant.store.delete_token(id, row).await?;
    Ok(reply::no_content())
}

/// Revoke a token for good
#[utoipa::path(post, path = "/api/admin/tokens/{id}/revoke", tag = "Tokens", params(TokenPath),
    responses((status = 200, description = "The token", body = inline(Data<TokenView>))))]
pub(super) async fn revoke_token(
    exchange: &mut Exchange<'_>,
    PathParams { id, .. }: PathParams,
) -> Answer {
    let (tenant, row) = (exchange.tenant, exchange.row_for_change(200));
    shown(tenant, tenant.store.revoke_token(id, row).await?)
}

/// Give a token a new value
///
/// The old value stops at once.
#[utoipa::path(post, path = "/api/admin/tokens/{id}/regenerate", tag = "Tokens", params(TokenPath),
    responses((status = 200, description = "The token and its new value",
        body = inline(WithMeta<IssuedToken, Notice>))))]
pub(super) async fn regenerate_token(
    exchange: &mut Exchange<'_>,
    PathParams { id, .. }: PathParams,
) -> Answer {
    let (tenant, row) = (exchange.tenant, exchange.row_for_change(200));
    let issued = (tenant
        .store
        .regenerate_token(id, tenant.simulation.now(), row))
    .await?;
    revealed(tenant, StatusCode::OK, "regenerated", issued)
}

/// Find a token by the hash of its value
///
/// This does not count as a use of the token.
#[utoipa::path(post, path = "/_local/identify", tag = "Local", request_body = Identify,
    responses((status = 200, description = "The token", body = inline(Data<TokenView>))))]
pub(super) async fn identify_token(exchange: &mut Exchange<'_>, _: PathParams) -> Answer {
    let Identify { sha256 } = json::object(&exchange.json_text().await?)?;
    let mut hash = SecretHash([0; 32]);
    hex::decode_to_slice(sha256, &mut hash.0)
        .map_err(|_| FieldError::new("sha256", "must be 64 hexadecimal digits"))?;
    let store = &exchange.tenant.store;
    match store.read_flushed(move |r| r.token_by_hash(hash)).await? {
        Some(token) => shown(exchange.tenant, token),
        None => Err(ApiError::new(ErrorCode::NotFound, "No token has this hash")),
    }
}

pub(super) async fn one(tenant: &OpenTenant, id: i64) -> Answer {
    let token = tenant.store.read_flushed(move |reader| reader.token(id));
    shown(tenant, token.await?)
}

pub(super) async fn listing(
    tenant: &OpenTenant,
    selection: Selection,
) -> Result<Listing, ApiError> {
    let now = tenant.simulation.now();
    let render = move |token| serde_json::to_string(&TokenView::new(token, now));
    let listing =
        (tenant.store).read_flushed(move |reader| reader.select_tokens(&selection, render));
    Ok(listing.await?)
}

fn shown(tenant: &OpenTenant, token: StoredToken) -> Answer {
    reply::data(TokenView::new(token, tenant.simulation.now()))
}

fn revealed(
    tenant: &OpenTenant,
    status: StatusCode,
    verb: &str,
    issued: (StoredToken, Secret),
) -> Answer {
    let (token, secret) = issued;
    let body = WithMeta {
        data: IssuedToken {
            view: TokenView::new(token, tenant.simulation.now()),
            token: secret.expose(),
        },
        meta: Notice {
            message: format!("Token {verb}. Save the token value - it won't be shown again."),
        },
    };
    let mut reply = reply::json(status, &body)?;
    (reply.headers_mut()).insert(CACHE_CONTROL, HeaderValue::from_static("no-store"));
    Ok(reply)
}
