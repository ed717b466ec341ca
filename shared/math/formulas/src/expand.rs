//! Multiplying a formula out, into a quotient of polynomials of any kind.

use ramanujan_algebra::{Ratio, Ring};
use rug::Integer;

use crate::{Error, Formula, excerpt};

/// A way to multiply out: what the polynomials are, what stands for a variable, and how large all may get.
pub trait Expansion {
    /// The polynomials.
    type Ring: Ring + PartialEq;

    /// The value of a part that is no sum, product, quotient or power that is multiplied out.
    fn leaf(&mut self, part: &Formula) -> Result<Self::Ring, Error>;

    /// The integer that an exponent is, if that power is to be multiplied out.
    fn exponent(&mut self, exponent: &Formula) -> Result<Option<Integer>, Error>;

    /// A product, unless it is too large.
    fn times(&self, a: &Self::Ring, b: &Self::Ring) -> Result<Self::Ring, Error>;

    /// The formula as a quotient. Nothing is cancelled, and the divisor is not zero.
    fn expand(&mut self, formula: &Formula) -> Result<Ratio<Self::Ring>, Error> {
        // This recurses, so it leaves all that takes room on the stack to `combine`.
        let (mut operands, mut exponent) = (Vec::new(), None);
        match formula {
            Formula::Neg(a) => operands.push(self.expand(a)?),
            Formula::Add(a, b) | Formula::Sub(a, b) | Formula::Mul(a, b) | Formula::Div(a, b) => {
                operands.extend([self.expand(a)?, self.expand(b)?]);
            }
            Formula::Pow(a, b) => {
                exponent = self.exponent(b)?;
                operands.extend(exponent.is_some().then(|| self.expand(a)).transpose()?);
            }
            _ => {}
        }
        combine(self, formula, &operands, exponent)
    }
}

fn combine<E: Expansion + ?Sized>(
    expansion: &mut E,
    formula: &Formula,
    operands: &[Ratio<E::Ring>],
    exponent: Option<Integer>,
) -> Result<Ratio<E::Ring>, Error> {
    let times = |a: &E::Ring, b: &E::Ring| expansion.times(a, b);
    let value = match (formula, operands, exponent) {
        (_, [a], Some(exponent)) => a.power(&exponent, times)?,
        (_, [a], None) => a.clone().negated(),
        (Formula::Add(..), [a, b], _) => a.sum(b, times)?,
        (Formula::Sub(..), [a, b], _) => a.sum(&b.clone().negated(), times)?,
        (Formula::Mul(..), [a, b], _) => a.product(b, times)?,
        (_, [a, b], _) => a.product(&b.clone().inverted(), times)?,
        _ => expansion.leaf(formula)?.into(),
    };
    match value.bottom.is_zero() {
        true => Err(Error::DividesByZero(excerpt(&formula.to_string()))),
        false => Ok(value),
    }
}
