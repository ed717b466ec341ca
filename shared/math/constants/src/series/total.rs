//! Adding up a series: term by term if it is fast, and by Levin's transformation if it is slow.
//!
//! The error of either is an estimate with a wide margin. Both start from how the terms behave for
//! large n, so a series is never judged by its first terms alone.

use std::f64::consts::LN_2;

use ramanujan_numbers::{Ball, Bits};
use rug::Float;

use super::growth::{Growth, number, sign};
use super::job::Job;
use super::levin::{Step, levin};
use crate::error::undefined;
use crate::{Error, obstacle};

pub(super) const GUARD_BITS: u32 = 64;
/// The most bits that a slow series gives in about a minute.
pub(crate) const MAX_SERIES_BITS: Bits = Bits(20_000);
/// Every estimate of an error is multiplied by this.
const MARGIN: u32 = 16;
/// The highest order of Levin's transformation, which takes about a minute.
const MAX_ORDER: u32 = 16_000;
/// Two orders that agree to fewer bits may both be far off.
const LEAST_AGREEMENT: Bits = Bits(24);

/// Gives the terms in turn. It is told the index of each.
///
/// A term comes as the coefficients of a polynomial in x, where x is added to each of its factors that
/// grow like ln(n). So the first is the term itself, and mostly there is no other.
pub(super) type Terms<'a> = Box<dyn FnMut(i64) -> Result<Vec<Ball>, Error> + 'a>;

pub(super) struct Series<'a> {
    pub(super) first: i64,
    /// The last index, if the series ends.
    pub(super) last: Option<i64>,
    pub(super) growth: Growth,
    /// About how many multiplications a term takes.
    pub(super) cost: f64,
    pub(super) terms: Terms<'a>,
}

/// Makes the series with terms of the given precision.
type Maker<'a> = &'a dyn Fn(Bits) -> Result<Series<'a>, Error>;

fn size(x: &Ball) -> Float {
    Float::with_val(53, &*x.mid().as_abs()) + x.rad()
}

/// The sum to about the job's bits. Where the series diverges, it is the value of its continuation.
pub(super) fn total(job: &Job, make: Maker) -> Result<Ball, Error> {
    let precision = Bits(job.bits.0 + GUARD_BITS);
    let series = make(precision)?;
    let growth = &series.growth;
    let falls = sign(&growth.rate).is_lt() && growth.steepness().is_eq();
    let alternates_slowly =
        growth.alternates && growth.is_smooth && growth.rate.mid().to_f64() > -0.5;
    if series.last.is_some() || growth.steepness().is_lt() || (falls && !alternates_slowly) {
        return term_by_term(job, series)?.ok_or_else(|| job.too_slow());
    }
    if growth.steepness().is_gt() {
        // An asymptotic series may fall far enough before it grows.
        if let Some(sum) = term_by_term(job, make(precision)?)? {
            return Ok(sum);
        }
        if *growth.factorial.mid() > 1 {
            return Err(undefined(job.special, obstacle::CONTINUATION));
        }
    }
    if !growth.is_smooth {
        return Err(undefined(job.special, obstacle::IRREGULAR));
    }
    accelerated(job, series, make)
}

