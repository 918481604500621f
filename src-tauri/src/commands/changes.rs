//! Every change to a token: plan, confirm, apply.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use serde::{Deserialize, Serialize};
use tauri::State;
use tauri::ipc::Channel;
use tgm_desk::{SecretText, Target};
use tgm_model::{Secret, Token};
use tgm_workflows::{Confirmation, Delivery, Observer, Outcome, Plan, Request};
use tokio::sync::watch;

use super::{Desk, Reply};
use crate::kept_changes::{Follower, KeptChange, KeptChanges, Replies};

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
    outcome: Arc<Outcome>,
    /// The new value once more, since its event may arrive after this.
    value: Option<SecretText>,
}

struct WindowObserver {
    events: Channel<ChangeEvent>,
    replies: watch::Sender<Replies>,
}

impl Observer for WindowObserver {
    async fn deliver(&mut self, token: &Token, value: Secret) -> Delivery {
        self.replies
            .send_modify(|replies| replies.value = Some((token.clone(), value)));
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

/// After a failure or a stale outcome, nothing on the server has changed. The change is kept under
/// the id of `events` until `forget_change`.
#[tauri::command]
#[specta::specta]
pub async fn apply_change(
    desk: Desk<'_>,
    kept: State<'_, KeptChanges>,
    target: Target,
    plan: Plan,
    answer: Answer,
    events: Channel<ChangeEvent>,
) -> Reply<ChangeResult> {
    let (replies, follower) = kept.begin(KeptChange {
        id: events.id(),
        target: target.clone(),
        plan: plan.clone(),
        typed: answer.typed.clone(),
    });
    let Some(replies) = replies else {
        return follow(follower, events).await;
    };
    if let Request::Bulk { .. } | Request::Review { .. } = plan.request {
        IS_BULK_STOPPED.store(false, Ordering::Relaxed);
    }
    let mut confirmation = answer.typed.map(Confirmation::typed).unwrap_or_default();
    if answer.is_value_saved {
        confirmation = confirmation.with_value_saved();
    }
    let mut window = WindowObserver {
        events: events.clone(),
        replies,
    };
    let apply = async {
        let outcome = desk.apply_change(&target, &plan, &confirmation, &mut window);
        let end = Some(outcome.await.map(Arc::new));
        window.replies.send_modify(|replies| replies.end = end);
    };
    tokio::join!(apply, follow(follower, events)).1
}

/// The changes that an earlier page had not finished with, oldest first.
#[tauri::command]
#[specta::specta]
pub fn kept_changes(kept: State<'_, KeptChanges>) -> Vec<KeptChange> {
    kept.list()
}

/// Gives the value and the result of a kept change as `apply_change` does. It asks no server.
#[tauri::command]
#[specta::specta]
pub async fn follow_change(
    kept: State<'_, KeptChanges>,
    id: u32,
    events: Channel<ChangeEvent>,
) -> Reply<ChangeResult> {
    follow(kept.follow(id)?, events).await
}

/// Drops a change and its value, which can then never be shown again.
#[tauri::command]
#[specta::specta]
pub fn forget_change(kept: State<'_, KeptChanges>, id: u32) {
    kept.forget(id);
}

async fn follow(mut follower: Follower, events: Channel<ChangeEvent>) -> Reply<ChangeResult> {
    let arrival = follower.value().await;
    if let Some((token, value)) = arrival.clone() {
        let event = ChangeEvent::Value {
            token: Box::new(token),
            value: SecretText(value),
        };
        if events.send(event).is_err() {
            tracing::warn!("A new value could not be sent ahead of its report");
        }
    }
    Ok(ChangeResult {
        outcome: follower.end().await?,
        value: arrival.map(|(_, value)| SecretText(value)),
    })
}

/// The token that is on its way is finished first.
#[tauri::command]
#[specta::specta]
pub fn stop_bulk_change() {
    IS_BULK_STOPPED.store(true, Ordering::Relaxed);
}
