//! Acceleration: the tail `t(n) = 1 + f(n)/t(n + 1)` of a slow fraction as an asymptotic series.
//!
//! The series is `t(n) = sum of a[k] * h^(k - lead)`, where `h` is `1/n` or `1/sqrt(n)`. Matching
//! powers of `h` in `t(n + 1) * (t(n) - 1) = f(n)` gives one coefficient after another. The first
//! free one solves a quadratic equation, and its larger root belongs to the fraction's own tail.

use ramanujan_numbers::{Ball, log2_size};
use rug::{Assign, Float, Rational};

use super::{Convergence, RationalFunction};
use crate::{Budget, Error};

/// The error is judged by this many of the last terms, since some of them may vanish.
const JUDGED_TERMS: usize = 4;
/// The error is taken to be up to 2 to this power times the largest of them.
const SAFETY_BITS: f64 = 4.0;
/// Bits carried beyond those asked for.
const GUARD_BITS: u32 = 96;
/// Those of them that rounding may spoil. The rest cover the factor `n^2` by which an error in a
/// tail near 1/2 can grow, at any depth.
const SPOILED_BITS: u32 = 32;
/// From this limit of `1 + 4f` on, a digit takes over a thousand terms. Below it an exponential
/// fraction is only multiplied out, which proves its digits.
const SLOW_EXPONENTIAL: u32 = 1_000_000;

/// The form of the series, which the class of convergence fixes.
#[derive(Debug, Clone)]
pub(super) struct Form {
    /// `h` is this root of `1/n`.
    root: usize,
    /// 1 if the tail grows like `1/h`, and 0 if it has a limit.
    lead: usize,
    /// Whether that limit is 1/2, a double root. Each coefficient then shows one power later.
    double: bool,
    /// The leading coefficient of `1 + 4f`.
    c: Rational,
}

impl Form {
    /// `None` for fractions that are fast enough without.
    pub(super) fn of(convergence: &Convergence) -> Option<Self> {
        let (root, lead, double, c) = match convergence {
            Convergence::Exponential(c) if *c >= SLOW_EXPONENTIAL => (1, 0, false, c),
            Convergence::Linear(c) => (2, 1, false, c),
            Convergence::Quadratic(c) => (1, 1, false, c),
            Convergence::InverseLinear(c) => (2, 0, true, c),
            Convergence::InverseQuadratic(c) => (1, 0, true, c),
            _ => return None,
        };
        Some(Self { root, lead, double, c: c.clone() })
    }

    /// Whether `h` is `1/n`.
    pub(super) fn has_whole_powers(&self) -> bool {
        self.root == 1
    }

    /// The coefficients up to the first free one.
    fn opening(&self, precision: u32) -> Vec<Float> {
        let sqrt = |x: &Rational| Float::with_val(precision, x).sqrt();
        let half = Float::with_val(precision, 0.5);
        match (self.double, self.root) {
            (false, _) if self.lead == 0 => vec![sqrt(&self.c) / 2u32 + half],
            (false, _) => vec![sqrt(&self.c) / 2u32],
            (true, 2) => vec![half, sqrt(&self.c) / 2u32],
            (true, _) => vec![half, (sqrt(&(self.c.clone() * 4u32 + 1u32)) - 1u32) / 4u32],
        }
    }
}

/// The number of terms at which the series and the product cost about the same: more bits a term
/// need exponentially more depth, fewer need quadratically more time here.
pub(super) fn length(f: &RationalFunction, bits: u32) -> usize {
    let bits_per_term = (1.25 * f64::from(bits).log2() - 4.0).max(5.0);
    ((f64::from(bits) / bits_per_term) as usize).max(24 + f.degree())
}

pub(super) struct Series {
    form: Form,
    coefficients: Vec<Float>,
    /// `log2` of the first coefficient, if that is large. Errors are measured against it.
    scale: f64,
    /// `log2` of the sizes of the last coefficients, with their powers of `n`.
    last: Vec<(f64, f64)>,
    bits: u32,
}

impl Series {
    pub(super) fn new(
        f: &RationalFunction,
        form: &Form,
        length: usize,
        bits: u32,
        budget: &Budget,
    ) -> Result<Self, Error> {
        budget.multiply((length * length) as f64 / 2.0, bits)?;
        budget.spend((length * length) as f64 * (40.0 + f64::from(bits) / 40.0))?;
        let coefficients = solve(f, form, length, bits);
        let scale = log2_size(&coefficients[0]).max(0.0);
        let last = (length - JUDGED_TERMS..length).map(|k| {
            (log2_size(&coefficients[k]) - scale, (k - form.lead) as f64 / form.root as f64)
        });
        Ok(Self { form: form.clone(), scale, last: last.collect(), coefficients, bits })
    }

