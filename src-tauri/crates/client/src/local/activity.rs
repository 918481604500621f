use tgm_model::local::{
    ActivityQuery, ActivityRow, Histogram, HistogramQuery, PageMeta, Suggestion, Usage,
};
use tgm_model::{Failure, TokenId};

use crate::Client;

impl Client {
    /// One page, newest first, and how many rows match in all.
    pub async fn activity(
        &self,
        query: &ActivityQuery,
    ) -> Result<(Vec<ActivityRow>, u64), Failure> {
        let reply = self.read_local::<_, PageMeta>(&["activity"], query).await?;
        Ok((reply.data, reply.meta.pagination.total))
    }

    /// Thousands of rows at a time and no total, for reading the whole trail by its cursor.
    pub async fn activity_batch(&self, query: &ActivityQuery) -> Result<Vec<ActivityRow>, Failure> {
        self.local_data(&["activity", "batch"], query).await
    }

    pub async fn histogram(&self, query: &HistogramQuery) -> Result<Histogram, Failure> {
        self.local_data(&["activity", "histogram"], query).await
    }

    pub async fn suggestion(&self, id: &TokenId) -> Result<(Suggestion, Usage), Failure> {
        let path = ["tokens", &id.0, "suggested-permissions"];
        let reply = self.read_local(&path, &()).await?;
        Ok((reply.data, reply.meta))
    }
}
