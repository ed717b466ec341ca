//! Finding the theorems of the checker's table that fit a series or a fraction.

use std::sync::LazyLock;

use ramanujan_algebra::{RationalFunction, residue, square_root};
use ramanujan_checker::theorems::{self, Theorem};
use ramanujan_checker::{Atom, Reader, Step};
use ramanujan_constants::{Budget, Evaluate};
use ramanujan_formulas::Formula;
use rug::Rational;

use crate::invariants::exponent_squared;
use crate::kernel::{Series, cancel, parameter};

/// The most instances of one theorem that are offered for a series.
const MAX_INSTANCES: usize = 12;

pub(crate) fn cite<'a>(name: &str, values: impl IntoIterator<Item = &'a Rational>) -> Step {
    let parameters = values.into_iter().map(Rational::to_string).collect();
    Step::Theorem { name: name.into(), parameters }
}

fn gives_a_fraction(theorem: &Theorem) -> bool {
    matches!(theorem.sides()[0], Formula::Template(_))
}

/// Whether the theorem gives the value of a fraction.
pub(crate) fn is_of_a_fraction(name: &str) -> bool {
    theorems::find(name).is_some_and(gives_a_fraction)
}

/// Whether it gives that of one fraction, or of a family in x, that no classical theorem covers.
pub(crate) fn is_sporadic(name: &str) -> bool {
    theorems::find(name).is_some_and(|theorem| {
        gives_a_fraction(theorem) && matches!(theorem.parameters[..], [] | ["x"])
    })
}

/// The tame fraction that an expression in one fraction comes to.
pub(crate) fn tame(formula: &Formula, budget: &Budget) -> Option<RationalFunction> {
    let value = Reader(budget).meaning(formula).ok()?;
    value.top.atoms().chain(value.bottom.atoms()).find_map(Atom::as_fraction).cloned()
}

/// Each sporadic theorem with its fraction. One that has a parameter has those at x = 1 and x = 2.
static SPORADIC: LazyLock<Vec<(&Theorem, Vec<RationalFunction>)>> = LazyLock::new(|| {
    let fractions = |theorem: &Theorem| {
        let samples = [1, 2].map(|x| vec![Rational::from(x); theorem.parameters.len()]);
        let samples = samples.into_iter().take(theorem.parameters.len() + 1);
        samples
            .filter_map(|values| tame(&theorem.subject(&values).ok()?, &Budget::unlimited()))
            .collect()
    };
    let sporadic = theorems::all().iter().filter(|theorem| is_sporadic(theorem.name));
    sporadic.map(|theorem| (theorem, fractions(theorem))).collect()
});

/// The sporadic theorems, each with its fraction. The x of a family is chosen so that it converges as fast as `C[f]`.
pub(crate) fn sporadic(f: &RationalFunction, budget: &Budget) -> Vec<(Step, RationalFunction)> {
    let exponent = |f| square_root(&exponent_squared(f)?);
    let instance = |(theorem, fractions): &'static (&Theorem, Vec<RationalFunction>)| {
        let [at_one, at_two] = &fractions[..] else {
            return Some((cite(theorem.name, []), fractions.first()?.clone()));
        };
        // The slowest member is outside the theorem, but is linked to the next one.
        let step = exponent(at_two)? - exponent(at_one)?;
        let wanted = Some(exponent(f)?).filter(|s| *s != 0).unwrap_or_else(|| step.clone());
        let x = [(wanted - exponent(at_one)?) / step + 1u32];
        Some((cite(theorem.name, &x), tame(&theorem.subject(&x).ok()?, budget)?))
    };
    SPORADIC.iter().filter_map(instance).collect()
}

/// The left side of a theorem on pFq. Each of its arguments is linear in the theorem's parameters.
struct Pattern {
    theorem: &'static Theorem,
    above: usize,
    /// Whether its right side has pFq too.
    is_transformation: bool,
    /// For each argument, its constant term and then its slope in each parameter.
    forms: Vec<Vec<Rational>>,
}

static PATTERNS: LazyLock<Vec<Pattern>> = LazyLock::new(|| {
    let pattern = |theorem: &'static Theorem| {
        let (count, [left, right]) = (theorem.parameters.len(), theorem.sides());
        let is_pfq = |part: &Formula| matches!(part, Formula::Hypergeometric(..));
        let point = |unit| Vec::from_iter((1..=count).map(|at| u8::from(at == unit).into()));
        let sample = |unit| is_pfq(&left).then(|| theorem.subject(&point(unit)).ok())?;
        let samples = (0..=count).map(sample).collect::<Option<Vec<_>>>()?;
        let Formula::Hypergeometric(above, ..) = &samples[0] else { return None };
        let value = |unit: usize, at: usize| {
            samples[unit].children()[at].exact(&Budget::unlimited()).ok()?
        };
        let slope =
            |unit, at| Some(value(unit, at)? - if unit > 0 { value(0, at)? } else { 0.into() });
        let form = |at| (0..=count).map(|unit| slope(unit, at)).collect();
        let forms = (0..samples[0].children().len()).map(form).collect::<Option<_>>()?;
        let is_transformation = right.parts().any(is_pfq);
        Some(Pattern { theorem, above: above.len(), is_transformation, forms })
    };
    theorems::all().iter().filter_map(pattern).collect()
});

