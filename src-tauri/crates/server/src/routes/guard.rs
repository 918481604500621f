//! What stands between a known caller and a handler: the permission check and the fault rules.

use hyper::Method;
use tgm_model::Resource;
use tgm_model::local::Behaviour;
use tgm_store::RequiredPermission;

use super::faults;
use super::route::{PathParams, Route};
use crate::error::ApiError;
use crate::exchange::Exchange;

impl Route {
    /// `None` on a route for the admin alone.
    pub fn need(&self, params: PathParams) -> Option<RequiredPermission> {
        Some(RequiredPermission {
            resource: params.resource?,
            action: self.action?,
            is_permitted: None,
        })
    }

    pub async fn admit(
        &self,
        exchange: &mut Exchange<'_>,
        params: PathParams,
    ) -> Result<(), ApiError> {
        let Some(need) = self.need(params) else {
            exchange.caller.require_admin()?;
            exchange.warn_of_ignored(&self.understood).await;
            return Ok(());
        };
        (exchange.caller).require(exchange.call.need.insert(need))?;
        note_path_and_method(exchange, need.resource);

        let may_wait = exchange.body.is_pending();
        let simulation = &exchange.tenant.simulation;
        let fault = simulation.take_fault(need.resource, need.action);
        exchange.warn_of_ignored(&self.understood).await;
        if self.understood.has_body {
            exchange.body.read().await?;
        }
        if may_wait || fault.is_some() {
            if let Some(fault) = fault {
                faults::inject(exchange, fault).await?;
            }
            // Check again: the token may have been revoked during a slow body or a rule's delay.
            exchange.authenticate().await?;
            (exchange.caller).require(exchange.call.need.insert(need))?;
        }
        Ok(())
    }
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
