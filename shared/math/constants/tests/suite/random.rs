//! Seeded random fractions of every class, against values that are reached another way.
//!
//! `RAMANUJAN_TEST_SCALE` multiplies their number.

use std::collections::BTreeMap;

use ramanujan_constants::{Budget, CTransform, Class, Constant, Error};
use ramanujan_numbers::{Ball, Bits, Digits};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use crate::constant;

const PRECISION: u32 = 600;

fn count(usual: usize) -> usize {
    usual * std::env::var("RAMANUJAN_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// Every digit asked for is given, and the ball contains `truth`.
fn assert_right(fraction: &Constant, digits: u32, truth: &Ball) {
    let (expansion, ball) = fraction.expansion(Digits(digits), &Budget::unlimited()).unwrap();
    assert!(ball.overlaps(truth), "{fraction} at {digits} digits: {expansion}, not {truth:?}");
    if !truth.contains_zero() {
        assert_eq!(expansion, truth.decimal(Digits(digits)), "{fraction}");
        assert_eq!(expansion.digits, Digits(digits), "{fraction}");
    }
}

fn polynomial(rng: &mut StdRng, degree: usize, leading: i32) -> String {
    let size = [3, 9, 60][rng.random_range(0..3)];
    let lower = (0..degree).map(|k| format!(" + {}*n^{k}", rng.random_range(-size..=size)));
    format!("({leading}*n^{degree}{})", lower.collect::<String>())
}

/// A fraction whose `1 + 4f` is like `n^growth`, or whose `f` tends to zero.
fn random_fraction(rng: &mut StdRng, growth: Option<isize>) -> Option<Constant> {
    let degree = rng.random_range(2..=4usize);
    let (p, q) = (rng.random_range(1..=9), rng.random_range(1..=9));
    let bottom = polynomial(rng, degree, q);
    let text = match growth {
        None => format!("C[{}/{bottom}]", polynomial(rng, degree - 1 - p as usize % 2, p - 5)),
        Some(growth) => {
            format!(
                "C[({}/{bottom} - 1)/4]",
                polynomial(rng, (degree as isize + growth) as usize, p)
            )
        }
    };
    let typed = constant(&text);
    let fraction = typed.library_form().unwrap().unwrap_or(typed);
    (fraction.class() != Some(Class::Finite)).then_some(fraction)
}

/// The textbook's way: from the last term back to the first.
fn backwards(fraction: &CTransform, depth: u64) -> Float {
    let f = fraction.function();
    (1..=depth).rev().fold(Float::with_val(PRECISION, 1), |tail, n| {
        f.numerator().at(n) / (tail * f.denominator().at(n)) + 1u32
    })
}

/// Doubles the depth until that changes nothing.
fn settled(fraction: &CTransform, bits: u32) -> Ball {
    let mut last = backwards(fraction, 255);
    for doubling in 9..24 {
        let next = Ball::with_accuracy(backwards(fraction, 1 << doubling), Bits(bits));
        if next.overlaps(&Ball::exact(last)) {
            return next;
        }
        last = next.mid().clone();
    }
    panic!("{fraction} does not settle");
}

fn without_finite_limit(fraction: &Constant) -> bool {
    match fraction.evaluate(Bits(64), &Budget::unlimited()) {
        Ok(value) => value.contains_zero(),
        Err(error) => matches!(error, Error::Divergent { .. }),
    }
}

#[test]
fn fast_fractions_agree_with_the_plain_recurrence() {
    let rng = &mut StdRng::seed_from_u64(1);
    let mut classes = BTreeMap::new();
    for (growth, number, most) in
        [(None, 300, 90), (Some(0), 300, 90), (Some(1), 60, 30), (Some(-1), 60, 30)]
    {
        for _ in 0..count(number) {
            let Some(fraction) = random_fraction(rng, growth) else { continue };
            if without_finite_limit(&fraction) {
                continue;
            }
            let digits = rng.random_range(1..=most);
            let truth = settled(fraction.as_fraction().unwrap(), Digits(digits + 20).to_bits().0);
            assert_right(&fraction, digits, &truth);
            *classes.entry(fraction.class().unwrap()).or_insert(0) += 1;
        }
    }
    println!("{classes:?}");
    assert!(classes.len() == 3 && classes.values().sum::<usize>() > count(650), "{classes:?}");
}

#[test]
fn slow_fractions_agree_with_a_much_deeper_evaluation() {
    let rng = &mut StdRng::seed_from_u64(2);
    let mut checked = 0;
    for case in 0..count(240) {
        let Some(fraction) = random_fraction(rng, Some([2, -2, 1, -1][case % 4])) else { continue };
        if without_finite_limit(&fraction) {
            continue;
        }
        let digits = rng.random_range(1..=60);
        let truth = fraction.evaluate(Bits(PRECISION), &Budget::unlimited()).unwrap();
        assert_right(&fraction, digits, &truth);
        checked += 1;
    }
    println!("{checked}");
    assert!(checked > count(220));
}

/// Euler's fraction `GCF[1 + r, -r]` for a series whose terms have the ratios `r(0), r(1), ...`
/// is `r(0) S/(S - 1)`, where `S` is the sum. Gauss and Kummer summed `2F1(a, b; c; x)` at 1 and -1.
#[test]
fn slow_fractions_agree_with_the_sums_of_gauss_and_kummer() {
    let rng = &mut StdRng::seed_from_u64(3);
    let gamma = |x: Rational| Float::with_val(PRECISION, x).gamma();
    let mut classes = BTreeMap::new();
    for case in 0..count(240) {
        let mut random =
            |most: u32| Rational::from((rng.random_range(1..most * 7), rng.random_range(7..14)));
        let (a, excess) = (random(6), random(4));
        let (x, b, c, sum) = match case % 3 {
            0 => {
                let b = random(6);
                let c = a.clone() + &b + &excess;
                let sum = gamma(c.clone()) * gamma(excess)
                    / gamma(c.clone() - &a)
                    / gamma(c.clone() - &b);
                (1, b, c, Some(sum))
            }
            1 => {
                let b = random(1);
                let (c, half) = (a.clone() + 1u32 - &b, a.clone() / 2u32 + 1u32);
                let sum = gamma(c.clone()) * gamma(half.clone())
                    / gamma(a.clone() + 1u32)
                    / gamma(half - &b);
                (-1, b, c, Some(sum))
            }
            // The series diverges like a logarithm.
            _ => (1, excess.clone(), a.clone() + excess, None),
        };
        let ratio = format!("{x}*({a} + n)*({b} + n)/(({c} + n)*(n + 1))");
        let fraction = constant(&format!("GCF[1 + {ratio}, -({ratio})]"));
        let first = Float::with_val(PRECISION, a * b / c * x);
        let truth = sum.map_or(first.clone(), |sum| first * &sum / (sum - 1u32));
        assert_right(
            &fraction,
            rng.random_range(1..=90),
            &Ball::with_accuracy(truth, Bits(PRECISION - 100)),
        );
        *classes.entry(fraction.library_form().unwrap().unwrap().class().unwrap()).or_insert(0) +=
            1;
    }
    println!("{classes:?}");
    assert!(classes[&Class::Power] > 100 && classes[&Class::Logarithmic] > 50, "{classes:?}");
}

/// Lambert's fraction for `x/atan(x)` gains only about `1/x` digits a term.
#[test]
fn slow_exponential_fractions_agree_with_the_arctangent() {
    let rng = &mut StdRng::seed_from_u64(4);
    for _ in 0..count(40) {
        let power = Integer::from(10).pow(rng.random_range(4..45u32));
        let x = Rational::from((power * rng.random_range(1..100), rng.random_range(1..10)));
        let fraction = constant(&format!("C[({x})^2*n^2/(4n^2 - 1)]"));
        let truth = Float::with_val(PRECISION, &x).atan().recip() * x;
        let truth = Ball::with_accuracy(truth, Bits(PRECISION - 100));
        assert_right(&fraction, rng.random_range(1..=90), &truth);
    }
}

#[test]
fn slow_exponential_fractions_agree_with_the_plain_recurrence() {
    let rng = &mut StdRng::seed_from_u64(5);
    for _ in 0..count(4) {
        let degree = rng.random_range(1..=3);
        let [top, bottom] = [(); 2].map(|()| polynomial(rng, degree, 1));
        let typed = constant(&format!("C[250000*{top}/{bottom}]"));
        let fraction = typed.library_form().unwrap().unwrap_or(typed);
        assert_right(&fraction, 30, &settled(fraction.as_fraction().unwrap(), 160));
    }
}
