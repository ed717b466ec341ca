//! The same continued fraction, written in two ways.
//!
//! A GCF is a Moebius transform of its C-transform, and so is a fraction of each of its shifts.
//! Such a map says nothing about mathematics, so whoever asks what is known must see through it.

use ramanujan_algebra::{Matrix, RationalFunction};
use ramanujan_constants::{Budget, CTransform, Constant, Gcf};
use ramanujan_formulas::{Equation, Formula};
use ramanujan_relations::Statement;
use rug::Integer;

use crate::{Moebius, Rewritten, Subgraph};

/// Fractions count as different ones if the terms between them have more bits. That is some
/// hundreds of ordinary terms.
const MAX_SHIFT_BITS: u64 = 50_000;
/// The most work for the first terms of a GCF.
const SECONDS: f64 = 1.0;

/// A fraction that goes on for ever, in either notation.
#[derive(Debug, Clone)]
pub struct Endless {
    key: String,
    transform: CTransform,
    /// Gives the fraction from its C-transform.
    head: Moebius,
}

/// How one fraction is given by another that has the same terms.
#[derive(Debug, Clone)]
pub struct Rewording {
    /// The canonical text of the first.
    pub typed: String,
    /// The canonical text of the other.
    pub held: String,
    /// Whether their C-transforms start at different terms.
    pub is_shifted: bool,
    map: Moebius,
}

impl Endless {
    /// `None` for a fraction that ends or has a pole, and for any other constant.
    pub fn of(constant: &Constant) -> Option<Self> {
        let key = constant.key().to_owned();
        let (transform, head) = match (constant.as_fraction(), constant.formula()) {
            (Some(fraction), _) if fraction.past_singularities().ok()?.is_none() => {
                (fraction.clone(), Moebius::identity())
            }
            (_, Formula::Gcf(a, b)) => {
                let gcf = Some(Gcf::of(a, b)).filter(|gcf| !gcf.ends())?;
                let right = gcf.in_its_transform(&Budget::seconds(SECONDS)).ok()?;
                let tie = Statement::of(&Equation { left: constant.formula().clone(), right })?;
                (gcf.to_transform().ok()?, Moebius::giving(&key, &tie)?)
            }
            _ => return None,
        };
        Some(Self { key, transform, head })
    }

    /// [`Self::of`] the constant with this canonical text.
    pub fn parse(key: &str) -> Option<Self> {
        Self::of(&Constant::parse(key).ok()?)
    }

    /// Its C-transform.
    pub fn transform(&self) -> &CTransform {
        &self.transform
    }

    /// The text that it shares with its other notations and its shifts, and with nothing else.
    pub fn family(&self) -> String {
        self.transform.shift_family()
    }

    /// It in terms of its own C-transform.
    pub fn lowered(&self) -> Rewording {
        let (typed, held) = (self.key.clone(), self.transform.to_string());
        Rewording { typed, held, is_shifted: false, map: self.head.clone() }
    }

    /// It in terms of `other`, if the two have the same terms.
    pub fn in_terms_of(&self, other: &Self) -> Option<Rewording> {
        let (ours, theirs) = (self.transform.term(), other.transform.term());
        let shift = shift_between(ours, theirs)?;
        let bits_a_term = u64::from(ours.height_bits()) + 10 * ours.degree() as u64 + 1;
        let terms =
            shift.as_abs().to_u64().filter(|&terms| terms <= MAX_SHIFT_BITS / bits_a_term)?;
        let head = first_terms(if shift < 0 { ours } else { theirs }, terms)?;
        let between = if shift < 0 { head } else { head.inverse() };
        Some(Rewording {
            typed: self.key.clone(),
            held: other.key.clone(),
            is_shifted: terms > 0,
            map: self.head.after(&between).after(&other.head.inverse()),
        })
    }
}

/// The k for which `f(n)` is `g(n + k)`.
fn shift_between(f: &RationalFunction, g: &RationalFunction) -> Option<Integer> {
    let parts = [(f.denominator(), g.denominator()), (f.numerator(), g.numerator())];
    let shift = match parts.into_iter().find(|(p, q)| p.degree() > 0 && p.degree() == q.degree()) {
        Some((p, q)) => {
            let second = p.degree() - 1;
            let gap = Integer::from(&p.coefficients()[second] - &q.coefficients()[second]);
            gap / Integer::from(q.leading() * q.degree())
        }
        None => Integer::ZERO,
    };
    (g.shifted(&shift) == *f).then_some(shift)
}

