//! The PUT. The vendor does not say what happens to a field that is left out, so a token's whole
//! settings are sent, which is right whether a server merges or replaces.

use chrono::TimeDelta;
use tgm_client::Client;
use tgm_model::expiry::is_later;
use tgm_model::time::Time;
use tgm_model::{
    Failure, FailureKind, Permission, Status, Token, TokenDraft, change, resource_key,
};

use crate::assumed::{settings_of, visible};
use crate::field::Field;
use crate::report::state_in_words;
use crate::{State, Step, StepKind};

/// The nearest to a past expiry that a server which refuses those will take.
const SOONEST_EXPIRY: TimeDelta = TimeDelta::minutes(1);

/// A change of one token's settings.
pub(crate) struct Update<'a> {
    /// As read a moment ago.
    token: &'a Token,
    pub before: TokenDraft,
    pub after: TokenDraft,
    changed: Vec<Field>,
    now: Time,
}

impl<'a> Update<'a> {
    pub(crate) fn settings(
        token: &'a Token,
        after: &TokenDraft,
        now: Time,
    ) -> Result<Self, Failure> {
        let before = settings_of(token)?;
        if let Some(error) = after.errors(Some(&before), now).into_iter().next() {
            return Err(error.into());
        }
        let mut changed = Field::differing(&before, after);
        let mut wanted = before.clone();
        for field in &changed {
            field.copy(after, &mut wanted);
        }
        if changed.contains(&Field::Name) {
            wanted.name = after.name.trim().to_owned();
        }
        if before.is_full_access && !after.is_full_access && token.permissions.is_none() {
            // The server may keep a list that it did not show, and that would now come into force.
            changed.push(Field::Permissions);
        }
        Ok(Self {
            token,
            before,
            after: wanted,
            changed,
            now,
        })
    }

    /// Works on a token whose own expiry cannot be read too.
    pub(crate) fn expiry(
        token: &'a Token,
        expires_at: Option<Time>,
        now: Time,
    ) -> Result<Self, Failure> {
        let readable = Token {
            unreadable_expiry: None,
            ..token.clone()
        };
        let before = settings_of(&readable)?;
        let after = TokenDraft {
            expires_at: expires_at.map(|expiry| chrono::SubsecRound::trunc_subsecs(expiry, 0)),
            ..before.clone()
        };
        let mut changed = Vec::new();
        if token.unreadable_expiry.is_some() || after.expires_at != before.expires_at {
            tgm_model::check_expiry(after.expires_at, now)?;
            changed.push(Field::Expiry);
        }
        Ok(Self {
            token,
            before,
            after,
            changed,
            now,
        })
    }

    pub(crate) fn lengthens_life(&self) -> bool {
        self.token.unreadable_expiry.is_some()
            || is_later(self.after.expires_at, self.before.expires_at)
    }

