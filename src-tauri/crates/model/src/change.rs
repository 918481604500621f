//! The difference between two versions of a token, as a request body and in words.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use crate::time::{self, Time};
use crate::{Actions, Permission, TokenDraft, TokenPatch, resource_key, resource_label};

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema,
)]
#[serde(rename_all = "camelCase")]
pub enum ChangeKind {
    Added,
    Removed,
    Altered,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, specta::Type, utoipa::ToSchema)]
pub struct Change {
    pub kind: ChangeKind,
    /// "Work orders: read, update"
    pub text: String,
}

/// The fields to send to turn `before` into `after`. The environment cannot be changed.
pub fn patch(before: &TokenDraft, after: &TokenDraft) -> TokenPatch {
    fn changed<T: PartialEq + Clone>(before: &T, after: &T) -> Option<T> {
        (before != after).then(|| after.clone())
    }
    let name = after.name.trim();
    let regranted = !permission_changes(&before.permissions, &after.permissions).is_empty();
    TokenPatch {
        name: (name != before.name.trim()).then(|| name.to_owned()),
        description: changed(&before.description, &after.description),
        expires_at: changed(&before.expires_at, &after.expires_at),
        is_full_access: changed(&before.is_full_access, &after.is_full_access),
        permissions: regranted.then(|| after.permissions.clone()),
    }
}

/// Everything that [`patch`] would send, in words. Spelling and order are no change.
pub fn describe(before: &TokenDraft, after: &TokenDraft) -> Vec<Change> {
    let patch = patch(before, after);
    let mut changes = Vec::new();
    let mut push = |kind, text| changes.push(Change { kind, text });
    if let Some(name) = patch.name {
        push(
            ChangeKind::Altered,
            format!("Name: “{}” to “{name}”", before.name),
        );
    }
    match patch.description.as_deref() {
        Some("") => push(ChangeKind::Altered, "Description: removed".to_owned()),
        Some(text) => push(ChangeKind::Altered, format!("Description: “{text}”")),
        None => {}
    }
    if let Some(expiry) = patch.expires_at {
        let words =
            |expiry: Option<Time>| expiry.map_or_else(|| "never".to_owned(), time::in_words);
        push(
            ChangeKind::Altered,
            format!("Expires: {} to {}", words(before.expires_at), words(expiry)),
        );
    }
    match patch.is_full_access {
        Some(true) => push(ChangeKind::Added, "Full access".to_owned()),
        Some(false) => push(ChangeKind::Removed, "Full access".to_owned()),
        None => {}
    }
    changes.extend(permission_changes(&before.permissions, &after.permissions));
    changes
}

fn permission_changes(before: &[Permission], after: &[Permission]) -> Vec<Change> {
    let mut changes = only_in(after, before, ChangeKind::Added);
    changes.extend(only_in(before, after, ChangeKind::Removed));
    changes
}

fn only_in(these: &[Permission], those: &[Permission], kind: ChangeKind) -> Vec<Change> {
    let mut held: HashMap<String, Actions> = HashMap::new();
    for permission in those {
        let actions = held
            .entry(resource_key(&permission.resource_name))
            .or_default();
        *actions = actions.union(permission.actions());
    }
    these
        .iter()
        .filter_map(|permission| {
            let name = &permission.resource_name;
            let common = held.get(&resource_key(name)).copied().unwrap_or_default();
            let actions = permission.actions().without(common);
            (!actions.is_empty()).then(|| Change {
                kind,
                text: format!("{}: {}", resource_label(name), actions.words()),
            })
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::permission::granted;

    fn draft(permissions: Vec<Permission>) -> TokenDraft {
        TokenDraft {
            name: "ERP".into(),
            permissions,
            ..TokenDraft::default()
        }
    }

    #[test]
    fn spelling_order_and_empty_rows_are_no_change() {
        let before = draft(vec![
            granted("units", "R"),
            granted("todo", "C"),
            granted("role", ""),
        ]);
        let after = draft(vec![granted("Todos", "C"), granted("unit", "R")]);
        assert_eq!(patch(&before, &after), TokenPatch::default());
        assert_eq!(describe(&before, &after), []);
    }

    #[test]
    fn only_changed_fields_are_sent_and_never_is_an_explicit_null() {
        let before = TokenDraft {
            expires_at: time::parse("2031-01-01"),
            ..draft(vec![])
        };
        let body = serde_json::to_string(&patch(&before, &draft(vec![]))).unwrap();
        assert_eq!(body, r#"{"expiresAt":null}"#);
    }

    #[test]
    fn changes_read_as_words() {
        let before = TokenDraft {
            is_full_access: true,
            ..draft(vec![granted("work_order", "CRU")])
        };
        let after = TokenDraft {
            expires_at: time::parse("2031-01-01"),
            ..draft(vec![granted("work_orders", "C"), granted("component", "R")])
        };
        let changes = describe(&before, &after);
        let words: Vec<_> = changes
            .iter()
            .map(|change| (change.kind, change.text.as_str()))
            .collect();
        assert_eq!(
            words,
            [
                (
                    ChangeKind::Altered,
                    "Expires: never to 1 Jan 2031, 00:00 UTC"
                ),
                (ChangeKind::Removed, "Full access"),
                (ChangeKind::Added, "Components: read"),
                (ChangeKind::Removed, "Work orders: read, update"),
            ]
        );
    }
}
