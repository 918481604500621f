//! Reading the audit trail, and the advice that rests on it.

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};
use tgm_model::advice::{Advice, AdviceReview};
use tgm_model::local::{
    ActivityEntry, ActivityKind, ActivityQuery, AdviceTick, AnsweredBy, Bucket, Histogram,
    HistogramQuery, MAX_PAGE_SIZE, Outcome, Reliance, RouteName, UnknownRoute, WarnedRow,
};
use tgm_model::{ClientId, Failure, TokenId, time};

use crate::Desk;

/// Room for a day in half hours and an hour in minutes.
const MOST_BARS: u32 = 64;
const FEWEST_BARS: usize = 32;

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

/// An [`ActivityPage`] with each request's warnings.
#[derive(Debug, Serialize, specta::Type)]
#[non_exhaustive]
pub struct WarnedPage {
    pub entries: Vec<WarnedEntry>,
    pub total: u64,
    pub older: Option<u64>,
}

#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct WarnedEntry {
    #[serde(flatten)]
    pub entry: ActivityEntry,
    pub warnings: Vec<String>,
    pub answered_by: Option<AnsweredBy>,
    /// The route that would have taken a request which found none.
    pub missing_route: Option<RouteName>,
}

/// What a token's calls show: the least it needs, and what will not carry over to TGM.
#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct CallReview {
    #[serde(flatten)]
    pub review: AdviceReview,
    pub undocumented: Vec<Reliance>,
    /// Only full access opens these, so the advice does not allow them.
    pub unknown_routes: Vec<UnknownRoute>,
}

impl From<WarnedRow> for WarnedEntry {
    fn from(warned: WarnedRow) -> Self {
        Self {
            missing_route: warned.missing_route(),
            answered_by: warned.answered_by,
            entry: warned.row.into(),
            warnings: warned.warnings,
        }
    }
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
        let page = self.warned_activity(tenant, filter, before).await?;
        Ok(ActivityPage {
            entries: page.entries.into_iter().map(|of| of.entry).collect(),
            total: page.total,
            older: page.older,
        })
    }

    pub async fn warned_activity(
        &self,
        tenant: ClientId,
        filter: &ActivityFilter,
        before: Option<u64>,
    ) -> Result<WarnedPage, Failure> {
        let query = ActivityQuery {
            before,
            page_size: Some(MAX_PAGE_SIZE.into()),
            ..filter.query()?
        };
        let (rows, total) = self
            .local_client(tenant)
            .await?
            .warned_activity(&query)
            .await?;
        let last_of_full_page = rows.get(MAX_PAGE_SIZE as usize - 1);
        Ok(WarnedPage {
            older: last_of_full_page.map(|last| last.row.id),
            entries: rows.into_iter().map(WarnedEntry::from).collect(),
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
            buckets: Some(MOST_BARS),
        };
        let mut histogram = self.local_client(tenant).await?.histogram(&query).await?;
        if since.is_none() {
            lead_in(&mut histogram);
        }
        Ok(histogram)
    }

    pub async fn advice(&self, tenant: ClientId, id: &TokenId) -> Result<Advice, Failure> {
        Ok(self.review_advice(tenant, id).await?.advice)
    }

    pub async fn review_advice(
        &self,
        tenant: ClientId,
        id: &TokenId,
    ) -> Result<AdviceReview, Failure> {
        Ok(self.review_calls(tenant, id).await?.review)
    }

    pub async fn review_calls(
        &self,
        tenant: ClientId,
        id: &TokenId,
    ) -> Result<CallReview, Failure> {
        let client = self.local_client(tenant).await?;
        let (token, (suggestion, meta), choices) = tokio::try_join!(
            client.get(id),
            client.suggestion_with_meta(id),
            client.advice_choices(id)
        )?;
        Ok(CallReview {
            review: AdviceReview::new(&token, suggestion.permissions, meta.evidence, choices),
            undocumented: meta.undocumented,
            unknown_routes: meta.unknown_routes,
        })
    }

    pub async fn tick_advice(
        &self,
        tenant: ClientId,
        id: &TokenId,
        tick: &AdviceTick,
    ) -> Result<(), Failure> {
        self.local_client(tenant).await?.tick_advice(id, tick).await
    }

    /// The advice then rests on later calls alone. What the admin has unticked stays unticked.
    pub async fn restart_evidence(&self, tenant: ClientId, id: &TokenId) -> Result<(), Failure> {
        self.local_client(tenant).await?.restart_evidence(id).await
    }
}

/// Adds empty buckets before a short history, which would otherwise be drawn as a few huge bars.
fn lead_in(histogram: &mut Histogram) {
    let step = TimeDelta::seconds(histogram.bucket_seconds.cast_signed());
    while histogram.buckets.len() < FEWEST_BARS
        && let Some(first) = histogram.buckets.first()
    {
        let quiet = Bucket {
            start: first.start - step,
            allowed: 0,
            refused: 0,
            failed: 0,
        };
        histogram.buckets.insert(0, quiet);
    }
}
