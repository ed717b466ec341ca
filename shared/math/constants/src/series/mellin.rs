//! The L-value of a modular form, from its Mellin transform. The error is proven.
//!
//! The form is F(t), the sum of `a(n) exp(-step (n + order) t)`, and F(1/t) is `factor t^weight G(t)`
//! for another such sum G. So the integral of `F(t) t^(s - 1)` below 1 is one of G above 1.

use std::f64::consts::{LN_2, PI};

use ramanujan_formulas::{Formula, Function};
use ramanujan_numbers::{Ball, Bits};
use rug::{Float, Rational};

use super::growth::{is_zero, number, pi, power};
use super::job::Job;
use super::total::GUARD_BITS;
use crate::error::undefined;
use crate::{Error, obstacle};

/// The largest size of s.
const MAX_ARGUMENT: u32 = 1_000;
/// The integrand is bounded on rays up to this angle from the real axis. It must be below pi/2.
const ANGLE: f64 = 1.25;

/// An upper bound on `exp(exponent)`, with room for the rounding of a double.
fn above(exponent: f64) -> Float {
    Float::with_val(53, exponent + 1.0).exp()
}

/// The claim that no coefficient a(n) exceeds `(1 + 1/h) exp(self/h + h n)`, for any h > 0.
#[derive(Clone, Copy)]
pub(super) struct Bound(pub(super) f64);

impl Bound {
    /// An r and a c for which the terms `|a(n)| exp(-rate n)` from m on add up to at most `exp(c - r m)`.
    /// They are chosen to reach `exp(-nats)` early.
    fn tail(self, rate: f64, nats: f64) -> (f64, f64) {
        let h = (self.0 * rate / nats.max(1.0)).sqrt().clamp(rate / 32.0, rate / 2.0);
        (rate - h, self.0 / h + h.recip().ln_1p() + (rate - h).recip().ln_1p())
    }

    /// How many terms leave out less than `exp(-nats)`.
    fn count(self, rate: f64, nats: f64) -> usize {
        let (fall, start) = self.tail(rate, nats);
        ((nats + start) / fall).ceil().max(1.0) as usize
    }

    /// How many coefficients give `bits` at this level.
    pub(super) fn length(self, level: f64, bits: Bits) -> usize {
        self.count(2.0 * PI / level.sqrt(), f64::from(bits.0) * LN_2).saturating_add(1)
    }
}

/// A form on the imaginary axis.
pub(super) struct Theta {
    /// The first coefficients, of which there are at least two.
    pub(super) coefficients: Vec<Ball>,
    pub(super) bound: Bound,
    /// The exponent of q that the first coefficient belongs to, which is not negative.
    pub(super) order: Rational,
    /// 2 pi over the square root of the level.
    pub(super) step: Ball,
}

/// The step of the forms of a level.
pub(super) fn step(level: u64, bits: Bits) -> Option<Ball> {
    (&pi(bits) * &number(2, bits)).checked_div(&Ball::from_integer(&level.into(), bits).sqrt()?)
}

impl Theta {
    fn bits(&self) -> Bits {
        Bits(self.step.mid().prec())
    }

    fn rate(&self) -> f64 {
        self.step.mid().to_f64()
    }

    /// The place of the first term that is not constant.
    fn first(&self) -> usize {
        usize::from(self.order == 0)
    }

    fn constant(&self) -> Option<&Ball> {
        self.coefficients.first().filter(|first| self.order == 0 && !is_zero(first))
    }

    /// How fast the first term that is not constant falls.
    fn decay(&self) -> f64 {
        self.rate() * (self.order.to_f64() + self.first() as f64)
    }

    /// The logarithm of a bound on the sizes of the terms at t, from the place `count` on.
    fn rest(&self, t: f64, count: usize, nats: f64) -> f64 {
        let (fall, start) = self.bound.tail(self.rate() * t, nats);
        start - fall * count as f64 - self.rate() * t * self.order.to_f64()
    }

    /// The value at t, without the constant term, from the terms above about `exp(-nats)`.
    pub(super) fn at(&self, t: &Ball, nats: f64) -> Option<Ball> {
        let (low, exponent) = (t.bounds().0.to_f64(), -&(&self.step * t));
        let count = self.bound.count(self.rate() * low, nats).min(self.coefficients.len());
        let q = exponent.exp()?;
        let terms = self.coefficients[self.first()..count].iter().rev();
        let sum = terms.fold(number(0, self.bits()), |sum, a| &(&sum * &q) + a);
        let lead = match self.first() {
            0 => (&exponent * &Ball::from_rational(&self.order, self.bits())).exp()?,
            _ => q,
        };
        Some((&sum * &lead).widened(&above(self.rest(low, count, nats))))
    }

    /// The integral from 1 on for a positive integer s, which is elementary term by term.
    fn elementary(&self, s: u32, nats: f64) -> Option<Ball> {
        let whole = |k: usize| number(k as i64, Bits(0));
        let start = &Ball::from_rational(&self.order, self.bits()) + &whole(self.first());
        let mut x = &self.step * &start;
        let (q, mut wave) = ((-&self.step).exp()?, (-&x).exp()?);
        let mut sum = match self.constant() {
            Some(constant) => -&constant.checked_div(&number(s.into(), self.bits()))?,
            None => whole(0),
        };
        for a in &self.coefficients[self.first()..] {
            if !is_zero(a) {
                let lower = |sofar: Ball, j| (&(&sofar * &whole(j)) + &whole(1)).checked_div(&x);
                let integral = (0..s as usize).try_fold(whole(0), lower)?;
                sum = &sum + &(&(a * &wave) * &integral);
            }
            (x, wave) = (&x + &self.step, &wave * &q);
        }
        // The integral of a term is its value at 1 times a sum of s powers, as above.
        let (count, s) = (self.coefficients.len(), f64::from(s));
        let x = self.rate() * count as f64;
        let powers = (s / x).ln() + (s - 1.0) * (s / x).ln().max(0.0);
        Some(sum.widened(&above(self.rest(1.0, count, nats) + powers)))
    }

