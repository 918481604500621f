//! A token among the others of its server: whether it is replaced, what needs attention, and what
//! may be done to it.

use std::collections::{HashMap, HashSet};

use serde::Serialize;

use crate::finding::{Finding, FindingKind, Remedy, findings_at};
use crate::switch_over::{SwitchOver, TokenInUse};
use crate::time::ServerTime;
use crate::{Status, Token, TokenId, family};

#[derive(Clone, Debug, PartialEq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Standing {
    /// "Replaced", or else the token's `status_label`.
    pub label: String,
    /// It still works, and its rotation is finished.
    pub is_replaced: bool,
    pub concerns: Vec<Concern>,
    pub allowed: Vec<Operation>,
    pub successor: Option<Relative>,
    /// The active token that this one takes over from.
    pub predecessor: Option<Relative>,
}

/// The other token of a rotation.
#[derive(Clone, Debug, PartialEq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Relative {
    pub id: TokenId,
    pub name: String,
    /// The old token works, and has not been given its end.
    pub is_unfinished: bool,
    /// While both work.
    pub switch_over: Option<SwitchOver>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Operation {
    Edit,
    Rotate,
    FinishRotation,
    ExtendOverlap,
    Regenerate,
    Revoke,
    Delete,
}

impl Operation {
    /// Why a token with this status cannot take it.
    pub fn refusal(self, status: Status) -> Option<&'static str> {
        match (self, status) {
            (Self::Delete, _) | (_, Status::Active) => None,
            (_, Status::Revoked) => {
                Some("The token has been revoked, and can no longer be changed")
            }
            (Self::Rotate | Self::FinishRotation, _) => Some("Only an active token can be rotated"),
            (Self::Regenerate, Status::Expired) => {
                Some("The token has expired. Give it a later expiry before you regenerate it")
            }
            _ => None,
        }
    }
}

