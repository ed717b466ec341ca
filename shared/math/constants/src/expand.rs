//! An equation as a polynomial in its constants, and a template as one in its parameters.

use std::collections::BTreeMap;

use ramanujan_algebra::{Multivariate, Ring};
use ramanujan_formulas::limits::{MAX_DEGREE, MAX_TERMS};
use ramanujan_formulas::{Equation, Error as Malformed, Expansion, Formula, excerpt};
use rug::Integer;

use crate::constant::canonical;
use crate::{Budget, Constant, Error, Evaluate};

/// A higher power is not multiplied out, but is a constant of its own.
const MAX_POWER: u32 = 1000;
/// The most bits in a coefficient of an equation, and in one of a template.
const MAX_COEFFICIENT_BITS: u32 = 100_000;
const MAX_TEMPLATE_BITS: u32 = 62;
/// Multiplying out never takes much longer than this.
const SECONDS: f64 = 2.0;

/// A polynomial that is zero if an equation holds.
#[derive(Debug, Clone, PartialEq)]
pub struct Expanded {
    /// The parts of the equation that are no sum, product, quotient or integer power.
    pub constants: Vec<Constant>,
    /// Each coefficient, with one exponent for each constant. An identity has no terms.
    pub terms: Vec<(Integer, Vec<u32>)>,
}

struct InConstants {
    leaves: Vec<Formula>,
    /// The place of each leaf, by its text.
    places: BTreeMap<String, usize>,
    budget: Budget,
}

impl Expansion for InConstants {
    type Ring = Multivariate;

    fn leaf(&mut self, part: &Formula) -> Result<Multivariate, Malformed> {
        if let Formula::Integer(value) = part {
            return Ok(Multivariate::term(Default::default(), value.clone()));
        }
        let leaf = canonical(part.clone());
        let place = *self.places.entry(leaf.to_string()).or_insert(self.leaves.len());
        self.leaves.extend((place == self.leaves.len()).then_some(leaf));
        Ok(Multivariate::variable(place))
    }

    fn exponent(&mut self, exponent: &Formula) -> Result<Option<Integer>, Malformed> {
        let exact = exponent.exact(&self.budget).map_err(|e| Malformed::Syntax(e.to_string()))?;
        let exact = exact.filter(|k| k.is_integer());
        Ok(exact.map(|k| k.into_numer_denom().0).filter(|k| *k.as_abs() <= MAX_POWER))
    }

    fn times(&self, a: &Multivariate, b: &Multivariate) -> Result<Multivariate, Malformed> {
        let (count, bits) = (a.terms().len() * b.terms().len(), a.height_bits() + b.height_bits());
        let is_low = |p: &Multivariate| p.variables().all(|v| p.degree_in(v) <= MAX_POWER.pow(2));
        let fits =
            bits <= MAX_COEFFICIENT_BITS && self.budget.multiply(8.0 * count as f64, bits).is_ok();
        let what = "the size of the equation, in terms when multiplied out,";
        let product = fits.then(|| a.times_within(b, MAX_TERMS)).flatten().filter(is_low);
        product.ok_or(Malformed::Limit(what, MAX_TERMS as u64))
    }
}

/// A fraction that stands for an unknown in an equation whose other side has none.
pub fn stand_in() -> Formula {
    Formula::Fraction(ramanujan_algebra::Polynomial::whole(1).into())
}

/// The left side less the right, with denominators cleared, and divided by the greatest integer
/// and monomial that divide every term. Other common factors remain.
pub fn expanded(Equation { left, right }: &Equation) -> Result<Expanded, Error> {
    let budget = Budget::seconds(SECONDS);
    let mut expansion = InConstants { leaves: Vec::new(), places: BTreeMap::new(), budget };
    let sum = expansion.expand(&(left.clone() - right.clone()))?.top.primitive();
    let mut terms = Vec::from_iter(sum.terms().map(|(_, c)| (c.clone(), Vec::new())));
    let mut constants = Vec::new();
    for (variable, leaf) in expansion.leaves.into_iter().enumerate() {
        let (constant, column) = (Constant::of(leaf)?, sum.terms().map(|term| term.0.of(variable)));
        let least = column.clone().min().filter(|_| terms.len() > 1).unwrap_or(0);
        if sum.degree_in(variable) > least {
            constants.push(constant);
            terms.iter_mut().zip(column).for_each(|(term, k)| term.1.push(k - least));
        }
    }
    terms.reverse();
    Ok(Expanded { constants, terms })
}

/// The coefficient of each monomial, by its power of `n` and then of each parameter.
pub type Monomials = BTreeMap<Vec<u8>, Integer>;

/// A `GCF` whose terms are polynomials with integer coefficients.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Template {
    /// The parameters' names, in alphabetical order.
    pub parameters: Vec<String>,
    /// `a` and `b`.
    pub terms: [Monomials; 2],
}

struct InParameters<'a>(Vec<&'a str>);

fn no_polynomial(part: &Formula) -> Malformed {
    let part = excerpt(&part.to_string());
    Malformed::Syntax(format!(
        "`{part}` is not a polynomial of small degree with integer coefficients"
    ))
}

impl Expansion for InParameters<'_> {
    type Ring = Multivariate;

    fn leaf(&mut self, part: &Formula) -> Result<Multivariate, Malformed> {
        match (part, self.0.iter().position(|name| *part == Formula::variable(name))) {
            (Formula::Integer(value), _) => {
                Ok(Multivariate::term(Default::default(), value.clone()))
            }
            (_, variable) => {
                variable.map(Multivariate::variable).ok_or_else(|| no_polynomial(part))
            }
        }
    }

    fn exponent(&mut self, exponent: &Formula) -> Result<Option<Integer>, Malformed> {
        Ok(if let Formula::Integer(k) = exponent { k.to_u8().map(Integer::from) } else { None })
    }

    fn times(&self, a: &Multivariate, b: &Multivariate) -> Result<Multivariate, Malformed> {
        let limit = |what, limit: usize| Err(Malformed::Limit(what, limit as u64));
        match a.times_within(b, MAX_TERMS) {
            None => limit("the number of terms", MAX_TERMS),
            Some(p) if p.variables().any(|v| p.degree_in(v) as usize > MAX_DEGREE) => {
                limit("the degree of the fraction", MAX_DEGREE)
            }
            Some(p) if p.height_bits() > MAX_TEMPLATE_BITS => limit(
                "a coefficient would overflow: its length in bits",
                MAX_TEMPLATE_BITS as usize,
            ),
            Some(product) => Ok(product),
        }
    }
}

impl Template {
    /// Reads a template such as `GCF[x*n^2 + x*n + y, z*n^4]`.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let template = Formula::parse_template(text)?;
        let [a, b] = template.children()[..] else {
            let advice = "write the family as GCF[a, b], with polynomials a and b";
            return Err(Error::Syntax(advice.into()));
        };
        if let Some(quotient) = template.parts().find(|part| matches!(part, Formula::Div(..))) {
            return Err(no_polynomial(quotient).into());
        }
        let mut expansion = InParameters(["n"].into_iter().chain(template.parameters()).collect());
        let mut monomials = |term| {
            let sum = expansion.expand(term)?.top;
            let terms = expansion.times(&sum, &Ring::whole(1))?.into_iter();
            let powers = |all: Vec<u32>| all.into_iter().map(|k| k as u8).collect();
            Ok::<_, Error>(terms.map(|(k, c)| (powers(k.first(expansion.0.len())), c)).collect())
        };
        let parameters = template.parameters().into_iter().map(str::to_owned).collect();
        Ok(Self { parameters, terms: [monomials(a)?, monomials(b)?] })
    }
}
