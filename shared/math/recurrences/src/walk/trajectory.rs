//! The matrices of a walk.

use std::ops::Range;
use std::sync::OnceLock;

use ramanujan_algebra::{Matrix, Polynomial, Ring, cleared};
use rug::ops::Pow;
use rug::{Integer, Rational};

use super::field::{Field, Lattice};
use super::roots::characteristic_roots;
use crate::Root;
use crate::steps::{Form, Obstacle, Singularities, Steps};

/// The most [`Steps::work`] for which a step is multiplied out in n.
pub(super) const MAX_SYMBOLIC_WORK: u64 = 2500;

/// The matrices of a walk.
#[derive(Debug, Clone)]
pub struct Trajectory {
    lattice: Lattice,
    /// The alphas and then the betas, times the lattice's denominator.
    start: Vec<i64>,
    /// What a step adds to each.
    slopes: Vec<i64>,
    is_dual: bool,
    z: Rational,
    /// Also those with the slope 0. If the rank drops, the last is that of the leading coefficient.
    forms: Vec<Form>,
    /// What is added to a multiple of each slope before it is rounded down.
    nudges: Vec<f64>,
    roots: Vec<Root>,
    head: OnceLock<Matrix<Integer>>,
    symbolic: OnceLock<Matrix<Polynomial>>,
}

impl Trajectory {
    pub(super) fn new(field: &Field, start: &[Rational], direction: &[i64], is_dual: bool) -> Self {
        let (start, one) = cleared(start);
        let (start, one) = (start.iter().map(Integer::to_i64_wrapping), one.to_i64_wrapping());
        let start = field.parameters(&Vec::from_iter(start), one);
        let (lattice, slopes) = (Lattice::new(field, one), field.parameters(direction, 0));
        let (alphas, betas) = (0..lattice.alphas, lattice.alphas..start.len());
        let excess = |all: &[i64]| -> i64 {
            all[betas.clone()].iter().sum::<i64>() - all[alphas.clone()].iter().sum::<i64>()
        };
        // Where the sums keep their difference, rounding must not carry it to the singular value.
        let is_tight = lattice.drops_a_rank && excess(&slopes) == 0;
        let nudge = |slope: &i64| {
            let surplus = excess(&Vec::from_iter(slopes.iter().map(|x| i64::from(x == slope))));
            match (surplus > 0) == (excess(&start) >= 0) {
                _ if !is_tight => 0.5,
                true => 1.0 - 1e-6,
                false => 0.0,
            }
        };
        let error = if is_tight { 1.0 } else { 0.5 };
        let pairs = alphas.clone().flat_map(|i| betas.clone().map(move |j| (i, j)));
        let mut forms = Vec::from_iter(pairs.map(|(i, j)| Form {
            slope: slopes[i] - slopes[j],
            offset: (start[i] - start[j], one).into(),
            rounding: 2.0 * error,
        }));
        forms.extend(lattice.drops_a_rank.then(|| Form {
            slope: excess(&slopes),
            offset: (excess(&start) + one, one).into(),
            rounding: error * start.len() as f64,
        }));
        let (z, nudges) = (field.signed_z(), slopes.iter().map(nudge).collect());
        let roots = match field.is_balanced() {
            true => characteristic_roots(&slopes, &z, lattice.rank, is_dual),
            false => Vec::new(),
        };
        Self {
            lattice,
            start,
            slopes,
            is_dual,
            z,
            forms,
            nudges,
            roots,
            head: OnceLock::new(),
            symbolic: OnceLock::new(),
        }
    }

    fn point(&self, place: f64) -> Vec<i64> {
        let axes = self.start.iter().zip(&self.slopes).zip(&self.nudges);
        let moved = |slope: i64, nudge: f64| match place.fract() == 0.0 {
            true => place as i64 * slope,
            false => (place * slope as f64 + nudge).floor() as i64,
        };
        axes.map(|((x, &slope), &nudge)| x + moved(slope, nudge) * self.lattice.denominator)
            .collect()
    }

    /// The factors between two places. `entry` makes an entry of a parameter and its slope.
    fn between<R: Ring>(
        &self,
        places: Range<f64>,
        entry: impl Fn(i64, i64) -> R,
        number: &impl Fn(Integer) -> R,
    ) -> Vec<Matrix<R>> {
        self.linking([self.point(places.start), self.point(places.end)], entry, number)
    }

    /// The same between two points.
    fn linking<R: Ring>(
        &self,
        [mut from, mut to]: [Vec<i64>; 2],
        entry: impl Fn(i64, i64) -> R,
        number: &impl Fn(Integer) -> R,
    ) -> Vec<Matrix<R>> {
        if self.is_dual {
            std::mem::swap(&mut from, &mut to);
        }
        let point = from.iter().zip(&self.slopes).map(|(&x, &slope)| entry(x, slope)).collect();
        let factors = self.lattice.factors([&from, &to], &self.slopes, point, number);
        if self.is_dual { factors.iter().rev().map(Matrix::transposed).collect() } else { factors }
    }

    /// The product between two points of one chamber, for rows that stand past the head. It leaves them in the
    /// field's own basis. The points are alphas and betas in any one order, times the start's denominator.
    pub fn carrier(&self, ends: [Vec<i64>; 2]) -> Matrix<Integer> {
        let factors = self.linking(ends, |x, _| x.into(), &|value| value);
        let product = Matrix::primitive_product(self.rank(), factors);
        &product * &self.rescaling(!self.is_dual)
    }

