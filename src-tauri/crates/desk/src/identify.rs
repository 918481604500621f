//! Finding which token a leaked value is. Only its hash goes to the local server, and nothing
//! of it to a remote one.

use futures_util::{StreamExt, stream};
use serde::Serialize;
use tgm_model::standing::Standing;
use tgm_model::{Failure, Secret, Token};

use crate::{Desk, Listing, Target, TokenServer};

const MAX_TEXT_BYTES: usize = 1 << 20;
const MAX_VALUES: usize = 50;
const TARGETS_AT_ONCE: usize = 8;

#[derive(Debug, Default, Serialize, specta::Type)]
pub struct Identification {
    pub matches: Vec<Sighting>,
    /// Where the token could still be.
    pub unsearched: Vec<Unsearched>,
}

#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct Sighting {
    pub target: Target,
    pub token: Token,
    /// By hash. Otherwise by preview, which makes it only probable.
    pub is_exact: bool,
    pub standing: Standing,
}

#[derive(Debug, Serialize, specta::Type)]
pub struct Unsearched {
    pub target: Target,
    pub reason: String,
}

impl Desk {
    /// `text` is a value, or anything that holds some, such as a log line.
    pub async fn identify_token(&self, text: &Secret) -> Result<Identification, Failure> {
        let values = values_in(text.expose())?;
        let mut searches = stream::iter(self.targets().await?)
            .map(|target| async {
                (
                    TokenServer::saved(self, target.clone())
                        .search(&values)
                        .await,
                    target,
                )
            })
            .buffered(TARGETS_AT_ONCE);
        let mut found = Identification::default();
        while let Some((search, target)) = searches.next().await {
            let (tokens, gap) =
                search.unwrap_or_else(|failure| (Vec::new(), Some(failure.message)));
            let is_exact = matches!(target, Target::Local { .. });
            found
                .matches
                .extend(tokens.into_iter().map(|(token, standing)| Sighting {
                    target: target.clone(),
                    standing,
                    token,
                    is_exact,
                }));
            found
                .unsearched
                .extend(gap.map(|reason| Unsearched { target, reason }));
        }
        Ok(found)
    }
}

impl TokenServer<'_> {
    /// [`Desk::identify_token`] on this server alone: the matches, and why there may be more.
    pub async fn identify(
        &self,
        text: &Secret,
    ) -> Result<(Vec<(Token, Standing)>, Option<String>), Failure> {
        self.search(&values_in(text.expose())?).await
    }

    async fn search(
        &self,
        values: &[Secret],
    ) -> Result<(Vec<(Token, Standing)>, Option<String>), Failure> {
        let client = self.client().await?;
        if !client.is_local() {
            let listing = self.list().await?;
            let fits = |token: &Token| {
                let preview = &token.token_preview;
                values.iter().any(|value| value.fits_preview(preview))
            };
            let matches = rows_where(&listing, fits);
            return Ok((
                matches,
                listing.incomplete.or(unsearchable(&listing.tokens)),
            ));
        }
        let mut ids = Vec::new();
        for value in values {
            ids.extend(
                client
                    .identify(value.hash())
                    .await?
                    .into_iter()
                    .map(|token| token.id),
            );
        }
        if ids.is_empty() {
            return Ok((Vec::new(), None));
        }
        let listing = self.list().await?;
        Ok((rows_where(&listing, |token| ids.contains(&token.id)), None))
    }
}

fn rows_where(listing: &Listing, fits: impl Fn(&Token) -> bool) -> Vec<(Token, Standing)> {
    let rows = listing.rows().filter(|(token, _)| fits(token));
    rows.map(|(token, standing)| (token.clone(), standing.clone()))
        .collect()
}

/// A token whose preview shows too little might be the leaked one.
fn unsearchable(tokens: &[Token]) -> Option<String> {
    let previews = tokens.iter().map(|token| &token.token_preview);
    let hidden = previews
        .filter(|preview| !Secret::is_telling_preview(preview))
        .count();
    let total = tokens.len();
    (hidden > 0).then(|| format!("The server shows too little of the value to compare, for {hidden} of its {total} tokens."))
}

fn values_in(text: &str) -> Result<Vec<Secret>, Failure> {
    let refuse = |message: &str| Err(Failure::invalid("text", message));
    if text.len() > MAX_TEXT_BYTES {
        return refuse(
            "That is more than 1 MiB of text. Paste only the lines that hold the token.",
        );
    }
    let values = Secret::find_in(text);
    match values.len() {
        0 if text.contains("eyJ") => {
            refuse("That looks like a JWT. An API token starts with tgm_.")
        }
        0 => refuse(
            "No whole token was found. A token starts with tgm_; to find one by its preview, search the list.",
        ),
        count if count > MAX_VALUES => refuse(&format!(
            "That holds more than {MAX_VALUES} tokens. Paste fewer at a time."
        )),
        _ => Ok(values),
    }
}
