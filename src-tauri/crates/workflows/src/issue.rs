//! The two calls that yield a value. Nothing stands between the reply and its delivery, and
//! neither is ever sent twice.

use std::collections::HashSet;

use tgm_client::Client;
use tgm_model::standing::Operation;
use tgm_model::{Failure, FailureKind, Issued, Status, Token, TokenDraft, TokenId, change};

use crate::assumed::{Assumed, allow, check_draft, is_regenerated};
use crate::edit::grants_nothing;
use crate::plan::Proposal;
use crate::report::state_in_words;
use crate::{Delivery, Observer, Plan, Report, Request, State, Step, StepKind};

/// How a create or a regenerate ended.
pub(crate) struct Issuing {
    pub steps: Vec<Step>,
    /// The token as best known. `None` if a create may not have made one.
    pub token: Option<Token>,
    /// `None` if no value arrived.
    pub delivery: Option<Delivery>,
}

pub(crate) fn propose_create(draft: &TokenDraft, assumed: &Assumed) -> Result<Proposal, Failure> {
    let now = assumed.surroundings.time.for_expiry;
    check_draft(draft, None, now)?;
    let mut proposal = Proposal {
        title: format!("Create {}?", draft.name.trim()),
        changes: grants_in_words(draft),
        ..Proposal::default()
    };
    if grants_nothing(draft) {
        proposal.ask_about_no_permissions();
    }
    Ok(proposal)
}

pub(crate) fn grants_in_words(draft: &TokenDraft) -> Vec<change::Change> {
    let unprivileged = TokenDraft {
        is_full_access: false,
        permissions: Vec::new(),
        ..draft.clone()
    };
    change::describe_locally(&unprivileged, draft)
}

pub(crate) fn propose_regenerate(token: &Token) -> Result<Proposal, Failure> {
    allow(Operation::Regenerate, token)?;
    let summary = "Its current value stops at once, and whatever uses it fails until it has the new one. Its settings stay.";
    Ok(Proposal::ending("Regenerate", token, summary))
}

pub(crate) async fn apply_create(
    client: &Client,
    plan: &Plan,
    draft: &TokenDraft,
    observer: &mut impl Observer,
) -> Result<Report, Failure> {
    let rows = listed(client).await.ok();
    let known = rows.map(|rows| rows.into_iter().map(|row| row.id).collect());
    Ok(report(
        create(client, draft, known.as_ref(), observer).await?,
        plan,
    ))
}

pub(crate) async fn apply_regenerate(
    client: &Client,
    plan: &Plan,
    observer: &mut impl Observer,
) -> Result<Report, Failure> {
    Ok(report(
        regenerate(client, plan.subject()?, observer).await?,
        plan,
    ))
}

/// A token whose value never arrived is offered a regeneration.
fn report(issuing: Issuing, plan: &Plan) -> Report {
    let regeneration = |token: &Token| {
        let request = Request::Regenerate {
            id: token.id.clone(),
        };
        let assumed = Assumed::of(vec![token.clone()], plan.surroundings.time);
        Plan::new(request, assumed, plan.server.clone()).ok()
    };
    let without_value = issuing
        .token
        .as_ref()
        .filter(|_| issuing.delivery.is_none());
    Report {
        next: without_value.and_then(regeneration).map(Box::new),
        token: issuing.token.map(Box::new),
        ..Report::of(issuing.steps)
    }
}

/// `known` holds the ids from just before. After a lost reply, only they tell the new token from
/// another of its name.
pub(crate) async fn create(
    client: &Client,
    draft: &TokenDraft,
    known: Option<&HashSet<TokenId>>,
    observer: &mut impl Observer,
) -> Result<Issuing, Failure> {
    let Issued {
        token: reply,
        secret,
    } = match client.send_create(draft).await {
        Ok(issued) => issued,
        Err(lost) if lost.kind == FailureKind::OutcomeUnknown => {
            return Ok(after_lost_create(client, draft, known, lost).await);
        }
        Err(refusal) => return Err(refusal),
    };
    // A reply may abbreviate the settings, as the vendor's example does.
    let sent = Token {
        id: reply.id,
        token_preview: reply.token_preview,
        created_at: reply.created_at,
        ..as_sent(draft)
    };
    let delivery = deliver(observer, &sent, secret).await;
    let held = match sent.id.0.is_empty() {
        true => newcomer(client, draft, known).await.and_then(|found| {
            found.ok_or_else(|| {
                Failure::new(
                    FailureKind::NotFound,
                    "The server’s reply gave no id, and its list does not show the token",
                )
            })
        }),
        false => client.get(&sent.id).await,
    };
    let step = created(&sent.name, held.as_ref().unwrap_or(&sent));
    Ok(checked(step, sent, held, delivery))
}