    /// Sends it, reads the token back, and puts back what else has moved. `done` says that all
    /// went as planned. After an `Err`, the server has refused it.
    pub(crate) async fn send(&self, client: &Client, done: String) -> Result<Step, Failure> {
        let step = |state, text| Step::new(StepKind::Update, state, self.token, text);
        if self.changed.is_empty() {
            return Ok(step(State::Done, done));
        }
        let (left_out, lost) = self.put(client).await?;
        let unread = |failure| {
            let name = &self.token.name;
            let text = format!(
                "The state of {name} is unknown: the change was sent, but the token could not be read back."
            );
            let doubt = format!(
                "Check its {}, which the server refused to be sent unchanged.",
                Field::words(&left_out)
            );
            step(State::Unconfirmed, text)
                .caused_by(failure)
                .noting((!left_out.is_empty()).then_some(doubt))
        };
        let found = match client.get(&self.token.id).await {
            Ok(found) => found,
            Err(failure) => return Ok(unread(lost.unwrap_or(failure))),
        };
        let (held, trouble) = match self.put_back(client, found.clone(), &left_out).await {
            Ok(ended) => ended,
            Err(failure) => return Ok(unread(failure).noting(self.what_moved(&found, &left_out))),
        };

        let is_made = self.is_made_in(&held);
        let mut notes = change::discrepancies_locally(&self.after, &held);
        if held.description.is_none() && !self.after.description.trim().is_empty() {
            notes.push("The description was not kept.".to_owned());
        }
        if held.draft().is_none() && held.unreadable_expiry.is_none() {
            notes.push("The server no longer lists any permissions for it.".to_owned());
        }
        if held.status == Status::Revoked {
            notes.push("Someone else has revoked it meanwhile.".to_owned());
        }
        if held != found {
            notes.extend(self.what_moved(&found, &left_out));
        }
        if is_made && notes.is_empty() {
            return Ok(step(State::Done, done));
        }
        let (state, verdict) = match &lost {
            _ if is_made => (
                State::Done,
                "The change was saved, but it is not all that changed.",
            ),
            None => (
                State::NotDone,
                "The server answered, but does not hold the change.",
            ),
            Some(_) => (State::Unconfirmed, "It does not have the change so far."),
        };
        let step = step(state, state_in_words(&held))
            .noting([verdict.to_owned()])
            .noting(notes);
        Ok(match trouble.or(lost.filter(|_| !is_made)) {
            Some(failure) => step.caused_by(failure),
            None => step,
        })
    }

    /// What the server never showed is not sent, unless it is to change.
    fn whole(&self) -> Vec<Field> {
        let is_shown = |field: &Field| match field {
            Field::Description => self.token.description.is_some(),
            Field::Permissions => self.token.permissions.is_some(),
            _ => true,
        };
        let fields = Field::ALL.into_iter();
        fields
            .filter(|field| is_shown(field) || self.changed.contains(field))
            .collect()
    }

    /// Gives the fields that had to be left out, and the failure if no verdict came. An unchanged
    /// field that a refusal names is dropped; if it names none, the change is sent alone.
    async fn put(&self, client: &Client) -> Result<(Vec<Field>, Option<Failure>), Failure> {
        let (mut fields, mut left_out) = (self.whole(), Vec::new());
        loop {
            let body = Field::body(&fields, &self.after);
            let refusal = match client.update(&self.token.id, &body).await {
                Ok(()) => return Ok((left_out, None)),
                Err(lost) if lost.kind == FailureKind::OutcomeUnknown => {
                    return Ok((left_out, Some(lost)));
                }
                Err(refusal) => refusal,
            };
            let blames_none = !fields.iter().any(|field| field.is_blamed_by(&refusal));
            let dropped: Vec<_> = fields
                .extract_if(.., |field| {
                    !self.changed.contains(field) && (blames_none || field.is_blamed_by(&refusal))
                })
                .collect();
            if dropped.is_empty() || !is_about_the_body(&refusal) {
                return Err(refusal);
            }
            left_out.extend(dropped);
        }
    }

    /// Gives the token as it is in the end, and the trouble if that kept it from being mended.
    /// After an `Err`, its state is unknown.
    async fn put_back(
        &self,
        client: &Client,
        mut held: Token,
        left_out: &[Field],
    ) -> Result<(Token, Option<Failure>), Failure> {
        let mut trouble = None;
        for remedy in [Remedy::Mend, Remedy::Mend, Remedy::Undo, Remedy::EndSoon] {
            let mended = self.mended(&held, left_out);
            let moved = Field::differing(&visible(&held), &mended);
            if moved.is_empty() || held.status == Status::Revoked {
                return Ok((held, None));
            }
            let was_cut_off = trouble.as_ref().map(|failure| !is_about_the_body(failure));
            let has_past_expiry = mended.expires_at.is_some_and(|end| end <= self.now);
            let settings = match remedy {
                Remedy::Mend if was_cut_off != Some(false) => mended,
                Remedy::Undo
                    if !left_out.is_empty()
                        && moved
                            .iter()
                            .any(|field| !matches!(field, Field::Name | Field::Description)) =>
                {
                    self.before.clone()
                }
                Remedy::EndSoon if has_past_expiry && moved.contains(&Field::Expiry) => {
                    TokenDraft {
                        expires_at: Some(self.now + SOONEST_EXPIRY),
                        ..mended
                    }
                }
                _ => continue,
            };
            let body = Field::body(&self.whole(), &settings);
            let ignored = || Failure::new(FailureKind::Invalid, "The server would not put it back");
            trouble = Some(
                client
                    .update(&held.id, &body)
                    .await
                    .err()
                    .unwrap_or_else(ignored),
            );
            held = client.get(&held.id).await?;
        }
        let is_mended = Field::differing(&visible(&held), &self.mended(&held, left_out)).is_empty();
        Ok((held, trouble.filter(|_| !is_mended)))
    }

