//! A linear fit to more constants than one tuple of a search can have.

use std::time::Instant;

use ramanujan_numbers::{Ball, Bits};
use ramanujan_pslq::{Options, Outcome, find, reach};
use ramanujan_relations::Polynomial;

use crate::Error;
use crate::chance::{self, MIN_ROI};
use crate::hit::{End, Hit};
use crate::operand::Operand;

/// Beyond about this many numbers one run of PSLQ can take minutes, and nothing can stop it.
pub(crate) const MAX_NUMBERS: usize = 101;

/// The linear relations on these operands and 1 that have an input among them.
pub(crate) fn fit(
    mut members: Vec<usize>,
    operands: &[Operand],
    precision: Bits,
    deadline: Option<Instant>,
) -> Result<(End, Vec<Hit>), Error> {
    let (monomials, mut hits) = (members.len() + 1, Vec::new());
    let is_input = |member: &usize| operands[*member].is_input();
    let precision =
        members.iter().map(|&m| operands[m].value.accuracy()).fold(precision, Bits::min);
    let affordable = f64::from(precision.0) / MIN_ROI / monomials as f64;
    let sure = Bits((reach(monomials, precision).min(affordable) as u32).saturating_sub(2));
    while members.iter().any(is_input) {
        if deadline.is_some_and(|deadline| Instant::now() > deadline) {
            return Ok((End::OutOfTime, hits));
        }
        let values = members.iter().map(|&member| operands[member].value.capped(precision));
        let values: Vec<_> = values.chain([Ball::from_integer(&1.into(), precision)]).collect();
        let solution = find(&values, &Options::new(precision, MIN_ROI))
            .map_err(ramanujan_relations::Error::from)?;
        let Some(relation) = solution.relation else {
            let is_sure = solution.outcome == Outcome::NoneBelow;
            return Ok((if is_sure { End::Done(sure) } else { End::TooFewDigits }, hits));
        };
        let unit = |at| Vec::from_iter((0..members.len()).map(|other| u32::from(other == at)));
        let polynomial = Polynomial::of(relation.into_iter().zip((0..).map(unit)))?;
        let places = polynomial.used();
        let used: Vec<usize> = places.iter().map(|&place| members[place]).collect();
        // One of its numbers follows from the others, and would hide any further relation.
        let Some(&spare) = used.iter().find(|member| is_input(member)).or(used.last()) else {
            break;
        };
        members.retain(|&member| member != spare);
        if is_input(&spare) {
            let polynomial = polynomial.reordered(&places);
            let rivals = chance::rivals(&polynomial, monomials as u64, 1.0);
            hits.push(Hit::new(used, polynomial, rivals, precision));
        }
    }
    Ok((End::Done(sure), hits))
}
