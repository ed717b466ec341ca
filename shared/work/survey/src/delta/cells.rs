//! The cells along a ray: the stretches of `x = N/p` in which no form passes a multiple of p.

use std::array::from_fn;

use crate::field::{Sides, excess};

/// For each parameter, the share of a prime that it is congruent to, times the denominator.
pub(super) fn phases<const N: usize>(
    base: &Sides<i32, N>,
    denominator: i32,
    class: i32,
) -> Sides<i32, N> {
    let phase = |x: i32| (0..denominator).find(|k| (x + k * class) % denominator == 0);
    base.map(|side| side.map(|x| if denominator == 1 { 0 } else { phase(x).unwrap_or(0) }))
}

/// The integral of `1/x^2` from `x` on, for a function with period 1, up to a constant: minus digamma.
pub(super) fn periodic_weight(mut x: f64) -> f64 {
    let mut sum = 0.0;
    while x < 12.0 {
        sum += 1.0 / x;
        x += 1.0;
    }
    let square = 1.0 / (x * x);
    let series = [1.0 / 240.0, 1.0 / 252.0, 1.0 / 120.0, 1.0 / 12.0];
    sum + 0.5 / x + series.iter().fold(0.0, |inner, c| square * (c - inner)) - libm::log(x)
}

#[derive(Clone, Copy)]
struct Form {
    slope: i32,
    /// The share of a prime at which it starts, times the denominator.
    phase: i32,
    /// It lies above this many primes, and not above one more.
    quotient: i32,
    /// Where that changes. Equal fractions round to equal doubles.
    wall: f64,
}

impl Form {
    fn new(slope: i32, phase: i32, base: i32, denominator: i32) -> Self {
        let is_below = phase % denominator == 0 && base <= 0;
        let quotient = phase.div_euclid(denominator) - i32::from(is_below);
        let mut form = Self { slope, phase, quotient, wall: f64::INFINITY };
        if slope != 0 {
            form.look_ahead(denominator);
        }
        form
    }

    fn look_ahead(&mut self, denominator: i32) {
        let next = (self.quotient + i32::from(self.slope > 0)) * denominator;
        self.wall = f64::from(next - self.phase) / f64::from(self.slope * denominator);
    }
}

/// One cell of a ray, which can be moved along it. A whole number always ends one.
#[derive(Clone)]
pub(super) struct Cell<const N: usize, const R: usize> {
    pairs: [[Form; N]; N],
    excess: Form,
    denominator: i32,
    pub(super) low: f64,
    pub(super) high: f64,
}

impl<const N: usize, const R: usize> Cell<N, R> {
    /// The one that holds the base.
    pub(super) fn first([slopes, phases, base]: [&Sides<i32, N>; 3], denominator: i32) -> Self {
        let form = |of: &dyn Fn(&Sides<i32, N>) -> i32| {
            Form::new(of(slopes), of(phases), of(base), denominator)
        };
        let pairs = from_fn(|i| from_fn(|j| form(&|all| all[0][i] - all[1][j])));
        let excess = form(&|all| if N > R { excess(all) } else { 0 });
        let mut cell = Self { pairs, excess, denominator, low: 0.0, high: 0.0 };
        cell.advance();
        cell
    }

    pub(super) fn advance(&mut self) {
        self.low = self.high;
        self.high = f64::from(self.low as i32 + 1);
        for form in self.pairs.as_flattened_mut().iter_mut().chain([&mut self.excess]) {
            if form.wall == self.low {
                form.quotient += form.slope.signum();
                form.look_ahead(self.denominator);
            }
            self.high = if form.wall < self.high { form.wall } else { self.high };
        }
    }

    /// Whether a point lies in it, for a prime.
    pub(super) fn holds(&self, point: &Sides<i32, N>, prime: i32) -> bool {
        let fits =
            |form: &Form, value: i32| ((value - 1 - form.quotient * prime) as u32) < prime as u32;
        let mut holds = N == R || fits(&self.excess, excess(point));
        for (forms, alpha) in self.pairs.iter().zip(point[0]) {
            forms.iter().zip(point[1]).for_each(|(form, beta)| holds &= fits(form, alpha - beta));
        }
        holds
    }
}
