//! Bringing every series down to known values and to a few basic series.

use ramanujan_algebra::{Polynomial, RationalFunction};
use ramanujan_checker::{Atom, Step};
use rug::Rational;

use crate::kernel::{Series, parameter};
use crate::memo::Memo;
use crate::table;
use crate::telescope::combination;

/// How many transformations, such as Pfaff's, may follow one another.
const MAX_TRANSFORMATIONS: usize = 2;

/// A series, and the steps that replace it by known values and basic series.
struct Reducible {
    series: Series,
    steps: Vec<Step>,
}

/// The series that nothing reduces further. Two sides are equal if they are in terms of these.
#[derive(Default)]
pub(crate) struct Basis(Vec<Series>);

/// Simple series that are similar to this one, and that span all those with the same poles.
fn spanning(series: &Series) -> Vec<Series> {
    let kernel = &series.kernel;
    let lifted =
        |factor: &Polynomial| factor.shifted(i64::from(parameter(factor).is_some_and(|a| a < 1)));
    let mut below: Vec<_> = kernel.below.iter().map(lifted).collect();
    below.sort();
    // Raises the last factor below, or else the first above, which gives another series.
    let raised = |by: i64| {
        let (mut above, mut below) = (kernel.above.clone(), below.clone());
        let is_factorial = |factor: &&mut Polynomial| **factor == Polynomial::linear(&1.into());
        let at = below.iter_mut().position(|factor| !is_factorial(&factor));
        let at = at.or(below.len().checked_sub(2));
        match at {
            Some(at) => below[at] = below[at].shifted(by),
            None => above.iter_mut().take(1).for_each(|factor| *factor = factor.shifted(by)),
        }
        Series::of(&kernel.z, above, below)
    };
    let order: usize = kernel.above.iter().chain(&kernel.below).map(Polynomial::degree).sum();
    let mut members: Vec<_> = (0..order as i64 + 2).filter_map(raised).collect();
    let with_poles = |poles: &[Polynomial]| {
        let next = poles.iter().map(|pole| pole.shifted(1));
        let below = below.iter().cloned().chain(next).collect();
        Series::of(&kernel.z, [&kernel.above[..], poles].concat(), below)
    };
    for same in series.cancelled().chunk_by(|x, y| x == y) {
        let alone = |count: usize| with_poles(&same[..count]);
        // At z = 1 a simple pole converges only together with another.
        let paired = || with_poles(&[same[0].clone(), Polynomial::linear(&Rational::from(1))]);
        members
            .extend(alone(1).or_else(paired).into_iter().chain((2..=same.len()).filter_map(alone)));
    }
    members
}

impl Basis {
    pub(crate) fn holds(&self, ratio: &RationalFunction) -> bool {
        self.0.iter().any(|basic| basic.ratio == *ratio)
    }

    /// The steps that replace `series` by a combination of the `known` ones, and those by their values.
    fn combine(
        memo: &Memo,
        series: &Series,
        known: &mut Vec<Reducible>,
    ) -> Option<(Vec<Step>, Vec<usize>)> {
        loop {
            let all: Vec<_> = known.iter().map(|known| &known.series).collect();
            let (step, used) = combination(series, &all, memo.reader.0)?;
            let fails = |&at: &usize| known[at].steps.iter().any(|step| memo.step(step).is_err());
            if let Some(at) = used.iter().copied().find(fails) {
                known.remove(at);
                continue;
            }
            let is_itself = matches!(used[..], [at] if known[at].series.ratio == series.ratio);
            let steps = used.iter().flat_map(|&at| known[at].steps.iter().cloned());
            let own = Some(step).filter(|_| !is_itself);
            return Some((own.into_iter().chain(steps).collect(), used));
        }
    }

    /// Steps that replace `series` without a new basic series. Failing that, the similar ones that they can replace.
    fn plan(
        &self,
        memo: &Memo,
        series: &Series,
        depth: usize,
    ) -> Result<Vec<Step>, Vec<Reducible>> {
        // This series has a name: it is the error function.
        let error_function =
            Series::hypergeometric(&[1.into()], &[(3, 2).into()], &series.kernel.z);
        let basic =
            self.0.iter().chain(&error_function).filter(|basic| basic.kernel == series.kernel);
        let basic = basic.map(|basic| Reducible { series: basic.clone(), steps: Vec::new() });
        let evaluated = table::evaluations(series)
            .into_iter()
            .map(|(step, series)| Reducible { series, steps: vec![step] });
        let mut known: Vec<_> = evaluated.chain(basic).collect();
        if let Some((steps, _)) = Self::combine(memo, series, &mut known) {
            return Ok(steps);
        }
        for instances in table::transformations(series).filter(|_| depth > 0) {
            let mut tried = Vec::new();
            for (step, member) in instances {
                let Ok(outcome) = memo.step(&step) else { continue };
                let (_, value) = &*outcome;
                let image = value.top.atoms().find_map(Atom::as_series).map(Series::new);
                // Two series of one kind span all that have the same poles.
                let kind = image.as_ref().map(|image| (image.kernel.clone(), image.cancelled()));
                if tried.iter().filter(|other| **other == kind).count() >= 2 {
                    continue;
                }
                let outcome =
                    image.map_or(Ok(Vec::new()), |image| self.plan(memo, &image, depth - 1));
                let is_barren = outcome.as_ref().is_err_and(Vec::is_empty);
                tried.extend(std::iter::repeat_n(kind, 1 + usize::from(is_barren)));
                let Ok(further) = outcome else { continue };
                known.push(Reducible { series: member, steps: [vec![step], further].concat() });
                if let Some((steps, _)) = Self::combine(memo, series, &mut known) {
                    return Ok(steps);
                }
            }
        }
        Err(known)
    }

    /// The steps that replace `series`. What they cannot evaluate joins the basis.
    pub(crate) fn reduce(&mut self, memo: &Memo, series: Series) -> Vec<Step> {
        let mut known = Vec::new();
        for depth in 0..=MAX_TRANSFORMATIONS {
            match self.plan(memo, &series, depth) {
                Ok(steps) => return steps,
                Err(partial) => known = partial,
            }
        }
        known.extend(
            spanning(&series).into_iter().map(|series| Reducible { series, steps: Vec::new() }),
        );
        let Some((steps, used)) = Self::combine(memo, &series, &mut known) else {
            self.0.push(series);
            return Vec::new();
        };
        let basic = used.into_iter().map(|at| &known[at]).filter(|known| known.steps.is_empty());
        self.0.extend(basic.map(|known| known.series.clone()));
        steps
    }
}
