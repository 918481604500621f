//! Reading what the vendor's list leaves out, for a caller that needs all of it or nothing.

use futures_util::{StreamExt, stream};
use tgm_client::{Client, Pace};
use tgm_model::{Failure, FailureKind, Token};

/// How many tokens' details are fetched from one server at a time.
pub const DETAILS_AT_ONCE: usize = 4;

/// Completes each row that is `wanted`, and drops those that were deleted meanwhile. `progress`
/// gets how many are done, and of how many.
pub async fn read_details(
    client: &Client,
    rows: &mut Vec<Token>,
    wanted: impl Fn(&Token) -> bool,
    mut progress: impl FnMut(usize, usize),
) -> Result<(), Failure> {
    // The local server lists everything.
    if client.is_local() {
        return Ok(());
    }
    let places = rows.iter().enumerate().filter(|(_, row)| wanted(row));
    let places: Vec<_> = places.map(|(at, row)| (at, row.id.clone())).collect();
    let (total, pace) = (places.len(), &Pace::default());
    let mut answers = stream::iter(places)
        .map(|(at, id)| async move { (at, client.get_at(pace, &id).await) })
        .buffer_unordered(DETAILS_AT_ONCE)
        .enumerate();
    let mut missing = Vec::new();
    while let Some((done, (at, answer))) = answers.next().await {
        match answer {
            Ok(mut token) => {
                token.recall_last_use(&rows[at]);
                rows[at] = token;
            }
            Err(failure) if failure.kind == FailureKind::NotFound => {
                missing.push((rows[at].id.clone(), failure));
            }
            Err(failure) => return Err(unread(&rows[at], failure)),
        }
        progress(done + 1, total);
    }
    if missing.is_empty() {
        return Ok(());
    }
    // A 404 alone does not show that a token is gone.
    let list = client.list().await?;
    for (id, failure) in missing {
        let is_gone = list.incomplete.is_none() && list.tokens.iter().all(|row| row.id != id);
        match rows.iter().find(|row| row.id == id) {
            Some(row) if !is_gone => return Err(unread(row, failure)),
            _ => rows.retain(|row| row.id != id),
        }
    }
    Ok(())
}

fn unread(row: &Token, failure: Failure) -> Failure {
    let message = format!("The details of “{}” could not be read. {failure}", row.name);
    Failure::new(failure.kind, message)
}
