//! Changing one record. The change and the audit row of its request commit together.

use std::sync::Arc;

use tgm_model::time::{self, Time};
use tgm_model::{FieldError, Resource};

use super::index::Change;
use super::{Fields, Record, counter, get, insert};
use crate::activity::{Call, Entry};
use crate::tenant::{Batch, Durability};
use crate::{Result, StoreError, Tenant};

/// Bounds a record, which repeated updates could grow without end. A larger imported one can be
/// updated only if it does not grow.
const MAX_RECORD_BYTES: usize = 2 << 20;

impl Tenant {
    pub async fn create_record(
        self: &Arc<Self>,
        resource: Resource,
        fields: Fields,
        call: Call,
    ) -> Result<Record> {
        self.write(Durability::Committed, move |batch| {
            let (last_id, _) = counter(batch.db, resource)?;
            let record = Record::new(last_id + 1, fields, time::now());
            let json = record.to_json()?;
            if !insert(batch.db, resource, record.id, &json)? {
                return Err(StoreError::Internal("a record's id was taken".to_owned()));
            }
            let now = Some((batch.db.last_insert_rowid(), json));
            note(batch, resource, Change { id: record.id, now }, call);
            Ok(record)
        })
        .await
    }

    pub async fn update_record(
        self: &Arc<Self>,
        resource: Resource,
        id: i64,
        fields: Fields,
        call: Call,
    ) -> Result<Record> {
        let edit = |record: &mut Record, _| {
            let allowed = record.size().max(MAX_RECORD_BYTES);
            record.merge(fields);
            if record.size() > allowed {
                let problem = format!(
                    "would make the record larger than {} MiB",
                    MAX_RECORD_BYTES >> 20
                );
                return Err(FieldError::new("body", problem));
            }
            Ok(())
        };
        self.edit_record(resource, id, call, edit).await
    }

    pub async fn publish_record(
        self: &Arc<Self>,
        resource: Resource,
        id: i64,
        call: Call,
    ) -> Result<Record> {
        let edit = |record: &mut Record, now| {
            record.published_at = Some(now);
            Ok(())
        };
        self.edit_record(resource, id, call, edit).await
    }

    pub async fn delete_record(
        self: &Arc<Self>,
        resource: Resource,
        id: i64,
        call: Call,
    ) -> Result<()> {
        self.write(Durability::Committed, move |batch| {
            let sql = "DELETE FROM records WHERE resource = ? AND id = ?";
            if (batch.db.prepare_cached(sql)?).execute((resource.singular(), id))? == 0 {
                return Err(StoreError::NoRecord);
            }
            note(batch, resource, Change { id, now: None }, call);
            Ok(())
        })
        .await
    }

    async fn edit_record(
        self: &Arc<Self>,
        resource: Resource,
        id: i64,
        call: Call,
        edit: impl FnOnce(&mut Record, Time) -> Result<(), FieldError> + Send + 'static,
    ) -> Result<Record> {
        self.write(Durability::Committed, move |batch| {
            let mut record = Record::from_stored(id, &get(batch.db, resource, id)?)?;
            let now = time::now();
            record.updated_at = now;
            edit(&mut record, now)?;
            // The new rowid is what orders the changes of one second.
            let sql = "UPDATE records SET json = ?, rowid = (SELECT max(rowid) + 1 FROM records)
                       WHERE resource = ? AND id = ? RETURNING rowid";
            let json = record.to_json()?;
            let rowid = (batch.db.prepare_cached(sql)?)
                .query_one((&json, resource.singular(), id), |row| row.get(0))?;
            let now = Some((rowid, json));
            note(batch, resource, Change { id, now }, call);
            Ok(record)
        })
        .await
    }
}

fn note(batch: &mut Batch<'_>, resource: Resource, change: Change, call: Call) {
    batch.changed_records.push((resource, Some(change)));
    batch.entries.push(Entry::request(call));
}
