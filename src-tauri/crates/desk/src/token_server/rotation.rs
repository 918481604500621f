//! A rotation that can be stopped at any point, and that the same command then finishes.

use chrono::TimeDelta;
use tgm_model::rotation::Overlap;
use tgm_model::standing::Standing;
use tgm_model::{Failure, FailureKind, Secret, Status, Token};
use tgm_workflows::{Confirmation, Life, Plan, Request};

use super::apply::Courier;
use super::rotation_note::{Note, Notes, OpenNote};
use super::{Destination, Listing, Route, Summary, TokenServer};
use crate::journals::digest;

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RotationWish {
    pub overlap: TimeDelta,
    /// It does not apply to a successor that exists already.
    pub life: Life,
    /// The successor's value is known to be deployed, so only the old token's shortening is left.
    pub only_finishes: bool,
}

impl Default for RotationWish {
    fn default() -> Self {
        Self {
            overlap: Overlap::Day.length(),
            life: Life::Usual,
            only_finishes: false,
        }
    }
}

/// While it lasts, no other command on this computer rotates the token.
pub struct Rotation {
    pub plan: Plan,
    /// What an earlier run left, if this one takes over from it.
    pub resumption: Option<&'static str>,
    earlier: Option<Note>,
    file: OpenNote,
}

/// What is left to do for an old token and its successor.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Rest {
    Nothing,
    Shortening,
    ValueAndShortening,
    /// Someone may hold the successor's value, or nobody.
    Unknown,
}

fn rest(
    old: &Token,
    new: &Token,
    is_unfinished: bool,
    note: Option<&Note>,
    destination: &impl Destination,
) -> Rest {
    let left_open = |is_open| {
        if is_open {
            Rest::Unknown
        } else {
            Rest::Nothing
        }
    };
    let Some(note) = note.filter(|note| note.is_of(new)) else {
        return left_open(is_unfinished);
    };
    let is_shortened = old.expires_at != note.old_expires_at;
    let is_same_place = note.destination == Some(digest(&destination.name()));
    match note.is_delivered {
        true if is_same_place && destination.keeps(&new.token_preview) => Rest::Shortening,
        true if is_same_place && new.seems_unused() => Rest::ValueAndShortening,
        false if !is_shortened && new.seems_unused() => Rest::ValueAndShortening,
        _ => left_open(is_unfinished || !is_shortened),
    }
}