fn created(name: &str, token: &Token) -> Step {
    let step = Step::new(
        StepKind::Create,
        State::Done,
        token,
        format!("Created {name}"),
    );
    step.with_effect(None, Some(token))
}

/// `seen` has the new preview, or an empty one if that is not known.
fn regenerated(token: &Token, seen: &Token) -> Step {
    let after = Token {
        token_preview: seen.token_preview.clone(),
        ..token.clone()
    };
    let text = format!("Regenerated {}", token.name);
    Step::new(StepKind::Regenerate, State::Done, token, text).with_effect(Some(token), Some(&after))
}

pub(crate) async fn regenerate(
    client: &Client,
    token: &Token,
    observer: &mut impl Observer,
) -> Result<Issuing, Failure> {
    let Issued {
        token: reply,
        secret,
    } = match client.send_regenerate(&token.id).await {
        Ok(issued) => issued,
        Err(lost) if lost.kind == FailureKind::OutcomeUnknown => {
            return Ok(after_lost_regenerate(client, token, lost).await);
        }
        Err(refusal) => return Err(refusal),
    };
    let expected = Token {
        token_preview: reply.token_preview,
        ..token.clone()
    };
    let delivery = deliver(observer, &expected, secret).await;
    let held = client.get(&token.id).await;
    let step = regenerated(token, held.as_ref().unwrap_or(&expected));
    Ok(checked(step, expected, held, delivery))
}

async fn deliver(
    observer: &mut impl Observer,
    token: &Token,
    secret: tgm_model::Secret,
) -> Delivery {
    let mut shown = token.clone();
    if shown.token_preview.is_empty() {
        shown.token_preview = secret.preview();
    }
    observer.deliver(&shown, secret).await
}

pub(crate) fn as_sent(draft: &TokenDraft) -> Token {
    Token {
        id: TokenId(String::new()),
        name: draft.name.trim().to_owned(),
        description: Some(draft.description.clone()),
        token_preview: String::new(),
        status: Status::Active,
        status_label: Status::Active.label().to_owned(),
        is_full_access: draft.is_full_access,
        expires_at: draft.expires_at,
        unreadable_expiry: None,
        permissions: Some(draft.permissions.clone()),
        permissions_summary: None,
        created_at: None,
        last_used_at: None,
        unreadable_last_use: None,
    }
}

/// Compares the token of a delivered value, as read back, with what it should be.
fn checked(
    issued: Step,
    expected: Token,
    held: Result<Token, Failure>,
    delivery: Delivery,
) -> Issuing {
    let step = |state, token: &Token, text| Step::new(StepKind::Check, state, token, text);
    let (check, token) = match held {
        Ok(held) => {
            let mut faults = faults_against(&expected, &held);
            let is_unseen = held.draft().is_none() && expected.draft().is_some();
            let check = if !faults.is_empty() {
                faults.insert(
                    0,
                    "The server did not keep everything as it was sent.".to_owned(),
                );
                step(State::NotDone, &held, state_in_words(&held)).noting(faults)
            } else if is_unseen {
                let note =
                    "The server does not show its permissions, so they could not be checked.";
                step(State::Unconfirmed, &held, format!("{}.", issued.text))
                    .noting([note.to_owned()])
            } else {
                step(State::Done, &held, issued.text.clone())
            };
            (check, held)
        }
        Err(failure) => {
            let text = format!(
                "{}, but it could not be read back to check its settings.",
                issued.text
            );
            let check = step(State::Unconfirmed, &expected, text).caused_by(failure);
            // A server need not show a description, so it is not assumed to.
            (
                check,
                Token {
                    description: None,
                    ..expected
                },
            )
        }
    };
    Issuing {
        steps: vec![issued, check],
        token: Some(token),
        delivery: Some(delivery),
    }
}

