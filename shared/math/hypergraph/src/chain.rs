//! Deciding whether a polynomial follows from others, by Wu's method of triangular sets.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use ramanujan_algebra::{Multivariate, Ring};
use ramanujan_numbers::Ball;

use crate::variables::{TooLarge, may_vanish, remainder};

/// The places, among the polynomials given, of those that a consequence rests on.
pub(crate) type Sources = BTreeSet<usize>;

/// For each variable, at most one consequence of the given polynomials that has it as its highest
/// variable. No leading coefficient vanishes at the constants, so dividing by them is sound.
pub(crate) struct Chain<'a> {
    links: Vec<Option<(Multivariate, Sources)>>,
    values: &'a [&'a Ball],
}

impl<'a> Chain<'a> {
    /// Triangulates `given`, which all vanish at `values`. The highest variables are eliminated
    /// first.
    pub(crate) fn new(given: Vec<Multivariate>, values: &'a [&'a Ball]) -> Result<Self, TooLarge> {
        let mut chain = Self { links: vec![None; values.len()], values };
        let mut queue: Vec<_> = given.into_iter().zip((0..).map(|n| Sources::from([n]))).collect();
        // Low links first: they keep the remainders of the higher ones small.
        queue.sort_by_cached_key(|(poly, _)| {
            Reverse(poly.variables().last().map(|v| (v, poly.degree_in(v))))
        });
        while let Some((poly, mut sources)) = queue.pop() {
            let rest = chain.reduce(poly, &mut sources)?;
            let Some(variable) = rest.variables().last() else { continue };
            if !may_vanish(&rest.initial(variable), values) {
                queue.extend(chain.links[variable].replace((rest, sources)));
            }
        }
        Ok(chain)
    }

    /// The sources from which `goal = 0` follows, if it does.
    pub(crate) fn derive(&self, goal: &Multivariate) -> Result<Option<Sources>, TooLarge> {
        let mut sources = Sources::new();
        if self.reduce(goal.clone(), &mut sources)?.is_zero() {
            return Ok(Some(sources));
        }
        // Elimination may leave the goal times another factor. If the goal is zero to the accuracy
        // of the values and the product has a simple root there, the goal is the factor that is 0.
        let Some(variable) = goal.variables().last() else { return Ok(None) };
        let Some((link, sources)) = &self.links[variable] else { return Ok(None) };
        let is_the_factor = remainder(link, goal, variable)?.is_zero()
            && may_vanish(goal, self.values)
            && !may_vanish(&goal.initial(variable), self.values)
            && !may_vanish(&link.derivative(variable), self.values);
        Ok(is_the_factor.then(|| sources.clone()))
    }

    fn reduce(
        &self,
        mut poly: Multivariate,
        sources: &mut Sources,
    ) -> Result<Multivariate, TooLarge> {
        for (variable, link) in self.links.iter().enumerate().rev() {
            if let Some((link, used)) = link
                && poly.degree_in(variable) >= link.degree_in(variable)
            {
                poly = remainder(&poly, link, variable)?;
                sources.extend(used);
            }
        }
        Ok(poly)
    }
}
