//! All records at once: import, export and reset.

use std::fmt::{self, Display};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::sync::Arc;

use bytes::Bytes;
use rusqlite::Connection;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use tgm_model::local::{AdminEvent, ImportProgress, MAX_JSON_DEPTH, RecordCount, parse_record_id};
use tgm_model::time::{self, Time};
use tgm_model::{FieldError, Resource};

use super::{
    ALL_ROWS, Fields, Record, Records, Rows, count, counter, counts, insert, record_resources,
};
use crate::activity::{AdminChange, Call, Entry};
use crate::tenant::{Batch, Durability};
use crate::{Result, StoreError, Tenant};

const PROGRESS_STEP: u64 = 1000;

type Table<'a> = (Resource, Vec<&'a RawValue>);

impl Tenant {
    pub async fn import_records(
        self: &Arc<Self>,
        document: Bytes,
        call: Call,
    ) -> Result<Vec<RecordCount>> {
        let shown = self.import_progress.clone();
        self.write(Durability::Committed, move |batch| {
            let added = import(batch, &document, call, |progress| *shown.lock() = progress);
            *shown.lock() = ImportProgress::default();
            added
        })
        .await
    }

    pub fn import_progress(&self) -> ImportProgress {
        *self.import_progress.lock()
    }

    /// Removes every record, restarts their ids, and says what there was.
    pub async fn reset_records(self: &Arc<Self>, call: Call) -> Result<Vec<RecordCount>> {
        self.write(Durability::Committed, move |batch| {
            let mut removed = counts(batch.db)?;
            removed.retain(|records| records.count > 0);
            batch.db.execute_batch(
                "DELETE FROM counters WHERE resource != 'api_token'; DELETE FROM records",
            )?;
            (batch.changed_records).extend(record_resources().map(|resource| (resource, None)));
            note(batch, call, AdminEvent::Reset, &removed);
            Ok(removed)
        })
        .await
    }
}

fn note(batch: &mut Batch<'_>, call: Call, event: AdminEvent, records: &[RecordCount]) {
    let change = AdminChange {
        event,
        before: None,
        after: None,
        records: records.to_vec(),
    };
    batch.entries.push(Entry::admin(call, change));
}

/// One record a line, under the plural of each resource that has any.
pub(crate) fn export(db: &Connection, out: impl Write) -> Result<()> {
    let _snapshot = (db.is_autocommit().then(|| db.unchecked_transaction())).transpose()?;
    let failed = StoreError::at(Path::new("the output"));
    let mut out = BufWriter::new(out);
    let mut before_table = "";
    write!(out, "{{").map_err(&failed)?;
    for resource in record_resources() {
        if count(db, resource)? == 0 {
            continue;
        }
        write!(out, "{before_table}\n  \"{}\": [", resource.plural()).map_err(&failed)?;
        let mut before_record = "";
        Records { db, resource }.scan(ALL_ROWS, &mut |record| {
            write!(out, "{before_record}\n    {}", record.json).map_err(&failed)?;
            before_record = ",";
            Ok(())
        })?;
        write!(out, "\n  ]").map_err(&failed)?;
        before_table = ",";
    }
    (writeln!(out, "\n}}").and_then(|()| out.flush())).map_err(failed)
}

pub(crate) fn import(
    batch: &mut Batch<'_>,
    document: &[u8],
    call: Call,
    mut report: impl FnMut(ImportProgress),
) -> Result<Vec<RecordCount>> {
    let tables = read_tables(document)?;
    let mut progress = ImportProgress {
        done: 0,
        total: tables.iter().map(|(_, rows)| rows.len() as u64).sum(),
    };
    report(progress);
    let mut advance = || {
        progress.done += 1;
        if progress.done.is_multiple_of(PROGRESS_STEP) || progress.done == progress.total {
            report(progress);
        }
    };
    batch.db.execute_batch("SAVEPOINT import")?;
    match (tables.iter()).try_for_each(|table| import_table(batch.db, table, &mut advance)) {
        Ok(()) => batch.db.execute_batch("RELEASE import")?,
        Err(error) if error.is_refusal() => {
            (batch.db).execute_batch("ROLLBACK TO import; RELEASE import")?;
            return Err(error);
        }
        Err(error) => return Err(error),
    }
    let added: Vec<_> = (tables.iter())
        .map(|(resource, rows)| RecordCount {
            resource: resource.singular().to_owned(),
            count: rows.len() as u64,
        })
        .collect();
    (batch.changed_records).extend(tables.iter().map(|(resource, _)| (*resource, None)));
    note(batch, call, AdminEvent::RecordsImported, &added);
    Ok(added)
}

