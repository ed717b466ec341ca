//! The forms in which earlier releases offer formulas and polynomials. Each is converted to today's at
//! once, and our own code has no other use for them.
#![allow(missing_docs, reason = "each has the documentation of what it is converted to")]

mod algebra;
mod expr;

pub use algebra::{Polynomial, RationalFunction, common_factor};
pub use expr::{Decimal, Equation, Expr, Function, Names, Special};

pub fn is_reserved(name: &str) -> bool {
    ramanujan_formulas::is_reserved(name)
}

pub fn outside_brackets(text: &str, separator: char) -> Vec<&str> {
    ramanujan_formulas::outside_brackets(text, separator)
}

/// Makes a type that wraps one of today's, and converts to and from it.
macro_rules! wrapper {
    ($(#[$more:meta])* $Name:ident($Inner:ty), $text:expr) => {
        #[derive(Debug, Clone, PartialEq, Eq, Hash, ref_cast::RefCast)]
        #[repr(transparent)]
        $(#[$more])*
        pub struct $Name(pub(crate) $Inner);

        #[doc(hidden)]
        impl From<$Inner> for $Name {
            fn from(inner: $Inner) -> Self {
                Self(inner)
            }
        }

        #[doc(hidden)]
        impl std::ops::Deref for $Name {
            type Target = $Inner;

            fn deref(&self) -> &$Inner {
                &self.0
            }
        }

        impl std::fmt::Display for $Name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(&$text(&self.0))
            }
        }
    };
}

use wrapper;

/// Writes methods whose body is one expression.
#[doc(hidden)]
#[macro_export]
macro_rules! released {
    ($(fn $name:ident($($parameter:tt)*) -> $Result:ty = $body:expr;)*) => {
        $(pub fn $name($($parameter)*) -> $Result { $body })*
    };
}
