//! How the model's types are kept in columns.

use rusqlite::ToSql;
use rusqlite::types::{FromSql, FromSqlError, FromSqlResult, ToSqlOutput, ValueRef};
use serde::Serialize;
use serde::de::{DeserializeOwned, IntoDeserializer, value};
use tgm_model::time::Time;

/// A time, as seconds since 1970.
pub(crate) struct Seconds(pub Time);

impl FromSql for Seconds {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        let seconds = value.as_i64()?;
        let time = Time::from_timestamp(seconds, 0).ok_or(FromSqlError::OutOfRange(seconds))?;
        Ok(Self(time))
    }
}

pub(crate) fn optional_time(column: Option<Seconds>) -> Option<Time> {
    column.map(|seconds| seconds.0)
}

pub(crate) struct Json<T>(pub T);

impl<T: Serialize> ToSql for Json<T> {
    fn to_sql(&self) -> rusqlite::Result<ToSqlOutput<'_>> {
        let json = serde_json::to_string(&self.0).map_err(unwritable)?;
        Ok(json.into())
    }
}

impl<T: DeserializeOwned> FromSql for Json<T> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        let value = serde_json::from_str(value.as_str()?).map_err(FromSqlError::other)?;
        Ok(Self(value))
    }
}

/// A plain enum, by the name that it has on the wire.
pub(crate) struct Name<T>(pub T);

impl<T: Serialize> ToSql for Name<T> {
    fn to_sql(&self) -> rusqlite::Result<ToSqlOutput<'_>> {
        let name = serde_json::to_value(&self.0).and_then(serde_json::from_value::<String>);
        Ok(name.map_err(unwritable)?.into())
    }
}

impl<T: DeserializeOwned> FromSql for Name<T> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        let variant = T::deserialize(value.as_str()?.into_deserializer());
        variant
            .map(Self)
            .map_err(FromSqlError::other::<value::Error>)
    }
}

fn unwritable(error: serde_json::Error) -> rusqlite::Error {
    rusqlite::Error::ToSqlConversionFailure(error.into())
}
