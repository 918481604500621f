//! A request's way through the server: tenant, credential, route and method, permission, handler,
//! audit row.

use std::sync::Arc;

use hyper::Request;
use hyper::body::Incoming;
use hyper::header::{CONNECTION, HeaderValue, USER_AGENT};
use hyper::http::request::Parts;
use tgm_store::Call;

use crate::app::App;
use crate::error::ApiError;
use crate::exchange::Exchange;
use crate::open_tenants::OpenTenant;
use crate::peer::Peer;
use crate::reply::{self, Answer, Reply};
use crate::request::{Body, client};
use crate::routes::{Found, ROUTER, TenantRoute};
use crate::scrub;

/// `None` closes the connection without a reply.
pub(crate) async fn handle(
    app: &App,
    peer: &Arc<Peer>,
    request: Request<Incoming>,
) -> Option<Reply> {
    let (head, body) = request.into_parts();
    let mut body = Body::new(body, peer.clone());
    let answer = match ROUTER.find(&head.method, head.uri.path()) {
        Found::Open(answer) => answer,
        Found::ForTenant(route) => answer_for_tenant(app, peer, &head, &mut body, route).await,
    };
    let mut reply = answer.map_or_else(reply::refusal, Some)?;
    if !body.discard().await {
        (reply.headers_mut()).insert(CONNECTION, HeaderValue::from_static("close"));
    }
    Some(reply)
}

/// An unknown route is reported only after the tenant and the credential have passed.
async fn answer_for_tenant(
    app: &App,
    peer: &Peer,
    head: &Parts,
    body: &mut Body,
    route: Result<TenantRoute, ApiError>,
) -> Answer {
    let mut call = begin_row(peer, head);
    call.need = route.as_ref().ok().and_then(TenantRoute::need);
    let tenant = tenant(app, peer, head).await?;
    tenant.store.admit().await?;
    let mut exchange = Exchange::new(app, &tenant, head, body, call);
    let answer = async {
        let caller = exchange.authenticate().await?;
        route?.run(&mut exchange, caller).await
    }
    .await;
    exchange.record(&answer);
    answer
}

/// Reuses the connection's last tenant, which avoids the lock that all tenants share.
async fn tenant(app: &App, peer: &Peer, head: &Parts) -> Result<Arc<OpenTenant>, ApiError> {
    let id = client::identify(app, head)?;
    let last = peer.last_tenant.lock().clone();
    if let Some(tenant) = last.filter(|tenant| tenant.id == id && tenant.store.is_usable()) {
        return Ok(tenant);
    }
    let tenant = app.tenants.get(&id).await?;
    *peer.last_tenant.lock() = Some(tenant.clone());
    Ok(tenant)
}

fn begin_row(peer: &Peer, head: &Parts) -> Call {
    let target = head.uri.path_and_query();
    let user_agent = head.headers.get(USER_AGENT);
    Call::new(
        scrub::text(head.method.as_str(), 20),
        scrub::target(target.map_or("", |target| target.as_str()), 500),
        peer.address.clone(),
        user_agent.map(|agent| scrub::text(&String::from_utf8_lossy(agent.as_bytes()), 200)),
    )
}
