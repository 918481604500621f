//! What makes a token need attention.

use chrono::TimeDelta;
use serde::Serialize;

use crate::time::{ServerTime, Time};
use crate::{Action, Permission, Resource, Status, Token};

const EXPIRING_WITHIN: TimeDelta = TimeDelta::days(14);
pub const UNUSED_AFTER: TimeDelta = TimeDelta::days(7);
pub const IDLE_AFTER: TimeDelta = TimeDelta::days(90);
const PRIVILEGED: [Resource; 3] = [Resource::USER, Resource::ROLE, Resource::API_TOKEN];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub enum FindingKind {
    FullAccess,
    NeverExpires,
    ExpiresSoon,
    NeverUsed,
    Idle,
    WritesAccess,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub enum Remedy {
    NarrowAccess,
    SetExpiry,
    Rotate,
    Revoke,
}

#[derive(Clone, Debug, PartialEq, Serialize, specta::Type)]
pub struct Finding {
    pub kind: FindingKind,
    pub reason: String,
    pub remedy: Remedy,
}

/// Only an active token can need attention: the others open nothing.
pub fn findings(token: &Token, now: Time) -> Vec<Finding> {
    findings_at(token, ServerTime::shifted(now, 0))
}

pub(crate) fn findings_at(token: &Token, time: ServerTime) -> Vec<Finding> {
    let now = time.real;
    let mut found = Vec::new();
    if token.status != Status::Active {
        return found;
    }
    let mut push = |kind, remedy, reason| {
        found.push(Finding {
            kind,
            reason,
            remedy,
        })
    };
    if token.is_full_access {
        let reason = "It has full access, so a leak would expose everything.";
        push(
            FindingKind::FullAccess,
            Remedy::NarrowAccess,
            reason.to_owned(),
        );
    } else if let Some(resources) = privileged_writes(&token.apparent_permissions()) {
        let reason = format!("It may write {resources}, which could widen someone's access.");
        push(FindingKind::WritesAccess, Remedy::NarrowAccess, reason);
    }
    match token.expires_at {
        None if token.unreadable_expiry.is_some() => {}
        None => {
            let reason = "It never expires, so a leaked copy would work for good.";
            push(
                FindingKind::NeverExpires,
                Remedy::SetExpiry,
                reason.to_owned(),
            );
        }
        Some(expiry) if expiry - time.for_expiry <= EXPIRING_WITHIN => {
            let reason = format!(
                "It expires within {} days, and what uses it will stop.",
                EXPIRING_WITHIN.num_days()
            );
            push(FindingKind::ExpiresSoon, Remedy::Rotate, reason);
        }
        Some(_) => {}
    }
    match (token.last_used_at, token.created_at) {
        (Some(used), _) if now - used >= IDLE_AFTER => {
            let reason = format!("It has not been used for {} days.", (now - used).num_days());
            push(FindingKind::Idle, Remedy::Revoke, reason);
        }
        (_, Some(created)) if token.seems_unused() && now - created >= UNUSED_AFTER => {
            let reason = format!(
                "It was created {} days ago and has never been used.",
                (now - created).num_days()
            );
            push(FindingKind::NeverUsed, Remedy::Revoke, reason);
        }
        _ => {}
    }
    found
}

fn privileged_writes(permissions: &[Permission]) -> Option<String> {
    let written: Vec<_> = permissions
        .iter()
        .filter(|permission| {
            permission
                .actions()
                .iter()
                .any(|action| action != Action::Read)
        })
        .filter_map(|permission| Resource::parse(&permission.resource_name))
        .filter(|resource| PRIVILEGED.contains(resource))
        .map(|resource| {
            resource
                .label()
                .replace("Users", "users")
                .replace("Roles", "roles")
        })
        .collect();
    (!written.is_empty()).then(|| written.join(" and "))
}

#[cfg(test)]
mod tests {
    use super::FindingKind::*;
    use super::*;
    use crate::token::listed;

    fn now() -> Time {
        crate::time::parse("2031-06-01").unwrap()
    }

    fn healthy(summary: &str) -> Token {
        Token {
            expires_at: Some(now() + TimeDelta::days(60)),
            ..listed(summary)
        }
    }

    fn kinds(token: Token) -> Vec<FindingKind> {
        findings(&token, now())
            .iter()
            .map(|finding| finding.kind)
            .collect()
    }

    #[test]
    fn each_time_rule_starts_at_its_boundary() {
        let second = TimeDelta::seconds(1);
        let expiring = |left| Token {
            expires_at: Some(now() + left),
            ..healthy("")
        };
        assert_eq!(kinds(expiring(TimeDelta::days(14))), [ExpiresSoon]);
        assert_eq!(kinds(expiring(TimeDelta::days(14) + second)), []);
        let created = |age| Token {
            created_at: Some(now() - age),
            ..healthy("")
        };
        assert_eq!(kinds(created(TimeDelta::days(7))), [NeverUsed]);
        assert_eq!(kinds(created(TimeDelta::days(7) - second)), []);
        let used = |age| Token {
            last_used_at: Some(now() - age),
            ..created(TimeDelta::days(400))
        };
        assert_eq!(kinds(used(TimeDelta::days(90))), [Idle]);
        assert_eq!(kinds(used(TimeDelta::days(90) - second)), []);
    }

    #[test]
    fn a_last_use_that_cannot_be_read_is_no_reason_to_revoke() {
        let token = Token {
            created_at: Some(now() - TimeDelta::days(400)),
            unreadable_last_use: Some("31/05/2031".into()),
            ..healthy("")
        };
        assert_eq!(kinds(token), []);
    }

    #[test]
    fn writing_users_roles_or_tokens_is_found_from_a_summary_alone() {
        assert_eq!(kinds(healthy("users: R, units: CRUD")), []);
        let found = findings(&healthy("Roles: U, api-tokens: RD"), now());
        assert_eq!(
            found[0].reason,
            "It may write roles and API tokens, which could widen someone's access."
        );
    }

    #[test]
    fn only_active_tokens_have_findings() {
        let risky = Token {
            is_full_access: true,
            ..listed("Full access")
        };
        assert_eq!(kinds(risky.clone()), [FullAccess, NeverExpires]);
        for status in [Status::Revoked, Status::Expired, Status::Other] {
            assert_eq!(
                kinds(Token {
                    status,
                    ..risky.clone()
                }),
                []
            );
        }
    }
}
