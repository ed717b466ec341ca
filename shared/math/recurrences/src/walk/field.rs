//! The contiguity field of a hypergeometric function.
//!
//! With `T = z d/dz`, the function at a point satisfies `P(T) F = 0`, where P is the product of the
//! `T + beta` less z times that of the `T + alpha`. Raising an alpha multiplies F by `T + alpha`, and
//! lowering a beta by `T + beta`. A row holds `F, TF, T^2 F, ...`, as many as the degree of P.

use ramanujan_algebra::{Matrix, Ring};
use rug::{Integer, Rational};

use crate::Error;

/// The highest rank.
const MAX_RANK: usize = 8;
/// The most digits in the numerator or the denominator of z.
const MAX_Z_DIGITS: u32 = 18;

/// Which function a field belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    /// pFq. A point has the p upper parameters, and then the q lower ones.
    Hypergeometric,
    /// Meijer's G with these m and n. A point has the p parameters a, and then the q parameters b.
    Meijer(usize, usize),
}

/// `pFq(p, q, z)` or `MeijerG(m, n, p, q, z)`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Field {
    family: Family,
    p: usize,
    q: usize,
    z: Rational,
}

impl Field {
    /// The field, unless it is past a limit or has no rank to speak of.
    pub fn new(family: Family, p: usize, q: usize, z: Rational) -> Result<Self, Error> {
        let field = Self { family, p, q, z };
        let longest = Integer::from(Integer::u_pow_u(10, MAX_Z_DIGITS));
        let fault = match family {
            _ if field.z == 0 => "z must not be 0",
            Family::Meijer(m, n) if p.min(q) == 0 || m > q || n > p => {
                "MeijerG(m, n, p, q, z) needs p and q above 0, m at most q, and n at most p"
            }
            _ if p.max(q) > 2 * MAX_RANK || field.rank() > MAX_RANK => {
                return Err(Error::Limit("the rank of the field", MAX_RANK as u64));
            }
            _ if *field.z.numer().as_abs() >= longest || *field.z.denom() >= longest => {
                return Err(Error::Limit("the number of digits in z", MAX_Z_DIGITS.into()));
            }
            _ if field.rank() < 2 => "the field has a rank below 2, so it approximates nothing",
            _ => return Ok(field),
        };
        Err(Error::Invalid(fault.into()))
    }

    /// The function.
    pub fn family(&self) -> Family {
        self.family
    }

    /// p and q.
    pub fn counts(&self) -> [usize; 2] {
        [self.p, self.q]
    }

    /// The argument.
    pub fn z(&self) -> &Rational {
        &self.z
    }

    /// The z of P.
    pub fn signed_z(&self) -> Rational {
        match self.family {
            Family::Meijer(m, n) if (self.p + m + n) % 2 == 1 => -self.z.clone(),
            _ => self.z.clone(),
        }
    }

    /// The number of betas. That of pFq counts one that is always 0.
    pub(super) fn betas(&self) -> usize {
        self.q + usize::from(self.family == Family::Hypergeometric)
    }

    /// Whether there are as many alphas as betas. Otherwise the roots grow with n.
    pub fn is_balanced(&self) -> bool {
        self.p == self.betas()
    }

    /// Whether the highest power of T cancels in P.
    pub(super) fn drops_a_rank(&self) -> bool {
        self.is_balanced() && self.signed_z() == 1
    }

    /// The size of its matrices.
    pub fn rank(&self) -> usize {
        self.p.max(self.betas()) - usize::from(self.drops_a_rank())
    }

    /// The alphas and then the betas of a point, times `one`. With 0 for `one`, those of a direction.
    pub fn parameters(&self, coordinates: &[i64], one: i64) -> Vec<i64> {
        let (upper, lower) = coordinates.split_at(self.p);
        let (upper, lower) = (upper.iter().copied(), lower.iter().copied());
        match self.family {
            Family::Hypergeometric => upper.chain(lower.map(|y| y - one)).chain([0]).collect(),
            Family::Meijer(..) => upper.map(|a| one - a).chain(lower.map(|b| -b)).collect(),
        }
    }
}

/// A unit step along one axis. Forward is to raise an alpha, or to lower a beta.
#[derive(Debug, Clone, Copy)]
pub(super) struct Move {
    pub(super) axis: usize,
    pub(super) is_forward: bool,
}

/// A field whose parameters and T are multiplied by a common denominator, so that all are integers.
#[derive(Debug, Clone)]
pub(super) struct Lattice {
    pub(super) alphas: usize,
    pub(super) rank: usize,
    pub(super) drops_a_rank: bool,
    pub(super) denominator: i64,
    /// What multiplies the product over the alphas in P, and that over the betas.
    weights: [Integer; 2],
}