/// A [`Finding`] about the token itself, or one about its rotation.
#[derive(Clone, Debug, PartialEq, Serialize, specta::Type)]
#[non_exhaustive]
pub struct Concern {
    pub kind: ConcernKind,
    /// "Never used"
    pub label: &'static str,
    pub reason: String,
    pub remedy: ConcernRemedy,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum ConcernKind {
    RotationUnfinished,
    ReplacedButInUse,
    #[serde(untagged)]
    Own(FindingKind),
}

impl Concern {
    fn new(kind: ConcernKind, reason: impl Into<String>, remedy: ConcernRemedy) -> Self {
        let label = match kind {
            ConcernKind::RotationUnfinished => "Rotation unfinished",
            ConcernKind::ReplacedButInUse => "Replaced but in use",
            ConcernKind::Own(FindingKind::FullAccess) => "Full access",
            ConcernKind::Own(FindingKind::WritesAccess) => "Can widen access",
            ConcernKind::Own(FindingKind::NeverExpires) => "Never expires",
            ConcernKind::Own(FindingKind::ExpiresSoon) => "Expires soon",
            ConcernKind::Own(FindingKind::NeverUsed) => "Never used",
            ConcernKind::Own(FindingKind::Idle) => "Idle",
        };
        Self {
            kind,
            label,
            reason: reason.into(),
            remedy,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum ConcernRemedy {
    FinishRotation,
    ExtendOverlap,
    #[serde(untagged)]
    Own(Remedy),
}

/// The standing of each of `tokens`, in their order. `unfinished` holds those whose rotation is
/// known to have stopped half way, which the list cannot show of a token that ends soon anyway.
pub fn standings(
    tokens: &[Token],
    unfinished: &HashSet<TokenId>,
    time: ServerTime,
) -> Vec<Standing> {
    let successors = family::successors(tokens, time.for_expiry);
    let predecessors: HashMap<_, _> = (tokens.iter())
        .filter(|old| old.status == Status::Active)
        .filter_map(|old| Some((&successors.get(&old.id)?.id, old)))
        .collect();
    let is_unfinished = |old: &Token| {
        old.status == Status::Active
            && (unfinished.contains(&old.id)
                || !family::ends_within_an_overlap(old, time.for_expiry))
    };
    let relative = |other: &Token, old: &Token, new: &Token| Relative {
        id: other.id.clone(),
        name: other.name.clone(),
        is_unfinished: is_unfinished(old),
        switch_over: (old.status == Status::Active)
            .then(|| SwitchOver::between(old, new, time.real)),
    };
    let standing = |token: &Token| {
        let successor = successors
            .get(&token.id)
            .map(|new| relative(new, token, new));
        let stage = match &successor {
            None => Stage::Current,
            Some(new) if new.is_unfinished => Stage::Unfinished,
            Some(_) => Stage::Replaced,
        };
        let is_replaced = stage == Stage::Replaced && token.status == Status::Active;
        Standing {
            label: match is_replaced {
                true => "Replaced".to_owned(),
                false => token.status_label.clone(),
            },
            is_replaced,
            concerns: concerns(findings_at(token, time), stage, successor.as_ref()),
            allowed: allowed(token.status, stage),
            predecessor: predecessors
                .get(&token.id)
                .map(|old| relative(old, old, token)),
            successor,
        }
    };
    tokens.iter().map(standing).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Current,
    Unfinished,
    Replaced,
}

fn allowed(status: Status, stage: Stage) -> Vec<Operation> {
    use Operation::{Delete, Edit, ExtendOverlap, FinishRotation, Regenerate, Revoke, Rotate};
    let next_step = match stage {
        Stage::Current => Rotate,
        Stage::Unfinished => FinishRotation,
        Stage::Replaced => ExtendOverlap,
    };
    let all = [Edit, next_step, Regenerate, Revoke, Delete].into_iter();
    all.filter(|operation| operation.refusal(status).is_none())
        .collect()
}

fn concerns(findings: Vec<Finding>, stage: Stage, successor: Option<&Relative>) -> Vec<Concern> {
    let own = findings.into_iter().map(|finding| {
        let remedy = match (finding.remedy, stage) {
            (Remedy::Rotate, Stage::Unfinished) => ConcernRemedy::FinishRotation,
            (remedy, _) => ConcernRemedy::Own(remedy),
        };
        Concern::new(ConcernKind::Own(finding.kind), finding.reason, remedy)
    });
    let in_use = successor.and_then(|new| Some(new.switch_over.as_ref()?.in_use));
    match (stage, in_use) {
        (Stage::Current, _) => own.collect(),
        (Stage::Unfinished, _) => {
            let unfinished = Concern::new(
                ConcernKind::RotationUnfinished,
                "It has a successor, but its rotation was not finished.",
                ConcernRemedy::FinishRotation,
            );
            [unfinished].into_iter().chain(own).collect()
        }
        (Stage::Replaced, Some(TokenInUse::Old | TokenInUse::Both)) => vec![Concern::new(
            ConcernKind::ReplacedButInUse,
            "Replaced, but still in use. What uses it will stop when the overlap ends.",
            ConcernRemedy::ExtendOverlap,
        )],
        // Its other findings are its successor's to mend.
        (Stage::Replaced, _) => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::Operation::*;
    use super::*;
    use crate::family::member;
    use crate::time::parse;

    fn rotated(old_expiry: &str) -> [Token; 2] {
        [
            Token {
                expires_at: parse(old_expiry),
                last_used_at: parse("2031-05-31T23:00Z"),
                ..member(1, "ERP")
            },
            Token {
                created_at: parse("2031-06-01"),
                expires_at: parse("2031-09-01"),
                ..member(2, "ERP (rotated 2031-06-01)")
            },
        ]
    }

    fn first(tokens: &[Token], unfinished: &[&str], shift_days: i64) -> Standing {
        let time = ServerTime::shifted(parse("2031-06-01T10:00Z").unwrap(), shift_days * 86_400);
        let unfinished = unfinished.iter().map(|id| TokenId(id.to_string()));
        standings(tokens, &unfinished.collect(), time).remove(0)
    }

    fn kinds(standing: &Standing) -> Vec<ConcernKind> {
        standing.concerns.iter().map(|one| one.kind).collect()
    }

    #[test]
    fn a_shortened_token_reads_replaced_and_needs_attention_only_while_in_use() {
        let mut tokens = rotated("2031-06-02");
        let old = first(&tokens, &[], 0);
        assert_eq!((old.label.as_str(), kinds(&old)), ("Replaced", vec![]));
        assert_eq!(old.successor.unwrap().id.0, "2");
        assert_eq!(
            old.allowed,
            [Edit, ExtendOverlap, Regenerate, Revoke, Delete]
        );

        tokens[0].last_used_at = parse("2031-06-01T09:00Z");
        assert_eq!(
            kinds(&first(&tokens, &[], 0)),
            [ConcernKind::ReplacedButInUse]
        );
        tokens.reverse();
        assert_eq!(first(&tokens, &[], 0).predecessor.unwrap().id.0, "1");
    }

    #[test]
    fn a_token_that_was_not_shortened_is_unfinished() {
        for (expiry, unfinished) in [
            ("2031-08-01", &[][..]),
            ("never", &[]),
            ("2031-06-03", &["1"]),
        ] {
            let old = first(&rotated(expiry), unfinished, 0);
            assert_eq!(old.label, "Active");
            assert_eq!(kinds(&old)[0], ConcernKind::RotationUnfinished);
            assert_eq!(old.allowed[1], FinishRotation);
            let rotate = ConcernRemedy::Own(Remedy::Rotate);
            assert!(old.concerns.iter().all(|one| one.remedy != rotate));
        }
    }

    #[test]
    fn expiries_go_by_the_shifted_clock_and_use_by_the_real_one() {
        assert_eq!(first(&rotated("2031-06-22"), &[], 20).label, "Replaced");
        let alone = &rotated("2031-10-01")[..1];
        let soon = ConcernKind::Own(FindingKind::ExpiresSoon);
        assert_eq!(kinds(&first(alone, &[], 120)), [soon]);
    }

    #[test]
    fn a_status_allows_only_what_a_server_would_take() {
        assert_eq!(allowed(Status::Revoked, Stage::Replaced), [Delete]);
        assert_eq!(
            allowed(Status::Expired, Stage::Current),
            [Edit, Revoke, Delete]
        );
        assert_eq!(
            allowed(Status::Other, Stage::Current),
            [Edit, Regenerate, Revoke, Delete]
        );
    }
}
