//! The limit of a convergent C-transform: a product of terms, applied to an enclosure of the tail.
//!
//! Once `f(n) >= -1/4` for good, every tail lies between 1/2 and infinity, and the image of that
//! interval is a proven enclosure of the limit. Where it would narrow too slowly, the tail comes
//! from its asymptotic series. That bound is an estimate, so it is made at two depths, and the
//! result covers both and their difference many times over.

use ramanujan_numbers::{Ball, Bits};
use rug::Float;

use super::product::{Rounded, guard_bits, product};
use super::rate::Rate;
use super::tail::{self, Form, Series};
use super::{Class, Convergence, Divergence, RationalFunction};
use crate::limits::{MAX_BITS, MAX_DEPTH};
use crate::{Budget, Error};

/// The series costs about the fourth power of the precision: some seconds at this one.
const MAX_ACCELERATED_BITS: u32 = 20_000;
/// Bits aimed for beyond those asked for, so that the first attempt nearly always suffices.
const MARGIN_BITS: u32 = 16;
/// The difference between two depths counts 2 to this power times.
const DISAGREEMENT_BITS: u32 = 4;
/// A series is made longer while the product would cost this many times as much.
const LOPSIDED: u64 = 16;
/// Each attempt at least doubles the extra bits, so this many go far beyond any cancellation.
const MAX_ATTEMPTS: u32 = 10;

/// What one attempt found out about the limit.
enum Enclosure {
    Value(Ball),
    /// The limit may be infinite, and this holds its reciprocal.
    Reciprocal(Ball),
    Anywhere,
}

pub(super) struct Limit<'a> {
    f: &'a RationalFunction,
    convergence: &'a Convergence,
    rate: Rate,
    /// The index from which on `f(n) >= -1/4`, if there is one.
    settled: Option<u64>,
}

impl<'a> Limit<'a> {
    /// For an `f` that converges and has no zeros or poles.
    pub(super) fn new(f: &'a RationalFunction, convergence: &'a Convergence) -> Self {
        let discriminant = super::discriminant(f);
        let settled = (!discriminant.leading().is_negative()).then(|| {
            let index = discriminant.settles_at().max(f.denominator().settles_at());
            index.to_u64().unwrap_or(u64::MAX)
        });
        Self { f, convergence, rate: Rate::new(f), settled }
    }

    /// The index past which `f` follows its expansion in powers of `1/n`.
    fn asymptotic(&self) -> u64 {
        let radius =
            (self.f.denominator().root_radius()).max(super::discriminant(self.f).root_radius());
        (2.0 * radius) as u64
    }

    /// The index at which the plain enclosure is expected to give `bits`, if within reach.
    pub(super) fn plain_end(&self, start: u64, bits: u32) -> Option<u64> {
        let (end, _) = self.rate.reach(start, bits.into(), |_| 0.0);
        Some(end.max(self.settled?)).filter(|&end| end < start + MAX_DEPTH)
    }

    /// About the most bits that can be had within [`MAX_DEPTH`] terms.
    pub(super) fn available(&self) -> Bits {
        if self.f.degree() == 0 {
            return MAX_BITS;
        }
        let plain = match self.settled {
            Some(settled) if settled < MAX_DEPTH => {
                let (end, gained) = self.rate.reach(1, MAX_BITS.0.into(), |_| 0.0);
                if end < MAX_DEPTH {
                    return MAX_BITS;
                }
                (0.99 * gained) as u32
            }
            _ => 0,
        };
        let Some(form) = Form::of(self.convergence) else { return Bits(plain) };
        // Until c n is large, a fraction with 1 + 4f like c/n behaves as if c were zero.
        let onset = match self.convergence {
            Convergence::InverseLinear(c) => 1000.0 / c.to_f64(),
            _ => 1.0,
        };
        // Each term of the series gains the bits by which the depth exceeds the scale of `f`, or
        // half of them if its powers are halves.
        let spare = (MAX_DEPTH as f64 / onset.max(self.asymptotic() as f64).max(1.0)).log2();
        let share = if form.has_whole_powers() { 1.0 } else { 0.5 };
        let series = share * spare * tail::length(self.f, MAX_ACCELERATED_BITS) as f64;
        Bits(plain.max((series as u32).min(MAX_ACCELERATED_BITS)))
    }

