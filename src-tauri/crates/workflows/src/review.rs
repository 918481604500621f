//! The decisions of an access review: some tokens are narrowed and some revoked, in one plan.

use std::collections::HashMap;

use tgm_client::Client;
use tgm_model::change::{self, Change, ChangeKind};
use tgm_model::time::Time;
use tgm_model::{Failure, FailureKind, Permission, Status, Token, TokenDraft};

use crate::assumed::{changed_meanwhile, known_differences, settings_of};
use crate::bulk::count;
use crate::plan::Proposal;
use crate::run::Run;
use crate::update::Update;
use crate::{Cut, Observer, Plan, Report, State, Step, StepKind, end, server_time};

/// The token's settings with no access but `keeps`. It fails if that would give it any.
pub fn narrowed(token: &Token, keeps: &[Permission]) -> Result<TokenDraft, Failure> {
    let before = settings_of(token)?;
    let after = TokenDraft {
        is_full_access: false,
        permissions: keeps.to_vec(),
        ..before.clone()
    };
    if change::widens_access(&before, &after) {
        let message = "A review can only take access away. To grant some, edit the token";
        return Err(Failure::new(FailureKind::Invalid, message));
    }
    Ok(after)
}

pub(crate) fn propose(cuts: &[Cut]) -> Result<Proposal, Failure> {
    let mut changes = Vec::new();
    for Cut { token, keeps } in cuts {
        let text = match keeps {
            None => format!("Revoke {}", token.name),
            Some(keeps) => {
                let taken = change::describe(&settings_of(token)?, &narrowed(token, keeps)?);
                let taken: Vec<_> = taken.iter().map(Change::signed).collect();
                format!("Narrow {} ({})", token.name, taken.join("; "))
            }
        };
        let kind = ChangeKind::Altered;
        changes.push(Change { kind, text });
    }
    Ok(Proposal {
        title: format!("Change {}?", count(cuts.len(), "token")),
        summary: "The server will refuse any call that needs the access taken away below. A revocation cannot be undone.".to_owned(),
        changes,
        is_asked: true,
        to_type: Some(cuts.len().to_string()),
        ..Proposal::default()
    })
}

pub(crate) async fn apply(
    client: &Client,
    plan: &Plan,
    cuts: &[Cut],
    observer: &mut impl Observer,
) -> Result<Report, Failure> {
    let now = server_time(client).await?.for_expiry;
    let cuts: HashMap<_, _> = cuts.iter().map(|cut| (&cut.token.id, cut)).collect();
    let mut run = Run::of(plan);
    while let Some(token) = run.next(observer) {
        let Some(cut) = cuts.get(&token.id) else {
            let unasked = Failure::new(FailureKind::Internal, "The review has no such decision");
            run.note(StepKind::Update, Err(unasked));
            continue;
        };
        let kind = match cut.keeps {
            Some(_) => StepKind::Update,
            None => StepKind::Revoke,
        };
        run.note(kind, cut_one(client, cut, now).await);
    }
    Ok(run.report("Changed", plan.surroundings.clone()))
}

async fn cut_one(client: &Client, cut: &Cut, now: Time) -> Result<Step, Failure> {
    let token = client.get(&cut.token.id).await?;
    // A review keeps its tokens with any pasted value hidden.
    let [decided, found] = [&cut.token, &token].map(|one| one.clone().without_secrets());
    let unchanged = || match &known_differences(&decided, &found)[..] {
        [] => Ok(()),
        changes => Err(changed_meanwhile(changes)),
    };
    let Some(keeps) = &cut.keeps else {
        if token.status != Status::Revoked {
            unchanged()?;
        }
        return end::revoke(client, &token).await;
    };
    let done = format!("Narrowed {}", token.name);
    let wanted = narrowed(&decided, keeps)?;
    // An earlier try may have got through after all.
    if change::describe(&settings_of(&found)?, &wanted).is_empty() {
        return Ok(Step::new(StepKind::Update, State::Done, &token, done));
    }
    unchanged()?;
    if token.status != Status::Active {
        // Saving an expired token can bring it back to life.
        let message = "It is no longer active, so it is left as it is";
        return Err(Failure::new(FailureKind::Conflict, message));
    }
    let after = narrowed(&token, keeps)?;
    Update::settings(&token, &after, now)?
        .send(client, done)
        .await
}
