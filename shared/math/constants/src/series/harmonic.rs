//! A harmonic number in the term of a sum, carried from one index to the next.

use ramanujan_formulas::{Formula, Function, excerpt};
use ramanujan_numbers::{Ball, Bits};
use rug::Integer;

use super::growth::{Growth, number};
use super::job::Job;
use crate::Error;

/// The largest order, and the most that the argument may grow by from one index to the next.
const MAX_SIZE: u32 = 64;

/// `harmonic(slope n + offset, order)`.
#[derive(Debug, Clone)]
pub(super) struct Harmonic {
    slope: i64,
    offset: Ball,
    order: u32,
    /// The value is that at `offset + place`.
    place: i64,
    value: Ball,
}

impl Harmonic {
    /// Reads a call whose argument is the polynomial with these coefficients.
    pub(super) fn new(job: &Job, call: &Formula, line: &[Ball], bits: Bits) -> Result<Self, Error> {
        let small = |k: Integer| k.to_u32().filter(|k| (1..=MAX_SIZE).contains(k));
        let read = || {
            let (&[x, ref order @ ..], [offset, slope]) = (&call.children()[..], line) else {
                return None;
            };
            let order = order.first().map_or(Some(1), |r| small(job.integer(r)?))?;
            let slope = small(slope.mid().to_integer().filter(|_| slope.is_whole())?)?;
            Some((x.at_index(0), slope.into(), offset.clone(), order))
        };
        let Some((start, slope, offset, order)) = read() else {
            return Err(Error::Syntax(format!(
                "`{}` cannot stand in a sum, which takes harmonic(a*n + b, r) for integers a and r \
                 from 1 to {MAX_SIZE}",
                excerpt(&call.to_string())
            )));
        };
        // It begins with an argument between -1/2 and 1/2, and steps from there to the first index.
        let place = -i64::from(offset.mid().to_i32_saturating().unwrap_or(i32::MAX));
        let first = if let Formula::Sum(_, first) = job.special { *first } else { 0 };
        let arguments = vec![start + Formula::number(place), Formula::number(order)];
        let value = job.value(&Formula::Call(Function::HarmonicOfOrder, arguments), bits)?;
        let harmonic = Self { slope, offset, order, place, value };
        job.charge((first - place / slope).abs() as f64 * harmonic.cost(), bits)?;
        Ok(harmonic)
    }

    /// Whether it grows like ln(n). Those of higher orders are power series in 1/n.
    pub(super) fn is_logarithmic(&self) -> bool {
        self.order == 1
    }

    pub(super) fn growth(&self, bits: Bits) -> Growth {
        let radius = (self.offset.mid().to_f64().abs() + 1.0) / self.slope as f64;
        Growth { is_smooth: !self.is_logarithmic(), radius, ..Growth::flat(bits) }
    }

    pub(super) fn cost(&self) -> f64 {
        self.slope as f64 * f64::from(2 * self.order.ilog2() + 6)
    }

    /// None at a pole, which is where the argument is a negative integer.
    pub(super) fn at(&mut self, n: i64) -> Option<Ball> {
        let bits = Bits(self.value.mid().prec());
        while self.place != self.slope * n {
            let step = (self.slope * n - self.place).signum();
            let x = &self.offset + &number(self.place + step.max(0), bits);
            self.value = &self.value + &number(step, bits).checked_div(&x.pow(self.order))?;
            self.place += step;
        }
        Some(self.value.clone())
    }
}
