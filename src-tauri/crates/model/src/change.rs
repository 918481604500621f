//! The difference between two versions of a token, as a request body and in words.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use crate::time::{self, Time};
use crate::{
    Actions, Permission, Token, TokenDraft, TokenPatch, owner, resource_key, resource_label,
};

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

impl Change {
    /// "+ Work orders: read", for where there is no colour.
    pub fn signed(&self) -> String {
        match self.kind {
            ChangeKind::Added => format!("+ {}", self.text),
            ChangeKind::Removed => format!("− {}", self.text),
            ChangeKind::Altered => self.text.clone(),
        }
    }
}

/// The fields that differ between `before` and `after`. The environment cannot be changed.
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

/// Everything that [`patch`] holds, in words. Spelling and order are no change.
pub fn describe(before: &TokenDraft, after: &TokenDraft) -> Vec<Change> {
    describe_with(before, after, time::in_words)
}

/// [`describe`], with times in this computer's zone instead of UTC.
pub fn describe_locally(before: &TokenDraft, after: &TokenDraft) -> Vec<Change> {
    describe_with(before, after, time::in_local_words)
}

fn describe_with(before: &TokenDraft, after: &TokenDraft, words: TimeWords) -> Vec<Change> {
    let patch = patch(before, after);
    let mut changes = Vec::new();
    let mut push = |kind, text| changes.push(Change { kind, text });
    if let Some(name) = patch.name {
        push(
            ChangeKind::Altered,
            format!("Name: “{}” to “{name}”", before.name),
        );
    }
    if patch.description.is_some() {
        for text in description_changes(&before.description, &after.description) {
            push(ChangeKind::Altered, text);
        }
    }
    if let Some(expiry) = patch.expires_at {
        push(
            ChangeKind::Altered,
            format!(
                "Expires: {} to {}",
                expiry_words(before.expires_at, words),
                expiry_words(expiry, words)
            ),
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

/// The owner is named apart from the rest of two descriptions that differ.
fn description_changes(before: &str, after: &str) -> Vec<String> {
    let (before, after) = (owner::split(before), owner::split(after));
    let owner = match (before.owner.as_str(), after.owner.as_str()) {
        (old, new) if old == new => None,
        ("", new) => Some(format!("Owner: “{new}”")),
        (old, "") => Some(format!("Owner: removed, was “{old}”")),
        (old, new) => Some(format!("Owner: “{old}” to “{new}”")),
    };
    let text = match after.text.as_str() {
        text if owner.is_some() && text.trim_end() == before.text.trim_end() => None,
        "" => Some("Description: removed".to_owned()),
        text => Some(format!("Description: “{text}”")),
    };
    text.into_iter().chain(owner).collect()
}

/// `theirs`, with the changes that lead from `base` to `mine` made on top, cell by cell.
pub fn merge(base: &TokenDraft, mine: &TokenDraft, theirs: &TokenDraft) -> TokenDraft {
    let (held_before, held_now) = (
        by_resource(&base.permissions),
        by_resource(&mine.permissions),
    );
    let their_resources = by_resource(&theirs.permissions);
    let new_rows = mine
        .permissions
        .iter()
        .filter(|permission| {
            !their_resources.contains_key(&resource_key(&permission.resource_name))
        })
        .map(|permission| Permission::new(&permission.resource_name, Actions::default()));
    let permissions = theirs
        .permissions
        .iter()
        .cloned()
        .chain(new_rows)
        .map(|permission| {
            let key = resource_key(&permission.resource_name);
            let [before, now] =
                [&held_before, &held_now].map(|held| held.get(&key).copied().unwrap_or_default());
            let actions = permission
                .actions()
                .union(now.without(before))
                .without(before.without(now));
            Permission::new(permission.resource_name, actions)
        })
        .filter(|permission| !permission.actions().is_empty())
        .collect();
    let mine = patch(base, mine);
    let theirs = theirs.clone();
    TokenDraft {
        name: mine.name.unwrap_or(theirs.name),
        description: mine.description.unwrap_or(theirs.description),
        environment: theirs.environment,
        expires_at: mine.expires_at.unwrap_or(theirs.expires_at),
        is_full_access: mine.is_full_access.unwrap_or(theirs.is_full_access),
        permissions,
    }
}

/// Where the token that a server holds differs from what it was asked to hold, in sentences.
/// A field that the server did not send back cannot be checked and is passed over.
pub fn discrepancies(asked: &TokenDraft, held: &Token) -> Vec<String> {
    discrepancies_with(asked, held, time::in_words)
}

/// [`discrepancies`], with times in this computer's zone instead of UTC.
pub fn discrepancies_locally(asked: &TokenDraft, held: &Token) -> Vec<String> {
    discrepancies_with(asked, held, time::in_local_words)
}

fn discrepancies_with(asked: &TokenDraft, held: &Token, words: TimeWords) -> Vec<String> {
    let mut found = Vec::new();
    if held.name.trim() != asked.name.trim() {
        found.push(format!(
            "The name is “{}”, not “{}”.",
            held.name,
            asked.name.trim()
        ));
    }
    if let Some(description) = held
        .description
        .as_ref()
        .filter(|d| d.trim() != asked.description.trim())
    {
        found.push(format!(
            "The description is “{description}”, not “{}”.",
            asked.description
        ));
    }
    if let Some(text) = &held.unreadable_expiry {
        found.push(format!("The expiry is “{text}”, which is not a time."));
    } else if held.expires_at != asked.expires_at {
        found.push(format!(
            "The expiry is {}, not {}.",
            expiry_words(held.expires_at, words),
            expiry_words(asked.expires_at, words)
        ));
    }
    if held.is_full_access != asked.is_full_access {
        found.push(format!(
            "Full access is {}.",
            if held.is_full_access {
                "on, not off"
            } else {
                "off, not on"
            }
        ));
    }
    // An empty summary says as much as an empty list.
    let listed = (held.permissions.clone()).or_else(|| Some(held.draft()?.permissions));
    if let Some(permissions) = listed.as_ref().filter(|_| !held.is_full_access) {
        found.extend(
            permission_changes(&asked.permissions, permissions)
                .into_iter()
                .map(|change| match change.kind {
                    ChangeKind::Added => format!("Granted though not asked for: {}.", change.text),
                    _ => format!("Asked for but not granted: {}.", change.text),
                }),
        );
    }
    found
}

/// Whether `after` may do anything that `before` may not.
pub fn widens_access(before: &TokenDraft, after: &TokenDraft) -> bool {
    !before.is_full_access
        && (after.is_full_access
            || !only_in(&after.permissions, &before.permissions, ChangeKind::Added).is_empty())
}

type TimeWords = fn(Time) -> String;

fn expiry_words(expiry: Option<Time>, words: TimeWords) -> String {
    expiry.map_or_else(|| "never".to_owned(), words)
}

pub(crate) fn by_resource(permissions: &[Permission]) -> HashMap<String, Actions> {
    let mut held: HashMap<String, Actions> = HashMap::new();
    for permission in permissions {
        let actions = held
            .entry(resource_key(&permission.resource_name))
            .or_default();
        *actions = actions.union(permission.actions());
    }
    held
}

fn permission_changes(before: &[Permission], after: &[Permission]) -> Vec<Change> {
    let mut changes = only_in(after, before, ChangeKind::Added);
    changes.extend(only_in(before, after, ChangeKind::Removed));
    changes
}

fn only_in(these: &[Permission], those: &[Permission], kind: ChangeKind) -> Vec<Change> {
    let held = by_resource(those);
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
    fn a_patch_holds_only_changed_fields_and_never_is_an_explicit_null() {
        let before = TokenDraft {
            expires_at: time::parse("2031-01-01"),
            ..draft(vec![])
        };
        let body = serde_json::to_string(&patch(&before, &draft(vec![]))).unwrap();
        assert_eq!(body, r#"{"expiresAt":null}"#);
    }

    #[test]
    fn a_merge_keeps_their_changes_and_makes_mine() {
        let base = draft(vec![granted("units", "RU"), granted("todo", "R")]);
        let mine = TokenDraft {
            description: "mine".into(),
            ..draft(vec![
                granted("units", "R"),
                granted("todo", "R"),
                granted("alert", "C"),
            ])
        };
        let theirs = TokenDraft {
            name: "Theirs".into(),
            ..draft(vec![granted("unit", "RUD")])
        };
        let merged = merge(&base, &mine, &theirs);
        assert_eq!(
            (merged.name.as_str(), merged.description.as_str()),
            ("Theirs", "mine")
        );
        assert_eq!(
            merged.permissions,
            [granted("unit", "RD"), granted("alert", "C")]
        );
    }

    #[test]
    fn ignored_and_altered_fields_are_named() {
        let asked = TokenDraft {
            name: "ERP sync".into(),
            description: "not echoed".into(),
            expires_at: time::parse("2031-01-01"),
            ..draft(vec![granted("unit", "RU")])
        };
        let held = Token {
            permissions: Some(vec![granted("units", "RD")]),
            ..crate::token::listed("")
        };
        assert_eq!(
            discrepancies(&asked, &held),
            [
                "The expiry is never, not 1 Jan 2031, 00:00 UTC.",
                "Granted though not asked for: Units: delete.",
                "Asked for but not granted: Units: update.",
            ]
        );
    }

    #[test]
    fn access_widens_by_any_new_cell_and_never_from_full_access() {
        let some = draft(vec![granted("units", "RU")]);
        let full = TokenDraft {
            is_full_access: true,
            ..draft(vec![])
        };
        assert!(widens_access(&some, &full));
        assert!(widens_access(&some, &draft(vec![granted("unit", "D")])));
        assert!(!widens_access(&some, &draft(vec![granted("Unit", "R")])));
        assert!(!widens_access(&full, &some));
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

    #[test]
    fn a_change_of_owner_is_named_apart_from_the_description() {
        for (before, after, wanted) in [
            ("A", "A\nOwner: Bo", &["Owner: “Bo”"][..]),
            ("A\nOwner: Bo", "A", &["Owner: removed, was “Bo”"]),
            (
                "Owner: Al",
                "B\nOwner: Bo",
                &["Description: “B”", "Owner: “Al” to “Bo”"],
            ),
        ] {
            assert_eq!(description_changes(before, after), wanted);
        }
    }
}
