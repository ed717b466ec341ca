//! The two real branches of Lambert's function, which solves `w exp(w) = x`. The error is proven.

use ramanujan_formulas::{Formula, Function, formula};
use ramanujan_numbers::{Ball, Bits};
use rug::Float;

use super::growth::{number, sign};
use super::job::Job;
use super::total::GUARD_BITS;
use crate::error::undefined;
use crate::value::function::cost;
use crate::{Error, obstacle};

/// The ways in which the end of both branches is written.
const BRANCH_POINT: [&str; 5] = ["-1/e", "-(1/e)", "-exp(-1)", "-e^(-1)", "-1/exp(1)"];

/// The root of `w + ln(w/x)` by Newton's method, which converges since that is concave.
/// The `gap` is `1 + e x`.
fn estimate(x: &Float, gap: &Float, is_lower: bool, steps: u32) -> Float {
    let mut w = if is_lower {
        let depth = -(-x.clone()).ln() - 1u32;
        -((depth.clone() * 2u32).sqrt() + depth + 1u32)
    } else if *x > -0.25 {
        x.clone().ln_1p()
    } else {
        gap.clone().sqrt() - 1u32
    };
    for _ in 0..steps {
        w = ((x.clone() / &w).ln() + 1u32) * &w / (w + 1u32);
    }
    w
}

/// A ball around the estimate, if `w + ln(w/x)` changes its sign in there, on the right side of -1.
fn enclosed(w: Float, x: &Ball, is_lower: bool) -> Option<Ball> {
    let bits = Bits(w.prec());
    let doubt = (x.rad().clone() / x.mid()).abs() + (Float::with_val(32, 1) >> bits.0);
    let slope = (w.clone() / (w.clone() + 1u32)).abs() + &*w.as_abs();
    let value = Some(Ball::new(w, &(doubt * slope * 16u32))).filter(Ball::is_finite)?;
    let side = |end: Float| {
        let end = Some(end).filter(|end| (*end < -1) == is_lower).map(Ball::exact)?;
        Some(sign(&(&end + &end.checked_div(x)?.ln()?))).filter(|side| side.is_ne())
    };
    let (low, high) = value.bounds();
    (side(low)? != side(high)?).then_some(value)
}

/// The value on the branch 0, which is above -1, or on the branch -1, which is below.
pub(super) fn value(
    job: &Job,
    argument: &Formula,
    branch: Option<&Formula>,
) -> Result<Ball, Error> {
    let is_lower = match branch.map_or(Some(0), |k| job.integer(k)?.to_i8()) {
        Some(k @ -1..=0) => k < 0,
        _ => return Err(undefined(job.special, obstacle::BRANCH)),
    };
    let bits = Bits(job.bits.0 + GUARD_BITS);
    if BRANCH_POINT.iter().any(|text| formula(text, &[]) == *argument) {
        return Ok(number(-1, bits));
    }
    let x = job.value(argument, bits)?;
    let gap = &number(1, bits) + &(&x * &job.value(&formula("e", &[]), bits)?);
    if sign(&gap).is_lt() || (is_lower && x.bounds().0 >= 0) {
        return Err(undefined(job.special, "the argument is outside the function's real domain"));
    }
    let size = x.abs().bounds().1;
    if x.contains_zero() && !is_lower && size <= 0.25 {
        return Ok(number(0, bits).widened(&(size << 1u32)));
    }
    // Each step doubles the bits, once a few have settled the first.
    let steps = bits.0.ilog2() + 6;
    job.charge(f64::from(steps) * cost(Function::Log, bits.0), bits)?;
    enclosed(estimate(x.mid(), gap.mid(), is_lower, steps), &x, is_lower)
        .ok_or_else(|| undefined(job.special, obstacle::EDGE))
}
