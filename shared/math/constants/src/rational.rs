//! Noticing that a constant is rational, and so relates to everything.

use ramanujan_numbers::{Ball, Bits};
use rug::{Integer, Rational};

/// Enough to notice a numerator and a denominator of fifty digits each.
pub(crate) const SCREEN_BITS: Bits = Bits(384);
/// A candidate must explain this many more bits than it has, which one number in a million does.
pub(crate) const SURPRISE_BITS: u32 = 20;

/// The bits of the numerator and the denominator together.
pub(crate) fn length(value: &Rational) -> u32 {
    value.numer().significant_bits() + value.denom().significant_bits()
}

pub(crate) fn contains(ball: &Ball, value: &Rational) -> bool {
    ball.overlaps(&Ball::from_rational(value, Bits(ball.mid().prec() + SURPRISE_BITS)))
}

/// A surprisingly short fraction in `ball`, from the regular continued fraction of its midpoint.
pub(crate) fn candidate(ball: &Ball) -> Option<Rational> {
    if ball.contains_zero() {
        return Some(Rational::new());
    }
    let most = ball.accuracy().0.min(ball.mid().prec()).checked_sub(SURPRISE_BITS)?;
    if ball.mid().get_exp()?.unsigned_abs() > most {
        return None;
    }
    let (mut x, mut y) = ball.mid().to_rational()?.into_numer_denom();
    let [mut p, mut p_before, mut q, mut q_before, mut quotient] =
        [1, 0, 0, 1, 0].map(Integer::from);
    while p.significant_bits() + q.significant_bits() <= most {
        // Only a convergent before a large partial quotient can be that close.
        let large = y.is_zero() || x.significant_bits() >= y.significant_bits() + SURPRISE_BITS / 2;
        if large && !q.is_zero() {
            let convergent = Rational::from((&p, &q));
            if contains(ball, &convergent) {
                return Some(convergent);
            }
        }
        if y.is_zero() {
            break;
        }
        quotient.clone_from(&y);
        x.div_rem_floor_mut(&mut quotient);
        // The quotient is now in `x`, and the remainder in `quotient`.
        p_before += &x * &p;
        q_before += &x * &q;
        std::mem::swap(&mut p, &mut p_before);
        std::mem::swap(&mut q, &mut q_before);
        std::mem::swap(&mut x, &mut y);
        std::mem::swap(&mut y, &mut quotient);
    }
    None
}
