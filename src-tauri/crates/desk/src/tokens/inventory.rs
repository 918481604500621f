//! Reading a server's tokens, each with its standing among the others.

use std::collections::HashMap;
use std::sync::Arc;

use futures_util::{StreamExt, stream};
use parking_lot::Mutex;
use serde::Serialize;
use tgm_client::Client;
use tgm_model::row::{GrantLine, TokenDetails, TokenRow, grant_lines};
use tgm_model::standing::{Standing, standings};
use tgm_model::time::{self, Time};
use tgm_model::{Failure, Status, Token, TokenDraft, TokenId, family};
use tgm_workflows::server_time;

use crate::{DETAILS_AT_ONCE, Desk, Target};

#[derive(Debug, Serialize, specta::Type)]
#[non_exhaustive]
pub struct Inventory {
    pub rows: Vec<InventoryRow>,
    /// Why the server's list could not be read to its end.
    pub incomplete: Option<String>,
}

/// A [`TokenRow`] that knows of rotations.
#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct InventoryRow {
    /// Without its `permissions`: an edit always starts from fresh details.
    pub token: Token,
    pub access: String,
    pub search_text: String,
    pub standing: Standing,
}

/// A [`TokenDetails`] that knows of rotations.
#[derive(Debug, Serialize, specta::Type)]
#[non_exhaustive]
pub struct TokenView {
    pub token: Token,
    pub grants: Vec<GrantLine>,
    /// `None` if the server withheld its permissions, so that it cannot be edited or copied safely.
    pub draft: Option<TokenDraft>,
    pub standing: Standing,
}

#[derive(Debug, Serialize, specta::Type)]
pub struct TokenListing {
    pub rows: Vec<TokenRow>,
    /// Why the server's list could not be read to its end.
    pub incomplete: Option<String>,
}

/// The list that was read last from each server.
#[derive(Default)]
pub(super) struct LastLists(Mutex<HashMap<Target, Arc<[Token]>>>);

impl LastLists {
    fn of(&self, target: &Target) -> Arc<[Token]> {
        self.0.lock().get(target).cloned().unwrap_or_default()
    }
}

impl Desk {
    pub async fn inventory(&self, target: &Target) -> Result<Inventory, Failure> {
        let (tokens, incomplete) = self.read_list(target).await?;
        let now = time::now();
        let row = |(token, standing)| {
            let row = TokenRow::new(token, now);
            InventoryRow {
                token: row.token,
                access: row.access,
                search_text: row.search_text,
                standing,
            }
        };
        let rows = tokens.into_iter().map(row).collect();
        Ok(Inventory { rows, incomplete })
    }

    /// The token is read afresh. Its relatives and its last use, which a server's details may
    /// leave out, come from the list that was read last.
    pub async fn token_view(&self, target: &Target, id: &TokenId) -> Result<TokenView, Failure> {
        let client = self.client(target).await?;
        let (mut token, time) = tokio::try_join!(client.get(id), server_time(&client))?;
        let mut relatives = Vec::new();
        for row in self.tokens.lists.of(target).iter() {
            if row.id == *id {
                token.recall_last_use(row);
            } else if family::may_be_related(&token, row) {
                relatives.push(row.clone());
            }
        }
        relatives.push(token.clone());
        let unfinished = self.tokens.rotations.among(target, &relatives);
        Ok(TokenView {
            standing: standings(&relatives, &unfinished, time).swap_remove(relatives.len() - 1),
            grants: grant_lines(&token.apparent_permissions()),
            draft: token.draft(),
            token,
        })
    }

    /// How many tokens need attention, without sending the list to the window.
    pub async fn attention_count(&self, target: &Target) -> Result<usize, Failure> {
        let (tokens, _) = self.read_list(target).await?;
        Ok((tokens.iter())
            .filter(|(_, standing)| !standing.concerns.is_empty())
            .count())
    }

    /// [`Desk::inventory`] with findings in place of standings. A replaced token has none.
    pub async fn list_tokens(&self, target: &Target) -> Result<TokenListing, Failure> {
        let (tokens, incomplete) = self.read_list(target).await?;
        let row = |(token, standing): (Token, Standing)| {
            let mut row = TokenRow::new(token, time::now());
            row.findings.retain(|_| !standing.is_replaced);
            row
        };
        let rows = tokens.into_iter().map(row).collect();
        Ok(TokenListing { rows, incomplete })
    }

    /// [`Desk::token_view`] with findings in place of a standing.
    pub async fn token_details(
        &self,
        target: &Target,
        id: &TokenId,
    ) -> Result<TokenDetails, Failure> {
        let view = self.token_view(target, id).await?;
        let mut details = TokenDetails::new(view.token, time::now());
        details.findings.retain(|_| !view.standing.is_replaced);
        Ok(details)
    }

    /// Every token with its standing, and why the server may have more.
    pub(crate) async fn read_list(
        &self,
        target: &Target,
    ) -> Result<(Vec<(Token, Standing)>, Option<String>), Failure> {
        let client = self.client(target).await?;
        let (mut list, time) = tokio::try_join!(client.list(), server_time(&client))?;
        let earlier = self.tokens.lists.of(target);
        date_successors(&client, &mut list.tokens, &earlier, time.for_expiry).await;
        let remembered = list.tokens.as_slice().into();
        self.tokens
            .lists
            .0
            .lock()
            .insert(target.clone(), remembered);
        let unfinished = self.tokens.rotations.among(target, &list.tokens);
        let standings = standings(&list.tokens, &unfinished, time);
        Ok((
            list.tokens.into_iter().zip(standings).collect(),
            list.incomplete,
        ))
    }
}

/// The vendor's list does not say when a token was made. For a successor that is the time of the
/// rotation, after which any use of the old token counts, so it is fetched once and then kept.
async fn date_successors(client: &Client, tokens: &mut [Token], earlier: &[Token], now: Time) {
    if tokens.iter().all(|token| token.created_at.is_some()) {
        return;
    }
    let successors = family::successors(tokens, now);
    let overlapping = tokens.iter().filter(|old| old.status == Status::Active);
    let mut dates: HashMap<_, _> = overlapping
        .filter_map(|old| {
            successors
                .get(&old.id)
                .filter(|new| new.created_at.is_none())
        })
        .map(|new| (new.id.clone(), None))
        .collect();
    for row in earlier {
        if let Some(date) = dates.get_mut(&row.id) {
            *date = row.created_at;
        }
    }
    let dated = stream::iter(dates).map(|(id, known): (TokenId, Option<Time>)| async move {
        match known {
            Some(_) => (id, known),
            None => (
                id.clone(),
                client.get(&id).await.ok().and_then(|new| new.created_at),
            ),
        }
    });
    let dates: HashMap<_, _> = dated.buffer_unordered(DETAILS_AT_ONCE).collect().await;
    for token in tokens {
        token.created_at = token.created_at.or(dates.get(&token.id).copied().flatten());
    }
}
