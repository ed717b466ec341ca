//! The first levels of a continued fraction, with whole numbers.

use maud::{Markup, html};
use ramanujan_constants::CTransform;
use rug::{Integer, Rational};

const LEVELS: u64 = 4;

/// Pairs `(b, a)` for which `1 + b1/(a1 + b2/(a2 + ...))` has the convergents of the fraction.
/// Each level is multiplied through by the least number that clears its denominator.
fn levels(fraction: &CTransform) -> Vec<(Integer, Integer)> {
    let terms = (1..=LEVELS).map_while(|n| fraction.term().at(n).filter(|f| !f.is_zero()));
    let mut above = Integer::from(1);
    let level = |term: Rational| {
        let (b, a) = (term * &above).into_numer_denom();
        above = a.clone();
        (b, a)
    };
    terms.map(level).collect()
}

/// The fraction as it would be written by hand.
pub(super) fn mathml(fraction: &CTransform) -> Markup {
    let levels = levels(fraction);
    let goes_on = fraction.term().at(levels.len() as u64 + 1).is_none_or(|f| !f.is_zero());
    let sign = |negative| html! { mo { @if negative { "−" } @else { "+" } } };
    let next_is_negative = fraction.term().at(LEVELS + 1).is_some_and(|f| f.is_negative());
    let end = html! { @if goes_on { (sign(next_is_negative)) mi { "⋱" } } };
    let tail = levels.iter().rev().fold(end, |below, (b, a)| {
        html! {
            (sign(b.is_negative()))
            mfrac {
                mn scriptlevel="0" { (b.as_abs().to_string()) }
                mrow displaystyle="true" scriptlevel="0" { mn { (a.to_string()) } (below) }
            }
        }
    });
    html! { mn { "1" } (tail) }
}

#[cfg(test)]
mod tests {
    use ramanujan_constants::Constant;

    use super::*;

    #[test]
    fn clearing_denominators_keeps_the_value() {
        let constant = Constant::parse("C[(1 - 2n)/(9n)]").unwrap();
        let whole = levels(constant.as_fraction().unwrap());
        let tail = whole.iter().rev().fold(Rational::new(), |below, (b, a)| b / (below + a));
        let term = |n: i32| Rational::from((1 - 2 * n, 9 * n));
        assert_eq!(tail, (1..=4).rev().fold(Rational::new(), |below, n| term(n) / (below + 1)));
    }
}
