//! How the terms of a series behave for large n.

use std::cmp::Ordering;

use ramanujan_numbers::{Ball, Bits};
use rug::Float;
use rug::float::Constant;

use crate::obstacle;

pub(super) fn number(value: i64, bits: Bits) -> Ball {
    Ball::exact(Float::with_val(bits.0.max(64), value))
}

pub(super) fn pi(bits: Bits) -> Ball {
    Ball::with_accuracy(Float::with_val(bits.0, Constant::Pi), bits)
}

/// The sign of a number, which counts as zero if it may be zero.
pub(super) fn sign(x: &Ball) -> Ordering {
    x.mid().cmp0().filter(|_| !x.contains_zero()).unwrap_or(Ordering::Equal)
}

pub(super) fn is_zero(x: &Ball) -> bool {
    x.mid().is_zero() && x.rad().is_zero()
}

/// `base^exponent`, where the base is positive or the exponent is an integer.
pub(super) fn power(base: &Ball, exponent: &Ball) -> Option<Ball> {
    let whole = exponent.is_whole();
    match exponent.mid().to_i32_saturating().filter(|k| whole && k.unsigned_abs() < 1 << 30) {
        Some(k @ 0..) => Some(base.pow(k.unsigned_abs())),
        Some(k) => number(1, Bits(0)).checked_div(&base.pow(k.unsigned_abs())),
        None if is_zero(base) => sign(exponent).is_gt().then(|| base.clone()),
        None => (&base.ln()? * exponent).exp(),
    }
}

/// Multiplies a power series by `root` plus its variable.
pub(super) fn times_linear(series: &mut [Ball], root: &Ball) {
    for at in (0..series.len()).rev() {
        let own = &series[at] * root;
        series[at] = if at > 0 { &own + &series[at - 1] } else { own };
    }
}

/// About how many multiplications [`power`] takes.
pub(super) fn cost_of_power(exponent: &Ball) -> f64 {
    if exponent.mid().is_integer() { 8.0 } else { 400.0 }
}

/// The logarithm of a term's size is about `square n^2 + factorial n ln(n) + rate n + power ln(n)`.
#[derive(Debug, Clone)]
pub(super) struct Growth {
    pub(super) square: Ball,
    pub(super) factorial: Ball,
    pub(super) rate: Ball,
    pub(super) power: Ball,
    pub(super) alternates: bool,
    /// Whether the ratio of neighbouring terms is a power series in 1/n, which acceleration needs.
    pub(super) is_smooth: bool,
    /// No zero or pole of the term is further than this from n = 0.
    pub(super) radius: f64,
}

impl Growth {
    /// That of a constant.
    pub(super) fn flat(bits: Bits) -> Self {
        let [square, factorial, rate, power] = [0; 4].map(|zero| number(zero, bits));
        Self { square, factorial, rate, power, alternates: false, is_smooth: true, radius: 0.0 }
    }

    fn scales(&self) -> [&Ball; 4] {
        [&self.square, &self.factorial, &self.rate, &self.power]
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        let [square, factorial, rate, power] =
            [0, 1, 2, 3].map(|at| self.scales()[at] + other.scales()[at]);
        Self {
            square,
            factorial,
            rate,
            power,
            alternates: self.alternates != other.alternates,
            is_smooth: self.is_smooth && other.is_smooth,
            radius: self.radius.max(other.radius),
        }
    }

    pub(super) fn to_the(&self, exponent: &Ball) -> Self {
        let [square, factorial, rate, power] = self.scales().map(|scale| scale * exponent);
        let is_odd = exponent.mid().to_integer().is_some_and(|k| k.is_odd());
        Self { square, factorial, rate, power, alternates: self.alternates && is_odd, ..*self }
    }

    /// That of a series in `z`, given that of its coefficients, or the reason that it has no sum.
    /// The reason past a singularity on the positive axis is `on_the_cut`.
    pub(super) fn in_powers_of(
        self,
        z: &Ball,
        on_the_cut: &'static str,
    ) -> Result<Self, &'static str> {
        let size = if z.contains_zero() { Ball::exact(z.abs().bounds().1) } else { z.abs() };
        let rate = size.ln().ok_or(obstacle::EDGE)?;
        let growth = Self { rate, alternates: sign(z).is_lt(), ..self };
        match growth.steepness().then(sign(&growth.rate)) {
            _ if growth.alternates => Ok(growth),
            Ordering::Greater if sign(z).is_gt() => Err(on_the_cut),
            Ordering::Less => Ok(growth),
            Ordering::Equal if z.rad().is_zero() => Ok(growth),
            _ => Err(obstacle::EDGE),
        }
    }

    /// Which of the two outgrows the other.
    pub(super) fn compare(&self, other: &Self) -> Ordering {
        let signs = self.scales().into_iter().zip(other.scales()).map(|(a, b)| sign(&(a - b)));
        signs.fold(Ordering::Equal, Ordering::then)
    }

    /// Whether the terms fall or grow faster than any geometric sequence.
    pub(super) fn steepness(&self) -> Ordering {
        sign(&self.square).then(sign(&self.factorial))
    }

    pub(super) fn converges(&self) -> bool {
        let margin = number(i64::from(!self.alternates), Bits(0));
        self.steepness().then(sign(&self.rate)).then(sign(&(&self.power + &margin))).is_lt()
    }
}
