//! "The least it needs": what a token did, set against what it may do.

use serde::Serialize;

use crate::local::{AdviceChoices, Evidence, Need};
use crate::row::{GrantLine, grant_lines};
use crate::time::Time;
use crate::{Action, Actions, Permission, Resource, Token, resource_label};

#[derive(Clone, Debug, PartialEq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct Advice {
    /// The least that allows every call that the token was permitted to make, less what the admin
    /// has unticked.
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

/// The advice with the admin's choices applied, and the ticks that change them.
#[derive(Clone, Debug, PartialEq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct AdviceReview {
    #[serde(flatten)]
    pub advice: Advice,
    /// What the token used, with a tick for each action.
    pub ticks: Vec<UsedResource>,
    /// Used, and left out by the admin.
    pub unticked: Vec<GrantLine>,
    pub evidence_since: Option<Time>,
}

#[derive(Clone, Debug, PartialEq, Serialize, specta::Type)]
pub struct UsedResource {
    pub label: String,
    pub actions: Vec<UsedAction>,
}

#[derive(Clone, Debug, PartialEq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct UsedAction {
    pub action: Action,
    pub is_ticked: bool,
    /// This action alone, on its resource.
    pub permission: Permission,
}

/// The permission that would allow a call. There is none for a write to `api_token`.
pub(crate) fn remedy(resource: Resource, action: Action) -> Option<Permission> {
    (resource != Resource::API_TOKEN || action == Action::Read)
        .then(|| Permission::new(resource.singular(), Actions::default().with(action)))
}

impl Advice {
    pub fn new(token: &Token, suggested: Vec<Permission>, evidence: Evidence) -> Self {
        let granted = token.apparent_permissions();
        let (unused, withdrawn) = if token.is_full_access {
            (vec![rest_of_full_access(&suggested)], Vec::new())
        } else {
            (beyond(&granted, &suggested), beyond(&suggested, &granted))
        };
        let refused = evidence.denied.iter();
        Self {
            is_followed: unused.is_empty() && withdrawn.is_empty(),
            used: grant_lines(&suggested),
            withdrawn,
            unused,
            refused: refused.filter_map(|need| unmet(need, &suggested)).collect(),
            permissions: suggested,
            request_count: evidence.request_count,
            first_request_at: evidence.first_request_at,
            last_request_at: evidence.last_request_at,
        }
    }
}

impl AdviceReview {
    pub fn new(
        token: &Token,
        used: Vec<Permission>,
        evidence: Evidence,
        choices: AdviceChoices,
    ) -> Self {
        let kept = without(&used, &choices.unticked);
        let ticks = used.iter().map(|row| ticks_of(row, &kept)).collect();
        let unticked = beyond(&used, &kept);
        // "Never used" and "refused" go by what the token did; the rest goes by what is ticked.
        let of_kept = Advice::new(token, kept, evidence.clone());
        Self {
            advice: Advice {
                permissions: of_kept.permissions,
                is_followed: of_kept.is_followed,
                withdrawn: of_kept.withdrawn,
                ..Advice::new(token, used, evidence)
            },
            ticks,
            unticked,
            evidence_since: choices.evidence_since,
        }
    }
}

fn ticks_of(used: &Permission, kept: &[Permission]) -> UsedResource {
    let name = &used.resource_name;
    let ticked = actions_on(Resource::parse(name), kept);
    let tick = |action| UsedAction {
        action,
        is_ticked: ticked.contains(action),
        permission: Permission::new(name, Actions::default().with(action)),
    };
    UsedResource {
        label: resource_label(name),
        actions: used.actions().iter().map(tick).collect(),
    }
}

fn actions_on(resource: Option<Resource>, permissions: &[Permission]) -> Actions {
    permissions
        .iter()
        .filter(|permission| Resource::parse(&permission.resource_name) == resource)
        .flat_map(|permission| permission.actions().iter())
        .collect()
}

fn without(these: &[Permission], those: &[Permission]) -> Vec<Permission> {
    let remainder = |permission: &Permission| {
        let name = &permission.resource_name;
        let common = actions_on(Resource::parse(name), those);
        Permission::new(name, permission.actions().without(common))
    };
    let rest = these.iter().map(remainder);
    rest.filter(|row| !row.actions().is_empty()).collect()
}

fn beyond(these: &[Permission], those: &[Permission]) -> Vec<GrantLine> {
    grant_lines(&without(these, those))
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

    fn evidence(denied: &[(&str, Action)]) -> Evidence {
        let need = |(name, action): &(&str, Action)| Need {
            resource_name: name.to_string(),
            action: *action,
            count: 14,
        };
        Evidence {
            used: Vec::new(),
            denied: denied.iter().map(need).collect(),
            request_count: 20,
            first_request_at: None,
            last_request_at: None,
        }
    }

    fn advise(token: &Token, used: &[Permission], denied: &[(&str, Action)]) -> Advice {
        Advice::new(token, used.to_vec(), evidence(denied))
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
    fn what_is_unticked_is_neither_advised_nor_offered_again() {
        let review = |token: &str| {
            let used = vec![granted("unit", "RU"), granted("inspection", "R")];
            let choices = AdviceChoices {
                evidence_since: None,
                unticked: vec![granted("inspections", "R"), granted("unit", "UD")],
            };
            let refused = evidence(&[("inspection", Action::Read)]);
            AdviceReview::new(&listed(token), used, refused, choices)
        };
        let wide = review("units: RU, inspections: R");
        assert_eq!(wide.advice.permissions, [granted("unit", "R")]);
        assert_eq!(
            words(&wide.unticked),
            ["Units: update", "Inspections: read"]
        );
        let ticks = wide.ticks.iter().flat_map(|row| &row.actions);
        assert!(ticks.map(|tick| tick.is_ticked).eq([true, false, false]));
        assert_eq!(wide.advice.unused, []);
        assert!(!wide.advice.is_followed);

        let narrow = review("units: R").advice;
        assert!(narrow.is_followed);
        assert_eq!((narrow.withdrawn, narrow.refused), (vec![], vec![]));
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
