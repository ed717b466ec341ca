//! One row, carried from point to point modulo a power of a prime.
//!
//! Each division by the prime leaves a wrong last digit. That never shows at a later point, if the right digits
//! are more than the levels of this one are apart. So the losses do not add up.

use std::array::from_fn;

use super::modulus::{Modulus, wide};
use crate::field::{MAX_ALPHAS, Sides, excess};

/// Coefficients from the lowest power on, lifted and with no sign.
type Polynomial = [i64; MAX_ALPHAS + 1];

/// The forms that can be zero: a walk must stay on its side of each.
#[derive(Clone, Copy)]
pub(super) struct Fences<const N: usize> {
    /// By alpha and by beta.
    pub(super) pairs: [[bool; N]; N],
    /// The excess of a point at which the true one is zero.
    pub(super) excess: Option<i32>,
}

pub(super) struct Walker<const N: usize, const R: usize> {
    pub(super) modulus: Modulus,
    pub(super) fences: Fences<N>,
    is_dual: bool,
    /// Integers that agree with the parameters modulo the prime.
    pub(super) point: Sides<i32, N>,
    lifted: Sides<i64, N>,
    /// The operator that kills the function.
    operator: Polynomial,
    /// The blind rows, and then the one that counts.
    rows: [[i64; R]; R],
    blind: usize,
    /// The power of the prime that has been taken out of that row.
    pub(super) power: i32,
    /// The most digits that one move has taken.
    pub(super) most_lost: i32,
    pub(super) moves: u64,
}

/// A weight times the product of the `T + root`.
#[inline(always)]
fn expand(m: &Modulus, weight: i64, roots: &[i64]) -> Polynomial {
    let mut product = [0; MAX_ALPHAS + 1];
    product[0] = m.unsigned(weight);
    for (degree, &root) in roots.iter().enumerate() {
        product[degree + 1] = product[degree];
        for k in (0..=degree).rev() {
            let scaled = m.unsigned(m.reduce(wide(product[k], root)));
            product[k] = if k == 0 { scaled } else { m.add(scaled, product[k - 1]) };
        }
    }
    product
}

/// The rows after the function is multiplied by `T + a`. Returns the factor that they have in excess.
#[inline(always)]
fn multiply<const R: usize, const DUAL: bool>(
    m: &Modulus,
    rows: &mut [[i64; R]],
    operator: &Polynomial,
    a: i64,
) -> i64 {
    let leading = operator[R];
    let both = m.reduce(wide(leading, a));
    for row in rows {
        let old = *row;
        *row = from_fn(|k| {
            let rest = match DUAL {
                true if k == 0 => -wide(old[R - 1], operator[k]),
                true => wide(old[k - 1], leading) - wide(old[R - 1], operator[k]),
                false if k + 1 < R => wide(old[k + 1], leading),
                false => -(0..R).map(|at| wide(old[at], operator[at])).sum::<i128>(),
            };
            m.reduce(wide(old[k], both) + rest)
        });
    }
    leading
}

/// The same for a division.
#[inline(always)]
fn divide<const R: usize, const DUAL: bool>(
    m: &Modulus,
    rows: &mut [[i64; R]],
    operator: &Polynomial,
    a: i64,
) -> i64 {
    let horner = |coefficient: i64, carry: i64| m.reduce(wide(coefficient, m.one) - wide(a, carry));
    let (mut quotient, mut rest) = ([0; R], operator[R]);
    for k in (0..R).rev() {
        quotient[k] = rest;
        rest = horner(operator[k], rest);
    }
    for row in rows {
        let old = *row;
        if DUAL {
            let (mut own, mut left) = ([0; R], old[R - 1]);
            for k in (0..R - 1).rev() {
                own[k] = left;
                left = horner(old[k], left);
            }
            *row = from_fn(|k| m.reduce(wide(own[k], rest) - wide(left, quotient[k])));
        } else {
            row[0] = m.reduce(-(0..R).map(|k| wide(old[k], quotient[k])).sum::<i128>());
            for k in 1..R {
                row[k] = m.reduce(wide(old[k - 1], rest) - wide(a, row[k - 1]));
            }
        }
    }
    rest
}

/// Takes the prime out of some numbers as often as it divides all. `None` if they have no digit left.
#[inline(always)]
fn strip<const R: usize>(m: &Modulus, row: &mut [i64; R]) -> Option<i32> {
    let mut power = 0;
    while row.iter().all(|&x| m.over_prime(x).is_some()) {
        (*row != [0; R]).then_some(())?;
        *row = row.map(|x| m.over_prime(x).unwrap_or(0));
        power += 1;
    }
    Some(power)
}

/// Clears each row by those before it, and strips it. Returns the power that the last one loses.
#[inline(never)]
fn strip_in_turn<const R: usize>(m: &Modulus, rows: &mut [[i64; R]]) -> Option<i32> {
    let mut power = 0;
    for at in 0..rows.len() {
        power = strip(m, &mut rows[at])?;
        let pivot = rows[at];
        let place = pivot.iter().position(|&x| m.over_prime(x).is_none())?;
        for row in &mut rows[at + 1..] {
            *row = from_fn(|k| m.reduce(wide(row[k], pivot[place]) - wide(pivot[k], row[place])));
        }
    }
    Some(power)
}

