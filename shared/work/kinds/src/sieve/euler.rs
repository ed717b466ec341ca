//! Telling Euler fractions, whose limit is the sum of a hypergeometric series.
//!
//! They are those with `b(x) = -g(x) h(x)` and a polynomial `f` for which
//! `f(x) a(x) = f(x - 1) g(x) + f(x + 1) h(x + 1)`. The degree of `f` follows exactly from the first
//! coefficients. Whether there is one of that degree is decided modulo a prime of 61 bits.

use ramanujan_algebra::square_root;
use ramanujan_sieve::{Field, Fraction};
use rug::{Integer, Rational};

use super::prices;

const FIELD: Field = Field((1 << 61) - 1);
/// Where `f` is tried, far from every root.
const START: u64 = 0x0123_4567_89ab_cdef;
/// A fraction whose `f` has a higher degree is taken for a rare one.
const MAX_DEGREE: usize = 3000;
/// The same for one whose `b` can be split in more ways than this.
const MAX_SPLITS: usize = 4000;

/// A polynomial by its leading coefficient and its roots.
struct Factored(Rational, Vec<Rational>);

impl Factored {
    /// Its second and third coefficients, from the top.
    fn next_coefficients(&self) -> [Rational; 2] {
        let [mut first, mut second] = <[Rational; 2]>::default();
        for root in &self.1 {
            second -= first.clone() * root;
            first -= root;
        }
        [first * &self.0, second * &self.0]
    }

    fn modulo(&self) -> impl Fn(u64) -> u64 {
        let residue = |value: &Rational| {
            let prime = Integer::from(FIELD.0);
            let inverse = value.denom().clone().invert(&prime).unwrap_or_default();
            (inverse * value.numer()).modulo(&prime).to_u64_wrapping()
        };
        let (leading, roots) = (residue(&self.0), Vec::from_iter(self.1.iter().map(residue)));
        move |x| {
            roots.iter().fold(leading, |all, &root| FIELD.product(all, FIELD.difference(x, root)))
        }
    }
}

/// Every way to deal `wanted` of these sorted roots to one side, and the rest to the other.
fn splits(
    roots: &[Rational],
    wanted: usize,
    dealt: [Vec<Rational>; 2],
    all: &mut Vec<[Vec<Rational>; 2]>,
) {
    let Some(run) = roots.chunk_by(|x, y| x == y).next() else { return all.push(dealt) };
    let rest = &roots[run.len()..];
    for taken in wanted.saturating_sub(rest.len())..=wanted.min(run.len()) {
        if all.len() < MAX_SPLITS {
            let dealt = [[&dealt[0], &run[..taken]].concat(), [&dealt[1], &run[taken..]].concat()];
            splits(rest, wanted - taken, dealt, all);
        }
    }
}

/// The degrees that `f` can have, where `h` is already shifted by one.
fn degrees(a: &[i64], g: &Factored, h: &Factored) -> Vec<usize> {
    let of_a = |down: usize| a.len().checked_sub(1 + down).map_or(0, |power| a[power]);
    let ([g1, g2], [h1, h2]) = (g.next_coefficients(), h.next_coefficients());
    let first = g1.clone() + &h1 - of_a(1);
    let candidates = if g.0 != h.0 {
        vec![first / (g.0.clone() - &h.0)]
    } else if first.is_zero() {
        // The degree D has D^2 + p D + q = 0.
        let (p, q): (Rational, _) = ((h1 - g1) / &g.0 - 1, (g2 + h2 - of_a(2)) / &g.0);
        let square: Rational = p.clone().square() - q * 4;
        let roots = square_root(&square).into_iter().flat_map(|root| [root.clone(), -root]);
        roots.map(|root| (root - &p) / 2).collect()
    } else {
        Vec::new()
    };
    let whole = candidates.iter().filter(|degree| degree.is_integer());
    whole.filter_map(|k| k.numer().to_usize()).filter(|&k| k <= MAX_DEGREE).collect()
}

/// Whether some solution of the recurrence for `f` is a polynomial of at most this degree.
fn has_solution(a: &[i64], g: &Factored, h: &Factored, degree: usize) -> bool {
    let (g, h, m) = (g.modulo(), h.modulo(), FIELD);
    let points = START..START + (degree + a.len() + 1) as u64;
    let solution = |mut values: Vec<u64>| {
        // Each value is kept times the product of all `h` before it, so that nothing is divided.
        for x in points.clone() {
            let a = a.iter().rfold(0, |sum, &c| m.sum(m.product(sum, x), m.of(c)));
            let [older, old] = [values[values.len() - 2], values[values.len() - 1]];
            values
                .push(m.difference(m.product(a, old), m.product(m.product(g(x), h(x - 1)), older)));
        }
        let mut later = 1;
        for (value, x) in values.iter_mut().rev().zip((START - 2..points.end).rev()) {
            (*value, later) = (m.product(*value, later), m.product(later, h(x)));
        }
        for _ in 0..=degree {
            (1..values.len())
                .for_each(|at| values[at - 1] = m.difference(values[at], values[at - 1]));
            values.pop();
        }
        values
    };
    let (x, y) = (solution(vec![1, 0]), solution(vec![0, 1]));
    (1..x.len()).all(|at| m.product(x[0], y[at]) == m.product(y[0], x[at]))
}

/// `roots` are the rational roots of `b`, sorted. The model's time is added to `spent`.
pub(super) fn is_euler(
    Fraction { a, b, .. }: &Fraction,
    roots: &[Rational],
    spent: &mut u64,
) -> bool {
    let d = a.len() - 1;
    let square: Integer = Integer::from(a[d]).square() + Integer::from(b[2 * d]) * 4;
    if roots.len() < 2 * d || !square.is_perfect_square() {
        return false;
    }
    let mut gaps = vec![square.clone().sqrt(), -square.sqrt()];
    gaps.dedup();
    let mut all = Vec::new();
    splits(roots, d, Default::default(), &mut all);
    let mut choices = all.iter().flat_map(|split| gaps.iter().map(move |gap| (split, gap)));
    choices.any(|([left, right], gap)| {
        let g = Factored(Rational::from((a[d] + gap.clone(), 2)), left.clone());
        let h = Factored(a[d] - g.0.clone(), right.iter().map(|root| root.clone() - 1).collect());
        *spent += prices::SPLIT;
        degrees(a, &g, &h).into_iter().any(|degree| {
            *spent += prices::polynomial(degree, d);
            has_solution(a, &g, &h, degree)
        })
    })
}
