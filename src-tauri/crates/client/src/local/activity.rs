use reqwest::Method;
use tgm_model::local::{
    ActivityQuery, ActivityRow, AdviceChoices, AdviceTick, Evidence, Histogram, HistogramQuery,
    PageMeta, Suggestion, SuggestionMeta, WarnedRow,
};
use tgm_model::{Failure, TokenId};

use crate::Client;
use crate::request::NO_BODY;

impl Client {
    /// One page, newest first, and how many rows match in all.
    pub async fn activity(
        &self,
        query: &ActivityQuery,
    ) -> Result<(Vec<ActivityRow>, u64), Failure> {
        let (rows, total) = self.warned_activity(query).await?;
        Ok((without_warnings(rows), total))
    }

    /// Like [`Self::activity`], with each request's warnings.
    pub async fn warned_activity(
        &self,
        query: &ActivityQuery,
    ) -> Result<(Vec<WarnedRow>, u64), Failure> {
        let reply = self.read_local::<_, PageMeta>(&["activity"], query).await?;
        Ok((reply.data, reply.meta.pagination.total))
    }

    /// Thousands of rows at a time and no total, for reading the whole trail by its cursor.
    pub async fn activity_batch(&self, query: &ActivityQuery) -> Result<Vec<ActivityRow>, Failure> {
        self.warned_activity_batch(query)
            .await
            .map(without_warnings)
    }

    /// Like [`Self::activity_batch`], with each request's warnings.
    pub async fn warned_activity_batch(
        &self,
        query: &ActivityQuery,
    ) -> Result<Vec<WarnedRow>, Failure> {
        self.local_data(&["activity", "batch"], query).await
    }

    pub async fn histogram(&self, query: &HistogramQuery) -> Result<Histogram, Failure> {
        self.local_data(&["activity", "histogram"], query).await
    }

    pub async fn suggestion(&self, id: &TokenId) -> Result<(Suggestion, Evidence), Failure> {
        let (suggestion, meta) = self.suggestion_with_meta(id).await?;
        Ok((suggestion, meta.evidence))
    }

    /// Like [`Self::suggestion`], with what the token relied on that TGM does not document.
    pub async fn suggestion_with_meta(
        &self,
        id: &TokenId,
    ) -> Result<(Suggestion, SuggestionMeta), Failure> {
        let path = ["tokens", &id.0, "suggested-permissions"];
        let reply = self.read_local(&path, &()).await?;
        Ok((reply.data, reply.meta))
    }

    pub async fn advice_choices(&self, id: &TokenId) -> Result<AdviceChoices, Failure> {
        self.local_data(&["tokens", &id.0, "advice-choices"], &())
            .await
    }

    pub async fn tick_advice(&self, id: &TokenId, tick: &AdviceTick) -> Result<(), Failure> {
        self.require_local()?;
        let path = ["_local", "tokens", &id.0, "advice-choices"];
        self.write(Method::POST, &path, Some(tick)).await.map(drop)
    }

    pub async fn restart_evidence(&self, id: &TokenId) -> Result<(), Failure> {
        self.require_local()?;
        let path = ["_local", "tokens", &id.0, "restart-evidence"];
        self.write(Method::POST, &path, NO_BODY).await.map(drop)
    }
}

fn without_warnings(rows: Vec<WarnedRow>) -> Vec<ActivityRow> {
    rows.into_iter().map(|warned| warned.row).collect()
}
