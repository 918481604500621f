//! Every change to a token: plan, confirm, apply.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use serde::{Deserialize, Serialize};
use tauri::ipc::Channel;
use tgm_desk::{SecretText, Target};
use tgm_model::{Secret, Token};
use tgm_workflows::{Confirmation, Delivery, Observer, Outcome, Plan, Request};

use super::{Desk, Reply};

static IS_BULK_STOPPED: AtomicBool = AtomicBool::new(false);

/// What the admin said to a plan.
#[derive(Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct Answer {
    /// `null` if they were not asked, and empty if they agreed with nothing to type.
    typed: Option<String>,
    /// They copied the successor's value, or said that it is saved.
    is_value_saved: bool,
}

#[derive(Serialize, specta::Type)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum ChangeEvent {
    /// To be shown at once. The report has the token as it was read back.
    Value {
        token: Box<Token>,
        value: SecretText,
    },
    Progress {
        done: usize,
        total: usize,
    },
}

#[derive(Serialize, specta::Type)]
pub struct ChangeResult {
    outcome: Outcome,
    /// The new value once more, since its event may arrive after this.
    value: Option<SecretText>,
}

struct WindowObserver {
    events: Channel<ChangeEvent>,
    value: Option<SecretText>,
}

impl Observer for WindowObserver {
    async fn deliver(&mut self, token: &Token, value: Secret) -> Delivery {
        let event = ChangeEvent::Value {
            token: Box::new(token.clone()),
            value: SecretText(Secret::new(value.expose())),
        };
        if self.events.send(event).is_err() {
            tracing::warn!("A new value could not be sent ahead of its report");
        }
        self.value = Some(SecretText(value));
        Delivery::NotSaved
    }

    fn progress(&mut self, done: usize, total: usize) -> ControlFlow<()> {
        let is_heard = self
            .events
            .send(ChangeEvent::Progress { done, total })
            .is_ok();
        match is_heard && !IS_BULK_STOPPED.load(Ordering::Relaxed) {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        }
    }
}

/// Only reads.
#[tauri::command]
#[specta::specta]
pub async fn plan_change(desk: Desk<'_>, target: Target, request: Request) -> Reply<Plan> {
    desk.plan_change(&target, request).await
}

/// The same plan with other choices, such as another overlap. It asks no server.
#[tauri::command]
#[specta::specta]
pub fn adjust_plan(plan: Plan, request: Request) -> Reply<Plan> {
    plan.with(request)
}

/// Whether `typed` would confirm a plan that needs `wanted`.
#[tauri::command]
#[specta::specta]
pub fn is_typed(wanted: String, typed: String) -> bool {
    tgm_workflows::is_typed(&wanted, &typed)
}

/// After a failure or a stale outcome, nothing on the server has changed.
#[tauri::command]
#[specta::specta]
pub async fn apply_change(
    desk: Desk<'_>,
    target: Target,
    plan: Plan,
    answer: Answer,
    events: Channel<ChangeEvent>,
) -> Reply<ChangeResult> {
    if let Request::Bulk { .. } | Request::Review { .. } = plan.request {
        IS_BULK_STOPPED.store(false, Ordering::Relaxed);
    }
    let mut confirmation = answer.typed.map(Confirmation::typed).unwrap_or_default();
    if answer.is_value_saved {
        confirmation = confirmation.with_value_saved();
    }
    let mut window = WindowObserver {
        events,
        value: None,
    };
    let outcome = desk
        .apply_change(&target, &plan, &confirmation, &mut window)
        .await?;
    Ok(ChangeResult {
        outcome,
        value: window.value,
    })
}

/// The token that is on its way is finished first.
#[tauri::command]
#[specta::specta]
pub fn stop_bulk_change() {
    IS_BULK_STOPPED.store(true, Ordering::Relaxed);
}
