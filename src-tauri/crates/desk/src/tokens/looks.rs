//! Looking at a server's list, and keeping what was seen: in memory, and in a connection's journal.

use std::collections::HashMap;
use std::sync::Arc;

use chrono::Utc;
use parking_lot::Mutex;
use tgm_journal::{Details, Known, Look};
use tgm_model::standing::{Standing, standings};
use tgm_model::time::{self, ServerTime, Time};
use tgm_model::{Failure, FailureKind, Status, Token, TokenId, family};
use tgm_workflows::server_time;

use crate::{Desk, Target};

/// A server's tokens at one look, with the details that are known of them.
#[derive(Clone)]
pub(crate) struct Seen {
    pub tokens: Vec<Known>,
    /// Why the server may have more.
    pub incomplete: Option<String>,
    pub time: ServerTime,
    pub seen_at: Time,
}

impl Seen {
    pub(crate) fn find(&self, id: &TokenId) -> Option<&Known> {
        self.tokens.iter().find(|known| known.token.id == *id)
    }

    pub(crate) fn plain_tokens(&self) -> impl Iterator<Item = &Token> {
        self.tokens.iter().map(|known| &known.token)
    }

    /// Fails if the list was incomplete. `consequence` begins the message.
    pub(crate) fn require_whole(&self, consequence: &str) -> Result<(), Failure> {
        self.incomplete.as_ref().map_or(Ok(()), |gap| {
            let message = format!("{consequence} {gap}");
            Err(Failure::new(FailureKind::ServerError, message))
        })
    }
}

/// The list that was read last from each server.
#[derive(Default)]
pub(super) struct LastLists(Mutex<HashMap<Target, Arc<Seen>>>);

impl LastLists {
    pub(super) fn of(&self, target: &Target) -> Option<Arc<Seen>> {
        self.0.lock().get(target).cloned()
    }

    /// Gives whichever is the newer: a slow reply must not replace a later one.
    fn keep(&self, target: &Target, seen: Seen) -> Arc<Seen> {
        let (mut lists, seen) = (self.0.lock(), Arc::new(seen));
        let is_overtaken =
            |kept: &&Arc<Seen>| kept.seen_at > seen.seen_at && kept.seen_at <= Utc::now();
        let newer = lists
            .get(target)
            .filter(is_overtaken)
            .unwrap_or(&seen)
            .clone();
        lists.insert(target.clone(), newer.clone());
        newer
    }

    pub(super) fn change(&self, target: &Target, edit: impl FnMut(&mut Known)) {
        if let Some(seen) = self.0.lock().get_mut(target) {
            Arc::make_mut(seen).tokens.iter_mut().for_each(edit);
        }
    }
}

impl Desk {
    /// Asks for the list. On a connection, what differs from the last look goes into its history.
    pub(crate) async fn look(&self, target: &Target) -> Result<Arc<Seen>, Failure> {
        let client = self.client(target).await?;
        let asked_at = Utc::now();
        let (list, time) = tokio::try_join!(client.list(), server_time(&client))?;
        let answered_at = Utc::now();
        let noting = self.tokens.noting.lock().await;
        let tokens = match target {
            Target::Local { .. } => list.tokens.into_iter().map(Known::whole).collect(),
            Target::Remote { .. } => {
                let look = Look {
                    rows: list.tokens,
                    is_whole: list.incomplete.is_none(),
                    asked_at,
                    answered_at,
                };
                self.record_look(target, Arc::new(look)).await
            }
        };
        let seen = Seen {
            tokens,
            incomplete: list.incomplete,
            time,
            seen_at: asked_at,
        };
        let seen = self.tokens.lists.keep(target, seen);
        drop(noting);
        Ok(self.date_successors(target, seen).await)
    }

