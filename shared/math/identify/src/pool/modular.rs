//! The simplest modular forms that are eta quotients, and their critical L-values.

use rug::{Integer, Rational};

const MAX_LEVEL: i32 = 36;
const MAX_WEIGHT: i32 = 6;
/// A level has at most this many divisors, and this many if an exponent is half an integer.
const MAX_DIVISORS: [usize; 2] = [6, 4];
/// No exponent is larger.
const MAX_EXPONENT: i32 = 16;

/// Twice the exponents of each quotient on these divisors of a level that begins with q, and that
/// the Fricke involution keeps: the divisors d and level/d have the same exponent.
fn quotients(divisors: &[i32]) -> Vec<Vec<i32>> {
    let step = if divisors.len() <= MAX_DIVISORS[1] { 1 } else { 2 };
    let mut all = vec![vec![0; divisors.len()]];
    for at in 0..divisors.len().div_ceil(2) {
        let with_each = |doubled: &Vec<i32>| {
            let doubled = doubled.clone();
            (-2 * MAX_EXPONENT..=2 * MAX_EXPONENT).step_by(step).map(move |twice| {
                let mut doubled = doubled.clone();
                (doubled[at], doubled[divisors.len() - 1 - at]) = (twice, twice);
                doubled
            })
        };
        let is_last = 2 * (at + 1) >= divisors.len();
        let begins_with_q = |doubled: &Vec<i32>| {
            doubled.iter().zip(divisors).map(|(r, d)| r * d).sum::<i32>() == 48
        };
        all = all
            .iter()
            .flat_map(with_each)
            .filter(|doubled| !is_last || begins_with_q(doubled))
            .collect();
    }
    all
}

/// Whether it has no pole at any cusp, by Ligozat's formula for the order there.
fn is_holomorphic(divisors: &[i32], doubled: &[i32]) -> bool {
    let order = |&cusp: &i32| -> Rational {
        let term = |(&d, &r): (&i32, &i32)| {
            Rational::from((Integer::from(cusp).gcd(&d.into()).square() * r, d))
        };
        divisors.iter().zip(doubled).map(term).sum()
    };
    divisors.iter().all(|cusp| order(cusp) >= 0)
}

/// The values from the centre to the edge of the critical strip. The others are multiples of these
/// by a power of pi and a root.
pub(super) fn l_values() -> Vec<String> {
    let mut texts = Vec::new();
    for level in 2..=MAX_LEVEL {
        let divisors = Vec::from_iter((1..=level).filter(|d| level % d == 0));
        let all = if divisors.len() <= MAX_DIVISORS[0] { quotients(&divisors) } else { Vec::new() };
        for doubled in all.iter().filter(|doubled| is_holomorphic(&divisors, doubled)) {
            let fourfold: i32 = doubled.iter().sum();
            let used = divisors.iter().zip(doubled).filter(|(_, r)| **r != 0);
            let (levels, exponents): (Vec<_>, Vec<_>) =
                used.map(|(d, &r)| (d.to_string(), Rational::from((r, 2)).to_string())).unzip();
            let weight =
                Some(fourfold / 4).filter(|&k| fourfold % 4 == 0 && k <= MAX_WEIGHT).unwrap_or(0);
            let text = |s| format!("eta_l({s},[{}],[{}])", levels.join(","), exponents.join(","));
            texts.extend(((weight + 1) / 2..weight).map(text));
        }
    }
    texts
}
