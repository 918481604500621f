//! The clock, the fault rules, and starting afresh.

use tgm_model::local::{Clock, Faults, RecordCount};

use super::path::PathParams;
use crate::exchange::Exchange;
use crate::reply::{self, Answer, Data};
use crate::request::json;

/// Get the shift of the clock by which tokens expire
#[utoipa::path(get, path = "/_local/clock", tag = "Local",
    responses((status = 200, description = "The shift", body = inline(Data<Clock>))))]
pub(super) async fn get_clock(exchange: &Exchange<'_>, _: PathParams) -> Answer {
    reply::data(exchange.tenant.simulation.clock())
}

/// Set the shift of the clock by which tokens expire
#[utoipa::path(put, path = "/_local/clock", tag = "Local", request_body = Clock,
    responses((status = 200, description = "The shift", body = inline(Data<Clock>))))]
pub(super) async fn set_clock(exchange: &mut Exchange<'_>, _: PathParams) -> Answer {
    let clock: Clock = json::object(&exchange.body.read().await?)?;
    clock.check()?;
    exchange.tenant.simulation.set_clock(clock);
    reply::data(clock)
}

/// Get the fault rules
#[utoipa::path(get, path = "/_local/faults", tag = "Local",
    responses((status = 200, description = "The rules", body = inline(Data<Faults>))))]
pub(super) async fn get_faults(exchange: &Exchange<'_>, _: PathParams) -> Answer {
    reply::data(exchange.tenant.simulation.faults())
}

/// Replace the fault rules
#[utoipa::path(put, path = "/_local/faults", tag = "Local", request_body = Faults,
    responses((status = 200, description = "The rules", body = inline(Data<Faults>))))]
pub(super) async fn set_faults(exchange: &mut Exchange<'_>, _: PathParams) -> Answer {
    let faults: Faults = json::object(&exchange.body.read().await?)?;
    faults.check()?;
    exchange.tenant.simulation.set_faults(faults.clone());
    reply::data(faults)
}

/// Remove all records, fault rules and the clock's shift
///
/// Record ids start again from 1. Tokens and history stay.
#[utoipa::path(post, path = "/_local/reset", tag = "Local",
    responses((status = 200, description = "What was removed", body = inline(Data<Vec<RecordCount>>))))]
pub(super) async fn reset(exchange: &mut Exchange<'_>, _: PathParams) -> Answer {
    let (tenant, row) = (exchange.tenant, exchange.row_for_change(200));
    let removed = tenant.store.reset_records(row).await?;
    tenant.simulation.set_faults(Faults::default());
    tenant.simulation.set_clock(Clock { offset_seconds: 0 });
    reply::data(removed)
}
