//! A finished review as a page to print or hand over. `maud` escapes every text that is put in.

use maud::{DOCTYPE, Markup, PreEscaped, html};
use tgm_journal::{Fate, Line, Record, Verdict};
use tgm_model::row::grant_lines;
use tgm_model::time::{Time, in_words};
use tgm_model::{Status, Token, owner};

const STYLE: &str = include_str!("report.css");
const FATES: [Fate; 7] = [
    Fate::Kept,
    Fate::Narrowed,
    Fate::Revoked,
    Fate::Failed,
    Fate::Unconfirmed,
    Fate::Skipped,
    Fate::Undecided,
];

pub(super) fn page(record: &Record) -> String {
    let server = record.server.first().map_or("", |(_, name)| name);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "Access review of " (server) ", " (record.finished_at.date_naive()) }
                style { (PreEscaped(STYLE)) }
            }
            body {
                h1 { "Access review of API tokens" }
                (facts(record))
                (summary(record))
                h2 { "Tokens" }
                (tokens(record))
                @if !record.others.is_empty() {
                    h2 { "Changes to tokens that are no longer active" }
                    ul { @for other in &record.others { li { (other) } } }
                }
                p.about {
                    "Written by TGM Tokens from the server’s answers and the reviewer’s entries. "
                    "It covers the tokens that were active at the end, and any other that had a decision. "
                    "A change made elsewhere is known only as a difference between two looks, so it has an interval and no author. "
                    "This page is not signed. It is evidence of a review, and no statement of compliance with any standard."
                }
            }
        }
    };
    page.into_string()
}

fn facts(record: &Record) -> Markup {
    html! {
        dl {
            @for (name, value) in &record.server { dt { (name) } dd { bdi { (value) } } }
            dt { "Reviewer" } dd { bdi { (record.reviewer) } }
            @if let Some(account) = &record.account { dt { "Signed in as" } dd { bdi { (account) } } }
            dt { "Started" } dd { (in_words(record.started_at)) }
            dt { "Finished" } dd { (in_words(record.finished_at)) }
            dt { "Previous review" } dd { (when(record.previous_at, "None on this computer")) }
        }
    }
}

fn summary(record: &Record) -> Markup {
    let count = |fate| record.lines.iter().filter(|line| line.fate == fate).count();
    let having = |wanted: fn(Fate) -> bool| -> Vec<_> {
        record
            .lines
            .iter()
            .filter(|line| wanted(line.fate))
            .collect()
    };
    let open = having(Fate::is_open);
    let changed = having(|fate| matches!(fate, Fate::Narrowed | Fate::Revoked));
    html! {
        h2 { "Outcome" }
        table.totals {
            tr { th { "Tokens" } @for fate in FATES { th { (label(fate)) } } }
            tr { td { (record.lines.len()) } @for fate in FATES { td { (count(fate)) } } }
        }
        h2 { "Failed, skipped or not known" }
        @if open.is_empty() && record.gaps.is_empty() {
            p { "Nothing. Every token had a decision, and each was carried out." }
        }
        @for gap in &record.gaps { p.open { (gap) } }
        (outcomes(&open))
        @if !changed.is_empty() { h2 { "Changed by this review" } (outcomes(&changed)) }
    }
}

fn outcomes(lines: &[&Line]) -> Markup {
    html! {
        ul {
            @for line in lines {
                li { b { bdi { (line.token().name) } } ": " (outcome(line)) span.soft { " Id " (line.token().id) } }
            }
        }
    }
}

fn tokens(record: &Record) -> Markup {
    html! {
        table.tokens {
            thead {
                tr { th { "Token" } th { "Access before" } th { "Access after" } th { "Decision" } th { "Outcome" } }
            }
            @for line in &record.lines {
                tbody {
                    tr {
                        td { (identity(line.token())) }
                        td { (access(Some(&line.subject.token))) }
                        td {
                            @if line.fate == Fate::Unconfirmed { "Not known" } @else { (access(line.after.as_ref())) }
                        }
                        td { (decision(line)) }
                        td { b.open[line.fate.is_open()] { (label(line.fate)) } p { (line.remark) } }
                    }
                    (remarks(line, record.previous_at.is_some()))
                }
            }
        }
    }
}

