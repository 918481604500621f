//! The data calls that do not go to the fixed routes. The first of these answers: the real server
//! that the tenant forwards to, a recording, a route of the tenant's own.

mod forward;
mod own_route;

use std::sync::Arc;

use bytes::Bytes;
use http_body_util::Full;
use hyper::StatusCode;
use hyper::header::{HeaderName, HeaderValue};
use hyper::http::request::Parts;
use tgm_model::Resource;
use tgm_model::local::{AnsweredBy, DataCall, NoDataCall, RoutePattern};
use tgm_store::{Call, RequiredPermission};

use super::guard;
use crate::error::ApiError;
use crate::exchange::Exchange;
use crate::forwarding::Link;
use crate::open_tenants::OpenTenant;
use crate::reply::Reply;
use crate::warnings;

const ANSWERED_BY: HeaderName = HeaderName::from_static("x-answered-by");

pub(crate) struct Detour {
    call: DataCall,
    link: Option<Arc<Link>>,
    route: Option<Arc<RoutePattern>>,
}

impl Detour {
    /// `None` at once for a tenant that uses none of the three. Where a route of its own matches,
    /// that route's permission goes into `row`.
    pub fn of(tenant: &OpenTenant, head: &Parts, row: &mut Call) -> Option<Box<Self>> {
        let link = tenant.link.read().clone();
        if link.is_none() && !tenant.store.may_have_recordings() && !tenant.store.has_routes() {
            return None;
        }
        let call = DataCall::new(head.method.as_str(), head.uri.path_and_query()?.as_str());
        if link.is_some() && call == Err(NoDataCall::Unclear) {
            row.warn(
                "This call was not forwarded: a server could read another path or method from it."
                    .into(),
            );
        }
        let call = call.ok()?;
        let route = tenant.store.find_route(&call);
        if let Some(pattern) = &route {
            row.need = (pattern.route.needs.as_ref()).and_then(|need| {
                Some(RequiredPermission {
                    resource: Resource::parse(&need.resource)?,
                    action: need.action,
                    is_permitted: None,
                })
            });
        }
        Some(Box::new(Self { call, link, route }))
    }

    /// `None` leaves the call to the fixed routes.
    pub async fn answer(&self, exchange: &mut Exchange<'_>) -> Result<Option<Reply>, ApiError> {
        let Some(mut reply) = self.first_answer(exchange).await? else {
            return Ok(None);
        };
        let name = exchange.call.answered_by.map(AnsweredBy::name);
        let header = name.map(|name| (ANSWERED_BY, HeaderValue::from_static(name)));
        reply.headers_mut().extend(header);
        Ok(Some(reply))
    }

    async fn first_answer(&self, exchange: &mut Exchange<'_>) -> Result<Option<Reply>, ApiError> {
        if let Some(link) = &self.link {
            if self.call.is_read() || link.forwarding.allows_writes {
                self.admit(exchange).await?;
                return forward::answer(exchange, &self.call, link).await.map(Some);
            }
            exchange.warn(["This call was not forwarded, because only reads are.".to_owned()]);
        }
        let store = &exchange.tenant.store;
        if store.may_have_recordings() {
            let call = self.call.clone();
            let found = store.read(move |reader| {
                let found = reader.recording_of(&call)?;
                Ok((
                    found.is_none() && reader.has_recording_of_path(&call)?,
                    found,
                ))
            });
            let (is_near_miss, found) = found.await?;
            if let Some(found) = found {
                self.admit(exchange).await?;
                exchange.call.answered_by = Some(AnsweredBy::Recording);
                let reply = as_given(exchange, found.status, &found.headers, found.body);
                return Ok(Some(reply));
            }
            let near_miss = "This path has a recording, but none with this query.";
            exchange.warn(is_near_miss.then(|| near_miss.to_owned()));
        }
        match self
            .route
            .as_ref()
            .filter(|pattern| pattern.route.has_answer())
        {
            Some(pattern) => own_route::answer(exchange, self, pattern).await.map(Some),
            None => Ok(None),
        }
    }

    async fn admit(&self, exchange: &mut Exchange<'_>) -> Result<(), ApiError> {
        // Our router reads `/api/units/export` as one unit. On a real server it is another route.
        let name = self.call.route_name();
        if self.route.is_none() && name.path.split('/').nth(3).is_some_and(|id| id != "{id}") {
            exchange.call.need = None;
        }
        self.note_if_unknown(exchange);
        guard::admit_data_call(exchange, None).await
    }

    fn note_if_unknown(&self, exchange: &mut Exchange<'_>) {
        if exchange.call.need.is_none() {
            let own = self.route.as_ref().map(|pattern| pattern.route.name());
            let name = own.unwrap_or_else(|| self.call.route_name());
            exchange.call.unknown_route = Some(Box::new(name));
        }
    }
}

/// A reply whose body is not ours to change, so its warnings go into headers.
fn as_given(
    exchange: &Exchange<'_>,
    status: u16,
    headers: &[(String, String)],
    body: impl Into<Bytes>,
) -> Reply {
    let mut reply = Reply::new(Full::new(body.into()));
    *reply.status_mut() = StatusCode::from_u16(status).unwrap_or(StatusCode::BAD_GATEWAY);
    let header = |(name, value): &(String, String)| {
        let name = HeaderName::try_from(name).ok()?;
        Some((name, HeaderValue::try_from(value).ok()?))
    };
    (reply.headers_mut()).extend(headers.iter().filter_map(header));
    warnings::attach_as_headers(reply.headers_mut(), exchange.call.warnings());
    reply
}
