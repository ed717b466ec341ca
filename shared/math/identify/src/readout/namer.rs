//! Naming the limits of many walks from one start, each limit only once.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use ramanujan_constants::{Budget, Constant};
use ramanujan_numbers::{Ball, Bits};
use ramanujan_recurrences::{Steps, Trajectory, Walk, unit_rows};
use rug::{Float, Integer};

use super::lattice::relations;
use super::{Approximated, Named, explain};
use crate::Error;

/// Limits that agree to so many binary places are the same. Their rounding takes twice as many.
const PLACES: u32 = 96;

/// Whether it is the leading direction of equal roots, and its entries as integers.
type Fingerprint = (bool, Vec<Option<Integer>>);
/// A thread holds the lock while it works the answer out.
type Answer = Arc<Mutex<Option<Option<Arc<Named>>>>>;

/// The limits that it has met.
pub struct Namer {
    asked: Option<Constant>,
    answers: Mutex<HashMap<Fingerprint, Answer>>,
}

impl Namer {
    /// It looks for the constant that is `asked` for, or else for any.
    pub fn new(asked: Option<Constant>) -> Self {
        Self { asked, answers: Mutex::default() }
    }

    fn once(
        &self,
        (is_leading, direction): (bool, &[Ball]),
        name: impl FnOnce() -> Result<Option<Named>, Error>,
    ) -> Result<Option<Arc<Named>>, Error> {
        let first =
            direction.iter().map(Ball::mid).find(|x| x.get_exp() > Some(-(PLACES as i32) / 4));
        let rounded = |entry: &Ball| {
            (Float::with_val(2 * PLACES, entry.mid() / first?) << PLACES).to_integer()
        };
        let fingerprint = (is_leading, direction.iter().map(rounded).collect());
        let mut answers = self.answers.lock().unwrap_or_else(PoisonError::into_inner);
        let answer = answers.entry(fingerprint).or_default().clone();
        drop(answers);
        let mut answer = answer.lock().unwrap_or_else(PoisonError::into_inner);
        match &*answer {
            Some(named) => Ok(named.clone()),
            None => Ok(answer.insert(name()?.map(Arc::new)).clone()),
        }
    }

    /// As [`approximated`](super::approximated), but without the limits that converge like a power of n. A
    /// constant with no name has the key of the first walk that had its limit.
    pub fn approximated(
        &self,
        walk: &Walk,
        steps: &Trajectory,
        budget: &Budget,
    ) -> Result<Vec<Approximated>, Error> {
        let (asked, bits) = (self.asked.as_ref(), Bits(2 * PLACES));
        let mut named = match steps.leading_direction(bits, budget).map_err(explain)? {
            Some(direction) => {
                self.once((true, &direction), || Named::of_leading(walk, steps, asked, budget))?
            }
            None => None,
        };
        if named.is_none() && steps.converges_quickly(budget).map_err(explain)? {
            let limit = steps.limit(&unit_rows(steps.rank()), bits, budget).map_err(explain)?;
            named = self.once((false, &limit), || Named::of_limit(walk, steps, asked, budget))?;
        }
        named.map_or(Ok(Vec::new()), |named| named.sharpened(steps, budget))
    }
}

/// Whether one irrational number is `(a x + b)/(c x + d)` of another, with integers, as far as their bits tell.
pub fn is_moebius_image(x: &Ball, y: &Ball) -> bool {
    let bits = x.accuracy().min(y.accuracy());
    let values = [Ball::from_integer(&1.into(), bits), x.clone(), y.clone(), x * y];
    let links = |row: &Vec<Integer>| row[0].clone() * &row[3] != row[1].clone() * &row[2];
    relations(&values, Bits(bits.0 / 2)).basis.iter().any(links)
}

/// Whether a number is a root of an integer polynomial of low degree, as far as its bits tell.
pub fn is_algebraic(x: &Ball) -> bool {
    const DEGREE: usize = 8;
    let powers =
        std::iter::successors(Some(Ball::from_integer(&1.into(), x.accuracy())), |power| {
            Some(power * x)
        });
    !relations(&Vec::from_iter(powers.take(DEGREE + 1)), Bits(x.accuracy().0 / 2)).basis.is_empty()
}
