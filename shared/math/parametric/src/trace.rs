//! The trace of p steps of a recurrence, modulo a prime p.
//!
//! The trace is a polynomial in `x^p - x`. Along a line of a family, with the parameter h, it is
//! observed to be the part of `a` of the top degree d in x and h, at `x^p - x` and `h^p - h`. So as a
//! power series in x and h it begins with `(-1)^d` times that part, and has no other term of a degree
//! below p. At `h = 0` this is the sieve's own test.

use std::cell::Cell;

use rug::Rational;

use crate::member::Member;

/// The work that is left, in multiplications modulo a prime or their equivalent.
pub(crate) struct Budget(Cell<u64>);

impl Budget {
    pub(crate) fn new(work: u64) -> Self {
        Self(Cell::new(work))
    }

    pub(crate) fn spend(&self, work: usize) {
        self.0.set(self.0.get().saturating_sub(work as u64));
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.0.get() == 0
    }
}

/// A prime below 2^10, so that long sums of products fit in 32 bits.
#[derive(Clone, Copy)]
pub(crate) struct Prime(pub(crate) u32);

impl Prime {
    pub(crate) fn inverse(self, x: u32) -> Option<u32> {
        (1..self.0).find(|y| x * y % self.0 == 1)
    }

    /// None if it divides the denominator.
    pub(crate) fn residue(self, x: &Rational) -> Option<u32> {
        Some(x.numer().mod_u(self.0) * self.inverse(x.denom().mod_u(self.0))? % self.0)
    }
}

/// For each of a member's coordinates, a power series in h. All have the same length.
pub(crate) type Curve = Vec<Vec<u32>>;

/// A hit modulo one prime.
pub(crate) struct Site {
    pub(crate) prime: Prime,
    pub(crate) degree: usize,
    leading: u32,
    point: Vec<u32>,
    /// For each coordinate, the derivatives of the trace's coefficients of `x^0` to `x^(d - 2)`.
    pub(crate) gradient: Vec<Vec<u32>>,
}

impl Site {
    /// None if the prime is a bad one for this hit, or the hit fails at it.
    pub(crate) fn new(hit: &Member, prime: Prime, budget: &Budget) -> Option<Self> {
        let leading = prime.residue(&hit.group.leading).filter(|&leading| leading != 0)?;
        let discriminant = hit.group.leading.clone() * 4u32 + 1u32;
        (discriminant == 0 || prime.residue(&discriminant)? != 0).then_some(())?;
        let point = hit.coordinates().map(|x| prime.residue(x)).collect::<Option<Vec<_>>>()?;
        let degree = hit.group.degree;
        let mut site = Self { prime, degree, leading, point, gradient: Vec::new() };
        for at in 0..3 * degree {
            if (1..2 * degree).contains(&at) && site.point[at] == site.point[at - 1] {
                site.gradient.push(site.gradient[at - 1].clone());
                continue;
            }
            let direction = Vec::from_iter((0..3 * degree).map(|k| u32::from(k == at)));
            let trace = site.trace(&site.curve(&direction, 2), budget);
            trace.iter().all(|series| series[0] == 0).then_some(())?;
            site.gradient.push(trace.iter().map(|series| series[1]).collect());
        }
        Some(site)
    }

    /// The straight line from the hit in a direction, as series of this length.
    pub(crate) fn curve(&self, direction: &[u32], length: usize) -> Curve {
        let series = |(&start, &slope)| [vec![start, slope], vec![0; length - 2]].concat();
        self.point.iter().zip(direction).map(series).collect()
    }

    /// The coefficients of `a` and of `b` along a curve, from the highest power of x down.
    fn fraction(&self, curve: &Curve) -> [Curve; 2] {
        let (p, length) = (self.prime.0, curve[0].len());
        let constant = |c| [vec![c], vec![0; length - 1]].concat();
        let (roots, coefficients) = curve.split_at(2 * self.degree);
        let mut b = vec![constant(self.leading)];
        for root in roots {
            let (start, slope) = ((root[0] + p.div_ceil(2)) % p, root[1]);
            b.push(constant(0));
            for (i, k) in (1..b.len()).rev().flat_map(|i| (0..length).map(move |k| (i, k))) {
                let lower = if k > 0 { b[i - 1][k - 1] } else { 0 };
                b[i][k] = (b[i][k] + (p - start) * b[i - 1][k] + (p - slope) * lower) % p;
            }
        }
        [[&[constant(1)], coefficients].concat(), b]
    }

    /// The trace's coefficients of `x^0` to `x^(d - 2)` along a curve whose roots are linear in h.
    pub(crate) fn trace(&self, curve: &Curve, budget: &Budget) -> Vec<Vec<u32>> {
        let (p, length) = (self.prime.0, curve[0].len());
        let size = (self.degree - 1) * length;
        // A series in x and h is one list. These are the places whose products go to each place.
        let factors = |at: usize| {
            let divides = move |&i: &usize| i % length <= at % length;
            Vec::from_iter((0..=at).filter(divides).map(|i| (i, at - i)))
        };
        let factors = Vec::from_iter((0..size).map(factors));
        let products = factors.iter().map(Vec::len).sum::<usize>();
        budget.spend(p as usize * (4 * products + (3 * self.degree + 4) * size));

        let [a, b] = self.fraction(curve);
        let [mut a_x, mut b_x] = [(); 2].map(|()| vec![0; size]);
        let mut columns = [[1, 0], [0, 1]]
            .map(|column| column.map(|entry| [vec![entry], vec![0; size - 1]].concat()));
        for x in 0..p {
            expand(&a, x, p, &mut a_x);
            expand(&b, x, p, &mut b_x);
            for [older, old] in &mut columns {
                step(older, old, [&a_x, &b_x], &factors, p);
                std::mem::swap(older, old);
            }
        }
        let sum = columns[0][0].iter().zip(&columns[1][1]).map(|(x, y)| (x + y) % p);
        Vec::from_iter(sum).chunks(length).map(<[u32]>::to_vec).collect()
    }
}

/// The Taylor series of a polynomial at `x`, by Horner's rule.
fn expand(polynomial: &Curve, x: u32, p: u32, series: &mut [u32]) {
    series.fill(0);
    for coefficient in polynomial {
        let (length, mut at) = (coefficient.len(), series.len());
        while at > 0 {
            at -= 1;
            let added = if at < length { coefficient[at] } else { series[at - length] };
            series[at] = (series[at] * x + added) % p;
        }
    }
}

/// Makes `older` into `a old + b older`. It goes downwards, since a place needs only those before it.
fn step(older: &mut [u32], old: &[u32], [a, b]: [&[u32]; 2], all: &[Vec<(usize, usize)>], p: u32) {
    let mut at = all.len();
    while at > 0 {
        at -= 1;
        let mut sum = 0;
        for &(i, j) in &all[at] {
            sum += a[i] * old[j] + b[i] * older[j];
        }
        older[at] = sum % p;
    }
}
