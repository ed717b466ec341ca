//! A linear fit to more numbers than one tuple of a search can have.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use ramanujan_formulas::Formula;
use ramanujan_numbers::{Ball, Bits};
use ramanujan_pslq::chance::{is_no_accident, rivals};
use ramanujan_pslq::{Options, Outcome, find_shared, judge, reach};
use ramanujan_relations::Polynomial;
use rug::{Integer, Rational};

use crate::Error;
use crate::chance::SEARCHES;
use crate::hit::{End, Hit};
use crate::operand::{Operand, Product};

/// A run takes about this long for each bit, times the cube of its length. Nothing can stop it.
const SECONDS: f64 = 2e-11;

pub(crate) struct Fit {
    /// The inputs come first.
    pub(crate) members: Vec<Product>,
    pub(crate) min_roi: f64,
    pub(crate) threads: usize,
}

impl Fit {
    pub(crate) fn operands(&self) -> BTreeSet<usize> {
        self.members.iter().flat_map(Product::operands).collect()
    }

    /// The linear relations on the members that have an input among them.
    pub(crate) fn run(
        &self,
        operands: &[Operand],
        precision: Bits,
        deadline: Option<Instant>,
    ) -> Result<(End, Vec<Hit>), Error> {
        let is_input = |member: &Product| member.operands().any(|at| operands[at].is_input());
        let precision = self
            .operands()
            .iter()
            .map(|&at| operands[at].value.accuracy())
            .fold(precision, Bits::min);
        let values = self.members.iter().map(|member| member.value(operands, precision));
        let Some(mut values) = values
            .collect::<Option<Vec<Ball>>>()
            .filter(|all| !all.iter().any(Ball::contains_zero))
        else {
            return Ok((End::TooFewDigits, Vec::new()));
        };
        let (mut members, mut hits) = (self.members.clone(), Vec::new());
        while members.len() > 1 && members.iter().any(is_input) {
            let length = members.len();
            let time =
                Duration::from_secs_f64(SECONDS * f64::from(precision.0) * (length as f64).powi(3));
            if deadline.is_some_and(|deadline| Instant::now() + time > deadline) {
                return Ok((End::OutOfTime, hits));
            }
            // Chance would otherwise give a relation when the digits run out.
            let accept = |relation: &[Integer]| {
                let evidence = judge(relation, &values);
                evidence.roi >= crate::chance::MIN_ROI
                    || is_no_accident(relation, evidence.precision)
            };
            let options =
                Options { accept: Some(&accept), ..Options::new(precision, self.min_roi) };
            let solution = find_shared(&[&values], &options, self.threads)
                .map_err(ramanujan_relations::Error::from)?;
            let Some(relation) = solution.relation else {
                let affordable = f64::from(precision.0) / self.min_roi.max(1.0) / length as f64;
                let sure =
                    Bits((reach(length, precision).min(affordable) as u32).saturating_sub(2));
                let is_sure = solution.outcome == Outcome::NoneBelow;
                return Ok((if is_sure { End::Done(sure) } else { End::TooFewDigits }, hits));
            };
            // One of its numbers follows from the others, and would hide any further relation.
            let mut used = (0..length).filter(|&at| relation[at] != 0);
            let Some(spare) = used.clone().find(|&at| is_input(&members[at])).or(used.next_back())
            else {
                break;
            };
            if is_input(&members[spare]) {
                hits.push(self.hit(&members, &relation, operands, precision)?);
            }
            members.remove(spare);
            values.remove(spare);
        }
        Ok((End::Done(Bits(0)), hits))
    }

    fn hit(
        &self,
        members: &[Product],
        relation: &[Integer],
        operands: &[Operand],
        searched: Bits,
    ) -> Result<Hit, Error> {
        let terms = Vec::from_iter(relation.iter().zip(members).filter(|(c, _)| **c != 0));
        let used: BTreeSet<usize> =
            terms.iter().flat_map(|(_, member)| member.operands()).collect();
        let exponents = |member: &Product| {
            Vec::from_iter(used.iter().map(|&at| member.power_of(at).unsigned_abs()))
        };
        let polynomial = Polynomial::of(terms.iter().map(|&(c, member)| (c, exponents(member))))?;
        let others = terms[1..]
            .iter()
            .map(|&(c, member)| (-Rational::from((c, terms[0].0)), member.shown(operands)));
        let has_one_input = used.iter().filter(|&&at| operands[at].is_input()).count() == 1;
        Ok(Hit {
            written: has_one_input.then(|| Formula::combination(others)),
            min_roi: self.min_roi,
            ..Hit::new(Vec::from_iter(used), polynomial, SEARCHES + rivals(relation), searched)
        })
    }
}
