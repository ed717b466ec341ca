//! Multiple zeta values, with signs, by the Hoelder convolution at 1/2. The error is proven.
//!
//! A value is an iterated integral from 0 to 1 of forms dt/(t - a), where each letter a is 0, 1 or
//! -1. Cutting the path at 1/2 makes it a sum of products of integrals from 0 to 1/2, which are
//! power series whose coefficients are at most 1.

use ramanujan_formulas::Formula;
use ramanujan_numbers::{Ball, Bits};
use rug::ops::NegAssign;
use rug::{Assign, Float, Integer};

use super::job::Job;
use crate::error::undefined;
use crate::{Error, obstacle};

/// The most that the sizes of the arguments may add up to.
const MAX_WEIGHT: u32 = 100;
/// Enough for the roundings of all terms and letters, which are fewer than 2^24 in each integral.
const ROUNDING_BITS: u32 = 32;

/// The integrals from 0 to 1/2 of each end of a word, in units of 2^-bits. The letters are given
/// from the innermost on, which is not 0, and the integral of the empty word comes first.
///
/// Each letter adds at most 3 units to the error of a term, and the terms left out add up to 1.
fn integrals(letters: &[i32], bits: u32) -> Vec<Integer> {
    let one = Integer::from(1) << bits;
    let mut sums = vec![Integer::new(); letters.len()];
    // For a letter a, the earlier terms of its integrand, each divided by 2a once for each step since.
    let mut carried = sums.clone();
    carried[0].clone_from(&one);
    let (mut term, mut before) = (Integer::new(), Integer::new());
    for n in 1..=bits {
        for ((&letter, carried), sum) in letters.iter().zip(&mut carried).zip(&mut sums) {
            if letter != 0 {
                *carried >>= letter.unsigned_abs();
                if letter < 0 {
                    carried.neg_assign();
                }
                std::mem::swap(&mut term, &mut before);
                term.assign(&*carried / n);
                *carried += &before;
            } else {
                term /= n;
            }
            *sum += &term;
        }
        term.assign(0);
    }
    [one].into_iter().chain(sums).collect()
}

/// The sum over n1 > n2 > ... > 0, where an argument -s stands for the factor (-1)^n/n^s.
pub(super) fn value(job: &Job, arguments: &[Formula]) -> Result<Ball, Error> {
    let (mut word, mut letter, mut smallness) = (Vec::new(), 1, 0.0);
    for (at, argument) in arguments.iter().enumerate() {
        let order = job.integer(argument).filter(|order| *order != 0);
        let order = order.ok_or_else(|| undefined(job.special, obstacle::INDEX))?;
        let size = order.as_abs().to_u16().map(usize::from);
        let size = size.filter(|size| word.len() + size <= MAX_WEIGHT as usize);
        let size = size.ok_or(Error::past("the weight of mzv", MAX_WEIGHT.into()))?;
        letter *= order.signum().to_i32_wrapping();
        word.extend((1..size).map(|_| 0).chain([letter]));
        // The first term of the sum tells how small the value is.
        smallness += size as f64 * ((arguments.len() - at) as f64).log2();
    }
    if word.first().is_none_or(|&first| first == 1) {
        return Err(undefined(job.special, "its series diverges, since its first argument is 1"));
    }
    let bits = job.bits.0 + ROUNDING_BITS + smallness as u32;
    let steps = 2.0 * word.len() as f64 * f64::from(bits);
    job.budget.spend(steps * (40.0 + f64::from(bits) / 50.0))?;

    let near_zero = integrals(&Vec::from_iter(word.iter().rev().copied()), bits);
    let near_one = integrals(&Vec::from_iter(word.iter().map(|letter| 1 - letter)), bits);
    // The integrals are of dt/(a - t) and dt/t, so only the letter -1 and its image 2 change a sign.
    let (mut sum, mut sign) = (Integer::new(), 1);
    for (at, (outer, inner)) in near_one.iter().zip(near_zero.iter().rev()).enumerate() {
        sum += Integer::from(outer * inner) * sign;
        sign *= if word.get(at) == Some(&-1) { -1 } else { 1 };
    }
    // No integral exceeds 1, so a product is off by less than three times the error of one.
    let error = 3 * (word.len() as u64 + 1) * (3 * word.len() as u64 * u64::from(bits) + 1);
    let sum = Ball::new(
        Float::with_val(2 * bits + 8, sum) >> (2 * bits),
        &(Float::with_val(64, error) >> bits),
    );
    Ok(sum.with_precision(Bits(bits)))
}
