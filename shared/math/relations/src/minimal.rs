//! The minimal relations of one tuple.
//!
//! A relation is minimal if no other lies on some of its constants with no higher degree and
//! order. It is then irreducible, since a factor would have a lower degree. A tuple may hold
//! several: `phi` and `2*phi + 1` have a quadratic each, and a linear relation between them.

use ramanujan_numbers::{Ball, Bits};
use ramanujan_pslq::{Evidence, Options, Outcome};
use rug::{Float, Integer};

use crate::monomials::{self, Shape, rank};
use crate::{Criteria, Error, Polynomial, Term};

/// A minimal relation on some of the values searched.
#[derive(Debug, Clone, PartialEq)]
pub struct Relation {
    /// The index of the value that each variable stands for.
    pub members: Vec<usize>,
    /// Every variable occurs in it.
    pub polynomial: Polynomial,
    /// Judged with all the accuracy that the values have.
    pub evidence: Evidence,
}

/// The answer for one tuple.
#[derive(Debug, Clone)]
pub struct Finding {
    /// The minimal relations, simplest first.
    pub relations: Vec<Relation>,
    /// How the run on all the monomials ended.
    pub outcome: Outcome,
    /// No relation on the monomials has a smaller Euclidean norm.
    pub norm_bound: Float,
    /// What that run left behind, which is nearly always a witness.
    pub(crate) first_row: Vec<Integer>,
}

/// Finds the minimal relations on `values`, none of which may be zero.
pub fn find_relations(values: &[Ball], criteria: &Criteria) -> Result<Finding, Error> {
    criteria.check(values.len())?;
    let monomials = criteria.shape.monomials(values.len());
    find_among(values, &monomials, criteria.options())
}

/// [`find_relations`] for a caller that has checked the criteria and listed the monomials.
pub(crate) fn find_among(
    values: &[Ball],
    monomials: &[Vec<u32>],
    options: Options,
) -> Result<Finding, Error> {
    if let Some(index) = values.iter().position(|v| !v.mid().is_normal() || v.contains_zero()) {
        return Err(ramanujan_pslq::Error::Zero(index + 1).into());
    }
    // Digits that no value has would only slow the arithmetic.
    let best = values.iter().map(Ball::accuracy).max().unwrap_or(Bits(0));
    let precision = options.precision.min(best);
    let capped: Vec<Ball> = values.iter().map(|v| v.capped(precision)).collect();
    let mut descent = Descent {
        values,
        monomials,
        vector: monomials::evaluate(monomials, &capped, precision),
        options: Options { precision, ..options },
        found: Vec::new(),
        empty: Vec::new(),
        visited: Vec::new(),
    };
    let all: Vec<usize> = (0..monomials.len()).collect();
    let solution = descent.run(&all)?;
    if let Some(coefficients) = &solution.relation {
        descent.found.extend(descent.polynomial(&all, coefficients));
        descent.explore(all)?;
    }
    Ok(Finding {
        relations: descent.minimal()?,
        outcome: solution.outcome,
        norm_bound: solution.norm_bound,
        first_row: solution.first_row,
    })
}

/// A search through ever smaller sets of monomials, each a sorted list of their indexes.
struct Descent<'a> {
    values: &'a [Ball],
    monomials: &'a [Vec<u32>],
    vector: Vec<Ball>,
    options: Options<'a>,
    found: Vec<Polynomial>,
    /// Sets that hold no relation.
    empty: Vec<Vec<usize>>,
    visited: Vec<Vec<usize>>,
}

