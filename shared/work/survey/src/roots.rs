//! The characteristic roots of a direction, in doubles.
//!
//! Each comes from a *saddle*: a root t of the product of the `t + b` less z times that of the `t + a`, where
//! a and b are the slopes. Its size is stationary in t, so a rough saddle gives an accurate root.

use libm::log;

use crate::field::{MAX_ALPHAS, Sides};

/// Laguerre's method triples the digits in each round, so a step this short leaves a far smaller error.
const SETTLED: f64 = 1e-6;
/// A multiple root gains only a bit or two in a round.
const MAX_ROUNDS: u32 = 60;
/// A saddle whose imaginary part is a smaller share of its size is real.
const REAL: f64 = 1e-7;

const COMPLEX: u32 = 1 << 20;
const SHARED: u32 = 2 << 20;
const INFINITE: u32 = 3 << 20;
const CONVEX: u32 = 4 << 20;

/// A root of a step, up to a factor that all share.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Root {
    /// The natural logarithm of its size.
    pub(crate) size: f64,
    /// Where its saddle lies among the slopes, which decides what solution it belongs to.
    pub(crate) label: u32,
}

#[derive(Clone, Copy, Default)]
struct Complex(f64, f64);

impl Complex {
    fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }

    fn times(self, other: Self) -> Self {
        Self(self.0 * other.0 - self.1 * other.1, self.0 * other.1 + self.1 * other.0)
    }

    fn scaled(self, factor: f64) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }

    fn norm(self) -> f64 {
        self.0 * self.0 + self.1 * self.1
    }

    /// One of the two.
    fn square_root(self) -> Self {
        let larger = (self.norm().sqrt().midpoint(self.0.abs())).sqrt();
        let smaller = if larger == 0.0 { 0.0 } else { self.1 / larger / 2.0 };
        if self.0 >= 0.0 { Self(larger, smaller) } else { Self(smaller, larger) }
    }
}

/// A small root of a polynomial, whose highest power comes first, by Laguerre's method.
fn one_root(polynomial: &[f64]) -> Complex {
    let (degree, mut t) = ((polynomial.len() - 1) as f64, Complex::default());
    for round in 1..=MAX_ROUNDS {
        let [mut value, mut slope, mut bend] = [Complex::default(); 3];
        for &coefficient in polynomial {
            bend = bend.times(t).plus(slope);
            slope = slope.times(t).plus(value);
            value = value.times(t).plus(Complex(coefficient, 0.0));
        }
        if value.norm() == 0.0 {
            break;
        }
        let square = slope.times(slope).scaled(degree - 1.0);
        let square = square.plus(value.times(bend).scaled(-2.0 * degree));
        let root = square.scaled(degree - 1.0).square_root();
        let sign = if root.0 * slope.0 + root.1 * slope.1 < 0.0 { -1.0 } else { 1.0 };
        let divisor = slope.plus(root.scaled(sign));
        let step = match divisor.norm() {
            0.0 => Complex(0.6, 0.8),
            norm => value.times(Complex(divisor.0, -divisor.1)).scaled(-degree / norm),
        };
        // A shorter step now and then breaks a cycle.
        t = t.plus(step.scaled(if round % 8 == 0 { 0.7 } else { 1.0 }));
        if step.norm() < SETTLED * SETTLED * t.norm().min(1.0) {
            break;
        }
    }
    t
}

/// Shows `visit` each real root of a polynomial, and one of each conjugate pair. It uses the polynomial up.
fn each_root(mut polynomial: &mut [f64], mut visit: impl FnMut(Complex)) {
    while polynomial.len() > 3 {
        let (t, length) = (one_root(polynomial), polynomial.len());
        let is_real = t.1 * t.1 <= REAL * REAL * t.norm();
        let [linear, constant] = if is_real { [t.0, 0.0] } else { [2.0 * t.0, -t.norm()] };
        polynomial[1] += linear * polynomial[0];
        for k in 2..length {
            polynomial[k] += linear * polynomial[k - 1] + constant * polynomial[k - 2];
        }
        polynomial = &mut polynomial[..length - if is_real { 1 } else { 2 }];
        visit(if is_real { Complex(t.0, 0.0) } else { t });
    }
    match *polynomial {
        [a, b] => visit(Complex(-b / a, 0.0)),
        [a, b, c] => match b * b - 4.0 * a * c {
            square if square < 0.0 => visit(Complex(-b, (-square).sqrt()).scaled(0.5 / a)),
            square => {
                let far = -(b + square.sqrt().copysign(b)) / 2.0;
                visit(Complex(far / a, 0.0));
                visit(Complex(if far == 0.0 { 0.0 } else { c / far }, 0.0));
            }
        },
        _ => {}
    }
}

/// The roots in no order. `R` is the rank.
pub(crate) fn roots<const N: usize, const R: usize>(
    slopes: &Sides<i32, N>,
    z: [i64; 2],
) -> [Root; R] {
    // At z = 1, the saddles that are infinite give the root 1.
    let (mut roots, mut count) = ([Root { size: 0.0, label: INFINITE }; R], 0);
    let mut add = |root: Root| {
        roots[count.min(R - 1)] = root;
        count += 1;
    };
    let below = |t: f64| {
        slopes.as_flattened().iter().fold(0, |bits, &x| bits << 1 | u32::from(t > f64::from(-x)))
    };
    // A slope that an alpha shares with a beta is a saddle of its own, and leaves the polynomial.
    let ([mut alphas, mut betas], mut own) = (slopes.map(|side| side.map(f64::from)), N);
    for at in (0..N).rev() {
        if let Some(twin) = betas[..own].iter().position(|&b| b == alphas[at]) {
            own -= 1;
            alphas.swap(at, own);
            betas.swap(twin, own);
        }
    }
    let pairs = || alphas[..own].iter().zip(&betas[..own]);
    let weighted = |x: f64| if x == 0.0 { 0.0 } else { x * log(x.abs()) };
    for &shared in &alphas[own..] {
        let size: f64 = pairs().map(|(a, b)| weighted(a - shared) - weighted(b - shared)).sum();
        let size = size - shared * log((z[0] as f64 / z[1] as f64).abs());
        add(Root { size, label: SHARED | below(-shared) });
    }
    let [upper, lower] = [(&alphas, z[0]), (&betas, z[1])].map(|(side, weight)| {
        let mut product = [0.0; MAX_ALPHAS + 1];
        product[0] = weight as f64;
        for (degree, slope) in side[..own].iter().enumerate() {
            (0..=degree).rev().for_each(|k| product[k + 1] += product[k] * slope);
        }
        product
    });
    let mut polynomial: [f64; MAX_ALPHAS + 1] = std::array::from_fn(|k| lower[k] - upper[k]);
    let leading = polynomial[..own].iter().take_while(|&&c| c == 0.0).count();
    each_root(&mut polynomial[leading..=own], |t| {
        let term = |slope: f64| match slope {
            0.0 => 0.0,
            _ => slope * log(Complex(t.0 + slope, t.1).norm()),
        };
        let size = pairs().map(|(&a, &b)| term(a) - term(b)).sum::<f64>() / 2.0;
        if t.1 == 0.0 {
            let bend: f64 = pairs().map(|(a, b)| (b - a) / ((t.0 + a) * (t.0 + b))).sum();
            add(Root { size, label: below(t.0) | if bend > 0.0 { CONVEX } else { 0 } });
        } else {
            (0..2).for_each(|_| add(Root { size, label: COMPLEX }));
        }
    });
    roots
}
