//! What stands between a known caller and a handler: the permission check and the fault rules.

use hyper::Method;
use tgm_model::Resource;
use tgm_model::local::Behaviour;
use tgm_store::RequiredPermission;

use super::faults;
use super::route::{PathParams, Route};
use crate::error::ApiError;
use crate::exchange::Exchange;
use crate::request::Understood;

impl Route {
    /// `None` on a route for the admin alone.
    pub fn need(&self, params: PathParams) -> Option<RequiredPermission> {
        Some(RequiredPermission {
            resource: params.resource?,
            action: self.action?,
            is_permitted: None,
        })
    }

    pub async fn admit(&self, exchange: &mut Exchange<'_>) -> Result<(), ApiError> {
        let Some(need) = exchange.call.need else {
            exchange.caller.require_admin()?;
            exchange.warn_of_ignored(&self.understood).await;
            return Ok(());
        };
        require(exchange)?;
        note_path_and_method(exchange, need.resource);
        meet_faults(exchange, Some(&self.understood)).await
    }
}

/// For the permission in the audit row, or full access if it has none. With no `understood`, the
/// route takes any request.
pub(super) async fn admit_data_call(
    exchange: &mut Exchange<'_>,
    understood: Option<&Understood>,
) -> Result<(), ApiError> {
    require(exchange)?;
    meet_faults(exchange, understood).await
}

fn require(exchange: &mut Exchange<'_>) -> Result<(), ApiError> {
    match &mut exchange.call.need {
        Some(need) => exchange.caller.require(need),
        None => exchange.caller.require_full_access(),
    }
}

async fn meet_faults(
    exchange: &mut Exchange<'_>,
    understood: Option<&Understood>,
) -> Result<(), ApiError> {
    let may_wait = exchange.body.is_pending();
    let fault = exchange.tenant.simulation.take_fault(exchange.call.need);
    if let Some(understood) = understood {
        exchange.warn_of_ignored(understood).await;
    }
    if understood.is_none_or(|understood| understood.has_body) {
        exchange.body.read().await?;
    }
    if may_wait || fault.is_some() {
        if let Some(fault) = fault {
            faults::inject(exchange, fault).await?;
        }
        // Check again: the token may have been revoked during a slow body or a rule's delay.
        exchange.authenticate().await?;
        require(exchange)?;
    }
    Ok(())
}

fn note_path_and_method(exchange: &mut Exchange<'_>, resource: Resource) {
    let spelling = exchange.head.uri.path().split('/').nth(2);
    if resource == Resource::API_TOKEN {
        exchange.call.rely_on(Behaviour::TokenRecords);
    } else if spelling != Some(resource.plural()) || resource.plural().contains('_') {
        exchange.call.rely_on(Behaviour::PathSpelling);
    }
    if exchange.head.method == Method::HEAD {
        exchange.call.rely_on(Behaviour::Head);
    }
}
