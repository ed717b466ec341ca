//! The weights of constants, and the products that have one weight.

use ramanujan_constants::{Budget, Evaluate};
use ramanujan_formulas::{Formula, Function};
use ramanujan_pslq::MAX_LENGTH;
use rug::Rational;

/// The highest weight of a fit or of a generator.
pub(crate) const MAX_WEIGHT: u32 = 100;

/// The exponents of all products of that `weight`. A factor of weight 0 comes at most once, and the
/// last factor changes slowest. The list ends once it is longer than a fit takes.
pub(crate) fn graded(weights: &[u32], weight: u32) -> Vec<Vec<u32>> {
    // For each weight, its products of the factors so far.
    let mut by_weight = vec![Vec::new(); weight as usize + 1];
    by_weight[0].push(vec![0; weights.len()]);
    for (at, own) in weights.iter().map(|&own| own as usize).enumerate() {
        for total in own..by_weight.len() {
            let mut more: Vec<Vec<u32>> = by_weight[total - own].clone();
            more.truncate(MAX_LENGTH - by_weight[total].len());
            more.iter_mut().for_each(|exponents| exponents[at] += 1);
            by_weight[total].append(&mut more);
        }
    }
    by_weight.pop().unwrap_or_default()
}

fn number(formula: &Formula) -> Option<Rational> {
    formula.exact(&Budget::seconds(0.1)).ok()?
}

/// The weight that is usual for a constant: 0 if it is algebraic, 1 for pi and for logarithms.
fn weight_of(constant: &Formula) -> Option<Rational> {
    use Formula::*;
    use Function::*;
    match constant {
        Integer(_) => Some(0.into()),
        Named(name) => match name.name {
            "pi" | "euler_gamma" => Some(1.into()),
            "catalan" | "gieseking" => Some(2.into()),
            _ => weight_of(name.formula()?),
        },
        Neg(a) => weight_of(a),
        Add(a, b) | Sub(a, b) => weight_of(a).filter(|own| weight_of(b).as_ref() == Some(own)),
        Mul(a, b) => Some(weight_of(a)? + weight_of(b)?),
        Div(a, b) => Some(weight_of(a)? - weight_of(b)?),
        Pow(a, b) => Some(weight_of(a)? * number(b)?),
        Call(Sqrt, of) => Some(weight_of(&of[0])? / 2),
        Call(Cbrt, of) => Some(weight_of(&of[0])? / 3),
        Call(Log | Digamma | Acos | Acosh | Asin | Asinh | Atan | Atanh, _) => Some(1.into()),
        Call(Polygamma, of) => Some(number(&of[0])? + 1),
        Call(
            Zeta | HurwitzZeta | ZetaOfTwo | DirichletBeta | DirichletL | Polylog | Clausen | ClCos
            | ClSin | EtaL | EllipticL,
            of,
        ) => number(&of[0]),
        Call(Mzv, of) => of.iter().map(|index| Some(number(index)?.abs())).sum(),
        _ => None,
    }
}

/// That weight, if it is a whole number and not negative.
pub(crate) fn usual_weight(constant: &Formula) -> Option<u32> {
    weight_of(constant).filter(Rational::is_integer)?.numer().to_u32()
}
