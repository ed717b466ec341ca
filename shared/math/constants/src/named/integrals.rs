//! Integrals over all t >= 0 of a function that obeys a recurrence from t to t + 1.
//!
//! The recurrence turns the power series on one unit interval into that on the next. The series
//! are kept in fixed point, scaled by 2^p, so they get shorter as the function dies away.

use rug::{Float, Integer};

use super::tools::{euler_gamma, is_below, real};
use super::{Source, cubic, zeta};

pub(super) fn source(name: &str) -> Option<Source> {
    match name {
        "golomb_dickman" => Some(cubic(golomb_dickman)),
        "fransen_robinson" => Some(cubic(fransen_robinson)),
        _ => None,
    }
}

/// The integral from 0 to 1 of a series whose first coefficient belongs to x^lowest.
fn integrate(series: &[Integer], lowest: u32) -> Integer {
    series.iter().zip(lowest + 1..).map(|(c, power)| Integer::from(c / power)).sum()
}

/// Adds `series` to `total`, coefficient by coefficient.
fn accumulate(total: &mut Vec<Integer>, series: &[Integer]) {
    total.resize(total.len().max(series.len()), Integer::new());
    total.iter_mut().zip(series).for_each(|(sum, c)| *sum += c);
}

/// The coefficients `next(i, coefficient i - 1, source[i])`, until they vanish for good.
fn derive(source: &[Integer], next: impl Fn(u32, &Integer, &Integer) -> Integer) -> Vec<Integer> {
    let zero = Integer::new();
    let mut series: Vec<Integer> = Vec::with_capacity(source.len());
    for i in 0.. {
        let c = next(i, series.last().unwrap_or(&zero), source.get(i as usize).unwrap_or(&zero));
        if c.is_zero() && i as usize >= source.len() {
            break;
        }
        series.push(c);
    }
    while series.pop_if(|c| c.is_zero()).is_some() {}
    series
}

/// The integral of rho(t)/(t + 2). Dickman's rho(k - x) is expanded in x as by Marsaglia, Zaman
/// and Marsaglia: t rho'(t) = -rho(t - 1) gives every coefficient but the first, which follows
/// from k rho(k) being the integral of rho from k - 1 to k. Nothing cancels.
fn golomb_dickman(p: u32) -> Float {
    let (mut rho, mut total) = (vec![Integer::from(1) << p], Vec::new());
    let mut k = 1u32;
    while !rho.is_empty() {
        accumulate(&mut total, &derive(&rho, |_, last, c| Integer::from(c + last) / (k + 2)));
        k += 1;
        rho = derive(&rho, |i, last, c| (Integer::from(last * i) + c) / (k * (i + 1)));
        if !rho.is_empty() {
            rho.insert(0, integrate(&rho, 1) / (k - 1));
        }
    }
    real(p, integrate(&total, 0)) >> p
}

/// 1/gamma(x + k + 1) is 1/gamma(x + k) divided by x + k.
fn fransen_robinson(p: u32) -> Float {
    let mut series = reciprocal_gamma(p);
    let first_interval = integrate(&series, 1);
    let (mut total, mut k) = (Vec::new(), 1u32);
    while !series.is_empty() {
        accumulate(&mut total, &series);
        let mut last = Integer::new();
        for c in &mut series {
            *c -= last;
            *c /= k;
            last = c.clone();
        }
        while series.pop_if(|c| c.is_zero()).is_some() {}
        k += 1;
    }
    real(p, first_interval + integrate(&total, 0)) >> p
}

/// The series of 1/gamma(1 + x), from n a(n) = gamma a(n-1) - zeta(2) a(n-2) + zeta(3) a(n-3) - ...
fn reciprocal_gamma(p: u32) -> Vec<Integer> {
    // Enough for rounding errors to stay under 2^-p, where the series is cut.
    let wide = p + 32;
    // The coefficients fall more slowly than 1/n!, but from n = 30 on faster than 4^-n.
    let most = p / 2 + 32;
    let signed = zeta::table(wide, 1, most).map(|(s, z)| if s % 2 == 0 { -z } else { z });
    let factors: Vec<Float> = [euler_gamma(wide)].into_iter().chain(signed).collect();
    let mut series = vec![real(wide, 1)];
    for n in 1..=most {
        let products = series.iter().rev().zip(&factors);
        series.push(products.fold(real(wide, 0), |sum, (a, factor)| sum + a * factor) / n);
        // One coefficient may be small by a change of sign, but not three in a row.
        if series.iter().rev().take(3).all(|a| is_below(a, p)) {
            break;
        }
    }
    series.into_iter().map(|a| (a << p).to_integer().unwrap_or_default()).collect()
}