/// The map that gives `C[f(n)]` from `C[f(n + count)]`.
fn first_terms(f: &RationalFunction, count: u64) -> Option<Moebius> {
    (1..=count).try_fold(Moebius::identity(), |map, n| {
        let term = Matrix::from([1.into(), f.at(n)?, 1.into(), 0.into()]);
        Some(map.after(&Moebius(term.cleared())))
    })
}

impl Rewording {
    /// The relation between the two, unless they are written alike.
    pub fn statement(&self) -> Option<Statement> {
        (self.typed != self.held).then(|| self.map.statement(&self.typed, &self.held))
    }

    /// A relation on the other, with the first in its place.
    pub fn brought_back(&self, relation: &Statement) -> Option<Statement> {
        self.statement().map_or(Some(relation.clone()), |tie| carried(relation, &tie, &self.typed))
    }

    /// That relation, solved for the first.
    pub fn equation(&self) -> Option<Equation> {
        let statement = self.statement()?;
        let typed = statement.keys().iter().position(|key| *key == self.typed)?;
        let mut members = statement.members();
        let right = statement.polynomial().solution(typed, &members)?;
        Some(Equation { left: members.remove(typed), right })
    }
}

/// `statement` with each of these fractions put in the other's terms. `None` if nothing is left.
pub fn reworded<'a>(
    statement: &Statement,
    rewordings: impl IntoIterator<Item = &'a Rewording>,
) -> Option<Statement> {
    rewordings.into_iter().try_fold(statement.clone(), |statement, rewording| {
        let ties = rewording.statement().map(|tie| (rewording.typed.clone(), tie));
        match (Subgraph { ties: ties.into_iter().collect(), ..Subgraph::default() })
            .rewrite(&statement)
        {
            Rewritten::Equivalent(rest) | Rewritten::Collapsed(rest) => Some(rest),
            Rewritten::TooLarge => Some(statement),
            Rewritten::Vanished | Rewritten::Contradiction => None,
        }
    })
}

/// `statement` with each constant multiplied out that has a fraction inside it, as `1/C[n]` has.
/// `None` if nothing is left.
pub fn on_bare_fractions(statement: &Statement) -> Option<Statement> {
    match statement.members().iter().any(|member| member.has_fraction() && !member.is_fraction()) {
        true => Statement::of(&statement.solved()),
        false => Some(statement.clone()),
    }
}

/// The fractions of a relation that go on for ever.
pub fn fractions_of(statement: &Statement) -> Vec<Endless> {
    let fractions = statement.members().into_iter().filter(Formula::is_fraction);
    fractions.filter_map(|fraction| Endless::of(&Constant::of(fraction).ok()?)).collect()
}

/// Whether `statement` says no more than that fractions with the same terms are related.
pub fn is_only_notation(statement: &Statement) -> bool {
    let Some(statement) = &on_bare_fractions(statement) else { return true };
    let fractions = fractions_of(statement);
    let on_the_first = fractions
        .iter()
        .filter_map(|fraction| fractions.iter().find_map(|first| fraction.in_terms_of(first)));
    reworded(statement, &on_the_first.collect::<Vec<_>>()).is_none()
}

/// `statement` with the constant `nearer` of a tie in place of the tie's other one.
pub fn carried(statement: &Statement, tie: &Statement, nearer: &str) -> Option<Statement> {
    let further = tie.keys().iter().find(|key| *key != nearer)?.clone();
    let graph = Subgraph { ties: [(further, tie.clone())].into(), ..Subgraph::default() };
    match graph.rewrite(statement) {
        Rewritten::Equivalent(carried) => Some(carried),
        _ => None,
    }
}

/// `statement` as papers write it: each C-transform as the smallest GCF with integer polynomials,
/// where it has one.
pub fn on_gcfs(statement: &Statement) -> Statement {
    let as_gcf = |typed: Endless| {
        let gcf =
            (typed.transform.to_string() == typed.key).then(|| typed.transform.least_gcf())??;
        typed.in_terms_of(&Endless::of(&Constant::of(gcf.formula()).ok()?)?)
    };
    let ways = Vec::from_iter(fractions_of(statement).into_iter().filter_map(as_gcf));
    let written = reworded(statement, &ways);
    written.filter(|new| new.keys().len() == statement.keys().len()).unwrap_or(statement.clone())
}
