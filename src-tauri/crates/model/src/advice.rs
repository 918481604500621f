//! "The least it needs": what a token did, set against what it may do.

use serde::Serialize;

use crate::local::{Need, Usage};
use crate::row::{GrantLine, grant_lines};
use crate::time::Time;
use crate::{Action, Actions, Permission, Resource, Token};

#[derive(Clone, Debug, PartialEq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct Advice {
    /// The least that allows every call that the token was permitted to make.
    pub permissions: Vec<Permission>,
    /// Whether the token has exactly those already.
    pub is_followed: bool,
    pub used: Vec<GrantLine>,
    /// The part of `used` that was taken away since, and that following the advice gives back.
    pub withdrawn: Vec<GrantLine>,
    /// Granted and never used.
    pub unused: Vec<GrantLine>,
    pub refused: Vec<RefusedNeed>,
    pub request_count: u64,
    pub first_request_at: Option<Time>,
    pub last_request_at: Option<Time>,
}

/// Something that the token asked for in vain. It is never part of the advice by itself.
#[derive(Clone, Debug, PartialEq, Serialize, specta::Type)]
pub struct RefusedNeed {
    /// "Components: read"
    pub label: String,
    pub count: u64,
    /// That one cell.
    pub permission: Permission,
}

/// The permission that would allow a call. There is none for a write to `api_token`.
pub(crate) fn remedy(resource: Resource, action: Action) -> Option<Permission> {
    (resource != Resource::API_TOKEN || action == Action::Read)
        .then(|| Permission::new(resource.singular(), Actions::default().with(action)))
}

impl Advice {
    pub fn new(token: &Token, suggested: Vec<Permission>, usage: Usage) -> Self {
        let granted = token.apparent_permissions();
        let (unused, withdrawn) = if token.is_full_access {
            (vec![rest_of_full_access(&suggested)], Vec::new())
        } else {
            (beyond(&granted, &suggested), beyond(&suggested, &granted))
        };
        let refused = usage.denied.iter();
        Self {
            is_followed: unused.is_empty() && withdrawn.is_empty(),
            used: grant_lines(&suggested),
            withdrawn,
            unused,
            refused: refused.filter_map(|need| unmet(need, &suggested)).collect(),
            permissions: suggested,
            request_count: usage.request_count,
            first_request_at: usage.first_request_at,
            last_request_at: usage.last_request_at,
        }
    }
}

fn actions_on(resource: Option<Resource>, permissions: &[Permission]) -> Actions {
    permissions
        .iter()
        .filter(|permission| Resource::parse(&permission.resource_name) == resource)
        .flat_map(|permission| permission.actions().iter())
        .collect()
}

fn beyond(these: &[Permission], those: &[Permission]) -> Vec<GrantLine> {
    let remainder = |permission: &Permission| {
        let name = &permission.resource_name;
        let common = actions_on(Resource::parse(name), those);
        Permission::new(name, permission.actions().without(common))
    };
    grant_lines(&these.iter().map(remainder).collect::<Vec<_>>())
}

fn rest_of_full_access(used: &[Permission]) -> GrantLine {
    let all = Resource::COUNT * Action::ALL.len();
    let used = used.iter().flat_map(|row| row.actions().iter()).count();
    GrantLine {
        label: "Full access".to_owned(),
        actions: format!("{} of {all} permissions", all.saturating_sub(used)),
    }
}

fn unmet(need: &Need, used: &[Permission]) -> Option<RefusedNeed> {
    let resource = Resource::parse(&need.resource_name)?;
    if actions_on(Some(resource), used).contains(need.action) {
        return None;
    }
    Some(RefusedNeed {
        label: format!("{}: {}", resource.label(), need.action.name()),
        count: need.count,
        permission: remedy(resource, need.action)?,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::permission::granted;
    use crate::token::listed;

    fn advise(token: &Token, used: &[Permission], denied: &[(&str, Action)]) -> Advice {
        let need = |(name, action): &(&str, Action)| Need {
            resource_name: name.to_string(),
            action: *action,
            count: 14,
        };
        let usage = Usage {
            used: Vec::new(),
            denied: denied.iter().map(need).collect(),
            request_count: 20,
            first_request_at: None,
            last_request_at: None,
        };
        Advice::new(token, used.to_vec(), usage)
    }

    fn words(lines: &[GrantLine]) -> Vec<String> {
        let words = |line: &GrantLine| format!("{}: {}", line.label, line.actions);
        lines.iter().map(words).collect()
    }

    #[test]
    fn grants_and_use_are_compared_across_spellings() {
        let token = listed("Work-Orders: CRU, units: R");
        let used = [granted("unit", "RD"), granted("work_order", "C")];
        let advice = advise(&token, &used, &[]);
        assert_eq!(
            words(&advice.used),
            ["Units: read, delete", "Work orders: create"]
        );
        assert_eq!(words(&advice.unused), ["Work orders: read, update"]);
        assert_eq!(words(&advice.withdrawn), ["Units: delete"]);
        assert!(!advice.is_followed);
        assert!(advise(&listed("work_orders: C, units: RD"), &used, &[]).is_followed);
    }

    #[test]
    fn full_access_is_never_the_least() {
        let token = Token {
            is_full_access: true,
            ..listed("units: CR")
        };
        let advice = advise(&token, &[granted("unit", "CR")], &[]);
        assert_eq!(
            words(&advice.unused),
            ["Full access: 128 of 130 permissions"]
        );
        assert!(!advice.is_followed);
    }

    #[test]
    fn a_refusal_is_offered_unless_it_is_met_or_cannot_be() {
        let used = [granted("unit", "R")];
        let denied = [
            ("unit", Action::Read),
            ("api_token", Action::Create),
            ("component", Action::Read),
        ];
        let advice = advise(&listed("units: R"), &used, &denied);
        let offered = RefusedNeed {
            label: "Components: read".into(),
            count: 14,
            permission: granted("component", "R"),
        };
        assert_eq!(advice.refused, [offered]);
        assert_eq!(advice.permissions, used);
    }
}
