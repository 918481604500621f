//! A request's way through the server: tenant, credential, route and method, permission, handler,
//! audit row.

use std::sync::Arc;

use hyper::Request;
use hyper::body::Incoming;
use hyper::header::{CONNECTION, HeaderValue, USER_AGENT};
use hyper::http::request::Parts;
use tgm_model::local::Actor;
use tgm_store::Call;

use crate::auth::{self, Caller};
use crate::error::ApiError;
use crate::net::Peer;
use crate::open_tenants::OpenTenant;
use crate::reply::{Answer, Reply};
use crate::request::{Body, client, scrub};
use crate::routes::{self, Route};
use crate::server::App;

/// One request to one tenant, as its handler sees it.
pub(crate) struct Exchange<'a> {
    pub app: &'a App,
    pub tenant: &'a OpenTenant,
    pub head: &'a Parts,
    pub body: &'a mut Body,
    /// Its audit row so far.
    pub call: Call,
    /// The row is committed with a change, unless that change fails.
    is_row_with_change: bool,
}

impl Exchange<'_> {
    pub async fn authenticate(&mut self) -> Result<Caller, ApiError> {
        auth::authenticate(self.tenant, &self.head.headers, &mut self.call).await
    }

    /// The audit row to commit together with a change that will answer `status`.
    pub fn row_for_change(&mut self, status: u16) -> Call {
        self.is_row_with_change = true;
        self.call.status = status;
        self.call.clone()
    }

    async fn answer(&mut self, route: Result<Route, ApiError>) -> Answer {
        self.call.need = route.as_ref().ok().and_then(Route::need);
        let caller = self.authenticate().await?;
        route?.run(self, caller).await
    }

    fn record(mut self, answer: &Answer) {
        // The window polls the admin routes. Only their changes are history.
        let is_admin_work = self.call.actor == Actor::Admin && self.call.need.is_none();
        match answer {
            _ if is_admin_work => return,
            Ok(_) if self.is_row_with_change => return,
            Ok(reply) => self.call.status = reply.status().as_u16(),
            Err(error) => {
                self.call.status = error.status;
                self.call.error = Some((error.code, error.message.clone()));
            }
        }
        self.tenant.store.log(self.call);
    }
}

/// `None` closes the connection without a reply.
pub(crate) async fn handle(
    app: &App,
    peer: &Arc<Peer>,
    request: Request<Incoming>,
) -> Option<Reply> {
    let (head, body) = request.into_parts();
    let mut body = Body::new(body, peer.clone());
    let answer = match routes::open(&head) {
        Some(answer) => answer,
        None => answer_for_tenant(app, peer, &head, &mut body).await,
    };
    let mut reply = answer.map_or_else(ApiError::into_reply, Some)?;
    if !body.discard().await {
        (reply.headers_mut()).insert(CONNECTION, HeaderValue::from_static("close"));
    }
    Some(reply)
}

async fn answer_for_tenant(app: &App, peer: &Peer, head: &Parts, body: &mut Body) -> Answer {
    let call = begin_row(peer, head);
    let tenant = tenant(app, peer, head).await?;
    tenant.store.admit().await?;
    let mut exchange = Exchange {
        app,
        tenant: &tenant,
        head,
        body,
        call,
        is_row_with_change: false,
    };
    let route = Route::find(&head.method, head.uri.path());
    let answer = exchange.answer(route).await;
    exchange.record(&answer);
    answer
}

/// A connection remembers its last tenant, so a busy one takes no lock that others share.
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
