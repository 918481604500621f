//! Counting, listing and resetting a tenant's records.

use indexmap::IndexSet;
use serde::Serialize;
use serde_json::value::RawValue;
use tgm_model::local::{Pagination, RecordCount};
use tgm_model::{ClientId, Failure, Resource, resource_label};

use super::exact_json::{fields, pretty, shortened};
use crate::{Desk, blocking};

const MAX_COLUMNS: usize = 5;
const MAX_CELL_CHARS: usize = 200;
const MAX_RECORD_CHARS: usize = 50_000;
/// Shown with the whole record, but left out of the table's columns.
const SERVER_FIELDS: [&str; 4] = ["id", "createdAt", "updatedAt", "publishedAt"];

#[derive(Debug, PartialEq, Eq, Serialize, specta::Type)]
pub struct RecordTotal {
    /// The singular name.
    pub resource: String,
    pub label: String,
    pub count: u64,
}

#[derive(Debug, Serialize, specta::Type)]
pub struct RecordPage {
    /// The first few fields that the page's records have.
    pub columns: Vec<String>,
    pub records: Vec<RecordView>,
    pub pagination: Pagination,
}

/// All text, so that no number is rounded on its way to the window.
#[derive(Debug, Serialize, specta::Type)]
pub struct RecordView {
    pub id: String,
    pub cells: Vec<String>,
    pub json: String,
}

pub(super) fn totals(counts: Vec<RecordCount>) -> Vec<RecordTotal> {
    let total = |RecordCount { resource, count }| RecordTotal {
        label: resource_label(&resource),
        resource,
        count,
    };
    counts.into_iter().map(total).collect()
}

pub(super) fn known_resource(name: &str) -> Result<Resource, Failure> {
    Resource::parse(name)
        .ok_or_else(|| Failure::invalid("resource", format!("'{name}' is not a resource")))
}

impl Desk {
    pub async fn record_totals(&self, tenant: ClientId) -> Result<Vec<RecordTotal>, Failure> {
        let client = self.local_client(tenant).await?;
        client.record_counts().await.map(totals)
    }

    pub async fn record_page(
        &self,
        tenant: ClientId,
        resource: &str,
        page: u64,
    ) -> Result<RecordPage, Failure> {
        let client = self.local_client(tenant).await?;
        let (records, pagination) = client.records(known_resource(resource)?, page).await?;
        blocking(move || Ok(lay_out(&records, pagination))).await
    }

    pub async fn reset_bench(&self, tenant: ClientId) -> Result<(), Failure> {
        self.local_client(tenant).await?.reset().await.map(drop)
    }
}

fn lay_out(records: &[Box<RawValue>], pagination: Pagination) -> RecordPage {
    let parsed: Vec<_> = (records.iter())
        .map(|record| (record, fields(record).unwrap_or_default()))
        .collect();
    let names: IndexSet<_> = (parsed.iter().flat_map(|(_, fields)| fields.keys()))
        .filter(|name| !SERVER_FIELDS.contains(&name.as_str()))
        .collect();
    let columns: Vec<String> = names.into_iter().take(MAX_COLUMNS).cloned().collect();
    let records = parsed
        .iter()
        .map(|(record, fields)| {
            let cell = |name: &str| fields.get(name).copied().map(cell_text).unwrap_or_default();
            RecordView {
                id: cell("id"),
                cells: columns.iter().map(|name| cell(name)).collect(),
                json: shortened(pretty(record.get()), MAX_RECORD_CHARS),
            }
        })
        .collect();
    RecordPage {
        columns,
        records,
        pagination,
    }
}

fn cell_text(value: &RawValue) -> String {
    let text = serde_json::from_str(value.get()).unwrap_or_else(|_| value.get().to_owned());
    shortened(text, MAX_CELL_CHARS)
}