    /// The logarithm of a bound on the integral from 1 on, along any ray within the [`ANGLE`].
    fn size(&self, s: f64) -> f64 {
        let (decay, degree) = (self.decay() * ANGLE.cos(), (s - 1.0).max(0.0));
        let integral = decay + degree * degree.ln_1p() - (degree + 1.0) * decay.ln();
        // The constant term, which is at most 1, adds less than that.
        (self.rest(ANGLE.cos(), 0, 0.0) + integral).max(0.0) + LN_2
    }

    /// The share of t >= 1 in the trapezoid rule for ln(t), whose nodes are `width` apart.
    fn trapezoid(&self, job: &Job, s: &Ball, width: f64, nats: f64) -> Result<Ball, Error> {
        let (bits, high) = (self.bits(), s.bounds().1.to_f64());
        let beyond = |u: f64| self.rest(1.0, 0, 0.0) - self.decay() * u.exp_m1() + high * u;
        let is_last = |u: f64| self.decay() * u.exp() >= high + 2.0 && beyond(u) < -nats;
        // The count of terms falls like 1/t, and a node takes up to four exponentials.
        job.charge(2.0 * self.coefficients.len() as f64 / width, bits)?;
        job.charge(200.0 * (nats / self.decay()).ln_1p() / width, bits)?;
        let nodes = (1u32..).take_while(|&j| !is_last(f64::from(j) * width)).count() as u32 + 1;
        let sum = || {
            let (half, h) = (Ball::exact(Float::with_val(2, 0.5)), Float::with_val(bits.0, width));
            let h = Ball::exact(h);
            let (stretch, rise) = (h.exp()?, (s * &h).exp()?);
            let (mut t, mut weight) = (number(1, bits), number(1, bits));
            let mut sum = &self.at(&t, nats)? * &half;
            for j in 1..nodes {
                (t, weight) = (&t * &stretch, &weight * &rise);
                sum = &sum + &(&weight * &self.at(&t, nats + high * f64::from(j) * width)?);
            }
            // The constant term gives a geometric series, or its continuation.
            if let Some(constant) = self.constant() {
                sum = &sum - &(constant * &half).checked_div(&(&(s * &h) * &half).tanh()?)?;
            }
            Some((&sum * &h).widened(&above(beyond(f64::from(nodes) * width) + LN_2)))
        };
        sum().ok_or_else(|| undefined(job.special, obstacle::EDGE))
    }
}

/// A form and its image under t -> 1/t.
pub(super) struct Pair<'a> {
    pub(super) forms: [&'a Theta; 2],
    pub(super) factor: Ball,
    /// It is positive.
    pub(super) weight: Rational,
}

/// The precision that the forms of a job need.
pub(super) fn precision(job: &Job) -> Bits {
    Bits(job.bits.0 + GUARD_BITS)
}

impl Pair<'_> {
    /// The sum of `a(n)/(n + order)^s` over the terms that are not constant, or its continuation.
    pub(super) fn l_value(&self, job: &Job, argument: &Formula) -> Result<Ball, Error> {
        let ([form, image], bits) = (self.forms, precision(job));
        let s = &job.value(argument, bits)?;
        let edge = || undefined(job.special, obstacle::EDGE);
        if s.abs().bounds().1 > MAX_ARGUMENT {
            return Err(Error::past("the argument of an L-function", MAX_ARGUMENT.into()));
        }
        // Gamma has a pole there, and the integral has one only at 0, from the constant term.
        if s.is_whole() && *s.mid() <= 0 {
            let constant = form.constant().filter(|_| is_zero(s));
            return Ok(constant.map_or_else(|| number(0, bits), |constant| -constant));
        }
        let mirrored = &Ball::from_rational(&self.weight, bits) - s;
        if is_zero(&mirrored) && image.constant().is_some() {
            return Err(undefined(job.special, "it has a pole there"));
        }
        let nats = f64::from(bits.0) * LN_2;
        let natural = |s: &Ball| s.mid().to_u32_saturating().filter(|&k| s.is_whole() && k > 0);
        let integral = if let (Some(ours), Some(theirs)) = (natural(s), natural(&mirrored)) {
            let count = form.coefficients.len().max(image.coefficients.len());
            job.charge(count as f64 * f64::from(3 * (ours + theirs) + 10), bits)?;
            let halves = form.elementary(ours, nats).zip(image.elementary(theirs, nats));
            halves.map(|(ours, theirs)| &ours + &(&self.factor * &theirs)).ok_or_else(edge)?
        } else {
            // By Poisson's formula the rule adds the transforms at s + 2 pi i m/width for all m,
            // and turning the path by the angle shows how small those are.
            let size = |form: &Theta, s: &Ball| form.size(s.bounds().1.to_f64());
            let factor = self.factor.abs().bounds().1.ln().to_f64();
            let size = size(form, s).max(factor + size(image, &mirrored)) + 3.0 * LN_2;
            let depth = nats + form.decay();
            let width = 2.0 * PI * ANGLE / (depth + size);
            let ours = form.trapezoid(job, s, width, depth)?;
            let theirs = image.trapezoid(job, &mirrored, width, depth + factor.max(0.0))?;
            (&ours + &(&self.factor * &theirs)).widened(&above(-depth))
        };
        let gamma = job.value(&Formula::Call(Function::Gamma, vec![argument.clone()]), bits)?;
        power(&form.step, s).and_then(|x| (&x * &integral).checked_div(&gamma)).ok_or_else(edge)
    }
}
