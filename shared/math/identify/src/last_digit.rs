//! Which numbers a typed decimal can have come from.

use ramanujan_constants::Constant;
use ramanujan_formulas::Decimal;
use ramanujan_numbers::Bits;
use rug::Rational;
use rug::ops::Pow;

/// The digits followed by zeros, if the constant is a decimal.
pub fn face_value(constant: &Constant) -> Option<Rational> {
    let (negative, decimal) = constant.digits()?;
    Some(if negative { -decimal.face_value() } else { decimal.face_value() })
}

/// One unit of the last place, which is the radius of the decimal's ball.
fn unit(decimal: &Decimal) -> Rational {
    let ball = decimal.ball(Bits(decimal.digits().to_bits().0 + 64));
    Rational::from(10).pow(ball.rad().clone().log10().to_f64().round() as i32)
}

/// Whether `constant` is a decimal that no number from `low` to `high` gives, rounded or cut off.
/// Neither way does 1 give `0.99999999999`, or pi `3.15`.
pub fn excludes(constant: &Constant, low: &Rational, high: &Rational) -> bool {
    let typed = constant.digits().filter(|(_, decimal)| decimal.remark().is_none());
    let Some((negative, decimal)) = typed else { return false };
    let (low, high) =
        if negative { (-high.clone(), -low.clone()) } else { (low.clone(), high.clone()) };
    let (face, unit) = (decimal.face_value(), unit(decimal));
    let below = if face.is_zero() { unit.clone() } else { unit.clone() / 2u32 };
    high < face.clone() - below || low >= face + unit
}