    /// `held`, with what the PUT may have moved put back. What a colleague may have taken away in
    /// the same moment is left as it is, so that no withdrawn permission returns.
    fn mended(&self, held: &Token, left_out: &[Field]) -> TokenDraft {
        let (held, after) = (visible(held), &self.after);
        let mut mended = held.clone();
        let moved = Field::differing(&self.before, &held);
        for field in Field::differing(after, &held)
            .into_iter()
            .filter(|field| moved.contains(field))
        {
            let is_wiped_or_wider = match field {
                Field::Name => held.name.trim().is_empty(),
                Field::Description => held.description.trim().is_empty(),
                Field::Expiry => is_later(held.expires_at, after.expires_at),
                Field::FullAccess => held.is_full_access,
                Field::Permissions if held.is_full_access && after.is_full_access => continue,
                Field::Permissions => held.permissions.is_empty(),
            };
            if is_wiped_or_wider || left_out.contains(&field) {
                field.copy(after, &mut mended);
            } else if field == Field::Permissions {
                let allowed = [&self.before.permissions[..], &after.permissions].concat();
                mended.permissions = within(&held.permissions, &allowed);
            }
        }
        mended
    }

    fn what_moved(&self, found: &Token, left_out: &[Field]) -> Option<String> {
        let moved = Field::differing(&visible(found), &self.mended(found, left_out));
        let words = Field::words(&moved);
        (!moved.is_empty()).then(|| {
            format!(
                "Saving changed its {words} too, and a second request was sent to put that back."
            )
        })
    }

    /// Whether every part of the change is there, whatever else is.
    fn is_made_in(&self, held: &Token) -> bool {
        let settings = visible(held);
        let with_change = change::merge(&self.before, &self.after, &settings);
        let missing = Field::differing(&settings, &with_change);
        held.unreadable_expiry.is_none()
            && !missing.iter().any(|field| {
                self.changed.contains(field)
                    && !(*field == Field::Permissions && held.is_full_access)
            })
    }
}

/// What is tried, in this order, when a PUT has moved something else.
enum Remedy {
    /// Send the settings again, with the change. It is repeated only if it was cut off.
    Mend,
    /// Send the settings as they were, rather than leave the token's access or life damaged.
    Undo,
    /// An expired token has come back to life, and its past expiry is refused.
    EndSoon,
}

fn is_about_the_body(refusal: &Failure) -> bool {
    matches!(refusal.kind, FailureKind::Invalid | FailureKind::Conflict)
}

/// The cells of `held` that `allowed` has too.
fn within(held: &[Permission], allowed: &[Permission]) -> Vec<Permission> {
    let keep = |row: &Permission| {
        let key = resource_key(&row.resource_name);
        let same = allowed
            .iter()
            .filter(|other| resource_key(&other.resource_name) == key);
        let actions = same.flat_map(|other| other.actions().iter());
        let kept = actions.filter(|action| row.actions().contains(*action));
        Permission::new(&row.resource_name, kept.collect())
    };
    held.iter()
        .map(keep)
        .filter(|row| !row.actions().is_empty())
        .collect()
}
