//! The test at further primes, for one fraction at a time.

use crate::Fraction;

const PRIMES: [u64; 11] = [67, 71, 73, 79, 83, 89, 97, 101, 103, 107, 109];
/// The highest power of those primes that stays below 2^63.
const MAX_EXPONENT: usize = 9;
const FORGIVEN: usize = 2;

/// Arithmetic modulo a number below 2^63.
#[derive(Debug, Clone, Copy)]
pub struct Field(pub u64);

#[allow(missing_docs, reason = "each name says it")]
impl Field {
    pub fn of(self, value: i64) -> u64 {
        value.rem_euclid(self.0 as i64) as u64
    }

    pub fn sum(self, x: u64, y: u64) -> u64 {
        (x + y).min((x + y).wrapping_sub(self.0))
    }

    pub fn difference(self, x: u64, y: u64) -> u64 {
        self.sum(x, self.0 - y)
    }

    pub fn product(self, x: u64, y: u64) -> u64 {
        self.reduced(u128::from(x) * u128::from(y))
    }

    fn reduced(self, wide: u128) -> u64 {
        u64::try_from(wide)
            .map_or_else(|_| (wide % u128::from(self.0)) as u64, |word| word % self.0)
    }

    /// The values of a polynomial at 1, 2, 3 and on, each from the last by additions alone.
    fn values(self, coefficients: &[i64]) -> impl Iterator<Item = u64> {
        let at =
            |n| coefficients.iter().rfold(0, |sum, &c| self.sum(self.product(sum, n), self.of(c)));
        let mut differences: Vec<u64> = (0..coefficients.len() as u64).map(at).collect();
        for order in 1..differences.len() {
            for i in (order..differences.len()).rev() {
                differences[i] = self.difference(differences[i], differences[i - 1]);
            }
        }
        std::iter::repeat_with(move || {
            for i in 1..differences.len() {
                differences[i - 1] = self.sum(differences[i - 1], differences[i]);
            }
            differences[0]
        })
    }
}

/// Whether this many steps of the recurrence end in zeros, from any start.
pub(crate) fn vanishes(Fraction { a, b, .. }: &Fraction, field: Field, steps: usize) -> bool {
    let mut pairs = [[1, 0], [0, 1]];
    for (a, b) in field.values(a).zip(field.values(b)).take(steps) {
        let next = |x: u64, y: u64| {
            field.reduced(u128::from(a) * u128::from(y) + u128::from(b) * u128::from(x))
        };
        pairs = pairs.map(|[x, y]| [y, next(x, y)]);
    }
    pairs == [[0; 2]; 2]
}

/// With `2d` rational roots of `b`: whether `k` periods leave a factor of `p^(d (k - 1))`, or as much of it as fits a word, at all but
/// two of eleven primes. Where there is room, `k` is 4: some fractions with only part of the factorial
/// pass two periods at every prime.
pub fn passes_further_primes(fraction: &Fraction, d: usize) -> bool {
    let leading = fraction.b[fraction.b.len() - 1];
    let periods = (1 + MAX_EXPONENT / d.max(1)).clamp(2, 4);
    let exponent = (d * (periods - 1)).min(MAX_EXPONENT) as u32;
    let fails = |&p: &u64| !vanishes(fraction, Field(p.pow(exponent)), periods * p as usize + 1);
    PRIMES.into_iter().filter(|&p| leading % p as i64 != 0).filter(fails).nth(FORGIVEN).is_none()
}

/// Whether `b` is seen to have irrational roots that rule factorial reduction out.
///
/// The roots are exponents of a G-function, and so are rational, but for factors that come in pairs
/// such as `c(n) c(n - 1)`. Modulo a prime, such pairs leave an even number of roots missing, and
/// at least four.
pub(crate) fn has_lone_irrational_roots(b: &[i64]) -> bool {
    let shows_it = |&p: &i64| {
        let mut rest: Vec<_> = b.iter().rev().map(|c| c.rem_euclid(p)).collect();
        for root in 0..p {
            while rest.len() > 1 && rest.iter().fold(0, |sum, c| (sum * root + c) % p) == 0 {
                (1..rest.len()).for_each(|at| rest[at] = (rest[at] + rest[at - 1] * root) % p);
                rest.pop();
            }
        }
        rest.len() == 3 || rest.len() % 2 == 0
    };
    let first = crate::tables::PRIMES.into_iter().map(i64::from);
    let primes = first.chain(PRIMES.map(|p| p as i64)).filter(|p| b[b.len() - 1] % p != 0);
    primes.filter(shows_it).nth(1).is_some()
}
