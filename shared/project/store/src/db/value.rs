//! Between Rust's types and the five that are stored.

use ramanujan_numbers::Bits;

use crate::{Error, Result};

/// A parameter, or a column of a row.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Value {
    Null,
    Integer(i64),
    Real(f64),
    Text(String),
    Bytes(Vec<u8>),
}

macro_rules! into_value {
    ($($type:ty: $value:ident => $made:expr;)*) => {$(
        impl From<$type> for Value {
            fn from($value: $type) -> Self {
                $made
            }
        }
    )*};
}

into_value! {
    i64: n => Self::Integer(n);
    i32: n => Self::Integer(n.into());
    u32: n => Self::Integer(n.into());
    // Nothing stored is as large, so a larger number still compares as it should.
    u64: n => Self::Integer(n.try_into().unwrap_or(i64::MAX));
    usize: n => Self::Integer(n.try_into().unwrap_or(i64::MAX));
    bool: truth => Self::Integer(truth.into());
    Bits: bits => bits.0.into();
    f64: x => Self::Real(x);
    // PostgreSQL's text cannot hold a NUL.
    &str: text => Self::Text(text.replace('\0', "\u{fffd}"));
    &String: text => text.as_str().into();
    String: text => text.as_str().into();
    &[u8]: bytes => Self::Bytes(bytes.to_vec());
    Vec<u8>: bytes => Self::Bytes(bytes);
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

/// A type that one column holds.
pub(crate) trait FromValue: Sized + Send {
    fn from_value(value: Value) -> Result<Self>;
}

macro_rules! from_value {
    ($($type:ty { $($pattern:pat => $made:expr),* })*) => {$(
        impl FromValue for $type {
            fn from_value(value: Value) -> Result<Self> {
                let made = match value {
                    $($pattern => $made,)*
                    _ => None,
                };
                made.ok_or_else(|| Error::Corrupt(format!("a column is no {}", stringify!($type))))
            }
        }
    )*};
}

from_value! {
    i64 { Value::Integer(n) => Some(n) }
    i32 { Value::Integer(n) => n.try_into().ok() }
    u32 { Value::Integer(n) => n.try_into().ok() }
    u64 { Value::Integer(n) => n.try_into().ok() }
    usize { Value::Integer(n) => n.try_into().ok() }
    bool { Value::Integer(n) => Some(n != 0) }
    Bits { Value::Integer(n) => n.try_into().ok().map(Bits) }
    f64 { Value::Real(x) => Some(x), Value::Integer(n) => Some(n as f64) }
    String { Value::Text(text) => Some(text) }
    Vec<u8> { Value::Bytes(bytes) => Some(bytes) }
}

impl<T: FromValue> FromValue for Option<T> {
    fn from_value(value: Value) -> Result<Self> {
        match value {
            Value::Null => Ok(None),
            value => T::from_value(value).map(Some),
        }
    }
}

/// The columns of a row that are still to be read.
pub(crate) type Row = std::vec::IntoIter<Value>;

/// A type that a run of columns holds: one value, a `record!`, or a tuple of such types.
pub(crate) trait FromRow: Sized + Send {
    fn from_row(row: &mut Row) -> Result<Self>;
}

/// All the columns that are left.
impl FromRow for Row {
    fn from_row(row: &mut Row) -> Result<Self> {
        Ok(std::mem::take(row))
    }
}

impl<T: FromValue> FromRow for T {
    fn from_row(row: &mut Row) -> Result<Self> {
        T::from_value(row.next().ok_or_else(|| Error::Corrupt("a row is too short".into()))?)
    }
}

macro_rules! tuples_from_row {
    ($(($($type:ident)*))*) => {$(
        impl<$($type: FromRow),*> FromRow for ($($type,)*) {
            fn from_row(row: &mut Row) -> Result<Self> {
                Ok(($($type::from_row(row)?,)*))
            }
        }
    )*};
}

tuples_from_row! {
    (A B) (A B C) (A B C D) (A B C D E) (A B C D E F) (A B C D E F G) (A B C D E F G H)
}