impl<const N: usize, const R: usize> Walker<N, R> {
    /// At `base`, whose parameters are times the denominator, and which `point` stands for.
    pub(super) fn new<'a>(
        (modulus, is_dual): (Modulus, bool),
        (base, point, fences): (&Sides<i32, N>, Sides<i32, N>, Fences<N>),
        given: impl Iterator<Item = &'a Vec<i64>>,
    ) -> Option<Self> {
        let m = &modulus;
        let lifted = base.map(|side| side.map(|x| m.unsigned(m.lift(x.into()))));
        let [upper, lower] = [0, 1].map(|side| expand(m, m.weights[side], &lifted[side]));
        let operator = from_fn(|k| m.add(upper[k], lower[k]));
        let (mut rows, mut count) = ([[0; R]; R], 0);
        for row in given {
            rows[count] = from_fn(|k| m.lift(row[k]));
            count += 1;
        }
        strip_in_turn(m, &mut rows[..count])?;
        let blind = count - 1;
        Some(Self {
            modulus,
            fences,
            is_dual,
            point,
            lifted,
            operator,
            rows,
            blind,
            power: 0,
            most_lost: 0,
            moves: 0,
        })
    }

    /// Moves one parameter by `change`. Forward is to raise an alpha, or to lower a beta.
    #[inline(always)]
    fn run<const DUAL: bool, const FORWARD: bool>(
        &mut self,
        [side, at]: [usize; 2],
        change: i32,
    ) -> Option<()> {
        let m = self.modulus;
        // The operator is linear in the parameter, so each move adds the same to it.
        let (mut others, sign) = (self.lifted[side], i64::from(change.signum()));
        others[at] = others[N - 1];
        let slope = expand(&m, sign * m.weights[side], &others[..N - 1]);
        let (step, mut a, mut operator) =
            (m.unsigned(sign * m.one), self.lifted[side][at], self.operator);
        let (mut lone, mut power, mut most_lost) = ([self.rows[0]], self.power, self.most_lost);
        let advance = |a: &mut i64, operator: &mut Polynomial| {
            *a = m.add(*a, step);
            (0..N).for_each(|k| operator[k] = m.add(operator[k], slope[k]));
        };
        let apply = |rows: &mut [[i64; R]], operator: &Polynomial, a: i64| match FORWARD == DUAL {
            true => divide::<R, DUAL>(&m, rows, operator, a),
            false => multiply::<R, DUAL>(&m, rows, operator, a),
        };
        for _ in 0..change.abs() {
            // A move back undoes the forward one from where it ends.
            if !FORWARD {
                advance(&mut a, &mut operator);
            }
            let (factor, gained) = match self.blind {
                0 => (apply(&mut lone, &operator, a), strip(&m, &mut lone[0])?),
                blind => {
                    let rows = &mut self.rows[..=blind];
                    (apply(rows, &operator, a), strip_in_turn(&m, rows)?)
                }
            };
            most_lost = most_lost.max(gained);
            power += gained - strip(&m, &mut [factor])?;
            if FORWARD {
                advance(&mut a, &mut operator);
            }
        }
        if self.blind == 0 {
            self.rows[0] = lone[0];
        }
        (self.lifted[side][at], self.operator, self.power) = (a, operator, power);
        self.most_lost = most_lost;
        self.point[side][at] += change;
        self.moves += u64::from(change.unsigned_abs());
        Some(())
    }

    /// How far one parameter can go before it meets a fence.
    #[inline(always)]
    fn room(&self, [side, at]: [usize; 2], is_forward: bool) -> i32 {
        let before = |form: i32| if is_forward { -form } else { form - 1 } as u32;
        let pairs = (0..N).map(|other| if side == 0 { [at, other] } else { [other, at] });
        let rooms = pairs.map(|[i, j]| match self.fences.pairs[i][j] {
            true => before(self.point[0][i] - self.point[1][j]),
            false => u32::MAX,
        });
        let whole = self.fences.excess.map(|zero| before(excess(&self.point) - zero));
        rooms.fold(whole.unwrap_or(u32::MAX), u32::min).min(i32::MAX as u32) as i32
    }

    /// Goes to a point on the same side of every fence. Returns whether it found a way there, or `None` if
    /// its digits are used up.
    pub(super) fn go_to(&mut self, target: &Sides<i32, N>) -> Option<bool> {
        while self.point != *target {
            let before = self.moves;
            for axis @ [side, at] in (0..2).flat_map(|side| (0..N).map(move |at| [side, at])) {
                let wanted = target[side][at] - self.point[side][at];
                if wanted == 0 {
                    continue;
                }
                let is_forward = (wanted > 0) == (side == 0);
                match (
                    wanted.signum() * wanted.abs().min(self.room(axis, is_forward)),
                    self.is_dual,
                ) {
                    (0, _) => {}
                    (change, false) if is_forward => self.run::<false, true>(axis, change)?,
                    (change, false) => self.run::<false, false>(axis, change)?,
                    (change, true) if is_forward => self.run::<true, true>(axis, change)?,
                    (change, true) => self.run::<true, false>(axis, change)?,
                }
            }
            if self.moves == before {
                return Some(false);
            }
        }
        Some(true)
    }
}
