//! Levin's u-transformation, also for terms with powers of ln(n).

use ramanujan_numbers::{Ball, Bits};
use rug::Integer;
use rug::ops::Pow;

use super::growth::number;

/// What is known of a series at one index.
pub(super) struct Step {
    pub(super) n: i64,
    /// The partial sums of each of the coefficients that a term comes as.
    pub(super) sums: Vec<Ball>,
    /// The term without its logarithmic factors.
    pub(super) smooth: Ball,
}

/// The limit, from consecutive indexes. Without logarithms it is exact if what the sum lacks is
/// `n` times the term, times a polynomial in 1/n of lower degree.
///
/// A power of ln(n) is a derivative of `n^x` at x = 0. So the weights are those for terms with the
/// factor `exp(x harmonic(n))`, as power series in x, and their k-th derivatives go with the sums
/// of the k-th coefficients.
pub(super) fn levin(window: &[Step]) -> Option<Ball> {
    let (order, count) = (window.len() as u32 - 1, window[0].sums.len());
    let precision = Bits(window[0].sums[0].mid().prec());
    let whole = |k: usize| number(k as i64, precision);
    let (mut top, mut bottom) = (vec![whole(0); count], vec![whole(0); count]);
    let (mut binomial, mut logarithm) = (Integer::from(1), whole(0));
    let factorials = Vec::from_iter((0..count).map(|k| whole((1..=k).product())));
    for (j, Step { n, sums, smooth }) in (0u32..).zip(window) {
        let weight = Integer::from(*n).pow(order - 2) * &binomial;
        let mut weight = Ball::from_integer(&weight, precision).checked_div(smooth)?;
        for (k, below) in bottom.iter_mut().enumerate() {
            if k > 0 {
                weight = -&(&weight * &logarithm).checked_div(&whole(k))?;
            }
            *below = &*below + &weight;
            // This is what the k-th coefficient of the inverse of `bottom` is multiplied by.
            for (at, (sum, factorial)) in sums.iter().zip(&factorials).skip(k).enumerate() {
                top[at] = &top[at] + &(&weight * &(sum * factorial));
            }
        }
        if count > 1 {
            logarithm = &logarithm + &whole(1).checked_div(&number(n + 1, Bits(0)))?;
        }
        binomial = -(binomial * (order - j)) / (j + 1);
    }
    // The limit is the last coefficient of a quotient of power series.
    let mut quotient: Vec<Ball> = Vec::new();
    for coefficient in top.into_iter().rev() {
        let known = quotient.iter().rev().zip(&bottom[1..]);
        let rest = known.fold(coefficient, |rest, (a, b)| &rest - &(a * b));
        quotient.push(rest.checked_div(&bottom[0])?);
    }
    quotient.pop()
}
