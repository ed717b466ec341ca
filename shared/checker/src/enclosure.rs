//! Rational bounds on logarithms and arctangents, from series whose terms have one sign.

use rug::{Integer, Rational};

/// Bounds on the sum of the series whose term k is its term k - 1 times `ratio` times `factor(k)`.
/// The ratio is in [0, 1), and each factor is a fraction in [0, 1]. So all that follows a term is
/// at most a geometric series.
fn sum(
    first: &Rational,
    ratio: &Rational,
    factor: fn(u32) -> (u32, u32),
    terms: u32,
) -> [Rational; 2] {
    // All is counted in units of 2^-bits. The lower bound rounds down, and the upper one up.
    let bits = 4 * terms;
    let units = |x: &Rational| (x.clone().abs() << bits).floor().into_numer_denom().0;
    let mut ends = [0_u32, 1].map(|up| {
        let (mut term, scaled, mut total) = (units(first) + up, units(ratio) + up, Integer::new());
        for k in 1..=terms {
            total += &term;
            let (above, below) = factor(k);
            term = ((term * &scaled * above / below) >> bits) + up;
        }
        let rest = term * up / (1 - ratio.clone());
        ((rest + total) >> bits) * first.clone().signum()
    });
    ends.sort();
    ends
}

/// Bounds on the arctangent, by Euler's series in x^2/(1 + x^2).
pub(crate) fn atan(x: &Rational, terms: u32) -> [Rational; 2] {
    let square = x.clone().square();
    let norm: Rational = square.clone() + 1;
    sum(&(x.clone() / &norm), &(square / norm), |k| (2 * k, 2 * k + 1), terms)
}

/// Bounds on the logarithm, which is twice the inverse hyperbolic tangent of (x - 1)/(x + 1).
pub(crate) fn log(x: &Rational, terms: u32) -> Option<[Rational; 2]> {
    let z: Rational = (*x > 0).then(|| (x.clone() - 1) / (x.clone() + 1))?;
    Some(sum(&(z.clone() * 2), &z.square(), |k| (2 * k - 1, 2 * k + 1), terms))
}

#[cfg(test)]
mod tests {
    use rug::Float;

    use super::*;

    #[test]
    fn the_bounds_hold_the_values_of_mpfr_and_close_in_on_them() {
        for seed in 1..400_u32 {
            let mixed = seed.wrapping_mul(2_654_435_761);
            let x = Rational::from((mixed % 997 + 1, (mixed >> 12) % 991 + 1));
            let exact = Float::with_val(3000, &x);
            for terms in [1, 2, 16, 256] {
                for ([low, high], value) in [
                    (atan(&x, terms), exact.clone().atan()),
                    (atan(&-x.clone(), terms), -exact.clone().atan()),
                    (log(&x, terms).unwrap(), exact.clone().ln()),
                ] {
                    assert!(low <= value && value <= high, "{x} with {terms} terms");
                    assert!(terms < 256 || !(0.5..2.0).contains(&x.to_f64()) || high - low < 1e-20);
                }
            }
        }
        assert!(log(&0.into(), 16).is_none() && log(&(-2).into(), 16).is_none());
    }
}
