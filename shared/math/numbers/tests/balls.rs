//! A result contains the true value, wherever in their balls the operands lie.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ramanujan_numbers::{Ball, Bits, Digits};
use rug::{Float, Rational};

const PRECISE: u32 = 2000;

/// A ball of few bits, and a number in it.
fn operand() -> impl Strategy<Value = (Ball, Float)> {
    (-8.0..8.0f64, 8..70u32, 2..80u32, -1..=1i32).prop_map(|(x, precision, accuracy, side)| {
        let ball = Ball::with_accuracy(Float::with_val(precision, x), Bits(accuracy));
        let point = Float::with_val(PRECISE, ball.rad()) * side + ball.mid();
        (ball, point)
    })
}

fn holds(ball: &Ball, truth: &Float) -> bool {
    Float::with_val(PRECISE, truth - ball.mid()).abs() <= *ball.rad()
}

type Unary = (fn(&Ball) -> Option<Ball>, fn(Float) -> Float);

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1729), ..ProptestConfig::default() })]

    #[test]
    fn arithmetic_contains_the_truth((a, x) in operand(), (b, y) in operand()) {
        prop_assert!(holds(&(&a + &b), &(x.clone() + &y)));
        prop_assert!(holds(&(&a - &b), &(x.clone() - &y)));
        prop_assert!(holds(&(&a * &b), &(x.clone() * &y)));
        prop_assert!(holds(&a.pow(3), &(x.clone() * &x * &x)));
        prop_assert!(holds(&a.hull(&b), &x) && holds(&a.hull(&b), &y));
        prop_assert!(holds(&a.capped(Bits(5)), &x));
        prop_assert!(a.checked_div(&b).is_none_or(|quotient| holds(&quotient, &(x / y))));
    }

    #[test]
    fn functions_contain_the_truth((a, x) in operand()) {
        let functions: [Unary; 10] = [
            (Ball::sqrt, Float::sqrt),
            (Ball::exp, Float::exp),
            (Ball::ln, Float::ln),
            (Ball::sin, Float::sin),
            (Ball::cos, Float::cos),
            (Ball::cosh, Float::cosh),
            (Ball::acos, Float::acos),
            (Ball::erfc, Float::erfc),
            (Ball::gamma, Float::gamma),
            (Ball::zeta, Float::zeta),
        ];
        for (number, (of_ball, of_float)) in functions.into_iter().enumerate() {
            let truth = of_float(Float::with_val(250, &x));
            prop_assert!(of_ball(&a).is_none_or(|ball| holds(&ball, &truth)), "function {number}");
        }
    }
}

#[test]
fn an_expansion_stops_where_the_ball_leaves_doubt() {
    let third = Ball::from_rational(&Rational::from((-2, 3)), Bits(200));
    assert_eq!(third.decimal(Digits(5)).text, "-0.66666");
    let vague = third.widened(&Float::with_val(20, 1e-4));
    assert_eq!(vague.decimal(Digits(50)).text, "-0.666");
    assert_eq!(vague.decimal(Digits(50)).digits, Digits(3));
}
