//! A token as the list and the details panel show it.

use serde::Serialize;

use crate::finding::{Finding, findings};
use crate::time::Time;
use crate::{Permission, Token, TokenDraft, permissions_summary, resource_key, resource_label};

const NAMED_IN_ACCESS: usize = 2;

#[derive(Clone, Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct TokenRow {
    /// In a list, without its `permissions`: an edit always starts from fresh details.
    pub token: Token,
    /// Short enough for a cell: "inspections: CRU, units: R +1".
    pub access: String,
    /// Lower case: the name, preview, description and each spelling of its resources.
    pub search_text: String,
    pub findings: Vec<Finding>,
}

#[derive(Clone, Debug, PartialEq, Serialize, specta::Type)]
pub struct GrantLine {
    /// "Work orders"
    pub label: String,
    /// "create, read"
    pub actions: String,
}

#[derive(Clone, Debug, Serialize, specta::Type)]
pub struct TokenDetails {
    pub token: Token,
    pub grants: Vec<GrantLine>,
    pub findings: Vec<Finding>,
    /// `None` if the server withheld its permissions, so that it cannot be edited or copied safely.
    pub draft: Option<TokenDraft>,
}

impl TokenRow {
    pub fn new(token: Token, now: Time) -> Self {
        let permissions = token.apparent_permissions();
        let access = access(&token, &permissions);
        let mut words = vec![token.name.clone(), token.token_preview.clone()];
        words.extend(token.description.clone());
        if token.is_full_access {
            words.push(access.clone());
        } else {
            for name in permissions
                .iter()
                .map(|permission| &permission.resource_name)
            {
                words.extend([name.clone(), resource_label(name), resource_key(name)]);
            }
        }
        Self {
            access,
            search_text: words.join("\n").to_lowercase(),
            findings: findings(&token, now),
            token: Token {
                permissions: None,
                ..token
            },
        }
    }
}

impl TokenDetails {
    pub fn new(token: Token, now: Time) -> Self {
        Self {
            grants: grant_lines(&token.apparent_permissions()),
            findings: findings(&token, now),
            draft: token.draft(),
            token,
        }
    }
}

pub fn grant_lines(permissions: &[Permission]) -> Vec<GrantLine> {
    permissions
        .iter()
        .filter(|permission| !permission.actions().is_empty())
        .map(|permission| GrantLine {
            label: resource_label(&permission.resource_name),
            actions: permission.actions().words(),
        })
        .collect()
}

fn access(token: &Token, permissions: &[Permission]) -> String {
    if token.is_full_access {
        return permissions_summary(true, &[]);
    }
    let Some(first) = permissions.first() else {
        return match (&token.permissions, token.permissions_summary.as_deref()) {
            (Some(_), _) | (None, Some("")) => "No access",
            (None, Some(summary)) => summary,
            (None, None) => "Unknown",
        }
        .to_owned();
    };
    match permissions.split_at_checked(NAMED_IN_ACCESS) {
        None | Some((_, [])) => permissions_summary(false, permissions),
        Some(_)
            if permissions
                .iter()
                .all(|permission| permission.actions() == first.actions()) =>
        {
            format!(
                "{} resources: {}",
                permissions.len(),
                first.actions().letters()
            )
        }
        Some((named, rest)) => format!("{} +{}", permissions_summary(false, named), rest.len()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::time::now;
    use crate::token::listed;

    #[test]
    fn access_fits_a_cell() {
        for (summary, access) in [
            ("", "No access"),
            ("unit: R, todo: R", "unit: R, todo: R"),
            ("unit: R, todo: R, alert: R", "3 resources: R"),
            ("unit: CR, todo: R, alert: R", "unit: CR, todo: R +1"),
            ("3 permissions", "3 permissions"),
        ] {
            assert_eq!(TokenRow::new(listed(summary), now()).access, access);
        }
    }

    #[test]
    fn permissions_that_were_not_sent_are_unknown_not_empty() {
        let token = Token {
            permissions_summary: None,
            ..listed("")
        };
        assert_eq!(TokenRow::new(token, now()).access, "Unknown");
    }

    #[test]
    fn a_resource_is_found_by_each_spelling() {
        let text = TokenRow::new(listed("work-orders: R"), now()).search_text;
        for word in [
            "erp sync",
            "9xq2m",
            "work-orders",
            "work orders",
            "work_order",
        ] {
            assert!(text.contains(word), "{word}");
        }
    }
}
