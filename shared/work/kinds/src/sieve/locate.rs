//! Finding the values of a family's parameters at which it has a given fraction.

use ramanujan_sieve::{Family, Fraction};

/// A pivot that is smaller than this is rounding. The entries start as integers.
const NEGLIGIBLE: f64 = 1e-9;

/// How a family's point is found for the members of another, whose `b` has the same degree.
pub(super) enum Locator {
    /// The two have the same terms, so the point is the same.
    Same,
    /// The family is linear in the parameters that have more than one value.
    Linear(Linear),
}

impl Locator {
    /// `None` if neither way applies.
    pub(super) fn new(family: &Family, source: &Family) -> Option<Self> {
        let is_same = (&family.a, &family.b) == (&source.a, &source.b);
        Linear::new(family).map(Self::Linear).or(is_same.then_some(Self::Same))
    }

    /// A point at which the family has exactly these coefficients. It may lie outside the ranges.
    pub(super) fn point(&self, member: &Fraction) -> Option<Vec<i64>> {
        match self {
            Self::Same => Some(member.point.clone()),
            Self::Linear(linear) => linear.point(member),
        }
    }
}

/// The coefficients of `a` and then of `b`, as `offset` plus a multiple of each parameter's column.
pub(super) struct Linear {
    offset: Vec<i128>,
    columns: Vec<Vec<i128>>,
    /// One for each parameter.
    solutions: Vec<Solution>,
}

enum Solution {
    /// The parameter has only this value.
    Fixed(i64),
    /// It is this linear form in the coefficients, less their offsets.
    Form(Vec<f64>),
}

impl Linear {
    /// `None` if the family is not linear, or if its parameters are not independent.
    fn new(family: &Family) -> Option<Self> {
        let half = usize::from(family.b.iter().map(|term| term.degree).max()? / 2);
        let fixed =
            Vec::from_iter(family.parameters.iter().map(|p| p.low.filter(|_| p.low == p.high)));
        let mut offset = vec![0_i128; 3 * half + 2];
        let mut columns = vec![offset.clone(); fixed.len()];
        let terms = family.a.iter().map(|term| (0, term));
        for (first, term) in terms.chain(family.b.iter().map(|term| (half + 1, term))) {
            let (mut coefficient, mut free) = (i128::from(term.coefficient), None);
            for (at, (&power, value)) in term.powers.iter().zip(&fixed).enumerate() {
                match (power, value) {
                    (0, _) => {}
                    (_, Some(value)) => {
                        let factor = i128::from(*value).checked_pow(power.into())?;
                        coefficient = coefficient.checked_mul(factor)?;
                    }
                    (1, None) if free.is_none() => free = Some(at),
                    _ => return None,
                }
            }
            let column = free.map_or(&mut offset, |at| &mut columns[at]);
            *column.get_mut(first + usize::from(term.degree))? += coefficient;
        }
        let free = columns.iter().zip(&fixed).filter(|(_, value)| value.is_none());
        let mut forms =
            left_inverse(&Vec::from_iter(free.map(|pair| pair.0)), offset.len())?.into_iter();
        let solutions = fixed
            .iter()
            .map(|value| value.map(Solution::Fixed).or_else(|| forms.next().map(Solution::Form)));
        Some(Self { solutions: solutions.collect::<Option<_>>()?, offset, columns })
    }

    /// Doubles propose the point, and integers check it.
    fn point(&self, member: &Fraction) -> Option<Vec<i64>> {
        let coefficients = member.a.iter().chain(&member.b).zip(&self.offset);
        let mut rest = Vec::from_iter(coefficients.map(|(&c, offset)| i128::from(c) - offset));
        let solve = |solution: &Solution| match solution {
            Solution::Fixed(value) => *value,
            Solution::Form(form) => {
                form.iter().zip(&rest).map(|(weight, &c)| weight * c as f64).sum::<f64>().round()
                    as i64
            }
        };
        let point = Vec::from_iter(self.solutions.iter().map(solve));
        for (column, &value) in self.columns.iter().zip(&point) {
            for (rest, entry) in rest.iter_mut().zip(column) {
                *rest = rest.checked_sub(entry.checked_mul(value.into())?)?;
            }
        }
        rest.iter().all(|&c| c == 0).then_some(point)
    }
}

/// The rows of a left inverse of the matrix with these columns, by Gauss-Jordan elimination.
fn left_inverse(columns: &[&Vec<i128>], height: usize) -> Option<Vec<Vec<f64>>> {
    let row = |at: usize| {
        let identity = (0..height).map(move |other| f64::from(other == at));
        Vec::from_iter(columns.iter().map(|column| column[at] as f64).chain(identity))
    };
    let mut rows = Vec::from_iter((0..height).map(row));
    for at in 0..columns.len() {
        let size = |row: &usize| rows[*row][at].abs();
        let largest = (at..height).max_by(|a, b| size(a).total_cmp(&size(b)));
        let largest = largest.filter(|row| size(row) > NEGLIGIBLE)?;
        rows.swap(at, largest);
        let pivot = Vec::from_iter(rows[at].iter().map(|entry| entry / rows[at][at]));
        for row in &mut rows {
            let factor = row[at];
            row.iter_mut().zip(&pivot).for_each(|(entry, by)| *entry -= factor * by);
        }
        rows[at] = pivot;
    }
    Some(rows[..columns.len()].iter().map(|row| row[columns.len()..].to_vec()).collect())
}