    /// The diagonal matrix with rising or falling powers of the factor that the lattice's T has.
    fn rescaling(&self, is_falling: bool) -> Matrix<Integer> {
        Matrix::from_fn(self.rank(), |k, column| {
            let power = if is_falling { self.rank() - 1 - k } else { k };
            Integer::from(self.lattice.denominator).pow(power as u32) * u8::from(k == column)
        })
    }

    /// About the multiplications of single words that the singular steps take.
    pub(super) fn head_cost(&self) -> f64 {
        let mut ends = [0, self.regular_from()].map(|step| self.point(step as f64));
        ends.rotate_left(self.is_dual.into());
        let (moves, singular) = self.lattice.plan(&ends[0], &ends[1]);
        let (rank, span) =
            (self.rank() as f64, singular.last().map_or(0, |last| last + 1 - singular[0]) as f64);
        let largest = ends.iter().flatten().map(|x| x.unsigned_abs()).max().unwrap_or(0) as f64;
        let z_bits =
            f64::from(self.z.numer().significant_bits() + self.z.denom().significant_bits());
        let (words, terms) =
            ((rank * (largest + 2.0).log2() + z_bits) / 64.0, 2.0 * singular.len() as f64 + 2.0);
        let series = span * terms * terms.min(2.0 * rank) * (1.0 + span * words * words / 64.0);
        3.0 * rank * rank * (series + (moves.len() as f64 * words).powf(1.5) * rank / 8.0)
    }

    /// The regular steps as polynomials in n, with 0 for the first of them, unless that is too much work.
    pub(super) fn symbolic(&self) -> Option<&Matrix<Polynomial>> {
        let multiplied_out = || {
            let (one, first) = (self.lattice.denominator, self.regular_from() as i64);
            // So far out, only the forms that never change can make a move singular.
            let far = first + 2 * self.moves() as i64 + self.steady_from() as i64;
            let entry = |x: i64, slope: i64| {
                Polynomial::of(&[x - (far - first) * slope * one, slope * one])
            };
            let factors = self.between(far as f64..far as f64 + 1.0, entry, &Polynomial::constant);
            Matrix::primitive_product(self.rank(), factors)
        };
        (self.work() <= MAX_SYMBOLIC_WORK).then(|| self.symbolic.get_or_init(multiplied_out))
    }
}

impl Steps for Trajectory {
    fn rank(&self) -> usize {
        self.lattice.rank
    }

    fn moves(&self) -> u64 {
        self.slopes.iter().map(|slope| slope.unsigned_abs()).sum()
    }

    fn regular_from(&self) -> u64 {
        let crossing = |Form { slope, offset, .. }: &Form| {
            let offset = offset.is_integer().then(|| offset.numer().to_i64_wrapping())?;
            let distance = if *slope > 0 { 1 - offset } else { offset };
            (*slope != 0).then(|| (distance.max(0) as u64).div_ceil(slope.unsigned_abs()))
        };
        self.forms.iter().filter_map(crossing).max().unwrap_or(0)
    }

    fn steady_from(&self) -> u64 {
        let lag = |form: &Form| (form.offset.to_f64().abs() + 1.0) / form.slope.abs().max(1) as f64;
        // With more parameters of one kind, their product must first outgrow z, or 1/z.
        let surplus = (self.slopes.len() as i32 - 2 * self.lattice.alphas as i32).signum();
        let steepest = self.slopes.iter().map(|slope| slope.unsigned_abs()).max().unwrap_or(1);
        let outgrown = if surplus == 0 {
            0.0
        } else {
            2.0 * self.z.to_f64().abs().powi(surplus) * steepest as f64
        };
        2 * self.forms.iter().map(lag).fold(outgrown.min(1e12), f64::max).ceil() as u64
    }

    fn head(&self) -> &Matrix<Integer> {
        self.head.get_or_init(|| {
            let singular = self.factors(0.0..self.regular_from() as f64);
            &self.rescaling(self.is_dual) * &Matrix::primitive_product(self.rank(), singular)
        })
    }

    fn factors(&self, places: Range<f64>) -> Vec<Matrix<Integer>> {
        let (first, whole) = (self.regular_from(), places.start as u64..places.end as u64);
        let is_whole =
            places.start.fract() == 0.0 && places.end.fract() == 0.0 && whole.start >= first;
        match self.symbolic.get().filter(|_| is_whole) {
            Some(step) => whole.map(|n| step.map(|entry| entry.at(n - first))).collect(),
            None => self.between(places, |x, _| x.into(), &|value| value),
        }
    }

    fn foresee(&self, count: u64) {
        // The polynomials cost about as much as so many steps, and most of what cancels is gone from them.
        if 2 * count > self.work() {
            self.symbolic();
        }
    }

    fn roots(&self) -> &[Root] {
        &self.roots
    }

    fn singularities(&self) -> Result<Singularities, Obstacle> {
        let (top, bottom) = self.z.clone().into_numer_denom();
        (!self.roots.is_empty()).then_some(()).ok_or(Obstacle::NoReduction)?;
        Ok(Singularities {
            forms: self.forms.iter().filter(|form| form.slope != 0).cloned().collect(),
            modulus: self.lattice.denominator.into(),
            scales: vec![Integer::from(&top - &bottom), top, bottom],
            apparent: Vec::new(),
            is_reduced: true,
        })
    }
}
