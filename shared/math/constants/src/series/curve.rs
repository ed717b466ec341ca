//! An elliptic curve over the rationals: its minimal model, and its points modulo primes.

use rug::ops::{Pow, RemRounding};
use rug::{Integer, Rational};

/// A discriminant is searched for prime factors up to this size.
const MAX_TRIAL: u32 = 100_000;

/// A curve by the invariants of a model with integer coefficients.
pub(super) struct Curve {
    c4: Integer,
    c6: Integer,
}

/// The primes that divide a number other than 0, unless two of them are above [`MAX_TRIAL`].
fn prime_factors(mut rest: Integer) -> Option<Vec<Integer>> {
    let mut primes = Vec::new();
    rest.abs_mut();
    for p in 2..=MAX_TRIAL {
        if rest.is_divisible_u(p) {
            primes.push(Integer::from(p));
            rest.remove_factor_mut(&p.into());
        }
        if rest < u64::from(p).pow(2) {
            break;
        }
    }
    for index in 2..=rest.significant_bits() / MAX_TRIAL.ilog2() {
        while let (root, remainder) = rest.clone().root_rem(Integer::new(), index)
            && remainder == 0
        {
            rest = root;
        }
    }
    let is_prime = rest.is_probably_prime(30) != rug::integer::IsPrime::No;
    (is_prime || rest == 1).then(|| primes.into_iter().chain(is_prime.then_some(rest)).collect())
}

fn exact_quotient(top: Integer, bottom: impl Into<Integer>) -> Option<Integer> {
    let (quotient, remainder) = top.div_rem(bottom.into());
    (remainder == 0).then_some(quotient)
}

impl Curve {
    /// The curve y^2 + a1 xy + a3 y = x^3 + a2 x^2 + a4 x + a6, unless it is singular.
    pub(super) fn new(coefficients: [Rational; 5]) -> Option<Self> {
        let scale = coefficients.iter().fold(Integer::from(1), |all, a| all.lcm(a.denom()));
        let [a1, a2, a3, a4, a6] = [(0, 1u32), (1, 2), (2, 3), (3, 4), (4, 6)]
            .map(|(at, k)| (coefficients[at].clone() * scale.clone().pow(k)).into_numer_denom().0);
        let b2 = a1.clone().square() + a2 * 4u32;
        let (b4, b6) = (a1 * &a3 + a4 * 2u32, a3.square() + a6 * 4u32);
        let c4 = b2.clone().square() - b4.clone() * 24u32;
        let c6 = b4 * &b2 * 36u32 - b2.pow(3) - b6 * 216u32;
        Some(Self { c4, c6 }).filter(|curve| curve.discriminant() != 0)
    }

    fn discriminant(&self) -> Integer {
        (self.c4.clone().pow(3) - self.c6.clone().square()) / 1728u32
    }

    /// The coefficients of a model with these invariants, if one has integers.
    fn model(&self) -> Option<[Integer; 5]> {
        let b2 = (-self.c6.clone()).rem_euc(Integer::from(12));
        let b4 = exact_quotient(b2.clone().square() - &self.c4, 24)?;
        let b6 = exact_quotient(b4.clone() * &b2 * 36u32 - b2.clone().pow(3) - &self.c6, 216)?;
        let [a1, a3] = [&b2, &b6].map(|b| Integer::from(b.is_odd()));
        let a4 = exact_quotient(b4 - &a1 * &a3, 2)?;
        let (a2, a6) = (exact_quotient(b2 - &a1, 4)?, exact_quotient(b6 - &a3, 4)?);
        Some([a1, a2, a3, a4, a6])
    }

    fn reduced(&self, p: &Integer) -> Option<Self> {
        let c4 = exact_quotient(self.c4.clone(), p.clone().pow(4))?;
        let c6 = exact_quotient(self.c6.clone(), p.clone().pow(6))?;
        Some(Self { c4, c6 }).filter(|curve| curve.model().is_some())
    }

    /// Makes the model minimal, and gives the numbers that the conductor is one of. They differ only
    /// in their powers of 2 and 3. There are none if the discriminant cannot be factored.
    pub(super) fn minimise(&mut self) -> Option<Vec<Integer>> {
        let mut conductors = vec![Integer::from(1)];
        for p in prime_factors(self.discriminant())? {
            while let Some(smaller) = self.reduced(&p) {
                *self = smaller;
            }
            let (_, most) = self.discriminant().remove_factor(&p);
            let exponents = match p.to_u8() {
                _ if most == 0 => 0..=0,
                _ if !self.c4.is_divisible(&p) => 1..=1,
                Some(2) => 2..=most.min(8),
                Some(3) => 2..=most.min(5),
                _ => 2..=2,
            };
            let powers = exponents.map(|k| p.clone().pow(k));
            let products = powers.flat_map(|x| conductors.iter().map(move |n| x.clone() * n));
            conductors = products.collect();
        }
        Some(conductors)
    }

    /// The prime p, less the count of affine points modulo p.
    fn trace(&self, p: usize) -> Option<i64> {
        let residue = |x: &Integer| x.mod_u(p as u32) as usize;
        let points = if p <= 3 {
            let [a1, a2, a3, a4, a6] = self.model()?.each_ref().map(residue);
            let pairs = (0..p).flat_map(|x| (0..p).map(move |y| (x, y)));
            pairs
                .filter(|(x, y)| y * (y + a1 * x + a3) % p == (((x + a2) * x + a4) * x + a6) % p)
                .count() as i64
        } else {
            // Above 3 the curve is y^2 = x^3 - 27 c4 x - 54 c6.
            let (a, b) = (27 * (p - residue(&self.c4)), 54 * (p - residue(&self.c6)));
            let (a, b, modulus) = (a as u64, b as u64, p as u64);
            let mut roots = vec![0u8; p];
            (0..modulus).for_each(|y| roots[(y * y % modulus) as usize] += 1);
            (0..modulus).map(|x| i64::from(roots[(((x * x + a) * x + b) % modulus) as usize])).sum()
        };
        Some(p as i64 - points)
    }

    /// The coefficients of the L-series of a minimal model, from a(0) = 0 on. The count must be
    /// below 2^21, so that its cube fits a word.
    pub(super) fn coefficients(&self, count: usize) -> Option<Vec<i64>> {
        let (mut all, mut factor) = (vec![0, 1], vec![0; count]);
        let discriminant = self.discriminant();
        for n in 2..count {
            if factor[n] == 0 {
                (n..count).step_by(n).for_each(|multiple| factor[multiple] = n);
            }
            let (p, rest) = (factor[n], n / factor[n]);
            let is_good_square = rest.is_multiple_of(p) && !discriminant.is_divisible_u(p as u32);
            all.push(match rest {
                1 => self.trace(p)?,
                _ if is_good_square => all[p] * all[rest] - p as i64 * all[rest / p],
                _ => all[p] * all[rest],
            });
        }
        Some(all)
    }
}