    /// The tail at `start`, to `bits` if they can be had. The limit is the tail at 1.
    pub(super) fn tail(&self, start: u64, bits: Bits, budget: &Budget) -> Result<Ball, Error> {
        if self.f.degree() == 0 {
            return self.periodic(bits, budget);
        }
        let negligible = -(self.negligible_bits(bits) as i32);
        let is_negligible =
            |ball: &Ball| ball.contains_zero() && ball.rad().get_exp() < Some(negligible);
        let mut extra = MARGIN_BITS;
        let mut best = None;
        for _ in 0..MAX_ATTEMPTS {
            let (enclosure, exhausted) = self.attempt(start, bits.0 + extra, budget)?;
            let missing = match enclosure {
                Enclosure::Value(ball) if ball.accuracy() >= bits || is_negligible(&ball) => {
                    return Ok(ball);
                }
                Enclosure::Reciprocal(ball) if is_negligible(&ball) => {
                    return Err(Error::Divergent {
                        fraction: self.text(),
                        reason: Divergence::Infinite,
                    });
                }
                Enclosure::Value(ball) if !ball.contains_zero() => {
                    let missing = bits.0 - ball.accuracy().0;
                    best = Some(ball);
                    missing
                }
                _ => 160,
            };
            if exhausted {
                break;
            }
            extra = 2 * extra + missing;
        }
        best.ok_or_else(|| Error::TooSlow(self.text()))
    }

    /// A limit within this many bits of zero or infinity is taken to be there. That of a fast
    /// fraction can be as far out as `exp(c)`, where `c` is the scale of `f`.
    fn negligible_bits(&self, bits: Bits) -> u32 {
        let scale = match self.convergence.class() {
            Class::Factorial | Class::Exponential => {
                self.asymptotic().min(MAX_ACCELERATED_BITS.into()) as u32
            }
            _ => 0,
        };
        bits.0 + 128 + 2 * self.f.height_bits() + scale
    }

    fn text(&self) -> String {
        format!("C[{}]", ramanujan_formulas::Written::text(self.f))
    }

    /// With a constant term, the limit is the larger root of `t^2 - t - f`.
    fn periodic(&self, bits: Bits, budget: &Budget) -> Result<Ball, Error> {
        let precision = Bits(bits.0 + MARGIN_BITS);
        budget.multiply(8.0, precision.0)?;
        let discriminant = self.f.at(1).unwrap_or_default() * 4u32 + 1u32;
        let root = Ball::from_rational(&discriminant, precision).sqrt();
        let root = root.ok_or_else(|| Error::Divergent {
            fraction: self.text(),
            reason: Divergence::Oscillates,
        })?;
        Ok(&(&root * &half()) + &half())
    }

    /// An enclosure that aims for `bits`, and whether more bits are out of reach.
    fn attempt(&self, start: u64, bits: u32, budget: &Budget) -> Result<(Enclosure, bool), Error> {
        let plain_end = self.plain_end(start, bits);
        let series_bits = bits.min(MAX_ACCELERATED_BITS + MAX_ACCELERATED_BITS / 8);
        // A term of the product costs about as much as one of the series' length^2 steps.
        let series_cost = tail::length(self.f, series_bits).pow(2) as u64;
        let plain_will_do =
            plain_end.is_some_and(|end| end - start <= series_cost || series_bits < bits);
        if let Some(form) = Form::of(self.convergence)
            && !plain_will_do
            && self.asymptotic() < plain_end.unwrap_or(MAX_DEPTH)
        {
            let (series, end) = self.series(&form, start, series_bits, budget)?;
            let usable = series.bits_at(end as f64) > 0.0;
            if usable && plain_end.is_none_or(|plain| end + end / 4 < plain) {
                let enclosure = self.accelerated(start, end, &series, series_bits, budget)?;
                return Ok((enclosure, series_bits < bits || end >= start + MAX_DEPTH));
            }
        }
        let end = plain_end.unwrap_or(start + MAX_DEPTH);
        let hopeless = plain_end.is_none() && self.available().0 < MARGIN_BITS;
        if hopeless || self.settled.is_none_or(|settled| settled > end) {
            return Ok((Enclosure::Anywhere, true));
        }
        let precision = bits + guard_bits(self.f, &(start..end), bits);
        let [a, b, c, d] = product(self.f, start..end, precision, budget)?.balls(precision);
        let at_half = [&(&a * &half()) + &b, &(&c * &half()) + &d];
        Ok((between(at_half, [a, c]), plain_end.is_none()))
    }

