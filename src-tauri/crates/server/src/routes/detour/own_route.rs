//! A route of the tenant's own: its fixed reply, or a resource's records under another path.

use hyper::Method;
use tgm_model::local::parse_record_id;
use tgm_model::local::{AnsweredBy, Behaviour, FixedReply, RoutePattern, TenantRoute};

use super::{Detour, as_given};
use crate::exchange::Exchange;
use crate::reply::{Answer, Reply};
use crate::routes::route::PathParams;
use crate::routes::{Found, Handler, ROUTER, guard, not_found};
use crate::warnings;

pub(super) async fn answer(
    exchange: &mut Exchange<'_>,
    detour: &Detour,
    pattern: &RoutePattern,
) -> Answer {
    exchange.call.rely_on(Behaviour::OwnRoute);
    detour.note_if_unknown(exchange);
    match &pattern.route.reply {
        Some(reply) => {
            guard::admit_data_call(exchange, None).await?;
            exchange.call.answered_by = Some(AnsweredBy::Route);
            Ok(fixed(exchange, reply))
        }
        None => records(exchange, &pattern.route).await,
    }
}

fn fixed(exchange: &Exchange<'_>, reply: &FixedReply) -> Reply {
    let body = reply.body.as_ref().map(|body| body.get().to_owned());
    let json = [("content-type".to_owned(), "application/json".to_owned())];
    let headers = if body.is_some() { &json[..] } else { &[] };
    as_given(exchange, reply.status, headers, body.unwrap_or_default())
}

/// Answers with the handler that the same request to `/api/RESOURCE` would reach.
async fn records(exchange: &mut Exchange<'_>, own: &TenantRoute) -> Answer {
    let path = exchange.head.uri.path();
    let (method, has_id) = match own.method.as_str() {
        "GET" => (Method::GET, own.names_one_record()),
        "POST" => (Method::POST, false),
        "DELETE" => (Method::DELETE, true),
        _ => (Method::PUT, true),
    };
    let resource = own.records.as_deref().unwrap_or_default();
    let twin = format!("/api/{resource}{}", if has_id { "/0" } else { "" });
    let Found::Route(route, params) = ROUTER.find(&method, &twin) else {
        return Err(not_found::refusal(path, ""));
    };
    let Handler::Guarded(handler) = route.handler else {
        return Err(not_found::refusal(path, ""));
    };
    let id = path.rsplit('/').next().filter(|_| has_id);
    let params = PathParams {
        id: id.and_then(parse_record_id).unwrap_or(0),
        is_own_route: true,
        ..params
    };
    guard::admit_data_call(exchange, Some(&route.understood)).await?;
    exchange.call.answered_by = Some(AnsweredBy::Route);
    let reply = handler(exchange, params).await?;
    warnings::attach(&exchange.head.method, reply, exchange.call.warnings()).await
}
