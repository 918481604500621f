use std::time::Duration;

use hyper::header::RETRY_AFTER;
use tgm_model::ErrorCode;

use crate::error::ApiError;
use crate::exchange::Exchange;
use crate::simulation::TakenFault;

/// Waits as the rule says, then fails the request unless the rule is a delay alone.
pub(super) async fn inject(exchange: &mut Exchange<'_>, fault: TakenFault) -> Result<(), ApiError> {
    let failed = |message, status| {
        let error = ApiError::new(ErrorCode::InjectedFault, message);
        error.with_status(status)
    };
    let TakenFault { rule, mut resets } = fault;
    if let Some(delay) = rule.delay_ms.filter(|delay| *delay > 0) {
        exchange.before_reset = Some(exchange.tenant.simulation.hold_off_reset().await);
        tokio::select! {
            biased;
            // Not a 5xx or a dropped connection, which a client would try again.
            _ = resets.changed() => {
                let message = "A reset cancelled this request during a fault rule's delay";
                return Err(failed(message, 409));
            }
            () = exchange.app.stopping() => {
                let message = "The server stopped during a fault rule's delay";
                return Err(failed(message, ApiError::NO_REPLY));
            }
            () = tokio::time::sleep(Duration::from_millis(delay.into())) => {}
        }
    }
    if rule.drops() {
        let message = "A fault rule dropped the connection";
        return Err(failed(message, ApiError::NO_REPLY));
    }
    let Some(status) = rule.status else {
        return Ok(());
    };
    let error = failed("A fault rule failed this request", status);
    Err(match rule.retry_after_seconds {
        Some(seconds) => error.with_header(RETRY_AFTER, seconds.into()),
        None => error,
    })
}
