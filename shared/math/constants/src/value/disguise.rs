//! How close a formula can come to another number without being it.

use std::f64::consts::LOG2_E;

use ramanujan_formulas::{Formula, Function, Notation};
use ramanujan_numbers::{Ball, Bits};

use crate::{Budget, Evaluate};

/// Enough to see the size of a number.
const GLANCE: Bits = Bits(64);

/// How many bits a number lies from 1, on either side.
fn size(value: Option<Ball>) -> u32 {
    value
        .and_then(|value| value.mid().get_exp().filter(|_| !value.contains_zero()))
        .map_or(0, i32::unsigned_abs)
}

/// The sum of the lengths of each term's longest integer.
fn heights(notation: &Notation) -> u32 {
    let length =
        |part: &Formula| if let Formula::Integer(k) = part { k.significant_bits() } else { 1 };
    match notation {
        Notation::Term(term) => term.parts().map(length).max().unwrap_or(0),
        Notation::List(_, _, items) => items.iter().map(heights).sum(),
    }
}

/// The bits that a part adds to those of its children.
pub(super) fn own(part: &Formula, budget: &Budget) -> u32 {
    use Function::*;
    let glance = |formula: &Formula| formula.once(GLANCE, budget).ok();
    // The second term of a Dirichlet series is mostly at least 8^-s of the first.
    let of_order = |s| glance(s).map_or(0.0, |s| 3.0 * s.mid().to_f64());
    match part {
        Formula::Integer(integer) => integer.significant_bits(),
        Formula::Decimal(decimal) => {
            decimal.digits().to_bits().0 + size(Some(decimal.ball(GLANCE)))
        }
        Formula::Fraction(f) => 2 * f.height_bits(),
        Formula::Gcf(a, b) => 2 * (a.height_bits() + b.height_bits()),
        Formula::Limit(limit) => 2 * heights(&limit.notation()),
        Formula::Pow(..) => size(glance(part)),
        Formula::Call(..) | Formula::Hypergeometric(..) | Formula::Sum(..) => {
            let x = part.children().pop().and_then(glance);
            let large = x.as_ref().map_or(0.0, |x| x.mid().to_f64().abs());
            // These approach 1 faster than any power of their argument.
            let flat = match part {
                Formula::Call(Zeta, _) => large,
                Formula::Call(GammaIncLower, _) => large * LOG2_E,
                Formula::Call(Tanh, _) => 2.0 * large * LOG2_E,
                Formula::Call(Erf | Erfc, _) => large * large * LOG2_E,
                Formula::Call(
                    Clausen | ClCos | ClSin | HurwitzZeta | ZetaOfTwo | Polylog | DirichletL
                    | DirichletBeta | EllipticL | EtaL,
                    all,
                ) => of_order(&all[0]),
                Formula::Call(HarmonicOfOrder | LerchPhi, all) => of_order(&all[1]),
                _ => 0.0,
            };
            // A function of a tiny or a huge number is that close, cubed, to the start of its series.
            size(glance(part)).max(flat as u32).saturating_add(size(x).saturating_mul(2))
        }
        _ => 0,
    }
}
