//! Statements on a PostgreSQL connection.

use futures_util::TryStreamExt;
use sqlx_core::Either;
use sqlx_core::encode::{Encode, IsNull};
use sqlx_core::error::BoxDynError;
use sqlx_core::executor::Executor;
use sqlx_core::query::query;
use sqlx_core::row::Row as _;
use sqlx_core::type_info::TypeInfo;
use sqlx_core::types::Type;
use sqlx_core::value::ValueRef;
use sqlx_postgres::types::Oid;
use sqlx_postgres::{PgArgumentBuffer, PgConnection, PgRow, PgTypeInfo, Postgres};

use super::{Outcome, Value};
use crate::Result;

/// A NULL whose type PostgreSQL infers from the statement.
struct AnyNull;

impl Type<Postgres> for AnyNull {
    fn type_info() -> PgTypeInfo {
        PgTypeInfo::with_oid(Oid(0))
    }
}

impl Encode<'_, Postgres> for AnyNull {
    fn encode_by_ref(&self, _: &mut PgArgumentBuffer) -> Result<IsNull, BoxDynError> {
        Ok(IsNull::Yes)
    }
}

fn column(row: &PgRow, index: usize) -> sqlx_core::Result<Value> {
    let raw = row.try_get_raw(index)?;
    if raw.is_null() {
        return Ok(Value::Null);
    }
    Ok(match raw.type_info().name() {
        "INT8" => Value::Integer(row.try_get(index)?),
        "INT4" => row.try_get::<i32, _>(index)?.into(),
        "BOOL" => row.try_get::<bool, _>(index)?.into(),
        "FLOAT8" => Value::Real(row.try_get(index)?),
        "BYTEA" => Value::Bytes(row.try_get(index)?),
        _ => Value::Text(row.try_get(index)?),
    })
}

pub(super) async fn run(
    connection: &mut PgConnection,
    sql: &str,
    args: Vec<Value>,
    cached: bool,
) -> Result<Outcome> {
    let mut query = query(sql).persistent(cached);
    for arg in args {
        query = match arg {
            Value::Null => query.bind(AnyNull),
            Value::Integer(n) => query.bind(n),
            Value::Real(x) => query.bind(x),
            Value::Text(text) => query.bind(text),
            Value::Bytes(bytes) => query.bind(bytes),
        };
    }
    let (mut rows, mut changed) = (Vec::new(), 0);
    let mut steps = connection.fetch_many(query);
    while let Some(step) = steps.try_next().await? {
        match step {
            Either::Left(done) => changed += done.rows_affected(),
            Either::Right(row) => {
                let columns = (0..row.len()).map(|index| column(&row, index));
                rows.push(columns.collect::<sqlx_core::Result<_>>()?);
            }
        }
    }
    Ok((rows, changed))
}
