//! The values of sums and special functions. But for the shortcuts of [`regions`] and the functions
//! with a method of their own, all come down to one series, which [`total`] adds up.

mod clausen;
mod curve;
mod derivative;
mod elliptic;
mod eta;
mod growth;
mod harmonic;
mod hypergeometric;
mod job;
mod lambert;
mod lerch;
mod levin;
mod mellin;
mod mzv;
mod regions;
mod summand;
mod total;

use clausen::Wave;
use job::Job;
use ramanujan_formulas::{Formula, Function};
use ramanujan_numbers::{Ball, Bits};
pub(crate) use total::MAX_SERIES_BITS;
use total::total;

use crate::error::{blame, undefined};
use crate::{Budget, Error, Evaluate, definition};

/// The value of a sum or a special function, to about `bits`.
pub(crate) fn value(special: &Formula, bits: Bits, budget: &Budget) -> Result<Ball, Error> {
    let job = &Job::new(special, bits.min(Bits(MAX_SERIES_BITS.0 + 64)), budget);
    if let Some(value) = regions::shortcut(job).map_err(|error| blame(special, error))? {
        return Ok(value);
    }
    if let Some(definition) = definition(special)? {
        return definition.once(bits, budget).map_err(|error| blame(special, error));
    }
    match (special, &special.children()[..]) {
        (Formula::Hypergeometric(above, below, z), _) => {
            total(job, &|bits| hypergeometric::series(job, [above, below], z, bits))
        }
        (Formula::Sum(term, first), _) => {
            let count = summand::parts(job, term, *first, job.bits)?.len();
            (0..count).try_fold(growth::number(0, job.bits), |sum, at| {
                let part = total(job, &|bits| {
                    let mut parts = summand::parts(job, term, *first, bits)?;
                    Ok(parts.swap_remove(at.min(parts.len() - 1)))
                })?;
                Ok(&sum + &part)
            })
        }
        (Formula::Call(Function::Mzv, all), _) => mzv::value(job, all),
        (Formula::Call(Function::EtaL, all), &[s, ..]) => eta::l_value(job, s, &all[1..]),
        (Formula::Call(Function::EllipticL, all), &[s, ..]) => elliptic::l_value(job, s, &all[1..]),
        (Formula::Call(Function::ClSin, _), &[s, x]) => clausen::value(job, Wave::Sine, s, x),
        (Formula::Call(Function::ClCos, _), &[s, x]) => clausen::value(job, Wave::Cosine, s, x),
        (Formula::Call(Function::LambertW, _), &[x]) => lambert::value(job, x, None),
        (Formula::Call(Function::LambertWBranch, _), &[x, k]) => lambert::value(job, x, Some(k)),
        (Formula::Call(Function::ZetaDerivative, _), &[s, k]) => derivative::of_zeta(job, s, k),
        (_, &[z, s, a]) => total(job, &|bits| lerch::series(job, [z, s, a], bits)),
        _ => Err(undefined(special, "it takes three arguments")),
    }
}
