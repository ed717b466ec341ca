//! The sums of `sin(n x)/n^s` and `cos(n x)/n^s`, by Hurwitz's formula. The error is proven.
//!
//! With a = x/(2 pi) between 0 and 1, they are multiples of `zeta(1 - s, a) -+ zeta(1 - s, 1 - a)`.

use ramanujan_formulas::{Formula, formula};
use ramanujan_numbers::{Ball, Bits};
use rug::Float;

use super::derivative::Plan;
use super::growth::{is_zero, number, pi, power};
use super::job::{GLANCE, Job};
use crate::error::{blame, undefined};
use crate::{Error, obstacle};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wave {
    Sine,
    Cosine,
}

/// The angle in whole turns, between -1/2 and 1/2, to about `bits` places.
fn turns(job: &Job, x: &Formula, bits: Bits) -> Result<Option<Ball>, Error> {
    let size = job.value(x, GLANCE)?.mid().get_exp().unwrap_or(0).max(0);
    let wide = Bits(bits.0.saturating_add_signed(size));
    job.charge(100.0, wide)?;
    let turns = job.value(x, wide)?.checked_div(&(&pi(wide) * &number(2, wide)));
    Ok(turns.map(|turns| (&turns - &Ball::exact(turns.mid().clone().round())).with_precision(bits)))
}

/// A bound on what a sum changes by within so many turns of 0, if s is above 1. A term changes by
/// at most `2 (n x)^p/n^s` for any p up to 1.
fn change(s: &Ball, turns: &Ball) -> Option<Float> {
    let whole = |k: i64| number(k, GLANCE);
    let p = (s.bounds().0 - 1u32).min(&Float::with_val(2, 2)) / 2u32;
    let (p, x) = (Some(p).filter(|p| *p > 0).map(Ball::exact)?, turns.abs().bounds().1);
    let zeta = &whole(1) + &whole(1).checked_div(&(&(s - &p) - &whole(1)))?;
    let reach = power(&(&Ball::exact(x) * &whole(7)), &p)?;
    Some((&reach * &zeta).bounds().1 << 1u32)
}

pub(super) fn value(job: &Job, wave: Wave, order: &Formula, x: &Formula) -> Result<Ball, Error> {
    let edge = || undefined(job.special, obstacle::EDGE);
    let diverges = || undefined(job.special, "its series diverges there");
    let rough = job.value(order, GLANCE)?;
    if rough.bounds().1 <= 0 {
        return Err(diverges());
    }
    // For Clausen's own functions the formula is 0/0, and both sides are differentiated.
    let is_limit = job.integer(order).is_some_and(|s| s.is_even() == (wave == Wave::Sine));
    let (mirrored, derivatives) = (&number(1, GLANCE) - &rough, u32::from(is_limit));
    let plan = Plan::new(job, &mirrored, derivatives)?;
    let (bits, one) = (plan.bits, number(1, plan.bits));
    let s = Some(job.value(order, bits)?).filter(|s| s.bounds().0 > 0).ok_or_else(edge)?;
    let turns = turns(job, x, bits)?.filter(|turns| *turns.rad() < 0.25).ok_or_else(edge)?;
    let known = |text| {
        job.value(&formula(text, &[("s", order)]), job.bits).map_err(|why| blame(job.special, why))
    };
    if turns.contains_zero() {
        let change = if is_zero(&turns) { Some(Float::new(2)) } else { change(&s, &turns) };
        let change = change.ok_or_else(edge)?;
        return match wave {
            Wave::Sine => Ok(number(0, bits).widened(&change)),
            Wave::Cosine if s.bounds().1 <= 1 => Err(diverges()),
            Wave::Cosine => Ok(known("zeta(s)")?.widened(&change)),
        };
    }
    let (mirrored, a) = (&one - &s, turns.abs());
    let near = plan.value(&mirrored, &a).ok_or_else(edge)?;
    let far = Plan::new(job, &mirrored, derivatives)?.value(&mirrored, &(&one - &a));
    let far = far.ok_or_else(edge)?;
    let sum = match wave {
        Wave::Sine if turns.mid().is_sign_negative() => &far - &near,
        Wave::Sine => &near - &far,
        Wave::Cosine => &near + &far,
    };
    let factor = known(match (wave, is_limit) {
        (Wave::Sine, false) => "(2*pi)^s/(4*gamma(s)*sin(pi*s/2))",
        (Wave::Cosine, false) => "(2*pi)^s/(4*gamma(s)*cos(pi*s/2))",
        (Wave::Sine, true) => "(-1)^(s/2 + 1)*(2*pi)^(s - 1)/gamma(s)",
        (Wave::Cosine, true) => "(-1)^((s - 1)/2)*(2*pi)^(s - 1)/gamma(s)",
    })?;
    Ok(&sum * &factor)
}
