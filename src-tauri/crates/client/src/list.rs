use std::collections::HashSet;

use serde_json::Value;
use tgm_model::{Failure, FailureKind, Token, TokenId};

use crate::Client;
use crate::reply::page::Page;
use crate::reply::{Reply, token};
use crate::tokens::TOKENS;

const MAX_PAGES: usize = 2000;

#[derive(Clone, Debug, PartialEq)]
pub struct TokenList {
    pub tokens: Vec<Token>,
    /// Why the server has tokens that are not here.
    pub incomplete: Option<String>,
}

impl Client {
    /// Every token, from every page.
    pub async fn list(&self) -> Result<TokenList, Failure> {
        let (reply, body) = self.first_page().await?;
        let first = Page::read(&body).ok_or_else(|| reply.not_tgm())?;
        let mut gathered = Gathered::default();
        gathered.add(first.rows, self.destination.is_local);
        if gathered.tokens.is_empty() && gathered.unreadable > 0 {
            return Err(reply.not_tgm());
        }

        let mut fetched = 1;
        let is_short = |gathered: &Gathered, fetched| match (first.total, first.page_count) {
            (Some(total), _) if gathered.rows() < total => true,
            (_, pages) => pages.is_some_and(|pages| fetched < pages),
        };
        while is_short(&gathered, fetched) && fetched < MAX_PAGES {
            let reply = self.read(&TOKENS, &first.query_after(fetched)).await?;
            let body = reply.json()?;
            let page = Page::read(&body).ok_or_else(|| reply.not_tgm())?;
            if !gathered.add(page.rows, self.destination.is_local) {
                break;
            }
            fetched += 1;
        }

        let shown = gathered.tokens.len();
        let incomplete = if is_short(&gathered, fetched) {
            let of = first.total.map(|total| format!(" of {total}"));
            Some(format!(
                "The server sent {shown}{} tokens, and no more when asked for the next page.",
                of.unwrap_or_default()
            ))
        } else {
            (gathered.unreadable > 0).then(|| {
                format!(
                    "{} of the server’s entries could not be read as tokens.",
                    gathered.unreadable
                )
            })
        };
        Ok(TokenList {
            tokens: gathered.tokens,
            incomplete,
        })
    }

    /// Succeeds if this is a TGM API and the JWT may list its tokens.
    pub async fn check_access(&self) -> Result<(), Failure> {
        let (reply, body) = self.first_page().await?;
        let is_token = |row| token::read(row, self.destination.is_local).is_some();
        match Page::read(&body) {
            Some(page) if page.rows.is_empty() || page.rows.iter().any(is_token) => Ok(()),
            _ => Err(reply.not_tgm()),
        }
    }

    async fn first_page(&self) -> Result<(Reply, Value), Failure> {
        let reply = self.read(&TOKENS, &[]).await.map_err(|failure| {
            if failure.kind != FailureKind::NotFound {
                return failure;
            }
            Failure::new(
                FailureKind::NotTgm,
                format!(
                    "{} did not answer as a TGM API: it has no /api/admin/tokens (HTTP 404).",
                    self.destination.base
                ),
            )
        })?;
        let body = reply.json()?;
        Ok((reply, body))
    }
}

#[derive(Default)]
struct Gathered {
    tokens: Vec<Token>,
    seen: HashSet<TokenId>,
    unreadable: usize,
}

impl Gathered {
    /// Whether the page held any token not seen before.
    fn add(&mut self, rows: &[Value], is_local: bool) -> bool {
        let before = self.tokens.len();
        for row in rows {
            match token::read(row, is_local) {
                Some(token) if self.seen.insert(token.id.clone()) => self.tokens.push(token),
                Some(_) => {}
                None => self.unreadable += 1,
            }
        }
        self.tokens.len() > before
    }

    fn rows(&self) -> usize {
        self.tokens.len() + self.unreadable
    }
}