impl Descent<'_> {
    fn polynomial(&self, set: &[usize], coefficients: &[Integer]) -> Option<Polynomial> {
        let terms = coefficients.iter().zip(set).filter(|(c, _)| !c.is_zero());
        Polynomial::of(terms.map(|(c, &i)| (c, &self.monomials[i][..]))).ok()
    }

    fn run(&self, set: &[usize]) -> Result<ramanujan_pslq::Solution, Error> {
        let vector: Vec<Ball> = set.iter().map(|&i| self.vector[i].clone()).collect();
        let accept = |coefficients: &[Integer]| {
            self.polynomial(set, coefficients)
                .is_some_and(|p| p.judge(self.values).is_significant(self.options.min_roi))
        };
        let options = Options { accept: Some(&accept), ..self.options };
        Ok(ramanujan_pslq::find(&vector, &options)?)
    }

    /// Some relation on the monomials of `set`.
    fn relation_in(&mut self, set: &[usize]) -> Result<Option<Polynomial>, Error> {
        let covers = |wider: &Vec<usize>| set.iter().all(|i| wider.binary_search(i).is_ok());
        if set.len() < 2 || self.empty.iter().any(covers) {
            return Ok(None);
        }
        let in_set = |t: &Term| set.iter().any(|&i| self.monomials[i] == t.exponents);
        if let Some(known) = self.found.iter().find(|p| p.terms().iter().all(in_set)) {
            return Ok(Some(known.clone()));
        }
        let relation = self.run(set)?.relation.and_then(|c| self.polynomial(set, &c));
        match &relation {
            Some(polynomial) => self.found.push(polynomial.clone()),
            None => self.empty.push(set.to_vec()),
        }
        Ok(relation)
    }

    fn subset(&self, set: &[usize], keep: impl Fn(&[u32]) -> bool) -> Vec<usize> {
        set.iter().copied().filter(|&i| keep(&self.monomials[i])).collect()
    }

    /// Finds every minimal relation in `set`. Any other than the one at hand lacks one of its
    /// constants, or has a lower degree or a lower order.
    fn explore(&mut self, set: Vec<usize>) -> Result<(), Error> {
        if self.visited.contains(&set) {
            return Ok(());
        }
        let relation = self.relation_in(&set)?;
        if let Some(relation) = relation {
            let shape = relation.shape();
            self.explore(self.subset(&set, |e| Shape::of(e).degree < shape.degree))?;
            self.explore(self.subset(&set, |e| Shape::of(e).order < shape.order))?;
            for variable in relation.used() {
                self.explore(self.subset(&set, |e| e[variable] == 0))?;
            }
        }
        self.visited.push(set);
        Ok(())
    }

    /// Of the relations on the same constants and of the same shape, the one with the lowest
    /// leading monomial. It is unique, so the answer does not depend on the path to it.
    fn lowest(&mut self, mut relation: Polynomial) -> Result<Polynomial, Error> {
        let all: Vec<usize> = (0..self.monomials.len()).collect();
        loop {
            let (shape, lead) = (relation.shape(), &relation.terms()[0].exponents);
            let unused: Vec<usize> =
                (0..lead.len()).filter(|&v| relation.order_in(v) == 0).collect();
            let lower = self.subset(&all, |e| {
                Shape::of(e).fits(shape)
                    && rank(e) < rank(lead)
                    && unused.iter().all(|&v| e[v] == 0)
            });
            match self.relation_in(&lower)? {
                Some(simpler) => relation = simpler,
                None => return Ok(relation),
            }
        }
    }

    fn minimal(&mut self) -> Result<Vec<Relation>, Error> {
        let mut candidates = self.found.clone();
        candidates.sort_by_key(|p| (p.used().len(), p.shape().degree, p.shape().order, p.used()));
        let mut relations: Vec<Relation> = Vec::new();
        for candidate in candidates {
            let used = candidate.used();
            let below = |kept: &Relation| {
                kept.polynomial.shape().fits(candidate.shape())
                    && kept.members.iter().all(|v| used.contains(v))
            };
            if !relations.iter().any(below) {
                let lowest = self.lowest(candidate)?;
                let members = lowest.used();
                relations.push(Relation {
                    evidence: lowest.judge(self.values),
                    polynomial: lowest.reordered(&members),
                    members,
                });
            }
        }
        Ok(relations)
    }
}
