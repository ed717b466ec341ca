//! Arithmetic modulo a power of a prime, in Montgomery's form with signs.

use crate::Field;

/// Ten products of numbers below this add up to a sum whose reduction is below it again.
const MAX_POWER: i64 = 1 << 59;
/// A larger prime leaves fewer than five digits, which a walk can use up.
const MAX_PRIME: i32 = 3500;

/// The largest power of a prime that fits. A *lifted* number is multiplied by 2^64.
#[derive(Debug, Clone, Copy)]
pub(super) struct Modulus {
    pub(super) prime: i32,
    power: i64,
    /// The exponent of that power.
    pub(super) digits: i32,
    /// The inverses modulo 2^64.
    power_inverse: i64,
    prime_inverse: i64,
    /// The largest quotient of a word by the prime.
    most: u64,
    /// What lifts a quotient by the field's denominator.
    lifter: i64,
    /// The number 1, lifted.
    pub(super) one: i64,
    /// What multiplies the product over the alphas, and that over the betas.
    pub(super) weights: [i64; 2],
}

fn inverse(odd: i64) -> i64 {
    (0..5).fold(odd, |x, _| x.wrapping_mul(2_i64.wrapping_sub(odd.wrapping_mul(x))))
}

impl Modulus {
    /// Those of one class of primes that can be walked with, in rising order.
    pub(super) fn all(field: &Field, class: i32) -> Vec<Self> {
        let ([top, bottom], denominator) = (field.z, field.denominator);
        let suits = |&p: &i32| {
            let scales = [top, bottom, top - bottom, denominator.into()];
            p % denominator == class % denominator
                && (2..).take_while(|k| k * k <= p).all(|k| p % k != 0)
                && scales.iter().all(|&scale| scale == 0 || scale % i64::from(p) != 0)
        };
        (3..MAX_PRIME).filter(suits).map(|prime| Self::new(field, prime)).collect()
    }

    fn new(field: &Field, prime: i32) -> Self {
        let p = i64::from(prime);
        let power = p.pow(MAX_POWER.ilog(p));
        let (wide, denominator) = (i128::from(power), i128::from(field.denominator));
        let one = (1 << 64) % wide;
        let multiples = (0..denominator).map(|k| one * one % wide + k * wide);
        let lifter =
            multiples.into_iter().find(|x| x % denominator == 0).unwrap_or(0) / denominator;
        Self {
            prime,
            power,
            digits: power.ilog(p) as i32,
            power_inverse: inverse(power),
            prime_inverse: inverse(p),
            most: (i64::MAX / p) as u64,
            lifter: lifter as i64,
            one: one as i64,
            weights: [-field.z[0], field.z[1]].map(|x| (i128::from(x) * one % wide) as i64),
        }
    }

    /// A sum of products over 2^64.
    #[inline(always)]
    pub(super) fn reduce(&self, sum: i128) -> i64 {
        let multiple = (sum as i64).wrapping_mul(self.power_inverse);
        (sum >> 64) as i64 - (wide(multiple, self.power) >> 64) as i64
    }

    /// A number over the field's denominator, lifted.
    pub(super) fn lift(&self, numerator: i64) -> i64 {
        self.reduce(wide(numerator, self.lifter))
    }

    /// The same residue with no sign.
    #[inline(always)]
    pub(super) fn unsigned(&self, x: i64) -> i64 {
        x + (x >> 63 & self.power)
    }

    /// The sum of two numbers with no sign.
    #[inline(always)]
    pub(super) fn add(&self, x: i64, y: i64) -> i64 {
        self.unsigned(x + y - self.power)
    }

    /// The quotient by the prime, which lacks its last digit. `None` if the prime does not divide it.
    #[inline(always)]
    pub(super) fn over_prime(&self, x: i64) -> Option<i64> {
        let quotient = x.wrapping_mul(self.prime_inverse);
        ((quotient as u64).wrapping_add(self.most) <= 2 * self.most).then_some(quotient)
    }
}

#[inline(always)]
pub(super) fn wide(x: i64, y: i64) -> i128 {
    i128::from(x) * i128::from(y)
}
