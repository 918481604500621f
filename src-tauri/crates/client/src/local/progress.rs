use std::pin::pin;
use std::time::Duration;

use serde::Serialize;
use tgm_model::Failure;
use tgm_model::local::{ImportProgress, RecordCount};

use crate::Client;

const REPORT_EVERY: Duration = Duration::from_millis(100);

impl Client {
    /// [`Client::import_records`], telling `report` how far the server has got while it writes.
    pub async fn import_records_reporting(
        &self,
        document: &impl Serialize,
        mut report: impl FnMut(ImportProgress),
    ) -> Result<Vec<RecordCount>, Failure> {
        let mut import = pin!(self.import_records(document));
        loop {
            if let Ok(outcome) = tokio::time::timeout(REPORT_EVERY, &mut import).await {
                return outcome;
            }
            // The total is 0 both before the server starts to write and once it has finished.
            if let Ok(progress @ ImportProgress { total: 1.., .. }) = self.import_progress().await {
                report(progress);
            }
        }
    }
}
