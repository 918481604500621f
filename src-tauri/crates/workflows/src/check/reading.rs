//! The guesses that reading alone can settle.

use std::collections::BTreeSet;

use tgm_client::{Form, ReplyShape};
use tgm_model::{Failure, FailureKind, Resource, Secret, Status, Token};

use super::own_token::{RESOURCE, is_resource};
use super::probe::Probe;
use super::report::{Findings, Guess};
use super::{CheckObserver, go_on};

/// The outer `Err` means that there is nothing to report. The inner one is a list in a form that
/// the app cannot read, which is well worth a report.
pub(super) async fn list(
    probe: &Probe,
    findings: &mut Findings,
) -> Result<Result<Vec<Token>, Failure>, Failure> {
    let why =
        "The check is never given a password. If you have signed in with one, the guess holds.";
    findings.not_tried(Guess::Password, why);
    let answer = probe.ask(probe.client.list()).await;
    findings.keep_shape("The list", &answer);
    let words = answer.in_words();
    let pages: Vec<_> = (answer.replies.into_iter())
        .filter(|reply| reply.status < 300)
        .collect();
    let list = match answer.result {
        Ok(list) => list,
        Err(failure) if pages.is_empty() || failure.kind != FailureKind::NotTgm => {
            return Err(failure);
        }
        Err(unreadable) => {
            findings.different(Guess::Paging, format!("The list got {words}."));
            return Ok(Err(unreadable));
        }
    };
    match (&list.incomplete, pages.len()) {
        (Some(_), _) => findings.different(
            Guess::Paging,
            "The list stops short of its total, or has entries that are no tokens.",
        ),
        (None, 1) if list.tokens.is_empty() => {
            findings.not_tried(Guess::Paging, "The server has no token to show it.");
        }
        (None, 1) => findings.confirmed(
            Guess::Paging,
            "The list comes in one reply, with no sign of a further page.",
        ),
        (None, _) => {
            findings.confirmed(Guess::Paging, "The list is paged, and was read to its end.")
        }
    }
    times(findings, &pages);
    if list.tokens.is_empty() {
        for guess in [Guess::Statuses, Guess::LastUse, Guess::Preview] {
            findings.not_tried(guess, "The server has no token to show it.");
        }
    } else {
        rows(findings, &list.tokens);
    }
    Ok(Ok(list.tokens))
}

fn times(findings: &mut Findings, replies: &[ReplyShape]) {
    let forms: BTreeSet<_> = replies.iter().flat_map(ReplyShape::forms).collect();
    let is_zone_missing = (forms.iter()).any(|form| matches!(form, Form::TimeWithoutZone(_)));
    findings.not_tried(Guess::Times, "The list has no time in it.");
    for form in forms {
        match form {
            Form::UnreadableTime => {
                findings.different(Guess::Times, "A time is in a form that the app cannot read.");
            }
            Form::TimeWithoutZone(words) => findings.not_tried(
                Guess::Times,
                format!("Times come as {words}. Only a token of the check’s own can show that they are in UTC."),
            ),
            Form::Time(words) if !is_zone_missing => {
                findings.confirmed(Guess::Times, format!("Times come as {words}."));
            }
            _ => {}
        }
    }
}

fn rows(findings: &mut Findings, tokens: &[Token]) {
    tokens.iter().for_each(|token| status(findings, token));
    findings.not_tried(Guess::LastUse, "No token in the list shows a use.");
    tokens.iter().for_each(|token| last_use(findings, token));
    match (tokens.iter()).all(|token| Secret::is_telling_preview(&token.token_preview)) {
        true => findings.not_tried(
            Guess::Preview,
            "Previews have a known form. Matching one to its value needs a token of the check’s own.",
        ),
        false => findings.different(
            Guess::Preview,
            "A preview is missing, shows too little, or has an unknown form.",
        ),
    }
}

pub(super) fn status(findings: &mut Findings, token: &Token) {
    match token.status {
        Status::Other => {
            findings.different(Guess::Statuses, "A status is missing or undocumented.")
        }
        _ => findings.confirmed(Guess::Statuses, "Every status seen is a documented one."),
    }
}

