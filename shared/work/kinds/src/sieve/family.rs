//! From a template and its ranges to a plan.

use ramanujan_constants::{Monomials, Template};
use ramanujan_protocol::printable;
use ramanujan_sieve::{Family, Parameter, Plan, Term};

use crate::Failure;

/// A range as a user gives it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Bounds {
    /// Its parameter. With none, it is for all that have no range of their own.
    pub name: Option<String>,
    /// Its least value, unless that end is open.
    pub low: Option<i64>,
    /// Its greatest value, unless that end is open.
    pub high: Option<i64>,
}

/// Reads `x=1..5`, `-3..3`, `z=2`, `x=1..` or `y=..`.
impl std::str::FromStr for Bounds {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.replace('−', "-");
        let named = text.split_once('=').filter(|(name, _)| !name.ends_with('.'));
        let (name, ends) =
            named.map_or((None, &text[..]), |(name, ends)| (Some(name.trim().to_owned()), ends));
        let (low, high) = ends.split_once("..").or(ends.split_once(':')).unwrap_or((ends, ends));
        let end = |text: &str| match text.trim_start_matches('=').trim() {
            "" if ends.contains("..") => Ok(None),
            number => number.parse().map(Some).map_err(
                |_| "write a range as a=1..5 or -3..3, with ends that do not overflow 63 bits",
            ),
        };
        Ok(Self { name, low: end(low)?, high: end(high)? })
    }
}

fn terms(monomials: Monomials) -> Result<Vec<Term>, ramanujan_sieve::Error> {
    let term = |(powers, coefficient): (Vec<u8>, rug::Integer)| {
        let (degree, powers) = (powers[0], powers[1..].to_vec());
        Some(Term { coefficient: coefficient.to_i64()?, degree, powers })
    };
    monomials.into_iter().map(term).collect::<Option<_>>().ok_or(ramanujan_sieve::Error::Overflow)
}

/// Reads a family, and works out how to sieve it.
pub fn plan(template: &str, ranges: &[Bounds]) -> Result<Plan, Failure> {
    let Template { parameters: names, terms: [a, b], .. } = Template::parse(template)?;
    let (a, b) = (terms(a)?, terms(b)?);
    if let Some(name) =
        ranges.iter().filter_map(|range| range.name.as_ref()).find(|name| !names.contains(name))
    {
        return Err(format!("the template has no parameter `{}`", printable(name, 60)).into());
    }
    let mut parameters = Vec::new();
    for name in names {
        let own = ranges.iter().rfind(|range| range.name.as_ref() == Some(&name));
        // A missing `*` would otherwise turn `a*n` into one parameter without a word.
        let lacks_a_star = name.len() > 1 && name.ends_with('n');
        let others = ranges.iter().rfind(|range| range.name.is_none() && !lacks_a_star);
        let Some(&Bounds { low, high, .. }) = own.or(others) else {
            let advice = if lacks_a_star { ": is a `*` missing?" } else { "" };
            return Err(
                format!("the parameter `{}` has no range{advice}", printable(&name, 60)).into()
            );
        };
        parameters.push(Parameter { name, low, high });
    }
    let plan = Plan::new(Family { template: template.trim().into(), parameters, a, b })?;
    let Family { parameters, a, b, .. } = &plan.family;
    match (0..parameters.len()).find(|&at| a.iter().chain(b).all(|term| term.powers[at] == 0)) {
        Some(at) => {
            Err(format!("the parameter `{}` cancels out, and so is unused", parameters[at].name)
                .into())
        }
        None => Ok(plan),
    }
}