impl TokenServer<'_> {
    /// Plans the rotation of `token`, or the rest of one that it is either side of. A refusal beside
    /// `successor` is for a successor whose value may or may not be deployed.
    pub async fn plan_rotation(
        &self,
        listing: &Listing,
        token: &Token,
        wish: RotationWish,
        destination: &impl Destination,
    ) -> Result<Rotation, Failure> {
        let notes = self.notes();
        let side_by_side = |(old, standing): (&Token, &Standing)| {
            let relative = standing.successor.as_ref()?;
            let is_involved =
                old.status == Status::Active && [&old.id, &relative.id].contains(&&token.id);
            let new =
                is_involved.then(|| listing.tokens.iter().find(|new| new.id == relative.id))??;
            let note = notes.read(&old.id);
            let rest = rest(old, new, relative.is_unfinished, note.as_ref(), destination);
            Some((old.clone(), new, note, rest))
        };
        // The list cannot show that the rotation of a token which ends soon anyway is unfinished, so
        // the caller's word counts for that.
        let pairs = listing.rows().filter_map(side_by_side);
        let open = pairs.filter(|(.., rest)| *rest != Rest::Nothing || wish.only_finishes);
        let Some((old, new, earlier, rest)) = open.max_by_key(|(.., rest)| *rest != Rest::Nothing)
        else {
            return self.plan_first_step(token, wish, &notes).await;
        };
        let file = notes.open(&old)?;
        let (needs_value, resumption) = match rest {
            _ if notes.read(&old.id) != earlier => {
                let message = format!("Another command has just rotated “{}”", old.name);
                return Err(Failure::new(FailureKind::Busy, message));
            }
            _ if wish.only_finishes => (false, None),
            Rest::Shortening => (
                false,
                Some("An earlier run delivered the new value, so there is no other."),
            ),
            Rest::ValueAndShortening => (
                true,
                Some(
                    "An earlier run made the new token, and stopped before its value was known to be stored.",
                ),
            ),
            Rest::Unknown | Rest::Nothing => {
                let message = format!(
                    "“{}” has an unfinished rotation to “{}” (id {}). Someone may hold that token’s value, so nothing was changed.",
                    old.name, new.name, new.id
                );
                return Err(Failure::new(FailureKind::Conflict, message).beside("successor"));
            }
        };
        let request = Request::FinishRotation {
            id: old.id,
            successor: new.id.clone(),
            overlap: Overlap::Day,
            needs_value,
            planned: (earlier.as_ref().filter(|_| !wish.only_finishes))
                .map(|note| note.planned.clone()),
        };
        let mut plan = self
            .plan(request)
            .await
            .map_err(|failure| match failure.kind {
                // Such as a successor that has been edited since.
                FailureKind::ServerError if failure.message.contains("not as planned") => {
                    Failure::new(
                        failure.kind,
                        format!("{failure} Its successor has the id {}", new.id),
                    )
                    .beside("successor")
                }
                _ => failure,
            })?;
        plan = plan.with_overlap(wish.overlap)?;
        if wish.only_finishes
            && earlier
                .as_ref()
                .is_some_and(|note| note.is_of(new) && !note.is_delivered)
        {
            plan.warnings.push(
                "The run that made the successor did not manage to deliver its value.".to_owned(),
            );
        }
        Ok(Rotation {
            plan,
            resumption,
            earlier,
            file,
        })
    }

    async fn plan_first_step(
        &self,
        token: &Token,
        wish: RotationWish,
        notes: &Notes,
    ) -> Result<Rotation, Failure> {
        if wish.only_finishes {
            let message = format!("“{}” is in no rotation", token.name);
            return Err(Failure::new(FailureKind::Conflict, message));
        }
        let file = notes.open(token)?;
        let request = Request::Rotate {
            id: token.id.clone(),
            overlap: Overlap::Day,
            life: wish.life,
        };
        Ok(Rotation {
            plan: self.plan(request).await?.with_overlap(wish.overlap)?,
            resumption: None,
            earlier: None,
            file,
        })
    }

    /// After an `Err`, nothing on the server has changed.
    pub async fn rotate(
        &self,
        rotation: Rotation,
        confirmation: Confirmation,
        destination: &mut impl Destination,
    ) -> Result<Summary, Failure> {
        let Rotation {
            plan,
            earlier,
            file,
            ..
        } = rotation;
        let note = match (&plan.request, plan.tokens.first(), &plan.rotation) {
            (Request::Rotate { .. }, Some(old), Some(terms)) => {
                Some(Note::before(old, terms.successor.clone()))
            }
            (
                Request::FinishRotation {
                    needs_value: true, ..
                },
                ..,
            ) => earlier.clone().map(|note| Note {
                preview: None,
                ..note
            }),
            _ => earlier.clone(),
        };
        let unnoted = file.write(note.as_ref()).err();
        let mut noting = Noting {
            file: &file,
            note,
            destination,
            has_value: false,
        };
        let (mut courier, confirmation) =
            (Courier::to(&mut noting), confirmation.with_value_saved());
        let report = self.report(&plan, &confirmation, &mut courier).await;
        let report = report.inspect_err(|_| drop(file.write(earlier.as_ref())))?;

        let (mut summary, undelivered) = (Summary::of(&report), courier.failure);
        let only_shortens = matches!(
            plan.request,
            Request::FinishRotation {
                needs_value: false,
                ..
            }
        );
        if !noting.has_value && !only_shortens {
            self.note_lost_reply(&mut noting, report.token.as_deref())
                .await;
        }
        summary.token = summary
            .token
            .filter(|_| report.token.is_some())
            .or(plan.tokens.get(1).cloned());
        if let Some(cause) = &undelivered {
            summary.fail_first(cause);
        }
        match (
            summary.failure.as_ref().map(|failure| failure.kind),
            unnoted,
        ) {
            (None, _) => drop(file.write(None)),
            (Some(kind), None) if report.next.is_some() => {
                summary.fail(kind, "Run the same command again to finish")
            }
            (Some(_), unnoted) => summary.warnings.extend(
                unnoted.map(|why| format!("Another run cannot take over from this one. {why}")),
            ),
        }
        Ok(summary)
    }

    /// Notes what a look showed, so that what someone else does later is not taken for this run's work.
    async fn note_lost_reply(
        &self,
        noting: &mut Noting<'_, impl Destination>,
        successor: Option<&Token>,
    ) {
        if let Some(successor) = successor {
            return noting.note(successor, false);
        }
        let name = noting.note.as_ref().map(|note| note.planned.name.as_str());
        let lacks_it = |listing: Listing| {
            listing.incomplete.is_none()
                && listing
                    .tokens
                    .iter()
                    .all(|token| Some(token.name.as_str()) != name)
        };
        if self.list().await.is_ok_and(lacks_it) {
            drop(noting.file.write(None));
        }
    }

    pub(super) fn notes(&self) -> Notes {
        let data_dir = match &self.0 {
            Route::Saved(desk, _) => Some(desk.data_dir()),
            Route::Unsaved(..) => None,
        };
        Notes::of(self.key(), data_dir)
    }
}

/// A destination that notes each value before and after it is stored.
struct Noting<'a, D> {
    file: &'a OpenNote,
    note: Option<Note>,
    destination: &'a mut D,
    has_value: bool,
}

impl<D: Destination> Noting<'_, D> {
    fn note(&mut self, token: &Token, is_delivered: bool) {
        if let Some(note) = &mut self.note {
            note.successor = Some(token.id.clone()).filter(|id| !id.0.is_empty());
            note.preview = Some(token.token_preview.clone());
            note.is_delivered = is_delivered;
            note.destination = Some(digest(&self.destination.name()));
        }
        drop(self.file.write(self.note.as_ref()));
    }
}

impl<D: Destination> Destination for Noting<'_, D> {
    async fn store(&mut self, token: &Token, value: &Secret) -> Result<(), Failure> {
        self.has_value = true;
        self.note(token, false);
        self.destination.store(token, value).await?;
        self.note(token, true);
        Ok(())
    }

    fn name(&self) -> String {
        self.destination.name()
    }

    fn keeps(&self, preview: &str) -> bool {
        self.destination.keeps(preview)
    }
}