fn identity(token: &Token) -> Markup {
    let description = owner::split(token.description.as_deref().unwrap_or_default());
    let no_owner = match token.has_details() {
        true => "none named",
        false => "not known",
    };
    html! {
        b { bdi { (token.name) } }
        p.soft { "Id " (token.id) ", " code { (token.token_preview) } }
        p.text { (description.text) }
        p { "Owner: " bdi { (token.owner().unwrap_or(no_owner)) } }
        p { "Created: " (when(token.created_at, "unknown")) }
        p { "Last used: " (when(token.last_used_at, token.unreadable_last_use.as_deref().unwrap_or("never"))) }
    }
}

fn access(token: Option<&Token>) -> Markup {
    let Some(token) = token else {
        return html! { "None: deleted" };
    };
    if matches!(token.status, Status::Revoked | Status::Expired) {
        return html! { "None: " (token.status_label.to_lowercase()) };
    }
    html! {
        @if token.is_full_access {
            b { "Full access" }
        } @else {
            @match token.known_permissions().as_deref() {
                Some([]) => "No permissions",
                Some(permissions) => @for grant in grant_lines(permissions) { p { (grant.label) ": " (grant.actions) } },
                None => { "Not known in full. " (token.permissions_summary.as_deref().unwrap_or_default()) }
            }
        }
        @if token.status == Status::Other { p { "Status: " (token.status_label) } }
        p.soft { "Expires: " (when(token.expires_at, token.unreadable_expiry.as_deref().unwrap_or("never"))) }
    }
}

fn decision(line: &Line) -> Markup {
    let Some(verdict) = &line.verdict else {
        return html! { "None" };
    };
    html! {
        b { @match verdict { Verdict::Keep => "Keep", Verdict::Narrow { .. } => "Narrow", Verdict::Revoke => "Revoke", } }
        @if let (Verdict::Narrow { keeps }, true) = (verdict, line.fate != Fate::Narrowed) {
            @for grant in grant_lines(keeps) { p { "To keep " (grant.label) ": " (grant.actions) } }
        }
        @if line.reason.is_empty() { p.soft { "No reason given" } } @else { p.text { (line.reason) } }
        p.soft { (when(line.decided_at, "")) }
    }
}

fn remarks(line: &Line, has_previous: bool) -> Markup {
    let (findings, changes) = (&line.subject.findings, &line.subject.changes);
    html! {
        @if !findings.is_empty() || !changes.is_empty() {
            tr.remarks {
                td colspan="5" {
                    @if !findings.is_empty() { p { i { @if line.verdict.is_some() { "Findings at the decision. " } @else { "Findings. " } } (findings.join(" ")) } }
                    @for change in changes {
                        p { i { @if has_previous { "Since the last review. " } @else { "History. " } } (change) }
                    }
                }
            }
        }
    }
}

fn when(time: Option<Time>, otherwise: &str) -> String {
    time.map_or_else(|| otherwise.to_owned(), in_words)
}

/// "Skipped. It was deleted by the end of the review."
pub(super) fn outcome(line: &Line) -> String {
    format!("{}. {}", label(line.fate), line.remark)
        .trim_end()
        .to_owned()
}

fn label(fate: Fate) -> &'static str {
    match fate {
        Fate::Kept => "Kept",
        Fate::Narrowed => "Narrowed",
        Fate::Revoked => "Revoked",
        Fate::Failed => "Failed",
        Fate::Unconfirmed => "Unconfirmed",
        Fate::Skipped => "Skipped",
        Fate::Undecided => "Not reviewed",
    }
}
