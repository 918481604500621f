//! A list of records, from the quickest place that can give it.

use std::sync::Arc;

use bytes::Bytes;
use rusqlite::TransactionState;
use tgm_model::Resource;

use super::select::{select, select_held, select_indexed};
use super::{ListQuery, Listing, Page, Records, Selection};
use crate::{Reader, Result, Tenant};

/// SQLite skips this many rows quickly, so a plain page within them needs no index.
const NEAR_START: i64 = 500;

fn needs_index(selection: &Selection) -> bool {
    !selection.is_plain() || selection.paging.offset() > NEAR_START
}

impl Tenant {
    /// Like [`Tenant::render`], for a list. It gives the list's warnings too, and a reply that has
    /// any is not kept, so that each caller gets them.
    pub async fn render_list(
        self: &Arc<Self>,
        resource: Resource,
        key: &str,
        selection: Selection,
        render: impl FnOnce(&Page) -> serde_json::Result<Bytes>,
    ) -> Result<(Bytes, Vec<String>)> {
        let ticket = self.caches.replies.ticket();
        let Listing { page, warnings } = self.list(resource, selection).await?;
        let reply = render(&page)?;
        if warnings.is_empty() {
            self.caches
                .keep_reply(ticket, resource, key.to_owned(), &reply);
        }
        Ok((reply, warnings))
    }

    async fn list(self: &Arc<Self>, resource: Resource, selection: Selection) -> Result<Listing> {
        let mut turn = None;
        if needs_index(&selection) {
            if let Some(listing) = select_held(resource, &selection, &self.caches.indexes) {
                return Ok(listing);
            }
            turn = Some(self.index_readers.clone().acquire_owned().await);
        }
        self.read(move |reader| {
            // Held by the work, which goes on even if the request is dropped.
            let _turn = turn;
            reader.select_records(resource, &selection)
        })
        .await
    }
}

impl Reader<'_> {
    pub fn record_page(&self, resource: Resource, query: &ListQuery) -> Result<Page> {
        Ok(self.select_records(resource, &query.into())?.page)
    }

    /// Uses the indexes only as the first read of this view, since they cannot serve an older one.
    fn select_records(&self, resource: Resource, selection: &Selection) -> Result<Listing> {
        let records = Records {
            db: self.db,
            resource,
        };
        let has_begun = self.db.transaction_state(None::<&str>)? != TransactionState::None;
        match self
            .indexes
            .filter(|_| needs_index(selection) && !has_begun)
        {
            Some(indexes) => select_indexed(&records, selection, indexes),
            None => select(&records, selection),
        }
    }
}
