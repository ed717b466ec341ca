//! From a tile's survivors to its hits: further primes, and then the exact test.

use std::collections::{BTreeSet, HashMap};

use ramanujan_algebra::Polynomial;
use ramanujan_constants::{CTransform, Class, Gcf, shared_factor};
use ramanujan_sieve::{Fraction, Sieve, Sifted, Tiles, Vectors, passes_further_primes};
use rug::{Assign, Integer, Rational};

use super::euler::is_euler;
use super::prices;

/// The exact test takes the gcd at this depth, which is four to nine periods of its primes.
const DEPTH: u32 = 1200;
const PRIMES: std::ops::Range<u32> = 127..300;
/// Of those 32 primes. A fraction with only part of the factorial fails at a third or more.
const FORGIVEN: usize = 4;
/// In bits a term, over an eightfold depth. Half of a missing factorial makes it 1.5.
const MOST_GROWTH: f64 = 0.7;
/// The convergents are cut back to their modulus after this many steps.
const STEPS_A_REDUCTION: u32 = 48;

/// What a hit is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Nature {
    /// It is not known to be Euler's.
    Rare,
    /// Its limit is the sum of a hypergeometric series.
    Euler,
}

/// A member with factorial reduction.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Hit {
    /// The member.
    pub fraction: Fraction,
    /// What it is.
    pub nature: Nature,
}

impl Hit {
    fn gcf(&self) -> Gcf {
        let [a, b] = [&self.fraction.a, &self.fraction.b].map(|all| Polynomial::of(all).into());
        Gcf::of(&a, &b)
    }

    /// As `GCF[a, b]`.
    pub fn text(&self) -> String {
        self.gcf().to_string()
    }

    /// Its C-transform, unless `a` has a zero too far out to be shifted past.
    pub fn transform(&self) -> Option<CTransform> {
        Some(self.gcf()).filter(|gcf| !gcf.ends())?.to_transform().ok()
    }

    /// What it shares with its scaled and shifted copies, and with no other fraction.
    pub fn kind(&self) -> String {
        self.transform().map_or_else(|| self.text(), |transform| transform.shift_family())
    }

    /// Of several copies, the one with the least of this is shown.
    pub fn size(&self) -> (u128, bool) {
        let Fraction { a, b, .. } = &self.fraction;
        let is_negative = a.iter().rfind(|&&c| c != 0) < Some(&0);
        (a.iter().chain(b).map(|c| u128::from(c.unsigned_abs())).sum(), is_negative)
    }

    /// How it converges, unless that cannot be told.
    pub fn class(&self) -> Option<Class> {
        self.transform().map(|transform| transform.convergence().class())
    }
}

/// The gcd of a modulus with the last two numerators and denominators at [`DEPTH`]. It takes far less
/// time than the gcd of those alone, which are much longer.
fn common_factor_within(a: &Polynomial, b: &Polynomial, modulus: Integer) -> Integer {
    let [a, b] = [a, b].map(|whole| {
        let short: Option<Vec<i64>> = whole.coefficients().iter().map(Integer::to_i64).collect();
        (whole, short)
    });
    let mut pairs = [[1, 0], [0, 1]].map(|pair| pair.map(Integer::from));
    let [mut a_n, mut b_n] = <[Integer; 2]>::default();
    for n in 1..=DEPTH {
        for (value, (whole, short)) in [(&mut a_n, &a), (&mut b_n, &b)] {
            let horner = |sum: i128, &c: &i64| sum.checked_mul(n.into())?.checked_add(c.into());
            match short.as_ref().and_then(|short| short.iter().try_rfold(0, horner)) {
                Some(small) => value.assign(small),
                None => whole.assign_at(n.into(), value),
            }
        }
        for [older, old] in &mut pairs {
            *older *= &b_n;
            *older += &*old * &a_n;
            std::mem::swap(older, old);
        }
        if n % STEPS_A_REDUCTION == 0 {
            pairs.as_flattened_mut().iter_mut().for_each(|entry| *entry %= &modulus);
        }
    }
    pairs.as_flattened().iter().fold(modulus, |gcd, entry| gcd.gcd(entry))
}

