//! Reasons for which a number that may well exist is not computed.
//!
//! [`crate::Error`] cannot gain a variant, so these come as the reason of an `Undefined`, whose
//! message then does not say that there is no value.

macro_rules! obstacles {
    ($($NAME:ident: $text:literal,)*) => {
        $(pub(crate) const $NAME: &str = $text;)*
        pub(crate) const ALL: &[&str] = &[$($NAME),*];
    };
}

obstacles! {
    DIVISOR: "its divisor cannot be told from zero",
    EDGE: "an argument cannot be told from a pole, or from the edge of the function's real domain",
    CONTINUATION: "its series diverges there, and is not continued that far",
    CONJUGATE: "a complex parameter lacks its conjugate",
    ORDER: "its order must be 0, 1, 2 and so on",
    DISCRIMINANT: "its second argument must be a discriminant from -200 to 200, such as -4, -3 or 5",
    INDEX: "its arguments must be integers other than 0",
    QUOTIENT: "its levels must be positive integers, and its exponents rational numbers",
    MODEL: "the coefficients of its curve must be rational numbers",
    CONDUCTOR: "the conductor of its curve is too large to be found",
    BRANCH: "its branch must be 0 or -1, which are the real ones",
    PARITY: "its order must be an integer, but clsin and clcos take any",
    GROWTH: "how fast its terms fall cannot be told",
    IRREGULAR: "it converges slowly, and too irregularly to be accelerated",
    PART: "the sum of one part of its term diverges",
}
