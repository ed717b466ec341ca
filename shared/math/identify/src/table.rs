//! The values of one search, and the way back from a relation on them to one on operands.
//!
//! The kernel is a hundred times slower on a tuple whose values differ widely in size. So a costly
//! search divides a huge or tiny input by a power of ten. A relation on such an input needs large
//! coefficients anyway, so this makes it dearer to write but hardly harder to find.

use std::collections::BTreeSet;
use std::f64::consts::LOG10_2;

use ramanujan_numbers::{Ball, Bits};
use ramanujan_relations::{Factor, Polynomial, Relation, Term};
use rug::Integer;
use rug::ops::Pow;

use crate::operand::{Operand, Product, Role};

/// Values, of which each tuple takes some.
#[derive(Debug, Clone)]
pub(crate) struct Group {
    pub(crate) values: Vec<Product>,
    pub(crate) choose: u32,
}

/// A named constant beyond this power of two, which is only `ramanujan`, is left out of pairs.
const OUTSIZE_EXPONENT: u32 = 32;
/// Pairs and triples are taken among all the values of a group that has no more than this.
const FEW_VALUES: usize = 12;
/// Scaling by more would only make every relation too dear.
const MAX_SCALE: i32 = 400;

pub(crate) struct Table<'a> {
    pub(crate) values: Vec<Ball>,
    pub(crate) factors: Vec<Factor>,
    /// Each value is a product divided by this power of ten.
    sources: Vec<(&'a Product, i32)>,
}

fn exponent(value: &Ball) -> i32 {
    value.mid().get_exp().unwrap_or(0)
}

/// `value` brought near 1 if it is beyond `2^leeway` of it, and the power of ten that it was divided by.
fn scaled(value: Ball, leeway: u32) -> (Ball, i32) {
    let scale =
        ((f64::from(exponent(&value)) * LOG10_2).round() as i32).clamp(-MAX_SCALE, MAX_SCALE);
    let power = Integer::from(10).pow(scale.unsigned_abs());
    let power = Ball::from_integer(&power, Bits(value.mid().prec() + 32));
    match scale {
        _ if exponent(&value).unsigned_abs() <= leeway => (value, 0),
        ..0 => (&value * &power, scale),
        _ => value.checked_div(&power).map_or((value, 0), |quotient| (quotient, scale)),
    }
}

impl<'a> Table<'a> {
    /// Inputs within `2^leeway` of 1 are not scaled.
    pub(crate) fn new(
        groups: &'a [Group],
        operands: &[Operand],
        precision: Bits,
        leeway: u32,
    ) -> Self {
        let mut table = Self { values: Vec::new(), factors: Vec::new(), sources: Vec::new() };
        for group in groups {
            let start = table.values.len() as u32;
            let is_choosy =
                group.choose > 1 && group.values.len() > FEW_VALUES.max(group.choose as usize);
            for product in &group.values {
                let Some(value) = product.value(operands, precision) else { continue };
                let is_input = operands[product.0[0].0].is_input();
                // In thousands of tuples, a constant with few digits would give only chance fits.
                let is_awkward = value.accuracy() < precision
                    || exponent(&value).unsigned_abs() > OUTSIZE_EXPONENT;
                if is_input || !(is_choosy && is_awkward) {
                    let (value, scale) = if is_input { scaled(value, leeway) } else { (value, 0) };
                    table.values.push(value);
                    table.sources.push((product, scale));
                }
            }
            table
                .factors
                .push(Factor { values: start..table.values.len() as u32, choose: group.choose });
        }
        table
    }

    /// The most bits that scaling adds to a coefficient, for each power of a value.
    pub(crate) fn scaling_bits(&self) -> u32 {
        self.sources.iter().map(|(_, scale)| (f64::from(scale.abs()) / LOG10_2).ceil() as u32).sum()
    }

    /// About how many tuples are no less natural than that of `relation`: `pi` is tried before
    /// `niven`, and before `pi^3/e`.
    pub(crate) fn tries(&self, relation: &Relation, operands: &[Operand]) -> f64 {
        let factors = relation.members.iter().flat_map(|&member| &self.sources[member].0.0);
        let weight = |&(operand, power): &(usize, i32)| {
            let choices = match operands[operand].role {
                Role::Input | Role::Blurred => 1.0,
                Role::Candidate(place) => place as f64 + 1.0,
                Role::Library => self.values.len() as f64,
            };
            choices * f64::from(power * power)
        };
        factors.map(weight).product()
    }

    /// A relation on the values as one on their operands, which come in ascending order.
    pub(crate) fn multiplied_out(&self, relation: &Relation) -> Option<(Vec<usize>, Polynomial)> {
        let sources = || relation.members.iter().map(|&member| self.sources[member]);
        let operands = sources().flat_map(|(product, _)| &product.0).map(|&(operand, _)| operand);
        let operands = Vec::from_iter(operands.collect::<BTreeSet<_>>());
        let terms = relation.polynomial.terms();
        // The exponent in each term of something that has these exponents in the values, with
        // the denominators cleared.
        let powers = |of: &dyn Fn(&Product, i32) -> i32| {
            let power = |term: &Term| {
                sources().zip(&term.exponents).map(|((p, scale), &k)| of(p, scale) * k as i32).sum()
            };
            let powers: Vec<i32> = terms.iter().map(power).collect();
            let lowest = powers.iter().copied().min().unwrap_or(0);
            powers.into_iter().map(|power| power.abs_diff(lowest)).collect::<Vec<u32>>()
        };
        let of_ten = powers(&|_, scale| -scale);
        let of_operand = |&operand: &usize| {
            powers(&|product, _| product.0.iter().find(|f| f.0 == operand).map_or(0, |f| f.1))
        };
        let of_operands: Vec<Vec<u32>> = operands.iter().map(of_operand).collect();
        let cleared = terms.iter().enumerate().map(|(t, term)| Term {
            coefficient: Integer::from(10).pow(of_ten[t]) * &term.coefficient,
            exponents: of_operands.iter().map(|powers| powers[t]).collect(),
        });
        let polynomial = Polynomial::new(cleared.collect()).ok()?;
        let used = polynomial.used();
        let members = used.iter().map(|&variable| operands[variable]).collect();
        Some((members, polynomial.reordered(&used)))
    }
}