/// Whether the gcd at a great depth has its share of each prime, as that of `(n!)^d` would.
///
/// Irrational roots of `b` have no regular share, and the gcd's growth is measured instead.
fn is_reduced(a: &Polynomial, b: &Polynomial, has_rational_roots: bool) -> bool {
    let d = b.degree() as u32 / 2;
    if !has_rational_roots {
        let shortfall = |depth: u32| {
            let factorial = Integer::from(Integer::factorial(depth)).significant_bits() * d;
            let gcd = shared_factor(a, b, depth.into());
            (f64::from(factorial) - f64::from(gcd.significant_bits())) / f64::from(depth)
        };
        return shortfall(2 * DEPTH) - shortfall(DEPTH / 4) < MOST_GROWTH;
    }
    let primes = PRIMES.filter(|&p| (2..p).take_while(|k| k * k <= p).all(|k| p % k != 0));
    let shares: Vec<Integer> =
        primes.map(|p| Integer::u_pow_u(p, d * (DEPTH / p - 1)).into()).collect();
    let gcd = common_factor_within(a, b, shares.iter().product());
    shares.iter().filter(|share| !gcd.is_divisible(share)).count() <= FORGIVEN
}

/// The exact test, for `GCF[a, b]` with coefficients of any size. The degree of `b` must be some 2d, and
/// that of `a` at most d. A fraction that ends, or that is scaled by the test's primes, passes for no merit.
#[doc(hidden)]
pub fn has_factorial_reduction(a: &Polynomial, b: &Polynomial) -> bool {
    let has_degrees =
        b.degree() > 0 && b.degree().is_multiple_of(2) && 2 * a.degree() <= b.degree();
    has_degrees && is_reduced(a, b, b.rational_roots().len() == b.degree())
}

/// The coefficients without their common factor and with a positive last one, and that factor.
fn primitive(coefficients: &[i64]) -> (Vec<i64>, i64) {
    let gcd =
        coefficients.iter().fold(Integer::new(), |gcd, &c| gcd.gcd(&c.into())).to_i64_wrapping();
    let factor = gcd * coefficients.iter().rfind(|&&c| c != 0).map_or(1, |c| c.signum());
    (coefficients.iter().map(|c| c / factor).collect(), factor)
}

#[derive(Clone, Copy)]
enum Sorted {
    Hit(Nature),
    Ends,
    Barren,
}

/// What a tile holds.
#[derive(Debug)]
#[non_exhaustive]
pub struct Examined {
    /// A number that only sieving it gives.
    pub trace: u64,
    /// Its members with factorial reduction, apart from those that end.
    pub hits: Vec<Hit>,
    /// How many were seen to end, since `b` has a positive root. Most that fail the tables are not seen.
    pub ending: u64,
    /// False if `b` alone ruled all its members out.
    pub is_sieved: bool,
    /// The cost model's time for its near hits, its finer tables and the tests on its survivors. It is
    /// the same on every machine, whatever was sieved before.
    #[doc(hidden)]
    pub nanoseconds: u64,
}

impl Examined {
    /// The points of its rare hits, for [`rare_hits_at`]. None if it has none.
    pub(super) fn lead(&self) -> Option<Vec<u8>> {
        let rare = self.hits.iter().filter(|hit| hit.nature == Nature::Rare);
        let points: Vec<_> = rare.map(|hit| &hit.fraction.point).collect();
        rmp_serde::to_vec(&points).ok().filter(|_| !points.is_empty())
    }
}

/// The rare hits of a tile. With a host's `lead`, only the members that it points to are tested, and
/// none of them is taken on trust.
#[doc(hidden)]
pub fn rare_hits_at(tiles: &Tiles, tile: u64, lead: Option<&[u8]>) -> Vec<Hit> {
    let points = lead.and_then(|lead| rmp_serde::from_slice::<BTreeSet<Vec<i64>>>(lead).ok());
    let mut hits = match points {
        None => Examiner::default().tile(tiles, tile).hits,
        Some(points) => {
            let inside = points.iter().filter(|point| tiles.holds(tile, point));
            let members = inside.map(|point| tiles.plan().family.member(point));
            let is_whole = |Fraction { a, b, .. }: &Fraction| {
                b.last() != Some(&0) && a.iter().any(|&c| c != 0)
            };
            Tests::default().sort(members.filter(is_whole)).0
        }
    };
    hits.retain(|hit| hit.nature == Nature::Rare);
    hits
}