pub(super) fn last_use(findings: &mut Findings, row: &Token) {
    if row.unreadable_last_use.is_some() {
        findings.different(Guess::LastUse, "A last use is not a time.");
    } else if row.last_used_at.is_some() {
        findings.confirmed(Guess::LastUse, "The list shows it, as a time.");
    }
}

/// Gives the server's spelling of the resource that the check's token reads.
pub(super) async fn rest(
    probe: &Probe,
    findings: &mut Findings,
    observer: &mut impl CheckObserver,
    tokens: &[Token],
) -> Result<String, Failure> {
    go_on(observer, "Reading the resources and sandboxes")?;
    if let Some(token) = tokens.first() {
        let details = probe.ask(probe.client.get(&token.id)).await;
        findings.keep_shape("A token’s details", &details);
        if details
            .replies
            .iter()
            .flat_map(ReplyShape::forms)
            .any(|form| form == Form::UnreadableTime)
        {
            times(findings, &details.replies);
        }
    }
    let names = resource_names(probe, findings).await?;
    sandboxes(probe, findings).await;
    wrong_client(probe, findings).await;
    let spelt = names.into_iter().find(|name| is_resource(name));
    Ok(spelt.unwrap_or_else(|| RESOURCE.to_owned()))
}

async fn resource_names(probe: &Probe, findings: &mut Findings) -> Result<Vec<String>, Failure> {
    let answer = probe.ask(probe.client.resource_names()).await;
    let (words, is_answered) = (answer.in_words(), answer.status() < Some(300));
    let names = findings.outcome(Guess::ResourceNames, "The call for resource-names", answer)?;
    match &names {
        Some(names) if is_answered => {
            let known = names.iter().filter_map(|name| Resource::parse(name));
            let text = format!(
                "It lists {} names, with {} of the {} documented resources.",
                names.len(),
                known.collect::<BTreeSet<_>>().len(),
                Resource::COUNT
            );
            findings.confirmed(Guess::ResourceNames, text);
        }
        Some(_) => findings.different(
            Guess::ResourceNames,
            format!("It got {words}, so the app uses the documented resources."),
        ),
        None => {}
    }
    Ok(names.unwrap_or_default())
}

async fn sandboxes(probe: &Probe, findings: &mut Findings) {
    let answer = probe.ask(probe.client.sandboxes()).await;
    findings.keep_shape("The call for sandboxes", &answer);
    let got = format!("It got {}", answer.in_words());
    match &answer.result {
        Ok(all) if all.is_empty() => {
            findings.not_tried(Guess::Sandboxes, "The route answers, but lists no sandbox.");
        }
        Ok(_) => findings.confirmed(Guess::Sandboxes, "It lists sandboxes, each with a slug."),
        Err(_) if answer.is_about_the_route() => {
            findings.different(
                Guess::Sandboxes,
                format!("{got}, so a sandbox must be typed."),
            );
        }
        Err(_) => findings.not_tried(Guess::Sandboxes, format!("{got}.")),
    }
}

async fn wrong_client(probe: &Probe, findings: &mut Findings) {
    let guess = Guess::WrongClient;
    let Some(stranger) = probe.client.signed_out_as("no-such-client") else {
        return findings.not_tried(guess, "This connection sends no client id.");
    };
    let answer = probe.ask(stranger.check_access()).await;
    findings.keep_shape("A made-up client id", &answer);
    let got = format!("A made-up client id got {}", answer.in_words());
    match answer.result.as_ref().map_err(|failure| failure.kind) {
        Err(FailureKind::WrongClient) => {
            findings.confirmed(guess, format!("{got}, which the app recognises."));
        }
        Err(FailureKind::SignInRequired | FailureKind::Forbidden) => findings.not_tried(
            guess,
            "The server asks for a sign-in first, and yours is never sent for another client.",
        ),
        _ if answer.is_telling() => {
            findings.different(guess, format!("{got}, which the app does not recognise."));
        }
        _ => findings.not_tried(guess, format!("{got}.")),
    }
}