    /// The tail's series, and the index at which it gives `bits`.
    fn series(
        &self,
        form: &Form,
        start: u64,
        bits: u32,
        budget: &Budget,
    ) -> Result<(Series, u64), Error> {
        let mut length = tail::length(self.f, bits);
        loop {
            let series = Series::new(self.f, form, length, bits, budget)?;
            let (end, _) = self.rate.reach(start, bits.into(), |n| series.bits_at(n));
            let least = series.least_index().max(self.asymptotic());
            // The usual length counts on the product's help, which large terms in `f` do not give.
            let is_short = end - start > least.max(LOPSIDED * length.pow(2) as u64);
            if form.has_whole_powers() || !is_short {
                return Ok((series, end.max(least)));
            }
            length *= 2;
        }
    }

    fn accelerated(
        &self,
        start: u64,
        end: u64,
        series: &Series,
        bits: u32,
        budget: &Budget,
    ) -> Result<Enclosure, Error> {
        let further = end + end / 4;
        let precision = bits + guard_bits(self.f, &(start..further), bits);
        let shallow = product(self.f, start..end, precision, budget)?;
        let deep = shallow.times(&product(self.f, end..further, precision, budget)?, precision);
        let image = |matrix: &Rounded, n| {
            let [a, b, c, d] = matrix.balls(precision);
            let (low, high) = series.at(n).bounds();
            let apply = |t: Ball| [&(&a * &t) + &b, &(&c * &t) + &d];
            between(apply(Ball::exact(low)), apply(Ball::exact(high)))
        };
        let joined = |a: Ball, b: Ball| {
            let gap = Float::with_val(32, a.mid() - b.mid());
            a.hull(&b).widened(&(gap << DISAGREEMENT_BITS))
        };
        Ok(match (image(&shallow, end), image(&deep, further)) {
            (Enclosure::Value(a), Enclosure::Value(b)) => Enclosure::Value(joined(a, b)),
            (Enclosure::Reciprocal(a), Enclosure::Reciprocal(b)) => {
                Enclosure::Reciprocal(joined(a, b))
            }
            _ => Enclosure::Anywhere,
        })
    }
}

fn half() -> Ball {
    Ball::exact(Float::with_val(1, 0.5))
}

/// The image of an interval under a Moebius map, from the numerators and denominators at its ends.
fn between([x0, y0]: [Ball; 2], [x1, y1]: [Ball; 2]) -> Enclosure {
    let span = |x0: &Ball, y0: &Ball, x1: &Ball, y1: &Ball| {
        // A denominator that changes sign has a pole in between.
        let pole = y0.mid().is_sign_negative() != y1.mid().is_sign_negative();
        (!pole).then(|| Some(x0.checked_div(y0)?.hull(&x1.checked_div(y1)?)))?
    };
    let value = span(&x0, &y0, &x1, &y1).map(Enclosure::Value);
    let reciprocal = || span(&y0, &x0, &y1, &x1).map(Enclosure::Reciprocal);
    value.or_else(reciprocal).unwrap_or(Enclosure::Anywhere)
}