/// None if the terms never get small enough, or cancel beyond any precision that can be had.
fn term_by_term(job: &Job, mut series: Series) -> Result<Option<Ball>, Error> {
    let (growth, bits) = (&series.growth, job.bits);
    let is_asymptotic = series.last.is_none() && growth.steepness().is_gt();
    let [square, factorial, rate] =
        [&growth.square, &growth.factorial, &growth.rate].map(|scale| scale.mid().to_f64());
    // Terms that fall like a power of n! may first rise for long.
    let peak = if square == 0.0 && sign(&growth.factorial).is_lt() {
        (rate / -factorial).exp()
    } else {
        0.0
    };
    let rate = if growth.steepness().is_eq() { rate } else { f64::NEG_INFINITY };
    let settled = 2.0 * growth.radius + 2.0;
    let endless = settled.max(peak) + f64::from(bits.0) * LN_2 / rate.abs();
    let expected = series.last.map_or(endless, |last| last as f64);
    job.charge(expected.abs() * series.cost, bits)?;
    let (mut sum, mut before, mut largest) = (number(0, bits), Float::new(53), Float::new(53));
    for n in series.first.. {
        job.charge(if n as f64 > expected { series.cost } else { 0.0 }, bits)?;
        let term = (series.terms)(n)?.swap_remove(0);
        sum = &sum + &term;
        let now = size(&term);
        largest.max_mut(&now);
        if series.last.is_some_and(|last| n >= last) || !sum.is_finite() {
            break;
        }
        // From here on the ratio of neighbouring terms moves steadily towards its limit.
        let ratio = if now.is_zero() { 0.0 } else { (now.clone() / &before).to_f64() };
        let ratio = ratio.max(rate.exp());
        if series.last.is_none() && n as f64 > settled {
            let rest = now.clone() * MARGIN / (1.0 - ratio);
            if ratio < 1.0 && rest <= largest.clone() >> (bits.0 + 8) {
                sum = sum.widened(&rest);
                break;
            }
            if ratio >= 1.0 && is_asymptotic {
                return Ok(None);
            }
        }
        before = now;
    }
    let is_huge = largest.get_exp().is_some_and(|size| size > MAX_SERIES_BITS.0.cast_signed());
    Ok(Some(sum).filter(|sum| !(is_huge && sum.contains_zero())))
}

/// Raises the order until it agrees with half of itself.
fn accelerated(job: &Job, mut rough: Series, make: Maker) -> Result<Ball, Error> {
    let bits = job.bits;
    let (first, growth) = (rough.first, rough.growth.clone());
    let grows = growth.steepness().then(sign(&growth.rate)).is_gt();
    // The transformation magnifies the errors of arguments that have only so many digits.
    let head = (first..first + 3).map(|n| Ok((rough.terms)(n)?.swap_remove(0)));
    let head = head.collect::<Result<Vec<_>, Error>>()?;
    let known =
        head.iter().filter(|term| !term.contains_zero()).map(|term| term.accuracy().0).min();
    let wanted = known.filter(|&known| known < bits.0).map_or(bits.0, |known| known / 4);
    let mut order = wanted * 2 / 3 + 8;
    loop {
        // Far from the zeros and poles the terms are smoother, but those that grow get larger.
        let start =
            if grows { 2.0 * growth.radius } else { 8.0 * growth.radius + f64::from(order / 2) };
        let start = (start + 2.0).max(first as f64 + 1.0);
        let end = start + f64::from(order);
        let steep = if growth.steepness().is_gt() { end.log2() } else { 0.0 };
        let lost = match growth.alternates {
            true => end * (growth.rate.mid().to_f64() / LN_2 + steep).max(0.0),
            false => f64::from(order) * (6.0 * end / f64::from(order)).log2(),
        };
        let precision = Bits((bits.0 + 2 * GUARD_BITS + order).saturating_add(lost as u32));
        job.charge(end * rough.cost + 20.0 * f64::from(order), precision)?;
        let mut series = make(precision)?;
        let (mut sums, mut window) = (Vec::new(), Vec::new());
        for n in first..=start as i64 + i64::from(order) {
            let mut term = (series.terms)(n)?;
            sums.resize(sums.len().max(term.len()), number(0, precision));
            sums.iter_mut().zip(&term).for_each(|(sum, part)| *sum = &*sum + part);
            if n >= start as i64 {
                window.extend(term.pop().map(|smooth| Step { n, sums: sums.clone(), smooth }));
            }
        }
        if window.iter().all(|step| size(&step.smooth).is_zero()) {
            return Ok(sums.swap_remove(0));
        }
        let (Some(fine), Some(coarse)) = (levin(&window), levin(&window[..window.len() / 2]))
        else {
            return Err(job.too_slow());
        };
        let value = fine.widened(&(size(&(&fine - &coarse)) * MARGIN));
        // A sum that is zero has no relative accuracy.
        let scale = head.iter().map(size).fold(size(&fine), |a, b| a.max(&b));
        let within = |bits: u32| *value.rad() <= scale.clone() >> bits;
        if within(wanted) || (2 * order > MAX_ORDER && within(LEAST_AGREEMENT.0)) {
            return Ok(value);
        }
        if 2 * order > MAX_ORDER || wanted < bits.0 {
            return Some(value.clone())
                .filter(|_| within(LEAST_AGREEMENT.0 / 2))
                .ok_or_else(|| job.too_slow());
        }
        order *= 2;
    }
}
