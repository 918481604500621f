use std::time::Duration;

use hyper::header::RETRY_AFTER;
use tgm_model::ErrorCode;
use tgm_model::local::FaultRule;

use crate::app::App;
use crate::error::ApiError;

/// Waits as the rule says, then fails the request unless the rule is a delay alone.
pub(super) async fn inject(app: &App, rule: FaultRule) -> Result<(), ApiError> {
    let dropped = |message| {
        let error = ApiError::new(ErrorCode::InjectedFault, message);
        Err(error.with_status(ApiError::NO_REPLY))
    };
    if let Some(delay) = rule.delay_ms.filter(|delay| *delay > 0) {
        let delay = Duration::from_millis(delay.into());
        if tokio::time::timeout(delay, app.stopping()).await.is_ok() {
            return dropped("The server stopped during a fault rule's delay");
        }
    }
    if rule.drops() {
        return dropped("A fault rule dropped the connection");
    }
    let Some(status) = rule.status else {
        return Ok(());
    };
    let error = ApiError::new(ErrorCode::InjectedFault, "A fault rule failed this request");
    let error = error.with_status(status);
    Err(match rule.retry_after_seconds {
        Some(seconds) => error.with_header(RETRY_AFTER, seconds.into()),
        None => error,
    })
}
