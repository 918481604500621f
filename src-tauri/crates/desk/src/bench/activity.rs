//! Reading the audit trail, and the advice that rests on it.

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};
use tgm_model::advice::Advice;
use tgm_model::local::{
    ActivityEntry, ActivityKind, ActivityQuery, Histogram, HistogramQuery, MAX_ACTIVITY_PAGE_SIZE,
    Outcome,
};
use tgm_model::{ClientId, Failure, TokenId, time};

use crate::Desk;

#[derive(Clone, Debug, Default, Deserialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct ActivityFilter {
    pub token_id: Option<TokenId>,
    pub kind: Option<ActivityKind>,
    pub outcome: Option<Outcome>,
    /// How far back to look.
    pub minutes: Option<u32>,
}

#[derive(Debug, Serialize, specta::Type)]
pub struct ActivityPage {
    /// Newest first.
    pub entries: Vec<ActivityEntry>,
    pub total: u64,
    /// The `before` of the next page, if there may be one.
    pub older: Option<u64>,
}

impl ActivityFilter {
    pub(super) fn query(&self) -> Result<ActivityQuery, Failure> {
        let token_id = self.token_id.as_ref().map(|id| id.0.parse()).transpose();
        let ago = |minutes: u32| time::now() - TimeDelta::minutes(minutes.into());
        Ok(ActivityQuery {
            token_id: token_id.map_err(|_| Failure::invalid("tokenId", "No such local token"))?,
            kind: self.kind,
            outcome: self.outcome,
            since: self.minutes.map(ago),
            ..ActivityQuery::default()
        })
    }
}

impl Desk {
    pub async fn activity(
        &self,
        tenant: ClientId,
        filter: &ActivityFilter,
        before: Option<u64>,
    ) -> Result<ActivityPage, Failure> {
        let query = ActivityQuery {
            before,
            page_size: Some(MAX_ACTIVITY_PAGE_SIZE.into()),
            ..filter.query()?
        };
        let (rows, total) = self.local_client(tenant).await?.activity(&query).await?;
        let last_of_full_page = rows.get(MAX_ACTIVITY_PAGE_SIZE as usize - 1);
        Ok(ActivityPage {
            older: last_of_full_page.map(|row| row.id),
            entries: rows.into_iter().map(ActivityEntry::from).collect(),
            total,
        })
    }

    /// Counts every outcome, whichever the filter picks.
    pub async fn activity_chart(
        &self,
        tenant: ClientId,
        filter: &ActivityFilter,
    ) -> Result<Histogram, Failure> {
        let ActivityQuery {
            token_id, since, ..
        } = filter.query()?;
        let query = HistogramQuery {
            token_id,
            since,
            buckets: None,
        };
        self.local_client(tenant).await?.histogram(&query).await
    }

    pub async fn advice(&self, tenant: ClientId, id: &TokenId) -> Result<Advice, Failure> {
        let client = self.local_client(tenant).await?;
        let (token, (suggestion, usage)) = tokio::try_join!(client.get(id), client.suggestion(id))?;
        Ok(Advice::new(&token, suggestion.permissions, usage))
    }
}
