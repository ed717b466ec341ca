//! A family, and whether it has a member.

use ramanujan_algebra::{Powers, square_root};
use rug::Rational;

use crate::member::{Group, Member};
use crate::terms::{MOST_PARAMETERS, Terms, coefficient, parameter, total_degree, value};

/// The fractions whose coordinates are some polynomials, at any rational parameters and any shift of n.
///
/// The first parameters are its first roots. The next may be the second coefficient of `a`. The last
/// may be hidden: it occurs only by its square, and first in the third coefficient.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Family {
    pub(crate) group: Group,
    pub(crate) roots: Vec<Terms>,
    pub(crate) coefficients: Vec<Terms>,
    free_roots: usize,
    has_free_coefficient: bool,
    /// The multiple of the hidden square in the third coefficient.
    pub(crate) hidden: Option<Rational>,
}

impl Family {
    /// None unless the polynomials have the degrees and the parameters that a family's must have.
    pub(crate) fn new(group: Group, roots: Vec<Terms>, coefficients: Vec<Terms>) -> Option<Self> {
        let d = coefficients.len();
        (d >= 2 && group.degree == d && roots.len() == 2 * d && group.leading != 0).then_some(())?;
        let free_roots = roots.iter().zip(0..).take_while(|&(t, at)| *t == parameter(at)).count();
        let has_free_coefficient = coefficients[0] == parameter(free_roots);
        let plain = free_roots + usize::from(has_free_coefficient);
        let square = Powers::default().with(plain, 2);
        let hidden = Some(coefficient(&coefficients[1], &square)).filter(|c| *c != 0);
        let count = plain + usize::from(hidden.is_some());
        let is_within = |terms: &Terms, degree: u32, count: usize| {
            terms.terms().all(|(powers, _)| {
                let is_known = Powers::from_iter(powers.first(count)) == *powers;
                is_known && total_degree(powers) <= degree && powers.of(plain).is_multiple_of(2)
            })
        };
        let is_family = (1..=MOST_PARAMETERS).contains(&count)
            && roots.iter().all(|root| is_within(root, 1, free_roots))
            && coefficients.iter().zip(1..).all(|(terms, degree)| is_within(terms, degree, count));
        let family = Self { group, roots, coefficients, free_roots, has_free_coefficient, hidden };
        is_family.then_some(family)
    }

    /// The number of its free parameters, with the shift of n.
    pub fn parameters(&self) -> usize {
        self.free_roots
            + usize::from(self.has_free_coefficient)
            + usize::from(self.hidden.is_some())
            + 1
    }

    /// Whether some rational parameters give this member.
    pub fn contains(&self, member: &Member) -> bool {
        self.group == member.group && self.matches(member, &member.roots, &[])
    }

    /// Tries each way to go on choosing the free roots among those that are `left`.
    fn matches(&self, member: &Member, left: &[Rational], chosen: &[Rational]) -> bool {
        if chosen.len() < self.free_roots {
            return (0..left.len()).filter(|&at| at == 0 || left[at] != left[at - 1]).any(|at| {
                let rest = [&left[..at], &left[at + 1..]].concat();
                self.matches(member, &rest, &[chosen, &left[at..=at]].concat())
            });
        }
        let mut left = left.to_vec();
        for root in &self.roots[self.free_roots..] {
            let Ok(at) = left.binary_search(&value(root, chosen)) else { return false };
            left.remove(at);
        }
        let mut values = chosen.to_vec();
        values.extend(self.has_free_coefficient.then(|| member.coefficients[0].clone()));
        if let Some(multiple) = &self.hidden {
            let without = value(&self.coefficients[1], &[&values[..], &[Rational::new()]].concat());
            let square = (&member.coefficients[1] - without) / multiple;
            let Some(hidden) = square_root(&square) else { return false };
            values.push(hidden);
        }
        self.coefficients.iter().zip(&member.coefficients).all(|(x, c)| value(x, &values) == *c)
    }

    /// The member with these values of the parameters, without the shift.
    pub(crate) fn member(&self, values: &[Rational]) -> Member {
        let [mut roots, coefficients] = [&self.roots, &self.coefficients]
            .map(|all| Vec::from_iter(all.iter().map(|terms| value(terms, values))));
        roots.sort();
        Member { group: self.group.clone(), roots, coefficients }
    }
}