    async fn record_look(&self, target: &Target, look: Arc<Look>) -> Vec<Known> {
        let (shared, is_changing) = (look.clone(), self.journals.is_changing(target));
        let recorded = self.in_journal(target, move |journal| match is_changing {
            true => journal.glance(&shared),
            false => journal.record_look(&shared),
        });
        recorded.await.unwrap_or_else(|_| {
            let earlier = self.tokens.lists.of(target);
            look.over(earlier.as_ref().map_or(&[], |earlier| &earlier.tokens))
        })
    }

    /// A successor was made at the time of its rotation, after which any use of the old token
    /// counts. So those few details are not left to the background.
    async fn date_successors(&self, target: &Target, seen: Arc<Seen>) -> Arc<Seen> {
        let is_undated =
            |known: &&Known| known.details == Details::Pending && known.token.created_at.is_none();
        if !seen.tokens.iter().any(|known| is_undated(&known)) {
            return seen;
        }
        let tokens: Vec<_> = seen.plain_tokens().cloned().collect();
        let successors = family::successors(&tokens, seen.time.for_expiry);
        let overlapping = tokens.iter().filter(|old| old.status == Status::Active);
        let new = overlapping.filter_map(|old| seen.find(&successors.get(&old.id)?.id));
        let wanted: Vec<_> = new.filter(is_undated).cloned().collect();
        self.read_few_details(target, wanted).await;
        self.tokens.lists.of(target).unwrap_or(seen)
    }

    /// The last look, which may be from before a restart. It asks no server.
    pub(crate) async fn last_look(&self, target: &Target) -> Result<Option<Arc<Seen>>, Failure> {
        let kept = self.tokens.lists.of(target);
        if kept.is_some() || matches!(target, Target::Local { .. }) {
            return Ok(kept);
        }
        let Some(mut last) = self
            .in_journal(target, |journal| journal.last_known())
            .await?
        else {
            return Ok(None);
        };
        let now = time::now();
        for token in last.tokens.iter_mut().map(|known| &mut known.token) {
            if token.status == Status::Active {
                token.status = Status::at(now, false, token.expires_at);
                token.status_label = token.status.label().to_owned();
            }
        }
        let gap = "The server’s last list stopped short.";
        let seen = Seen {
            tokens: last.tokens,
            incomplete: (!last.is_whole).then(|| gap.to_owned()),
            time: ServerTime::shifted(now, 0),
            seen_at: last.seen_at,
        };
        Ok(Some(self.tokens.lists.keep(target, seen)))
    }

    /// The last look, or a new one if there has been none.
    pub(crate) async fn some_look(&self, target: &Target) -> Result<Arc<Seen>, Failure> {
        match self.last_look(target).await {
            Ok(Some(seen)) => Ok(seen),
            _ => self.look(target).await,
        }
    }

    /// One token with its standing, which rests on its family alone.
    pub(crate) fn standing_of(
        &self,
        target: &Target,
        seen: &Seen,
        id: &TokenId,
    ) -> Option<(Token, Standing)> {
        let token = seen.find(id)?.token.clone();
        let standing = self.standing_among(target, &token, &seen.tokens, seen.time);
        Some((token, standing))
    }

    pub(super) fn standing_among(
        &self,
        target: &Target,
        token: &Token,
        listed: &[Known],
        time: ServerTime,
    ) -> Standing {
        let is_relative = |row: &&Token| row.id != token.id && family::may_be_related(token, row);
        let family: Vec<_> = [token]
            .into_iter()
            .chain(listed.iter().map(|known| &known.token).filter(is_relative))
            .cloned()
            .collect();
        let unfinished = self.tokens.rotations.among(target, &family);
        standings(&family, &unfinished, time).swap_remove(0)
    }

    /// Each token with its standing, in the order of the list.
    pub(crate) fn with_standings(&self, target: &Target, seen: &Seen) -> Vec<(Token, Standing)> {
        let tokens: Vec<_> = seen.plain_tokens().cloned().collect();
        let unfinished = self.tokens.rotations.among(target, &tokens);
        let standings = standings(&tokens, &unfinished, seen.time);
        tokens.into_iter().zip(standings).collect()
    }
}
