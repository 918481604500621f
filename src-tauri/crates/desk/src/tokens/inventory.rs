//! Reading a server's tokens, each with its standing among the others.

use chrono::Utc;
use serde::Serialize;
use tgm_journal::{Details, Known};
use tgm_model::row::{GrantLine, TokenDetails, TokenRow, grant_lines};
use tgm_model::standing::Standing;
use tgm_model::time::{self, Time};
use tgm_model::{Failure, Status, Token, TokenDraft, TokenId, owner};
use tgm_workflows::server_time;

use super::Seen;
use super::details::reading;
use crate::{Desk, Target};

#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Inventory {
    pub rows: Vec<InventoryRow>,
    /// Why the server's list could not be read to its end.
    pub incomplete: Option<String>,
    /// When the list was asked for.
    pub seen_at: Time,
    /// How many tokens' details [`Desk::fetch_details`] has yet to read.
    pub pending: usize,
    /// How many the server failed on.
    pub failed: usize,
    pub attention: Attention,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, specta::Type)]
#[non_exhaustive]
pub struct Attention {
    /// The tokens that have a finding.
    pub count: usize,
    /// The active tokens that have none so far, but of which too little is known to tell.
    pub unknown: usize,
    /// Whether details are still to be fetched.
    #[serde(rename = "isPending")]
    pub is_pending: bool,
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
    /// Unless `details` are read, `None` may mean that it is not known yet.
    pub owner: Option<String>,
    pub details: Details,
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
    pub description: owner::DescriptionParts,
}

#[derive(Debug, Serialize, specta::Type)]
pub struct TokenListing {
    pub rows: Vec<TokenRow>,
    /// Why the server's list could not be read to its end.
    pub incomplete: Option<String>,
}

impl Desk {
    /// One look at the server. [`Desk::fetch_details`] then reads what its list leaves out.
    pub async fn inventory(&self, target: &Target) -> Result<Inventory, Failure> {
        let seen = self.look(target).await?;
        Ok(self.inventory_of(target, &seen))
    }

    /// The tokens as last seen, even before a restart, with the details that have come since. It
    /// asks no server. `None` if they were never listed, or the admin has signed out.
    pub async fn last_inventory(&self, target: &Target) -> Result<Option<Inventory>, Failure> {
        if let Target::Remote { id } = target
            && self.connections.is_left(id)?
        {
            return Ok(None);
        }
        let seen = self.last_look(target).await?;
        Ok(seen.map(|seen| self.inventory_of(target, &seen)))
    }

    fn inventory_of(&self, target: &Target, seen: &Seen) -> Inventory {
        let (tokens, now) = (self.with_standings(target, seen), time::now());
        let row = |((token, standing), known): ((Token, Standing), &Known)| {
            let row = TokenRow::new(token, now);
            InventoryRow {
                owner: row.token.owner().map(str::to_owned),
                token: row.token,
                access: row.access,
                search_text: row.search_text,
                standing,
                details: known.details,
            }
        };
        let count = |details| {
            (seen.tokens.iter())
                .filter(|one| one.details == details)
                .count()
        };
        Inventory {
            attention: attention(seen, &tokens),
            rows: tokens.into_iter().zip(&seen.tokens).map(row).collect(),
            incomplete: seen.incomplete.clone(),
            seen_at: seen.seen_at,
            pending: count(Details::Pending),
            failed: count(Details::Failed),
        }
    }

    /// The token is read afresh. Its relatives and its last use, which a server's details may
    /// leave out, come from the list that was read last.
    pub async fn token_view(&self, target: &Target, id: &TokenId) -> Result<TokenView, Failure> {
        let client = self.client(target).await?;
        let known = (self.tokens.lists.of(target)).and_then(|seen| seen.find(id).cloned());
        let asked_at = Utc::now();
        let (mut token, time) = tokio::try_join!(client.get(id), server_time(&client))?;
        if let (Target::Remote { .. }, Some(known)) = (target, known) {
            self.keep_details(target, vec![reading(known, Some(&token), asked_at)])
                .await;
        }
        let seen = self.tokens.lists.of(target);
        if let Some(row) = seen.as_ref().and_then(|seen| seen.find(id)) {
            token.recall_last_use(&row.token);
        }
        let listed = seen.as_ref().map_or(&[][..], |seen| &seen.tokens);
        Ok(TokenView {
            standing: self.standing_among(target, &token, listed, time),
            grants: grant_lines(&token.apparent_permissions()),
            draft: token.draft(),
            description: owner::split(token.description.as_deref().unwrap_or_default()),
            token,
        })
    }

    /// How many tokens need attention, without sending the list to the window.
    pub async fn attention(&self, target: &Target) -> Result<Attention, Failure> {
        let seen = self.look(target).await?;
        Ok(attention(&seen, &self.with_standings(target, &seen)))
    }

    /// The count of [`Desk::attention`].
    pub async fn attention_count(&self, target: &Target) -> Result<usize, Failure> {
        Ok(self.attention(target).await?.count)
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
    async fn read_list(
        &self,
        target: &Target,
    ) -> Result<(Vec<(Token, Standing)>, Option<String>), Failure> {
        let seen = self.look(target).await?;
        Ok((self.with_standings(target, &seen), seen.incomplete.clone()))
    }
}

fn attention(seen: &Seen, tokens: &[(Token, Standing)]) -> Attention {
    let (clear, found): (Vec<_>, Vec<_>) =
        (tokens.iter()).partition(|(_, standing)| standing.concerns.is_empty());
    let is_unknown = |(token, standing): &&&(Token, Standing)| {
        let is_undated = token.seems_unused() && token.created_at.is_none();
        let is_unlisted = || token.permissions.is_none() && token.known_permissions().is_none();
        token.status == Status::Active && !standing.is_replaced && (is_undated || is_unlisted())
    };
    Attention {
        count: found.len(),
        unknown: clear.iter().filter(is_unknown).count(),
        is_pending: (seen.tokens.iter()).any(|known| known.details == Details::Pending),
    }
}