fn faults_against(expected: &Token, held: &Token) -> Vec<String> {
    let mut faults = match expected.draft() {
        Some(_) => change::discrepancies_locally(&expected.visible_settings(), held),
        None => Vec::new(),
    };
    if held.status != expected.status && held.status != Status::Other {
        faults.push(format!("Its status is {}.", held.status_label));
    }
    if is_regenerated(expected, held) == Some(true) {
        faults.push(
            "Someone else has regenerated it already, so this value no longer works.".to_owned(),
        );
    }
    faults
}

async fn listed(client: &Client) -> Result<Vec<Token>, Failure> {
    let list = client.list().await?;
    match list.incomplete {
        Some(gap) => Err(Failure::new(FailureKind::ServerError, gap)),
        None => Ok(list.tokens),
    }
}

/// The token that a create made: it has appeared since `known`, has the settings that were sent
/// and is unused. Any other may be a colleague's.
async fn newcomer(
    client: &Client,
    draft: &TokenDraft,
    known: Option<&HashSet<TokenId>>,
) -> Result<Option<Token>, Failure> {
    let doubt = |message: &str| Failure::new(FailureKind::Conflict, message);
    let known = known.ok_or_else(|| doubt("The list could not be read before the request"))?;
    let mut namesakes = listed(client).await?;
    namesakes.retain(|row| row.name.trim() == draft.name.trim() && !known.contains(&row.id));
    let mut fitting = Vec::new();
    for row in namesakes.iter().filter(|row| row.seems_unused()) {
        let held = client.get(&row.id).await?;
        if held.draft().is_some() && change::discrepancies(draft, &held).is_empty() {
            fitting.push(held);
        }
    }
    match (fitting.len(), namesakes.len()) {
        (1, _) | (0, 0) => Ok(fitting.pop()),
        (0, _) => Err(doubt(
            "A new token has this name, but it is in use or has other settings, so it may be someone else’s",
        )),
        _ => Err(doubt("Several new tokens have this name")),
    }
}

async fn after_lost_create(
    client: &Client,
    draft: &TokenDraft,
    known: Option<&HashSet<TokenId>>,
    lost: Failure,
) -> Issuing {
    let unconfirmed =
        |text: String| Step::new(StepKind::Create, State::Unconfirmed, &as_sent(draft), text);
    let (steps, token) = match newcomer(client, draft, known).await {
        Ok(Some(token)) => {
            let text = "The token exists, but its value never arrived. Regenerate it to get one.";
            let steps = vec![
                created(&token.name, &token),
                Step::new(StepKind::ReceiveValue, State::NotDone, &token, text)
                    .caused_by(cause_alone(lost)),
            ];
            (steps, Some(token))
        }
        Ok(None) => {
            let text = "The token is not in the list, so it has not been created so far.";
            (vec![unconfirmed(text.to_owned()).caused_by(lost)], None)
        }
        Err(doubt) => {
            let doubt = doubt.message.trim_end_matches('.');
            let text = format!(
                "The token may have been created. {doubt}. Look at the list before you try again."
            );
            (vec![unconfirmed(text).caused_by(lost)], None)
        }
    };
    Issuing {
        steps,
        token,
        delivery: None,
    }
}

async fn after_lost_regenerate(client: &Client, token: &Token, lost: Failure) -> Issuing {
    let held = client.get(&token.id).await.ok();
    let step = |kind, state, text: &str| Step::new(kind, state, token, text);
    let steps = match held.as_ref().and_then(|held| is_regenerated(token, held)) {
        Some(true) => {
            let text = "The old value has stopped, and the new one never arrived. Regenerate again to get one.";
            vec![
                regenerated(token, held.as_ref().unwrap_or(token)),
                step(StepKind::ReceiveValue, State::NotDone, text).caused_by(cause_alone(lost)),
            ]
        }
        unchanged => {
            let text = match unchanged {
                Some(_) => "The token’s preview is unchanged, so its old value works so far.",
                None => "The token could not be checked either, so its old value may have stopped.",
            };
            vec![step(StepKind::Regenerate, State::Unconfirmed, text).caused_by(lost)]
        }
    };
    Issuing {
        steps,
        token: Some(held.unwrap_or_else(|| token.clone())),
        delivery: None,
    }
}

/// Without the client's remark that the outcome is unknown, once a look has settled that.
fn cause_alone(mut lost: Failure) -> Failure {
    let remark = lost.message.find(" The outcome is unknown");
    lost.message.truncate(remark.unwrap_or(lost.message.len()));
    lost
}
