//! Setting the routes that a tenant has beside the 26 resources.

use tgm_model::local::Routes;

use super::route::PathParams;
use crate::exchange::Exchange;
use crate::reply::{self, Answer, Data};
use crate::request::json;

/// Get the tenant's own routes
#[utoipa::path(get, path = "/_local/routes", tag = "Local",
    responses((status = 200, description = "The routes", body = inline(Data<Routes>))))]
pub(super) async fn get_routes(exchange: &Exchange<'_>, _: PathParams) -> Answer {
    reply::data(exchange.tenant.store.read(|reader| reader.routes()).await?)
}

/// Replace the tenant's own routes
#[utoipa::path(put, path = "/_local/routes", tag = "Local", request_body = Routes,
    responses((status = 200, description = "The routes", body = inline(Data<Routes>))))]
pub(super) async fn set_routes(exchange: &mut Exchange<'_>, _: PathParams) -> Answer {
    let routes: Routes = json::object(&exchange.json_text().await?)?;
    exchange.tenant.store.set_routes(routes.clone()).await?;
    reply::data(routes)
}