    /// The least index at which the series may be used. Before it, terms that are still to come
    /// or the rounding of the later coefficients could outweigh the last terms.
    pub(super) fn least_index(&self) -> u64 {
        let length = self.coefficients.len();
        let rounding = (f64::from(self.bits) / length as f64).exp2();
        (length as u64).max(rounding as u64)
    }

    /// `log2` of the error of the sum at `n`, less the scale.
    fn log_error(&self, n: f64) -> f64 {
        let terms = self.last.iter().map(|(size, power)| size - power * n.log2());
        let rounding = n.log2() - f64::from(self.bits + GUARD_BITS - SPOILED_BITS);
        terms.fold(rounding, f64::max) + SAFETY_BITS
    }

    /// The bits that the series adds to those of the terms before `n`.
    pub(super) fn bits_at(&self, n: f64) -> f64 {
        // Tails near 1/2 differ from the recurrence's other solution only by about `h`.
        -self.log_error(n) - if self.form.double { n.log2() } else { 0.0 }
    }

    /// The tail at `n`, with an estimate of its error.
    pub(super) fn at(&self, n: u64) -> Ball {
        let precision = self.bits + GUARD_BITS;
        let mut sum = Float::new(precision);
        let mut inverse_h = Float::with_val(precision, n);
        if self.form.root == 2 {
            inverse_h.sqrt_mut();
        }
        let h = inverse_h.clone().recip();
        for coefficient in self.coefficients.iter().rev() {
            match self.form.root {
                1 => sum /= n,
                _ => sum *= &h,
            }
            sum += coefficient;
        }
        if self.form.lead == 1 {
            sum *= inverse_h;
        }
        let error = Float::with_val(1, 1) << (self.log_error(n as f64) + self.scale).ceil() as i32;
        Ball::new(sum, &error)
    }
}

/// The first coefficients of `f` in falling powers of `n`.
fn expand(f: &RationalFunction, count: usize, precision: u32) -> Vec<Float> {
    let (top, bottom) = (f.numerator().coefficients(), f.denominator());
    let mut series: Vec<Float> = Vec::with_capacity(count);
    let mut product = Float::new(precision);
    for i in 0..count {
        let mut next = Float::new(precision);
        if let Some(coefficient) = top.iter().rev().nth(i) {
            next.assign(coefficient);
        }
        let lower = bottom.coefficients().iter().rev().skip(1);
        for (coefficient, earlier) in lower.zip(series.iter().rev()) {
            product.assign(earlier * coefficient);
            next -= &product;
        }
        series.push(next / bottom.leading());
    }
    series
}

fn solve(f: &RationalFunction, form: &Form, length: usize, bits: u32) -> Vec<Float> {
    let Form { root, lead, double, .. } = *form;
    let full = bits + GUARD_BITS;
    // A late term in 1/n is small, so it needs few bits. See `Series::least_index`.
    let precision = |k: usize| match root {
        1 => full - (0.75 * f64::from(bits) * k as f64 / length as f64) as u32,
        _ => full,
    };
    let terms = expand(f, length / root + 1, full);
    let opening = form.opening(full);
    // What each later coefficient is multiplied by in the equation that fixes it.
    let slope = opening[opening.len() - 1].clone() * 2u32 - u32::from(lead == 0 && !double);
    // `next` is t(n + 1), and `less_one` is t(n) - 1. Each coefficient is added when it is known.
    let mut next: Vec<Float> = (0..=length).map(|k| Float::new(precision(k - k.min(1)))).collect();
    let mut less_one = next.clone();
    less_one[lead].assign(-1);
    let mut coefficients = Vec::with_capacity(length);
    for k in 0..length {
        let mut scratch = Float::new(precision(k));
        let a = opening.get(k).cloned().unwrap_or_else(|| {
            let order = k + usize::from(double);
            let mut missing = Float::new(precision(k));
            if order % root == 0 {
                missing.assign(&terms[order / root]);
            }
            for j in 0..=order {
                scratch.assign(&next[j] * &less_one[order - j]);
                missing -= &scratch;
            }
            scratch.assign(&slope);
            if double && root == 1 {
                scratch += k as f64 / 2.0;
            }
            missing / &scratch
        });
        less_one[k] += &a;
        next[k] += &a;
        // The binomial series of (1 + 1/n)^((lead - k)/root).
        scratch.assign(&a);
        for (i, later) in (k + root..=length).step_by(root).enumerate() {
            if i % 16 == 15 {
                scratch.set_prec(precision(later - 1));
            }
            scratch *= lead as i32 - (k + i * root) as i32;
            scratch /= ((i + 1) * root) as u32;
            next[later] += &scratch;
        }
        coefficients.push(a);
    }
    coefficients
}
