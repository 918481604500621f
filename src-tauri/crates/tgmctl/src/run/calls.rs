//! What the command asked of the server, from the audit trail.

use std::collections::BTreeMap;

use tgm_client::Client;
use tgm_model::advice::Advice;
use tgm_model::local::{
    ActivityEntry, ActivityKind, ActivityQuery, ActivityRow, Actor, AnsweredBy, Behaviour, Outcome,
    Reliance, UnknownRoute, WarnedRow,
};
use tgm_model::row::GrantLine;
use tgm_model::{ClientId, ErrorCode, Failure, Permission, Token};

use crate::output::{self, count};

/// Of each kind of trouble, the commonest.
const LINES_SHOWN: usize = 10;

/// How often each line occurred.
#[derive(Default)]
struct Tally(BTreeMap<String, usize>);

pub struct Calls {
    total: usize,
    refused: Tally,
    failed: Tally,
    warnings: Tally,
    injected: usize,
    replayed: usize,
    lacks_route: bool,
    /// Whether a call failed otherwise than by a fault rule, or on a record that does not exist.
    has_mistake: bool,
    advice: Advice,
    undocumented: Vec<Reliance>,
    unknown_routes: Vec<UnknownRoute>,
}

impl Calls {
    pub async fn read(admin: &Client, token: &Token) -> Result<Self, Failure> {
        let (suggestion, meta) = admin.suggestion_with_meta(&token.id).await?;
        let mut calls = Self {
            total: 0,
            refused: Tally::default(),
            failed: Tally::default(),
            warnings: Tally::default(),
            injected: 0,
            replayed: 0,
            lacks_route: false,
            has_mistake: false,
            advice: Advice::new(token, suggestion.permissions, meta.evidence),
            undocumented: meta.undocumented,
            unknown_routes: meta.unknown_routes,
        };
        let mut query = ActivityQuery {
            kind: Some(ActivityKind::Request),
            ..ActivityQuery::default()
        };
        loop {
            let batch = admin.warned_activity_batch(&query).await?;
            let Some(last) = batch.last() else {
                return Ok(calls);
            };
            query.before = Some(last.row.id);
            // Only this program has the admin's JWT.
            let theirs = batch
                .into_iter()
                .filter(|warned| warned.row.actor != Actor::Admin);
            theirs.for_each(|warned| calls.add(warned));
        }
    }

    fn add(&mut self, warned: WarnedRow) {
        self.total += 1;
        self.replayed += usize::from(warned.answered_by == Some(AnsweredBy::Recording));
        self.lacks_route |= warned.missing_route().is_some();
        let WarnedRow { row, warnings, .. } = warned;
        let call = format!("{} {}", row.method, route(&row));
        for warning in warnings {
            self.warnings.add(format!("{call}: {warning}"));
        }
        let tally = match row.outcome {
            _ if row.error_code == Some(ErrorCode::InjectedFault) => return self.injected += 1,
            Some(Outcome::Refused) => &mut self.refused,
            Some(Outcome::Failed) => {
                self.has_mistake |=
                    !(row.status == 404 && row.resource.is_some() && call.contains("/{id}"));
                &mut self.failed
            }
            _ => return,
        };
        let status = row.status;
        tally.add(format!("{status} {call}: {}", ActivityEntry::from(row).why));
    }

    /// The advice keeps its totals when the oldest rows of a very long trail are pruned.
    pub fn has_refusal(&self) -> bool {
        self.refused.total() > 0 || !self.advice.refused.is_empty()
    }

    pub fn are_clean(&self) -> bool {
        !self.has_mistake && self.warnings.total() == 0 && !self.advice.permissions.is_empty()
    }

    /// Whether it called a route that no list of permissions opens.
    pub fn has_unknown_route(&self) -> bool {
        !self.unknown_routes.is_empty()
    }

    pub fn least(&self) -> Vec<Permission> {
        self.advice.permissions.clone()
    }

    pub fn print(&self, tenant: &ClientId) {
        let parts = [
            (self.replayed, "replayed"),
            (self.refused.total(), "refused"),
            (self.failed.total(), "failed"),
            (self.injected, "met a fault rule"),
        ];
        let parts = parts.iter().filter(|(total, _)| *total > 0);
        let parts: String = parts
            .map(|(total, what)| format!(", {total} {what}"))
            .collect();
        output::note(format_args!("tgmctl: {}{parts}", count(self.total, "call")));
        if self.total == 0 {
            return output::warning(format_args!(
                "No call reached the tenant '{tenant}'. The command must use TGM_URL and TGM_TOKEN, and name no other client"
            ));
        }
        let grants = |lines: &[GrantLine]| {
            lines
                .iter()
                .map(|line| format!("{}: {}", line.label, line.actions))
                .collect()
        };
        let relied_on = self
            .undocumented
            .iter()
            .filter(|one| one.behaviour != Behaviour::Warned);
        let relied_on = relied_on.map(|one| {
            format!(
                "{}, as in {}. {}",
                one.title, one.last_call, one.explanation
            )
        });
        section("Used", grants(&self.advice.used));
        let unknown = self.unknown_routes.iter();
        section(
            "Permission unknown, so only full access passes",
            unknown
                .map(|one| format!("{} {}", one.method, one.path))
                .collect(),
        );
        section("Granted, never used", grants(&self.advice.unused));
        section("Refused", self.refused.lines());
        section("Failed", self.failed.lines());
        if self.lacks_route {
            output::remark("  If TGM has such a route, add it with --routes");
        }
        section("Warnings", self.warnings.lines());
        section("May not carry over to TGM", relied_on.collect());
        if self.advice.permissions.is_empty() && !self.has_unknown_route() {
            output::warning("The token used no permission");
        }
    }
}

/// The path without its query and its records' numbers, so that like calls share a line.
fn route(row: &ActivityRow) -> String {
    let path = row.path.split('?').next().unwrap_or_default();
    let is_number = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let parts = path
        .split('/')
        .map(|part| if is_number(part) { "{id}" } else { part });
    parts.collect::<Vec<_>>().join("/")
}

fn section(title: &str, lines: Vec<String>) {
    if !lines.is_empty() {
        output::note(format_args!(
            "{}",
            console::style(title).bold().for_stderr()
        ));
    }
    lines
        .iter()
        .for_each(|line| output::remark(format_args!("  {line}")));
}

impl Tally {
    fn add(&mut self, line: String) {
        *self.0.entry(line).or_default() += 1;
    }

    fn total(&self) -> usize {
        self.0.values().sum()
    }

    fn lines(&self) -> Vec<String> {
        let mut all: Vec<_> = self.0.iter().collect();
        all.sort_by_key(|(_, times)| std::cmp::Reverse(**times));
        let mut lines: Vec<_> = (all.iter().take(LINES_SHOWN))
            .map(|(line, times)| match times {
                1 => (*line).clone(),
                _ => format!("{line} ({times} times)"),
            })
            .collect();
        lines.extend(
            (all.len() > LINES_SHOWN).then(|| format!("and {} more", all.len() - LINES_SHOWN)),
        );
        lines
    }
}
