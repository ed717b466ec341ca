//! Arithmetic on single integers and rational numbers.

use rug::{Integer, Rational};

/// Square factors are looked for up to the square of this.
const MAX_SQUARE_FACTOR: u32 = 20_000;

/// The greatest common divisor.
pub fn content<'a>(all: impl IntoIterator<Item = &'a Integer>) -> Integer {
    all.into_iter().fold(Integer::new(), Integer::gcd)
}

/// The numerators over the least common denominator, and that denominator.
pub fn cleared(all: &[Rational]) -> (Vec<Integer>, Integer) {
    let divisor = all.iter().fold(Integer::from(1), |divisor, x| divisor.lcm(x.denom()));
    (all.iter().map(|x| divisor.clone().div_exact(x.denom()) * x.numer()).collect(), divisor)
}

/// The sum of the products of entries in the same places.
pub fn dot<'a>(row: &[Integer], column: impl IntoIterator<Item = &'a Integer>) -> Integer {
    row.iter().zip(column).fold(Integer::new(), |sum, (a, b)| sum + a * b)
}

/// The logarithm to base 2 of an integer's size, however long it is.
pub fn log2(value: &Integer) -> f64 {
    let (mantissa, exponent) = value.to_f64_exp();
    mantissa.abs().log2() + f64::from(exponent)
}

/// The square root, if it is rational.
pub fn square_root(x: &Rational) -> Option<Rational> {
    let is_square = x.numer().is_perfect_square() && x.denom().is_perfect_square();
    is_square.then(|| (x.numer().clone().sqrt(), x.denom().clone().sqrt()).into())
}

/// The number above 0 and at most 1 that differs from `x` by an integer.
pub fn residue(x: &Rational) -> Rational {
    x.clone() - x.clone().ceil() + 1u32
}

/// The fraction with a short numerator and denominator that has this residue.
pub fn short_fraction(residue: &Integer, modulus: &Integer) -> Rational {
    let (mut rests, mut factors) =
        ([modulus.clone(), residue.clone().modulo(modulus)], [Integer::new(), Integer::from(1)]);
    while 2 * rests[1].significant_bits() > modulus.significant_bits() {
        let (quotient, rest) = rests[0].clone().div_rem(rests[1].clone());
        rests = [rests[1].clone(), rest];
        factors = [factors[1].clone(), factors[0].clone() - quotient * &factors[1]];
    }
    (&rests[1], &factors[1]).into()
}

/// `(s, r)` with `n = s^2 r`, for a positive n. The square of a large prime may stay in r.
pub fn without_squares(mut n: Integer) -> (Integer, Integer) {
    let (mut outside, mut inside) = (Integer::from(1), Integer::from(1));
    for factor in 2..=MAX_SQUARE_FACTOR {
        if n < factor * factor {
            break;
        }
        if n.is_divisible_u(factor) {
            let count = n.remove_factor_mut(&factor.into());
            outside *= Integer::from(Integer::u_pow_u(factor, count / 2));
            inside *= factor.pow(count % 2);
        }
    }
    if n.is_perfect_square() { (outside * n.sqrt(), inside) } else { (outside, inside * n) }
}

/// The primes that divide any of some integers but zero, in rising order. `None` if one has two large ones.
pub fn prime_factors<'a>(all: impl IntoIterator<Item = &'a Integer>) -> Option<Vec<Integer>> {
    const MAX_TRIAL_FACTOR: u32 = 1 << 14;
    let mut primes = std::collections::BTreeSet::new();
    for mut rest in all.into_iter().filter(|x| **x != 0).map(|x| x.clone().abs()) {
        for trial in 2..MAX_TRIAL_FACTOR {
            if rest < trial * trial {
                break;
            }
            if rest.is_divisible_u(trial) {
                rest.remove_factor_mut(&trial.into());
                primes.insert(trial.into());
            }
        }
        (rest == 1 || rest.is_probably_prime(24) != rug::integer::IsPrime::No).then_some(())?;
        primes.extend((rest > 1).then_some(rest));
    }
    Some(primes.into_iter().collect())
}