impl Lattice {
    pub(super) fn new(field: &Field, denominator: i64) -> Self {
        let excess = field.betas() as i32 - field.p as i32;
        let z = field.signed_z() * rug::ops::Pow::pow(Rational::from(denominator), excess);
        let (top, bottom) = z.into_numer_denom();
        let (rank, drops_a_rank) = (field.rank(), field.drops_a_rank());
        Self { alphas: field.p, rank, drops_a_rank, denominator, weights: [-top, bottom] }
    }

    /// What a move adds to its parameter.
    pub(super) fn change(&self, Move { axis, is_forward }: Move) -> i64 {
        if (axis < self.alphas) == is_forward { self.denominator } else { -self.denominator }
    }

    /// The product of some moves from a point, which is moved along. `number` makes an entry of an
    /// integer, and `trim` may shorten one.
    pub(super) fn follow<R: Ring>(
        &self,
        point: &mut [R],
        moves: &[Move],
        number: &impl Fn(Integer) -> R,
        trim: impl Fn(&mut R),
    ) -> Matrix<R> {
        let (mut product, zero) = (Matrix::identity(self.rank), R::whole(0));
        let weights = self.weights.clone().map(number);
        let changes = [self.denominator, -self.denominator].map(|change| number(change.into()));
        // The two halves of P, from the highest power down. Only one that has moved is made anew.
        let mut halves =
            [self.alphas, point.len() - self.alphas].map(|count| vec![zero.clone(); count + 1]);
        let mut has_moved = [true; 2];
        let mut p = vec![zero.clone(); self.rank + 1];
        let (mut parameter, mut next) = (zero.clone(), zero.clone());
        for &step in moves {
            let side = usize::from(step.axis >= self.alphas);
            let change = &changes[usize::from(self.change(step) < 0)];
            // A move back undoes the forward one from where it ends.
            if !step.is_forward {
                point[step.axis].accumulate(change);
                has_moved[side] = true;
            }
            let sides: [&[R]; 2] = point.split_at(self.alphas).into();
            for side in (0..2).filter(|&side| std::mem::take(&mut has_moved[side])) {
                expand(&mut halves[side], &weights[side], sides[side]);
            }
            let [mut first, mut second] = halves.each_ref().map(|half| half.iter().rev());
            for c in &mut p {
                c.clone_from(first.next().unwrap_or(&zero));
                c.accumulate(second.next().unwrap_or(&zero));
            }
            parameter.clone_from(&point[step.axis]);
            if step.is_forward {
                multiply(&mut product, &mut p, &parameter, &mut next);
                point[step.axis].accumulate(change);
                has_moved[side] = true;
            } else {
                parameter.negate();
                divide(&mut product, &mut p, &parameter, &mut next);
            }
            product.entries_mut().iter_mut().for_each(&trim);
        }
        product
    }
}

/// Writes `weight` times the product of the `T + root`, from the highest power down.
fn expand<R: Ring>(coefficients: &mut [R], weight: &R, roots: &[R]) {
    coefficients[0].clone_from(weight);
    for (degree, root) in roots.iter().enumerate() {
        let (known, new) = coefficients.split_at_mut(degree + 1);
        new[0].clone_from(&known[degree]);
        new[0].scale(root);
        for k in (1..=degree).rev() {
            let (higher, lower) = known.split_at_mut(k);
            lower[0].add_product(&higher[k - 1], root);
        }
    }
}

/// Makes each row that of `(T + parameter) F`, times the leading coefficient of `p`, which is used up.
fn multiply<R: Ring>(rows: &mut Matrix<R>, p: &mut [R], parameter: &R, next: &mut R) {
    let (leading, lower) = p.split_last_mut().expect("P has a degree");
    leading.negate();
    for row in rows.rows_mut() {
        // P gives the entry that follows the last.
        next.assign_dot(row, lower);
        for entry in row.iter_mut().rev() {
            entry.scale(leading);
            next.add_product(entry, parameter);
            std::mem::swap(entry, next);
        }
    }
}

/// Makes each row that of `F / (T - root)`, up to a factor. It uses `p` up.
fn divide<R: Ring>(rows: &mut Matrix<R>, p: &mut [R], root: &R, next: &mut R) {
    // The division of P leaves the remainder first, and then the quotient.
    for k in (1..p.len()).rev() {
        let (lower, higher) = p.split_at_mut(k);
        lower[k - 1].add_product(&higher[0], root);
    }
    p[0].negate();
    for row in rows.rows_mut() {
        next.assign_dot(row, &p[1..]);
        let last = row.len() - 1;
        for entry in &mut row[..last] {
            entry.scale(&p[0]);
            entry.add_product(next, root);
            std::mem::swap(entry, next);
        }
        std::mem::swap(&mut row[last], next);
    }
}