/// The residues of `above` and of `below`, without those that cancel.
fn classes(
    above: impl Iterator<Item = Rational>,
    below: impl Iterator<Item = Rational>,
) -> [Vec<Rational>; 2] {
    let (mut above, mut below): (Vec<_>, Vec<_>) =
        (above.map(|a| residue(&a)).collect(), below.map(|b| residue(&b)).collect());
    cancel(&mut above, &mut below);
    above.sort();
    below.sort();
    [above, below]
}

impl Pattern {
    /// Its instances that are similar to `series`. Their parameters are drawn from those of the series.
    fn instances(&self, series: &Series) -> Vec<(Step, Series)> {
        let (kernel, names) = (&series.kernel, &self.theorem.parameters);
        let (last, below) = (self.forms.len() - 1, self.forms.len() - self.above);
        let fits = self.above + kernel.below.len() == below + kernel.above.len()
            && kernel.above.len() <= self.above;
        if !fits || (!names.contains(&"z") && self.forms[last][0] != kernel.z) {
            return Vec::new();
        }
        let above = kernel.above.iter().filter_map(parameter);
        let wanted = classes(above, kernel.below.iter().filter_map(parameter));
        let choices = |name: &str| {
            let side = &series.factors[usize::from(name == "c")];
            let mut pool: Vec<_> =
                side.iter().filter_map(parameter).map(|a| residue(&a)).chain([1.into()]).collect();
            pool.sort();
            pool.dedup();
            // Gauss's sum converges only for a large c.
            let offsets = if name == "c" && kernel.z == 1 { 2..4 } else { 0..2 };
            let values = offsets.flat_map(|offset| pool.iter().map(move |a| a.clone() + offset));
            if name == "z" { vec![kernel.z.clone()] } else { values.collect() }
        };
        let assignments = names.iter().fold(vec![Vec::new()], |sofar, name| {
            let choices: Vec<Rational> = choices(name);
            let pairs = sofar.iter().flat_map(|all| choices.iter().map(move |next| (all, next)));
            pairs.map(|(all, next)| [&all[..], std::slice::from_ref(next)].concat()).collect()
        });
        let instance = |values: Vec<Rational>| {
            let value = |form: &Vec<Rational>| {
                let terms = values.iter().zip(&form[1..]).filter(|(_, slope)| **slope != 0);
                terms.fold(form[0].clone(), |sum, (x, slope)| sum + x.clone() * slope)
            };
            let arguments: Vec<_> = self.forms[..last].iter().map(value).collect();
            let (above, below) = arguments.split_at(self.above);
            (classes(above.iter().cloned(), below.iter().cloned().chain([1.into()])) == wanted)
                .then_some(())?;
            let own = Series::hypergeometric(above, below, &kernel.z)
                .filter(|own| own.kernel == *kernel)?;
            Some((cite(self.theorem.name, &values), own))
        };
        assignments.into_iter().filter_map(instance).take(MAX_INSTANCES).collect()
    }
}

/// The sum of `z^n/(n + a)^s`, times `a^s`.
pub(crate) fn lerch(z: &Rational, s: usize, a: &Rational) -> Option<Series> {
    let above = [vec![a.clone(); s], vec![1.into()]].concat();
    Series::hypergeometric(&above, &vec![a.clone() + 1u32; s], z)
}

/// Theorems that may give the value of a series that is similar to this one.
pub(crate) fn evaluations(series: &Series) -> Vec<(Step, Series)> {
    let patterns = PATTERNS.iter().filter(|pattern| !pattern.is_transformation);
    let mut found: Vec<_> = patterns.flat_map(|pattern| pattern.instances(series)).collect();
    let kernel = &series.kernel;
    if kernel.above.is_empty() && kernel.below.is_empty() && *kernel.z.as_abs() == 1 {
        let name = if kernel.z == 1 { "hurwitz" } else { "alternating hurwitz" };
        for same in series.cancelled().chunk_by(|x, y| x == y) {
            let instance = |s: usize| {
                let a = parameter(&same[0])?;
                Some((cite(name, [&s.into(), &a]), lerch(&kernel.z, s, &a)?))
            };
            found.extend((2..=same.len()).filter_map(instance));
        }
    }
    found
}

/// For each theorem that turns one series into another, its instances that are similar to this one.
pub(crate) fn transformations(series: &Series) -> impl Iterator<Item = Vec<(Step, Series)>> {
    let patterns = PATTERNS.iter().filter(|pattern| pattern.is_transformation);
    patterns.map(|pattern| pattern.instances(series))
}
