//! What needs two things to happen at once, or a file from an earlier day. The desk's tests cover
//! the rest, over HTTP.
#![allow(clippy::unwrap_used)]

use chrono::TimeDelta;
use tempfile::TempDir;
use tgm_journal::*;
use tgm_model::time::{self, Time};
use tgm_model::{Status, Token, TokenDraft, TokenId};

fn at(minute: i64) -> Time {
    time::parse("2026-03-01T09:00:00Z").unwrap() + TimeDelta::minutes(minute)
}

fn row(summary: &str) -> Token {
    Token {
        id: TokenId("7".into()),
        name: "ERP sync".into(),
        description: None,
        token_preview: "tgm_k3d...9xq2m".into(),
        status: Status::Active,
        status_label: "Active".into(),
        is_full_access: false,
        expires_at: None,
        unreadable_expiry: None,
        permissions: None,
        permissions_summary: Some(summary.into()),
        created_at: None,
        last_used_at: None,
        unreadable_last_use: None,
    }
}

fn details(summary: &str) -> Token {
    Token {
        description: Some("Owner: Ana".into()),
        permissions: row(summary).known_permissions(),
        permissions_summary: None,
        ..row(summary)
    }
}

fn look(journal: &mut Journal, minute: i64, row: Token) -> Known {
    let look = Look {
        rows: vec![row],
        is_whole: true,
        asked_at: at(minute),
        answered_at: at(minute + 1),
    };
    journal.record_look(&look).unwrap().remove(0)
}

fn sending(minute: i64) -> Sending {
    Sending {
        began_at: at(minute),
        ids: vec![row("").id],
        creates: None,
    }
}

fn change(journal: &mut Journal, minute: i64, before: &str, after: &str) {
    journal.begin_change(&sending(minute)).unwrap();
    let write = Written::Seen {
        before: Some(details(before).into()),
        after: Some(details(after).into()),
        unless_shown: None,
        surprise: None,
    };
    let change = OwnChange {
        began_at: at(minute),
        ended_at: at(minute),
        account: Some("ana@example.com".into()),
        occasion: None,
        writes: vec![write],
    };
    journal.end_change(&change).unwrap();
}

fn story(journal: &Journal) -> Vec<String> {
    let entries = journal
        .history(&HistoryFilter::default(), 100, Zone::Utc)
        .unwrap()
        .entries;
    let line = |entry: &Entry| {
        let changes: Vec<_> = entry.changes.iter().map(|change| change.signed()).collect();
        format!("{} ({:?})", changes.join("; "), entry.origin)
    };
    entries.iter().rev().map(line).collect()
}

fn new_journal() -> (TempDir, Journal) {
    let folder = TempDir::new().unwrap();
    let journal = Journal::open(&folder.path().join("journal.db")).unwrap();
    (folder, journal)
}

#[test]
fn a_slow_answer_from_before_a_change_does_not_seem_to_undo_it() {
    let (_folder, mut journal) = new_journal();
    let of = look(&mut journal, 0, row("units: RU"));
    change(&mut journal, 10, "units: RU", "units: R");
    look(&mut journal, 9, row("units: RU"));
    let slow = Reading {
        of,
        details: Some(details("units: RU")),
        asked_at: at(9),
        answered_at: at(11),
    };
    journal.record_details(&[slow]).unwrap();
    look(&mut journal, 20, row("units: R"));
    look(&mut journal, 15, row("units: RUD"));
    assert_eq!(story(&journal), ["− Units: update (Here)"]);
}

#[test]
fn a_change_that_the_app_did_not_outlive_has_no_certain_origin_and_a_later_one_has() {
    let (_folder, mut journal) = new_journal();
    look(&mut journal, 0, row("units: R"));
    journal.begin_change(&sending(1)).unwrap();
    look(&mut journal, 600, row("units: RU"));
    look(&mut journal, 601, row("units: RUD"));
    assert_eq!(
        story(&journal),
        ["+ Units: update (Unsure)", "+ Units: delete (Elsewhere)"]
    );
    assert_eq!(journal.alerts(Zone::Utc).unwrap().len(), 2);
}

#[test]
fn looks_are_recorded_again_after_the_clock_is_set_back() {
    let (_folder, mut journal) = new_journal();
    look(&mut journal, 100 * 365 * 24 * 60, row("units: R"));
    look(&mut journal, 0, row("units: RU"));
    assert_eq!(story(&journal), ["+ Units: update (Elsewhere)"]);
}

#[test]
fn a_long_gap_between_two_looks_is_not_taken_for_idleness() {
    let (_folder, mut journal) = new_journal();
    let used = |minute| Token {
        last_used_at: Some(at(minute)),
        ..row("units: R")
    };
    let later = 200 * 24 * 60;
    look(&mut journal, 0, used(0));
    look(&mut journal, later, used(later));
    assert_eq!(story(&journal), [""; 0]);
}

#[test]
fn a_first_use_after_a_long_time_is_not_called_a_return() {
    let (_folder, mut journal) = new_journal();
    let unused = Token {
        created_at: Some(at(-100 * 24 * 60)),
        ..row("units: R")
    };
    look(&mut journal, 0, unused.clone());
    look(
        &mut journal,
        9,
        Token {
            last_used_at: Some(at(5)),
            ..unused
        },
    );
    assert_eq!(
        story(&journal),
        ["In use for the first time, after 100 days (Elsewhere)"]
    );
}

#[test]
fn full_access_is_put_back_to_the_permissions_that_it_replaced() {
    let (_folder, mut journal) = new_journal();
    look(&mut journal, 0, row("units: R"));
    look(
        &mut journal,
        5,
        Token {
            is_full_access: true,
            ..row("Full access")
        },
    );
    assert_eq!(story(&journal), ["+ Full access (Elsewhere)"]);
    let current = TokenDraft {
        is_full_access: true,
        ..TokenDraft::default()
    };
    let back = journal.put_back(1, &current).unwrap().unwrap();
    assert_eq!(
        (back.is_full_access, Some(back.permissions)),
        (false, details("units: R").permissions)
    );
}

#[test]
fn version_1_opens_whole() {
    let folder = TempDir::new().unwrap();
    let file = folder.path().join("journal.db");
    std::fs::write(&file, include_bytes!("journal-v1.db")).unwrap();
    let journal = Journal::open(&file).unwrap();
    assert_eq!(
        story(&journal),
        [
            "+ Units: update (Elsewhere)",
            "In use again after 200 idle days (Elsewhere)",
            "+ Units: create (Here)",
            "Created; + Alerts: read; Expires: never (Elsewhere)",
            "Deleted (Elsewhere)",
            " (Here)",
        ]
    );
    let alerts = journal.alerts(Zone::Utc).unwrap();
    assert_eq!(
        (alerts.len(), alerts[0].from, alerts[0].until),
        (1, Some(at(0)), at(11))
    );
    let last = journal.last_known().unwrap().unwrap();
    let known = &last.tokens[0];
    assert_eq!(
        (last.seen_at, known.token.owner(), known.details),
        (at(24), Some("Ana"), Details::Read)
    );

    let record = journal.review_record(1).unwrap().unwrap();
    let line = &record.lines[0];
    assert_eq!(
        (&*record.reviewer, line.fate, &*line.reason),
        ("Ana", Fate::Kept, "In use")
    );
    let decision = &journal.open_review().unwrap().unwrap().decisions[&known.token.id];
    let keeps = details("units: R").permissions.unwrap();
    assert_eq!(decision.verdict, Verdict::Narrow { keeps });
    assert_eq!(decision.attempt.as_ref().unwrap().fate, Fate::Failed);
}
