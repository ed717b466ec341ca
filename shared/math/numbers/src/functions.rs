//! Elementary and special functions, on MPFR's correctly rounded ones.
//!
//! Each gives `None` if the ball reaches outside the function's real domain, or if the result is
//! beyond the range of a float.

use std::cmp::Ordering;

use rug::Float;
use rug::float::Round;

use crate::Ball;
use crate::arithmetic::{above, rounding_error};

/// An MPFR function that works in place and tells how it rounded.
trait InPlace: Fn(&mut Float, Round) -> Ordering {}
impl<F: Fn(&mut Float, Round) -> Ordering> InPlace for F {}

/// Over a ball narrower than 2^-16, an analytic function with no pole nearby is a parabola.
const NARROW_EXPONENT: i32 = -16;

fn at(mut x: Float, f: &impl InPlace) -> Option<Ball> {
    let rounding = f(&mut x, Round::Nearest);
    if !x.is_finite() {
        return None;
    }
    if rounding == Ordering::Equal {
        return Some(Ball::exact(x));
    }
    // A zero that was rounded is an underflow.
    let rad = rounding_error(&x);
    (!rad.is_zero()).then(|| Ball::new(x, &rad))
}

macro_rules! monotonic {
    ($($(#[$doc:meta])* $name:ident => $mpfr:ident,)*) => {$(
        $(#[$doc])*
        pub fn $name(&self) -> Option<Self> {
            self.monotonic(Float::$mpfr)
        }
    )*};
}

impl Ball {
    fn monotonic(&self, f: impl InPlace) -> Option<Self> {
        if self.rad().is_zero() {
            return at(self.mid().clone(), &f);
        }
        let (low, high) = self.bounds();
        Some(at(low, &f)?.hull(&at(high, &f)?))
    }

    /// For a function whose slope is at most 1.
    fn contracting(&self, f: impl InPlace) -> Option<Self> {
        Some(at(self.mid().clone(), &f)?.widened(self.rad()))
    }

    monotonic! {
        /// The square root.
        sqrt => sqrt_round,
        /// The exponential function.
        exp => exp_round,
        /// The natural logarithm.
        ln => ln_round,
        /// The inverse sine.
        asin => asin_round,
        /// The inverse cosine.
        acos => acos_round,
        /// The inverse tangent.
        atan => atan_round,
        /// The hyperbolic sine.
        sinh => sinh_round,
        /// The hyperbolic tangent.
        tanh => tanh_round,
        /// The inverse hyperbolic sine.
        asinh => asinh_round,
        /// The inverse hyperbolic cosine.
        acosh => acosh_round,
        /// The inverse hyperbolic tangent.
        atanh => atanh_round,
        /// The error function.
        erf => erf_round,
        /// The complementary error function.
        erfc => erfc_round,
    }

    /// The real root of the given index.
    pub fn root(&self, index: u32) -> Option<Self> {
        self.monotonic(|x: &mut Float, round| x.root_round(index, round))
    }

    /// The sine.
    pub fn sin(&self) -> Option<Self> {
        self.contracting(Float::sin_round)
    }

    /// The cosine.
    pub fn cos(&self) -> Option<Self> {
        self.contracting(Float::cos_round)
    }

    /// The hyperbolic cosine.
    pub fn cosh(&self) -> Option<Self> {
        let ends = self.abs().monotonic(Float::cosh_round)?;
        Some(match self.contains_zero() {
            true => ends.hull(&Self::exact(Float::with_val(1, 1))),
            false => ends,
        })
    }

    /// The bounds, unless zero or a negative integer lies between them.
    fn bounds_between_poles(&self) -> Option<(Float, Float)> {
        Some(self.bounds()).filter(|(low, high)| *low > 0 || low.clone().ceil() > *high)
    }

    /// The digamma function, which rises from pole to pole.
    #[doc(hidden)]
    pub fn digamma(&self) -> Option<Self> {
        self.bounds_between_poles()?;
        self.monotonic(Float::digamma_round)
    }

    /// The gamma function.
    pub fn gamma(&self) -> Option<Self> {
        let (low, high) = self.bounds_between_poles()?;
        let centre = at(self.mid().clone(), &Float::gamma_round)?;
        if self.rad().is_zero() {
            return Some(centre);
        }
        // The slope of ln(gamma) is the digamma function, which rises from pole to pole.
        let slope = above(low.digamma_ref()).max(&above(high.digamma_ref()));
        let growth = above(above(&slope * self.rad()).exp_m1_ref());
        let size = above(&above(centre.mid()) + centre.rad());
        Some(centre.widened(&above(&size * &growth))).filter(Self::is_finite)
    }

    /// Riemann's zeta function. Below zero, where it oscillates, the ball must be narrow.
    pub fn zeta(&self) -> Option<Self> {
        let (low, high) = self.bounds();
        if self.rad().is_zero() || low > 1 || (low >= 0 && high < 1) {
            return self.monotonic(Float::zeta_round);
        }
        if high >= 0.5 || self.rad().get_exp() > Some(NARROW_EXPONENT) {
            return None;
        }
        // A parabola strays furthest from its middle at an end. Twice that covers the rest.
        let centre = at(self.mid().clone(), &Float::zeta_round)?;
        let seen = self.monotonic(Float::zeta_round)?.hull(&centre);
        Some(centre.widened(&(seen.rad().clone() << 2u32)))
    }

    /// The arithmetic-geometric mean.
    pub fn agm(&self, other: &Self) -> Option<Self> {
        let precision = self.mid().prec().max(other.mid().prec());
        let mean = |a: &Float, b: &Float| {
            let a = Float::with_val(precision.max(a.prec()), a);
            at(a, &|x: &mut Float, round| x.agm_round(b, round))
        };
        let (ours, theirs) = (self.bounds(), other.bounds());
        Some(mean(&ours.0, &theirs.0)?.hull(&mean(&ours.1, &theirs.1)?))
    }
}
