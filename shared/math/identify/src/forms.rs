//! Fits of one number to a basis or to its own powers, and the formulas that they give.

use ramanujan_constants::{Budget, Evaluate};
use ramanujan_formulas::{Formula, Function};
use ramanujan_numbers::{Ball, Bits};
use ramanujan_pslq::{Isa, Options, Screen, find};
use ramanujan_relations::Polynomial;
use rug::{Integer, Rational};

use crate::chance::{self, SEARCHES};
use crate::pool::Entry;
use crate::solve;

/// A search is left out unless it has this many bits for each of its numbers.
pub(crate) const BITS_A_NUMBER: u32 = 6;
/// A fit is judged by its odds, so the cutoff here only spares the time for those of chance.
const SEARCH_ROI: f64 = 1.1;

/// A multiple of a constant, or of 1 if there is none.
pub(crate) type Multiple<'a> = (Rational, Option<&'a Formula>);

/// The base-2 logarithm of the number of relations that are no more intricate, in all searches by
/// structure. Those are up to 2^5 times as many as [`chance`] charges for.
fn rivals(relation: &[Integer]) -> Option<f64> {
    let polynomial = Polynomial::of(relation.iter().zip((0..).map(|at| [at]))).ok()?;
    let by_norm = SEARCHES + ramanujan_pslq::chance::rivals(relation);
    Some(5.0 + chance::rivals(&polynomial, relation.len() as u64, 1.0).min(by_norm))
}

/// A relation on some numbers in which the first has a part, and its rivals.
fn relation(values: &[Ball], bits: Bits) -> Option<(Vec<Integer>, f64)> {
    (bits.0 >= BITS_A_NUMBER * values.len() as u32).then_some(())?;
    let accept =
        |relation: &[Integer]| rivals(relation).is_some_and(|rivals| rivals < f64::from(bits.0));
    let options = Options { accept: Some(&accept), ..Options::new(bits, SEARCH_ROI) };
    let relation = find(values, &options).ok()?.relation.filter(|relation| relation[0] != 0)?;
    rivals(&relation).map(|rivals| (relation, rivals))
}

/// The multiples of some constants and of 1 that `y` is the sum of, and the rivals of that fit.
pub(crate) fn in_basis<'a>(
    y: &Ball,
    basis: impl Iterator<Item = &'a Entry> + Clone,
    bits: Bits,
) -> Option<(Vec<Multiple<'a>>, f64)> {
    let values = basis.clone().map(|entry| entry.value.clone());
    let one = Ball::from_integer(&1.into(), bits);
    let values = Vec::from_iter([y.clone()].into_iter().chain(values).chain([one]));
    let (relation, rivals) = relation(&values, bits.min(y.accuracy()))?;
    let names = basis.map(|entry| Some(entry.constant.formula())).chain([None]);
    let terms = relation[1..].iter().zip(names).filter(|(c, _)| **c != 0);
    let multiples = terms.map(|(c, name)| (-Rational::from((c, &relation[0])), name));
    Some((multiples.collect(), rivals))
}

/// The places of those `candidates` that may have a short relation with the `others` and 1. There is
/// no answer if the lanes, which rule out the rest, do not serve so many numbers.
pub(crate) fn suspects<'a>(
    candidates: impl Iterator<Item = &'a Ball>,
    others: impl Iterator<Item = &'a Ball>,
    bits: Bits,
) -> Option<Vec<usize>> {
    let mut values = Vec::from_iter(others.cloned());
    let shared = values.len();
    values.extend(candidates.cloned());
    let monomial = |at: usize| (1..=shared + 1).map(|other| u32::from(other == at)).collect();
    let screen = Screen::new(
        &values,
        &Vec::from_iter((0..=shared + 1).map(monomial)),
        bits,
        chance::MIN_ROI,
        Isa::best(),
    )?;
    let tuples = (shared..values.len()).flat_map(|own| (0..shared).chain([own]));
    let mut cleared = vec![false; values.len() - shared];
    screen.run(&Vec::from_iter(tuples.map(|at| at as u32)), &mut cleared, &mut []);
    Some((0..cleared.len()).filter(|&at| !cleared[at]).collect())
}

/// Such as `pi^2/12 - ln2^2/2`.
pub(crate) fn sum(terms: &[Multiple]) -> Option<Formula> {
    let mut terms = terms.to_vec();
    terms.sort_by_key(|term| term.0 < 0);
    let term = |&(ref c, factor): &Multiple| (c.clone(), Formula::product(factor.cloned()));
    (!terms.is_empty()).then(|| Formula::combination(terms.iter().map(term)))
}

/// The exponential of a sum, in which each logarithm becomes a power.
pub(crate) fn product(terms: &[Multiple]) -> Formula {
    let (mut sides, mut exponent) = ([Vec::new(), Vec::new()], Vec::new());
    for (c, factor) in terms {
        let base = match factor {
            Some(Formula::Call(Function::Log, of)) => of[0].clone(),
            Some(Formula::Named(named)) if named.name == "ln2" => Formula::number(2),
            _ => {
                exponent.push((c.clone(), *factor));
                continue;
            }
        };
        let power = base.raised(c.clone().abs());
        let whole = power.exact(&Budget::seconds(0.01)).ok().flatten();
        sides[usize::from(*c < 0)].push(whole.map_or(power, Formula::number));
    }
    sides[0].extend(sum(&exponent).map(|exponent| Formula::Call(Function::Exp, vec![exponent])));
    let [top, bottom] = sides.map(Formula::product);
    top / bottom
}

/// `y` in radicals, if it is a root of a quadratic in itself or in its square.
pub(crate) fn in_radicals(y: &Ball, bits: Bits) -> Option<(Formula, f64)> {
    [vec![1, 0], vec![2, 1, 0], vec![4, 2, 0]].into_iter().find_map(|powers: Vec<u32>| {
        let values: Vec<_> = powers.iter().map(|&k| y.pow(k)).collect();
        let (relation, rivals) =
            relation(&values, values.iter().map(Ball::accuracy).fold(bits, Bits::min))?;
        let polynomial = Polynomial::of(relation.iter().zip(powers.iter().map(|&k| [k]))).ok()?;
        let root = solve::solve(&polynomial, 0, &[Formula::variable("y")], y)?;
        Some((root.substituted(&[]), rivals))
    })
}