/// One thread's search of one family.
pub struct Examiner {
    sieve: Sieve,
}

impl Default for Examiner {
    fn default() -> Self {
        Self::new(Vectors::default())
    }
}

impl Examiner {
    /// One that sieves with these vectors.
    pub fn new(vectors: Vectors) -> Self {
        Self { sieve: Sieve::new(vectors) }
    }

    /// Sieves a tile. Every call must be for the same `tiles`.
    pub fn tile(&mut self, tiles: &Tiles, tile: u64) -> Examined {
        let Sifted { trace, survivors, ending, is_sieved } = self.sieve.tile(tiles, tile);
        let mut tests = Tests::default();
        let (hits, more) = tests.sort(survivors);
        let nanoseconds = self.sieve.spent() + tests.spent;
        Examined { trace, hits, ending: ending + more, is_sieved, nanoseconds }
    }
}

/// The tests on the survivors of one tile. Nothing is remembered from one tile to the next, so that a
/// tile costs the same wherever it is run.
#[derive(Default)]
pub(super) struct Tests {
    /// The rational roots of each `b`, up to a factor.
    roots: HashMap<Vec<i64>, Vec<Rational>>,
    /// What each fraction is, up to scaling.
    sorted: HashMap<(Vec<i64>, Vec<i64>, Rational), Sorted>,
    /// The model's time for them, in nanoseconds.
    pub(super) spent: u64,
}

impl Tests {
    /// The hits among these fractions, and how many of them end.
    pub(super) fn sort(
        &mut self,
        fractions: impl IntoIterator<Item = Fraction>,
    ) -> (Vec<Hit>, u64) {
        let (mut hits, mut ending) = (Vec::new(), 0);
        for fraction in fractions {
            match self.examine(&fraction) {
                Sorted::Hit(nature) => hits.push(Hit { fraction, nature }),
                Sorted::Ends => ending += 1,
                Sorted::Barren => {}
            }
        }
        (hits, ending)
    }

    fn examine(&mut self, fraction: &Fraction) -> Sorted {
        let ((a, a_factor), (b, b_factor)) = (primitive(&fraction.a), primitive(&fraction.b));
        let key = (a, b.clone(), Rational::from((b_factor, Integer::from(a_factor).square())));
        let (d, spent) = (fraction.a.len() - 1, &mut self.spent);
        *spent += prices::SURVIVOR;
        *self.sorted.entry(key).or_insert_with(|| {
            let roots = self.roots.entry(b).or_insert_with(|| {
                *spent += prices::ROOTS * 2 * d as u64;
                Polynomial::of(&fraction.b).rational_roots()
            });
            if roots.iter().any(|root| root.is_integer() && root.is_positive()) {
                return Sorted::Ends;
            }
            if is_euler(fraction, roots, spent) {
                // With rational roots, the terms of its series have denominators of exponential size.
                return Sorted::Hit(Nature::Euler);
            }
            let passes = passes_further_primes(fraction, roots.len() / 2);
            *spent += prices::further_primes(passes, d);
            if !passes {
                return Sorted::Barren;
            }
            let has_rational_roots = roots.len() == 2 * d;
            *spent += prices::exact(has_rational_roots, d);
            let [a, b] = [&fraction.a, &fraction.b].map(|all| Polynomial::of(all));
            match is_reduced(&a, &b, has_rational_roots) {
                true => Sorted::Hit(Nature::Rare),
                false => Sorted::Barren,
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn the_gcd_within_a_modulus_is_that_of_the_whole_convergents() {
        let mut random = StdRng::seed_from_u64(27);
        let modulus = Integer::from(Integer::factorial(400));
        for (d, size) in [(1, 9), (2, 9), (3, 1 << 20), (6, 1 << 61)] {
            let [a, b] = [d, 2 * d].map(|degree| {
                Vec::from_iter((0..=degree).map(|_| random.random_range(-size..size)))
            });
            let [a, b] = [a, b].map(|all: Vec<i64>| Polynomial::of(&all));
            let whole = shared_factor(&a, &b, DEPTH.into());
            assert_eq!(common_factor_within(&a, &b, modulus.clone()), whole.gcd(&modulus));
        }
    }
}