/// Reads an object of arrays. A map would silently drop a repeated name, and its records with it.
struct NamedArrays;

impl<'de> Visitor<'de> for NamedArrays {
    type Value = Vec<(String, Vec<&'de RawValue>)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object with an array of records for each resource")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}

fn read_tables(document: &[u8]) -> Result<Vec<Table<'_>>, FieldError> {
    let mut json = serde_json::Deserializer::from_slice(document);
    let arrays = (json.deserialize_map(NamedArrays))
        .and_then(|arrays| json.end().map(|()| arrays))
        .map_err(|error| FieldError::new("body", format!("cannot be imported: {error}")))?;
    let mut tables: Vec<Table<'_>> = Vec::new();
    for (name, rows) in arrays {
        let refuse = |problem: &str| FieldError::new(&name, problem);
        let resource = Resource::parse(&name).ok_or_else(|| {
            let nearest = Resource::nearest(&name).plural();
            refuse(&format!("is not a resource; did you mean '{nearest}'?"))
        })?;
        if resource == Resource::API_TOKEN {
            return Err(refuse("cannot be imported: tokens are not records"));
        }
        match tables.iter_mut().find(|(held, _)| *held == resource) {
            Some((_, held)) => held.extend(rows),
            None => tables.push((resource, rows)),
        }
    }
    Ok(tables)
}

fn import_table(db: &Connection, table: &Table<'_>, advance: &mut impl FnMut()) -> Result<()> {
    let (resource, rows) = (table.0, &table.1);
    let now = time::now();
    let place = |position| Place { resource, position };
    let mut order = Vec::with_capacity(rows.len());
    for (position, json) in rows.iter().enumerate() {
        order.push((
            place(position).id(&place(position).fields(json)?)?,
            position,
        ));
    }
    // In id order, as rowids break ties. Records without an id come last, so that a new id cannot
    // collide with one in the file.
    order.sort_by_key(|(id, _)| id.unwrap_or(i64::MAX));
    let mut last_id = counter(db, resource)?.0;
    for (id, position) in order {
        let (id, place) = (id.unwrap_or(last_id + 1), place(position));
        let record = place.record(id, place.fields(rows[position])?, now)?;
        if !insert(db, resource, id, &record.to_json()?)? {
            return Err(place.refuse("id", format!("{id} is already in use")).into());
        }
        last_id = last_id.max(id);
        advance();
    }
    Ok(())
}

/// A record's position in the document, for reading it and for error messages.
struct Place {
    resource: Resource,
    position: usize,
}

impl Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}]", self.resource.plural(), self.position)
    }
}

impl Place {
    fn refuse(&self, field: &str, problem: impl Display) -> FieldError {
        FieldError::new(format!("{self}.{field}"), problem)
    }

    fn fields(&self, json: &RawValue) -> Result<Fields, FieldError> {
        if tgm_model::json::depth(json.get().as_bytes()) > MAX_JSON_DEPTH {
            let problem = format!("is nested deeper than {MAX_JSON_DEPTH} levels");
            return Err(FieldError::new(self.to_string(), problem));
        }
        serde_json::from_str(json.get())
            .map_err(|_| FieldError::new(self.to_string(), "must be a JSON object"))
    }

    /// Some tools save ids as text, so `"7"` is 7.
    fn id(&self, fields: &Fields) -> Result<Option<i64>, FieldError> {
        let parse = |text: &str| {
            parse_record_id(text)
                .ok_or_else(|| self.refuse("id", "must be a positive integer below 2^53"))
        };
        given(fields, "id").map(parse).transpose()
    }

    fn time(&self, fields: &Fields, name: &str) -> Result<Option<Time>, FieldError> {
        let parse = |text| {
            let problem = "must be a time such as 2027-01-01T00:00:00Z";
            time::parse(text).ok_or_else(|| self.refuse(name, problem))
        };
        given(fields, name).map(parse).transpose()
    }

    fn record(&self, id: i64, fields: Fields, now: Time) -> Result<Record, FieldError> {
        let created_at = self.time(&fields, "createdAt")?.unwrap_or(now);
        let updated_at = self.time(&fields, "updatedAt")?.unwrap_or(created_at);
        let published_at = self.time(&fields, "publishedAt")?;
        let mut record = Record::new(id, fields, created_at);
        record.updated_at = updated_at;
        record.published_at = published_at;
        Ok(record)
    }
}

/// A field's value without its quotes, unless it is absent, null or empty.
fn given<'a>(fields: &'a Fields, name: &str) -> Option<&'a str> {
    let json = fields.get(name)?.get();
    (!["null", "\"\""].contains(&json)).then(|| json.trim_matches('"'))
}
