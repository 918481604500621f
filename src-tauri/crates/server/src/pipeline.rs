//! A request's way through the server: tenant, credential, route and method, permission, handler,
//! audit row.

use std::sync::Arc;

use hyper::Request;
use hyper::body::Incoming;
use hyper::header::{CONNECTION, HeaderValue, USER_AGENT};
use hyper::http::request::Parts;
use tgm_model::local::Behaviour;
use tgm_store::Call;

use crate::app::App;
use crate::error::ApiError;
use crate::exchange::Exchange;
use crate::open_tenants::OpenTenant;
use crate::peer::Peer;
use crate::reply::{self, Answer, Reply};
use crate::request::{Body, client};
use crate::routes::{Detour, Found, Handler, ROUTER};
use crate::{cors, scrub, warnings};

/// `None` closes the connection without a reply.
pub(crate) async fn handle(
    app: &App,
    peer: &Arc<Peer>,
    request: Request<Incoming>,
) -> Option<Reply> {
    let (head, body) = request.into_parts();
    let mut body = Body::new(body, peer.clone());
    let origin = cors::allowed_origin(app, &head);
    let answer = match (cors::is_preflight(&head), &origin) {
        (true, Some(_)) => Ok(cors::preflight_reply(&head)),
        (true, None) => Err(refuse_preflight(app, peer, &head).await),
        (false, _) => answer(app, peer, &head, &mut body, origin.is_some()).await,
    };
    let mut reply = answer.map_or_else(reply::refusal, Some)?;
    if let Some(origin) = origin {
        cors::let_read(&mut reply, origin);
    }
    if body.discard().await.is_none() {
        (reply.headers_mut()).insert(CONNECTION, HeaderValue::from_static("close"));
    }
    Some(reply)
}

async fn answer(
    app: &App,
    peer: &Peer,
    head: &Parts,
    body: &mut Body,
    is_from_page: bool,
) -> Answer {
    let route = match ROUTER.find(&head.method, head.uri.path()) {
        Found::Route(route, params) => match route.handler {
            Handler::Guarded(handler) => Ok((route, params, handler)),
            Handler::Open(handler) => {
                let ignored = route.understood.ignored(head, body).await;
                return warnings::attach(&head.method, handler()?, &warnings::fit(ignored)).await;
            }
        },
        Found::RefusedOpenly(error) => return Err(error),
        Found::Refused(error) => Err(error),
    };
    let mut call = begin_row(peer, head);
    call.need = (route.as_ref().ok()).and_then(|(route, params, _)| route.need(*params));
    if is_from_page {
        call.rely_on(Behaviour::BrowserOrigin);
    }
    let tenant = tenant(app, peer, head, &mut call).await?;
    let detour = Detour::of(&tenant, head, &mut call);
    let mut exchange = Exchange::new(app, &tenant, head, body, call);
    let answer = async {
        exchange.authenticate().await?;
        // Boxed, so that every other request does not carry its state.
        if let Some(detour) = &detour
            && let Some(reply) = Box::pin(detour.answer(&mut exchange)).await?
        {
            return Ok(reply);
        }
        let (route, params, handler) =
            route.map_err(|error| error.adding(exchange.call.warnings()))?;
        route.admit(&mut exchange).await?;
        let reply = handler(&mut exchange, params).await?;
        warnings::attach(&head.method, reply, exchange.call.warnings()).await
    }
    .await;
    exchange.record(&answer);
    answer
}

/// A browser hides the reply from its page, so the refusal is audited too, if the tenant is known.
async fn refuse_preflight(app: &App, peer: &Peer, head: &Parts) -> ApiError {
    let (error, mut call) = (cors::refusal(head), begin_row(peer, head));
    if let Ok(tenant) = tenant(app, peer, head, &mut call).await {
        error.note_in(&mut call);
        tenant.store.log(call);
    }
    error
}

/// Reuses the connection's last tenant, which avoids the lock that all tenants share.
async fn tenant(
    app: &App,
    peer: &Peer,
    head: &Parts,
    call: &mut Call,
) -> Result<Arc<OpenTenant>, ApiError> {
    let id = match client::named(app, head)? {
        Some(id) => id,
        None => {
            call.rely_on(Behaviour::DefaultClient);
            client::default(app)?
        }
    };
    let last = peer.last_tenant.lock().clone();
    let tenant = match last.filter(|tenant| tenant.id == id && tenant.store.is_usable()) {
        Some(tenant) => tenant,
        None => {
            let tenant = app.tenants.get(&id).await?;
            peer.last_tenant.lock().insert(tenant).clone()
        }
    };
    tenant.store.admit().await?;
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
