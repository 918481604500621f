//! The PUT. The vendor does not say what happens to a field that is left out, so a token's whole
//! settings are sent, which is right whether a server merges or replaces.

use chrono::TimeDelta;
use tgm_client::Client;
use tgm_model::expiry::is_later;
use tgm_model::time::Time;
use tgm_model::{Failure, FailureKind, Status, Token, TokenDraft, change};

use crate::assumed::{check_draft, settings_of};
use crate::field::Field;
use crate::put::{Put, put};
use crate::report::state_in_words;
use crate::{State, Step, StepKind};

/// The nearest to a past expiry that a server which refuses those will take, though its clock is off.
const SOONEST_EXPIRY: TimeDelta = TimeDelta::minutes(5);
/// A put-back can be cut off, or can itself cost a field.
const PUT_BACK_ROUNDS: usize = 3;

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
        check_draft(after, Some(&before), now)?;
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

    /// A server may refuse the past expiry, and then clear it for being left out.
    pub(crate) fn may_revive(&self) -> bool {
        self.token.status == Status::Expired
            && !self.changed.is_empty()
            && !self.changed.contains(&Field::Expiry)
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
        let id = &self.token.id;
        let Put { left_out, lost } =
            put(client, id, &self.after, self.whole(), &self.changed).await?;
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
        let mending = match lost.is_some() && !self.is_made_in(&found) {
            // The PUT has had no effect, so whatever has moved is someone else's doing.
            true => Ok((found.clone(), None)),
            false => self.put_back(client, found.clone(), &left_out).await,
        };
        let (held, trouble) = match mending {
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
        let step = |state, text| step(state, text).with_effect(Some(self.token), Some(&held));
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
        let mut step = step(state, state_in_words(&held))
            .noting([verdict.to_owned()])
            .noting(notes);
        let moved = Field::differing(&self.before, &held.visible_settings());
        let unasked = Field::differing(&self.after, &held.visible_settings());
        step.is_otherwise_changed = moved.iter().any(|field| unasked.contains(field));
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

    /// Gives the token as it is in the end, and the trouble if that kept it from being mended.
    /// After an `Err`, its state is unknown.
    async fn put_back(
        &self,
        client: &Client,
        mut held: Token,
        left_out: &[Field],
    ) -> Result<(Token, Option<Failure>), Failure> {
        let mut trouble = None;
        for _ in 0..PUT_BACK_ROUNDS {
            let mended = self.mended(&held, left_out);
            if mended == held.visible_settings() || held.status == Status::Revoked {
                return Ok((held, None));
            }
            let needed = [Field::Expiry, Field::FullAccess, Field::Permissions];
            trouble = match put(client, &held.id, &mended, self.whole(), &needed).await {
                Ok(sent) => sent.lost,
                Err(refusal) => Some(refusal),
            };
            let earlier = std::mem::replace(&mut held, client.get(&self.token.id).await?);
            let is_verdict = trouble.as_ref().is_none_or(|failure| {
                matches!(failure.kind, FailureKind::Invalid | FailureKind::Conflict)
            });
            if is_verdict && held == earlier {
                break;
            }
        }
        let is_mended = self.mended(&held, left_out) == held.visible_settings();
        Ok((held, trouble.filter(|_| !is_mended)))
    }

    /// `held`, with what the PUT has cleared put back. Any other difference may be a colleague's,
    /// and is only reported. Access returns only if it was not sent, since it may be withdrawn.
    fn mended(&self, held: &Token, left_out: &[Field]) -> TokenDraft {
        let mut mended = held.visible_settings();
        let cleared = Field::differing(&self.before, &mended);
        let kept = Field::differing(&TokenDraft::default(), &mended);
        for field in cleared.into_iter().filter(|field| !kept.contains(field)) {
            let is_access = matches!(field, Field::FullAccess | Field::Permissions);
            if !is_access || left_out.contains(&field) {
                field.copy(&self.after, &mut mended);
            }
        }
        if held.expires_at.is_none() && left_out.contains(&Field::Expiry) {
            // The expiry of a token that had expired would only be refused again.
            let soonest = self.now + SOONEST_EXPIRY;
            mended.expires_at = mended
                .expires_at
                .map(|end| if end <= self.now { soonest } else { end });
        }
        mended
    }

    fn what_moved(&self, found: &Token, left_out: &[Field]) -> Option<String> {
        let moved = Field::differing(&found.visible_settings(), &self.mended(found, left_out));
        let words = Field::words(&moved);
        (!moved.is_empty()).then(|| {
            format!(
                "Saving changed its {words} too, and a second request was sent to put that back."
            )
        })
    }

    /// Whether every part of the change is there, whatever else is.
    fn is_made_in(&self, held: &Token) -> bool {
        let settings = held.visible_settings();
        let with_change = change::merge(&self.before, &self.after, &settings);
        let missing = Field::differing(&settings, &with_change);
        held.unreadable_expiry.is_none()
            && !missing.iter().any(|field| {
                self.changed.contains(field)
                    && !(*field == Field::Permissions && held.is_full_access)
            })
    }
}
