//! Opening the file, and how values are kept in it.

use std::path::Path;
use std::time::Duration;

use rusqlite::types::{FromSql, FromSqlError, FromSqlResult, ToSqlOutput, ValueRef};
use rusqlite::{Connection, ErrorCode, ToSql, Transaction, TransactionBehavior};
use rusqlite_migration::{M, Migrations};
use serde::Serialize;
use serde::de::DeserializeOwned;
use tgm_model::time::Time;

use crate::Result;

/// Append only: users' journals have already had these applied.
const MIGRATIONS: &[M<'static>] = &[M::up(include_str!("../migrations/001_initial.sql"))];
const APPLICATION_ID: i32 = 0x5447_4d4a;
const LOCK_PATIENCE: Duration = Duration::from_secs(5);

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("is damaged ({0})")]
    Damaged(String),
    #[error("was written by a newer release and will not be changed")]
    TooNew,
    /// A full disk, for example.
    #[error("could not be used ({0})")]
    Unusable(String),
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        use rusqlite::Error::{FromSqlConversionFailure, InvalidColumnType, QueryReturnedNoRows};
        let is_damage = matches!(
            error,
            FromSqlConversionFailure(..) | InvalidColumnType(..) | QueryReturnedNoRows
        ) || matches!(
            error.sqlite_error_code(),
            // SQLite's plain error stands for a missing table or column.
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase | ErrorCode::Unknown)
        );
        match is_damage {
            true => Self::Damaged(error.to_string()),
            false => Self::Unusable(error.to_string()),
        }
    }
}

pub struct Journal {
    pub(crate) db: Connection,
}

impl Journal {
    /// Creates the file if it is missing. It keeps SQLite's rollback journal and full syncs, so it
    /// is one file at rest, and an unchanged look does not make it grow.
    pub fn open(path: &Path) -> Result<Self> {
        let mut db = Connection::open(path)?;
        db.busy_timeout(LOCK_PATIENCE)?;
        let (version, application, tables): (u32, i32, u32) = db.query_row(
            "SELECT user_version, application_id, (SELECT count(*) FROM sqlite_schema)
             FROM pragma_user_version, pragma_application_id",
            [],
            |row| row.try_into(),
        )?;
        if application != APPLICATION_ID && tables > 0 {
            return Err(Error::Damaged("it is not a journal".to_owned()));
        }
        if version as usize > MIGRATIONS.len() {
            return Err(Error::TooNew);
        }
        if (version as usize) < MIGRATIONS.len() {
            let migrated = Migrations::from_slice(MIGRATIONS).to_latest(&mut db);
            migrated.map_err(|error| Error::Unusable(error.to_string()))?;
        }
        Ok(Self { db })
    }

    /// All of `work` is stored, or none of it.
    pub(crate) fn write<T>(&mut self, work: impl FnOnce(&Transaction) -> Result<T>) -> Result<T> {
        let transaction = (self.db).transaction_with_behavior(TransactionBehavior::Immediate)?;
        let outcome = work(&transaction)?;
        transaction.commit()?;
        Ok(outcome)
    }
}

pub(crate) struct Json<T>(pub T);

impl<T: Serialize> ToSql for Json<T> {
    fn to_sql(&self) -> rusqlite::Result<ToSqlOutput<'_>> {
        let text = serde_json::to_string(&self.0);
        text.map(ToSqlOutput::from)
            .map_err(|error| rusqlite::Error::ToSqlConversionFailure(error.into()))
    }
}

impl<T: DeserializeOwned> FromSql for Json<T> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        let read = serde_json::from_str(value.as_str()?);
        read.map(Self).map_err(FromSqlError::other)
    }
}

pub(crate) struct Micros(pub Time);

impl ToSql for Micros {
    fn to_sql(&self) -> rusqlite::Result<ToSqlOutput<'_>> {
        Ok(self.0.timestamp_micros().into())
    }
}

impl FromSql for Micros {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        let time = Time::from_timestamp_micros(value.as_i64()?);
        time.map(Self).ok_or(FromSqlError::InvalidType)
    }
}
