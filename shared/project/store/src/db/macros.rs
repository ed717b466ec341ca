//! Declaring parameters, rows, ids and states.

/// The parameters `$1`, `$2`, ... of a statement.
macro_rules! args {
    ($($value:expr),* $(,)?) => { vec![$($crate::db::Value::from($value)),*] };
}

/// Declares a struct that is read from a row, one column a field, in order.
macro_rules! record {
    (
        $(#[$meta:meta])*
        $vis:vis struct $name:ident { $($(#[$field_meta:meta])* $field_vis:vis $field:ident: $type:ty),* $(,)? }
    ) => {
        $(#[$meta])*
        $vis struct $name { $($(#[$field_meta])* $field_vis $field: $type),* }

        impl $crate::db::FromRow for $name {
            fn from_row(row: &mut $crate::db::Row) -> $crate::Result<Self> {
                Ok(Self { $($field: $crate::db::FromRow::from_row(row)?),* })
            }
        }
    };
}

/// Makes a struct from its content and the rest of a row, one column for each of these fields.
macro_rules! with_content {
    ($name:ident: $($field:ident)*) => {
        impl $name {
            pub(super) fn with(content: Content, mut rest: $crate::db::Row) -> $crate::Result<Self> {
                Ok(Self { content, $($field: $crate::db::FromRow::from_row(&mut rest)?),* })
            }
        }
    };
}

/// Declares the ids of the rows of some tables.
macro_rules! id_types {
    ($($(#[$meta:meta])* $name:ident;)*) => {$(
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        #[derive(derive_more::Display, derive_more::FromStr, derive_more::Into)]
        #[serde(transparent)]
        pub struct $name(pub i64);

        impl From<$name> for $crate::db::Value {
            fn from(id: $name) -> Self {
                Self::Integer(id.0)
            }
        }

        impl $crate::db::FromValue for $name {
            fn from_value(value: $crate::db::Value) -> $crate::Result<Self> {
                <i64 as $crate::db::FromValue>::from_value(value).map(Self)
            }
        }
    )*};
}

/// Declares an enum that is stored, printed and serialised as a word.
macro_rules! text_enum {
    (
        $(#[$meta:meta])*
        $vis:vis enum $name:ident { $($(#[$variant_meta:meta])* $variant:ident = $text:literal),* $(,)? }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, schemars::JsonSchema)]
        #[derive(derive_more::Display)]
        #[display("{}", self.as_str())]
        $vis enum $name { $($(#[$variant_meta])* #[serde(rename = $text)] $variant),* }

        impl $name {
            /// The word that stands for it.
            $vis fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $text),* }
            }
        }

        impl From<$name> for $crate::db::Value {
            fn from(value: $name) -> Self {
                value.as_str().into()
            }
        }

        impl $crate::db::FromValue for $name {
            fn from_value(value: $crate::db::Value) -> $crate::Result<Self> {
                match <String as $crate::db::FromValue>::from_value(value)?.as_str() {
                    $($text => Ok(Self::$variant),)*
                    other => Err($crate::Error::Corrupt(format!("{other:?} is no {}", stringify!($name)))),
                }
            }
        }
    };
}
