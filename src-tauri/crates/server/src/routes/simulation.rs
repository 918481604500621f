//! The clock, the fault rules, and starting afresh.

use tgm_model::local::{Clock, FaultRule, Faults, RecordCount};
use tgm_model::{Action, Resource};

use super::route::PathParams;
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
    let clock: Clock = json::object(&exchange.json_text().await?)?;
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
    let faults: Faults = json::object(&exchange.json_text().await?)?;
    faults.check()?;
    exchange.warn(faults.rules.iter().enumerate().filter_map(unused_field));
    exchange.warn(unreachable_rules(&faults.rules));
    exchange.tenant.simulation.set_faults(faults.clone());
    reply::data(faults)
}

/// Remove all records, fault rules and the clock's shift
///
/// Record ids start again from 1. Tokens and history stay. A request that a rule is delaying gets a
/// 409 and changes nothing.
#[utoipa::path(post, path = "/_local/reset", tag = "Local",
    responses((status = 200, description = "What was removed", body = inline(Data<Vec<RecordCount>>))))]
pub(super) async fn reset(exchange: &mut Exchange<'_>, _: PathParams) -> Answer {
    let (tenant, row) = (exchange.tenant, exchange.row_for_change(200));
    tenant.simulation.reset().await;
    reply::data(tenant.store.reset_records(row).await?)
}

fn unused_field((position, rule): (usize, &FaultRule)) -> Option<String> {
    let (field, reason) = match rule {
        FaultRule {
            status: Some(_), ..
        } if rule.drops() => ("status", "drops the connection"),
        FaultRule {
            status: None,
            retry_after_seconds: Some(_),
            ..
        } => ("retryAfterSeconds", "has no status"),
        _ => return None,
    };
    Some(format!(
        "'rules[{position}].{field}' has no effect, because the rule {reason}."
    ))
}

/// The first match wins, and a rule without `times` never makes way.
fn unreachable_rules(rules: &[FaultRule]) -> Vec<String> {
    let mut calls: Vec<_> = Resource::all()
        .flat_map(|resource| Action::ALL.map(|action| (resource, action)))
        .filter(|(resource, action)| *resource != Resource::API_TOKEN || *action == Action::Read)
        .collect();
    let mut warnings = Vec::new();
    for (position, rule) in rules.iter().enumerate() {
        let matches = |(resource, action): &(Resource, Action)| rule.matches(*resource, *action);
        if !calls.iter().any(matches) {
            warnings.push(format!(
                "'rules[{position}]' can never apply: its calls are refused, or taken by an earlier \
                 rule that has no 'times'."
            ));
        }
        calls.retain(|call| rule.times.is_some() || !matches(call));
    }
    warnings
}
