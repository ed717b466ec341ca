//! Ranking edges, so that shifts, periodic fractions and near-duplicates do not drown the rest.
//!
//! The weights are a matter of taste. They order lists, and never decide what is true or kept.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use ramanujan_constants::{CTransform, Constant};
use ramanujan_formulas::{Formula, Function};
use ramanujan_numbers::Bits;
use ramanujan_relations::Statement;
use ramanujan_store::graph::Merit;
use ramanujan_store::{Result, Writer};

/// A fraction in terms of other constants.
const CLOSED_FORM: f64 = 100.0;
/// Fractions in terms of each other. A generated family has ten of these for each closed form, nearly
/// all of them contiguous relations of hypergeometric functions.
const LEAD: f64 = 3.0;
/// A relation with no fraction, which is usually a matter of definition.
const IDENTITY: f64 = 20.0;
/// A number that is algebraic, or a fraction in terms of radicals.
const ALGEBRAIC: f64 = 15.0;
/// Periodic fractions only, which always solve a quadratic.
const PERIODIC: f64 = 0.2;
/// A fraction and its own shift, which are always related.
const SHIFT: f64 = 0.1;
/// A constant in terms of those that it is written with.
const TAUTOLOGY: f64 = 0.01;
/// The factor for an edge that a better one of its kin repeats with the fractions shifted, or that
/// another case of its general formula stands for.
const REPEAT: f64 = 0.01;
/// What an unexplained relation gets besides. No score reaches it, so such relations come first.
pub const UNEXPLAINED: f64 = 1000.0;
/// A score halves at this cost in bits, or at this many characters of the constants' texts.
const HALVING_COST: f64 = 60.0;
const HALVING_LENGTH: f64 = 200.0;
/// The pace of a fraction is taken over this many bits, and counts up to this many bits a term.
const PACE_BITS: Bits = Bits(256);
const FAST_BITS_A_TERM: f64 = 9.0;
const SLOWEST_PACE: f64 = 0.25;

/// The score of a relation, and what it is ranked with.
pub fn merit(statement: &Statement) -> Merit {
    let (mut families, mut others, mut degree) = (Vec::new(), Vec::new(), 0);
    let mut pace = f64::INFINITY;
    for key in statement.keys() {
        match Constant::parse(key).ok().as_ref().and_then(Constant::as_fraction) {
            Some(fraction) => {
                families.push(fraction.shift_family());
                degree = degree.max(fraction.degree() as u32);
                pace = pace.min(pace_of(fraction));
            }
            None => others.push(key.clone()),
        }
    }
    families.sort();
    let kind = match (families.len(), others.len()) {
        _ if statement.is_identity() => TAUTOLOGY,
        (1.., _) if degree == 0 => PERIODIC,
        (2.., 0) if families.windows(2).any(|pair| pair[0] == pair[1]) => SHIFT,
        (1, 0) | (0, 1) => ALGEBRAIC,
        (0, _) => IDENTITY,
        (_, 0) => LEAD,
        _ if others.iter().all(|key| is_radical(key)) => ALGEBRAIC,
        _ => CLOSED_FORM,
    };
    // Fractions of low degree are mostly classical.
    let depth = 1.0 + f64::from(degree.min(8)) / 4.0;
    let length: usize = statement.keys().iter().map(String::len).sum();
    let size = statement.polynomial().cost() as f64 / HALVING_COST + length as f64 / HALVING_LENGTH;
    // A lead is of one kin with the others of its class, and all algebraic fractions are of one.
    let kin = match (&others[..], statement.keys()) {
        ([], [first, _, ..]) => std::slice::from_ref(first),
        _ => &others[..],
    };
    let lineage = if families.is_empty() { &others } else { &families };
    let lineage = hash(lineage);
    let pace = if families.is_empty() { 1.0 } else { pace };
    Merit { score: kind * depth * pace / (1.0 + size), kin: hash(kin), lineage }
}

/// Whether a constant is written with numbers and roots alone.
fn is_radical(key: &str) -> bool {
    fn has_roots_alone(formula: &Formula) -> bool {
        use Formula::*;
        formula.parts().all(|part| match part {
            Named(name) => name.formula().is_some_and(has_roots_alone),
            Call(function, _) => matches!(function, Function::Sqrt | Function::Cbrt),
            _ => matches!(
                part,
                Integer(_) | Neg(_) | Add(..) | Sub(..) | Mul(..) | Div(..) | Pow(..)
            ),
        })
    }
    Formula::parse(key).is_ok_and(|formula| has_roots_alone(&formula))
}

/// A factor for how fast a fraction converges. A slow one is mostly a classical series in disguise,
/// while a fast one, like Apery's, is a way to compute its limit or to prove it irrational.
fn pace_of(fraction: &CTransform) -> f64 {
    let bits_a_term =
        fraction.predicted_depth(PACE_BITS).map(|n| f64::from(PACE_BITS.0) / n as f64);
    SLOWEST_PACE + bits_a_term.unwrap_or(0.0).min(FAST_BITS_A_TERM).sqrt() / 3.0
}

/// A number that stands for these texts in a row.
pub fn hash(texts: &[String]) -> i64 {
    let hash = blake3::hash(texts.join("\n").as_bytes());
    i64::from_le_bytes(std::array::from_fn(|i| hash.as_bytes()[i]))
}

/// Ranks the edges of each kin afresh. The best keeps its score, the next two get half of theirs,
/// the next four a third, and so on. So the top of a list has variety, and few rows ever change.
pub async fn rank(tx: &mut Writer, kins: BTreeSet<i64>) -> Result<()> {
    for kin in kins {
        let mut lineages = HashSet::new();
        let mut changes: BTreeMap<_, Vec<_>> = BTreeMap::new();
        let further: HashSet<_> = tx.further_cases(kin).await?.into_iter().collect();
        for edge in tx.edges_of_kin(kin).await? {
            let is_repeat = further.contains(&edge.number) || !lineages.insert(edge.lineage);
            let crowd = f64::from(1 + lineages.len().max(1).ilog2());
            let factor = if is_repeat { REPEAT } else { 1.0 } / crowd;
            if edge.interest != edge.score * factor {
                changes.entry(factor.to_bits()).or_default().push(edge.number);
            }
        }
        for (factor, numbers) in changes {
            tx.set_interest(&numbers, f64::from_bits(factor)).await?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use ramanujan_relations::{Polynomial, Term};

    use super::*;

    /// The score of `a * zeta3 * fraction = b`.
    fn score(fraction: &str, a: i32, b: i32) -> f64 {
        let term = |c: i32, k| Term { coefficient: c.into(), exponents: vec![k, k] };
        let polynomial = Polynomial::new(vec![term(a, 1), term(-b, 0)]).unwrap();
        merit(&Statement::new(vec!["zeta3".into(), fraction.into()], polynomial)).score
    }

    #[test]
    fn radicals_are_told_from_other_constants() {
        assert!(["phi", "sqrt2", "cbrt3", "sqrt(5)", "2^(1/5)"].into_iter().all(is_radical));
        assert!(!["pi", "zeta3", "log(phi)", "1.41421356"].into_iter().any(is_radical));
    }

    #[test]
    fn aperys_fraction_outranks_eulers_though_it_is_longer() {
        let apery = score("C[-n^6/(1156n^6 - 765n^4 + 219n^2 - 25)]", 5, 6);
        assert!(apery > 2.0 * score("C[-n^6/(4n^6 + 3n^4 + 3n^2 - 1)]", 1, 1));
    }
}
