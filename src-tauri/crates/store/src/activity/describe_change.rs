use tgm_model::change::{self, Change, ChangeKind};
use tgm_model::local::{AdminEvent, TokenSnapshot};
use tgm_model::{TokenDraft, resource_label};

use super::AdminChange;

/// The lines that describe an admin's change in the activity list.
pub(super) fn describe(change: &AdminChange) -> Vec<Change> {
    match (&change.before, &change.after) {
        (Some(before), Some(after)) if change.event == AdminEvent::Regenerated => vec![Change {
            kind: ChangeKind::Altered,
            text: format!("Value: {} to {}", before.token_preview, after.token_preview),
        }],
        (Some(before), Some(after)) => change::describe(&draft(before), &draft(after)),
        (None, Some(created)) => {
            let without_access = TokenDraft {
                is_full_access: false,
                permissions: Vec::new(),
                ..draft(created)
            };
            change::describe(&without_access, &draft(created))
        }
        (_, None) => (change.records.iter())
            .map(|records| Change {
                kind: match change.event {
                    AdminEvent::Reset => ChangeKind::Removed,
                    _ => ChangeKind::Added,
                },
                text: format!("{}: {}", resource_label(&records.resource), records.count),
            })
            .collect(),
    }
}

fn draft(token: &TokenSnapshot) -> TokenDraft {
    TokenDraft {
        name: token.name.clone(),
        description: token.description.clone(),
        environment: None,
        expires_at: token.expires_at,
        is_full_access: token.is_full_access,
        permissions: token.permissions.clone(),
    }
}
