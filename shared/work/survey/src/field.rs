//! A field and a start, in machine integers.
//!
//! A point has as many alphas as betas. The function there is killed by the product of the `T + beta` less z
//! times that of the `T + alpha`.

use serde::{Deserialize, Serialize};

/// The most alphas.
pub(crate) const MAX_ALPHAS: usize = 9;
/// With a longer z, doubles cannot part a root from the slope that it lies next to.
const MAX_Z: i64 = 1_000_000;
/// With a larger denominator, some classes of primes have too few members that can be walked with.
const MAX_DENOMINATOR: i32 = 24;
/// The largest size of a parameter, times the denominator.
pub(crate) const MAX_PARAMETER: i32 = 100_000;
/// The largest size of a direction's coordinate.
pub(crate) const MAX_COORDINATE: i32 = 200;

/// Something for each alpha, and for each beta.
pub(crate) type Sides<T, const N: usize> = [[T; N]; 2];

/// What a step adds to each coordinate, as a user writes it.
pub type Direction = Vec<i32>;

/// Why a survey cannot be made.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// What is too large, and the most that is allowed.
    #[error("{0} is past a survey's limit of {1}")]
    Limit(&'static str, i64),
    /// The ranges are not one for each coordinate.
    #[error("the directions need one range for all coordinates or one for each of {0}, not {1}")]
    Ranges(usize, usize),
    /// A range ends before it starts.
    #[error("the range {0}..{1} is empty: put its lower end first")]
    Empty(i32, i32),
    /// The tiles cannot be numbered.
    #[error("the box has too many directions ever to be searched: narrow the ranges")]
    TooLarge,
    /// It contradicts itself, or is of a later release.
    #[error("the survey is damaged, or of a later release")]
    Unreadable,
}

/// A prime whose power can grow in every step.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SmallPrime {
    /// What a form is multiplied by to give a natural logarithm.
    pub unit: f64,
    /// For each solution, how fast its denominator grows: a linear form in the slopes.
    pub forms: Vec<Vec<i32>>,
}

/// A field whose roots do not grow with n, and a start in it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Field {
    /// The numerator and the denominator of z.
    pub z: [i64; 2],
    /// The common denominator of the start.
    pub denominator: i32,
    /// The alphas and then the betas of the start, times the denominator.
    pub start: Vec<i32>,
    /// Whether a direction is minus the slopes. If not, it is the slopes without the last, which is 0.
    pub is_meijer: bool,
    /// Whether the walks have the inverse transposes.
    pub is_dual: bool,
    /// The primes of z, of z - 1 and of the denominator.
    pub small_primes: Vec<SmallPrime>,
}

impl Field {
    /// Whether it is within the limits, and makes sense.
    pub fn check(&self) -> Result<(), Error> {
        if self.z.iter().any(|part| part.unsigned_abs() > MAX_Z as u64) {
            return Err(Error::Limit("the numerator or the denominator of z", MAX_Z));
        }
        if self.denominator > MAX_DENOMINATOR {
            let what = "the common denominator of the start";
            return Err(Error::Limit(what, MAX_DENOMINATOR.into()));
        }
        let fits = |prime: &SmallPrime| {
            prime.unit.is_finite()
                && prime.forms.len() == self.rank()
                && prime.forms.iter().all(|form| form.len() == self.start.len())
        };
        let is_sound = self.z[0] != 0
            && self.z[1] > 0
            && self.denominator > 0
            && (2..=MAX_ALPHAS).contains(&self.alphas())
            && (2..MAX_ALPHAS).contains(&self.rank())
            && self.is_point(&self.start)
            && self.small_primes.len() <= 32
            && self.small_primes.iter().all(fits);
        if is_sound { Ok(()) } else { Err(Error::Unreadable) }
    }

    /// Whether whole moves lead from the start to these parameters.
    pub(crate) fn is_point(&self, point: &[i32]) -> bool {
        let is_reached = |(&x, &start): (&i32, &i32)| {
            x.unsigned_abs() <= MAX_PARAMETER as u32 && (x - start) % self.denominator == 0
        };
        point.len() == 2 * self.alphas() && point.iter().zip(&self.start).all(is_reached)
    }

    pub(crate) fn alphas(&self) -> usize {
        self.start.len() / 2
    }

    /// Whether the highest power of T cancels.
    pub(crate) fn drops_a_rank(&self) -> bool {
        self.z[0] == self.z[1]
    }

    /// The size of its matrices.
    pub fn rank(&self) -> usize {
        self.alphas() - usize::from(self.drops_a_rank())
    }

    /// The length of a direction.
    pub fn coordinates(&self) -> usize {
        self.start.len() - usize::from(!self.is_meijer)
    }

    /// What a step adds to each parameter, with zeros after them.
    pub(crate) fn slopes(&self, direction: &[i32]) -> [i32; 2 * MAX_ALPHAS] {
        let sign = if self.is_meijer { -1 } else { 1 };
        std::array::from_fn(|at| direction.get(at).map_or(0, |x| sign * x))
    }

    /// The *forms* of some parameters: each alpha less each beta, and if the rank drops, the *excess* of
    /// all alphas over all betas. A move is singular where one passes from 0 to 1, or back.
    pub(crate) fn forms<'a>(&self, parameters: &'a [i32]) -> impl Iterator<Item = i32> + use<'a> {
        let (alphas, betas) = parameters[..self.start.len()].split_at(self.alphas());
        let excess = alphas.iter().sum::<i32>() - betas.iter().sum::<i32>();
        let pairs = alphas.iter().flat_map(move |a| betas.iter().map(move |b| a - b));
        pairs.chain(self.drops_a_rank().then_some(excess))
    }

    /// A hash of a direction's *chamber*: the sides to which it takes the forms that can be zero.
    pub fn chamber(&self, direction: &[i32]) -> u64 {
        let slopes = self.slopes(direction);
        let is_whole = |start: i32| self.denominator == 1 || start % self.denominator == 0;
        let whole =
            self.forms(&self.start).zip(self.forms(&slopes)).filter(|form| is_whole(form.0));
        whole.fold(0, |hash, (_, slope)| mix(hash, slope.signum() as u64))
    }

    /// The classes of large primes modulo the denominator.
    pub(crate) fn classes(&self) -> impl Iterator<Item = i32> + use<> {
        let denominator = self.denominator;
        (1..=denominator).filter(move |&class| gcd(class, denominator) == 1)
    }

    /// A small point that is reached with no singular move from all points far along a direction.
    pub fn base(&self, direction: &[i32]) -> Vec<i32> {
        let (one, slopes) = (self.denominator, self.slopes(direction));
        let far = self.forms(&self.start).map(i32::abs).max().unwrap_or(0) / one + 1;
        let moved = self.start.iter().zip(slopes).map(|(x, slope)| x + far * slope * one);
        let mut point = Vec::from_iter(moved);
        let sides =
            |point: &[i32]| Vec::from_iter(self.forms(point).map(|x| x % one == 0 && x > 0));
        let size = |point: &[i32]| self.forms(point).map(|x| i64::from(x).pow(2)).sum::<i64>();
        let chamber = sides(&point);
        // All parameters from one upwards are lowered together, in ever shorter strides.
        for stride in (0..20).rev().map(|power| one << power) {
            let lowered = |point: &[i32], from: i32| {
                Vec::from_iter(point.iter().map(|&x| if x >= from { x - stride } else { x }))
            };
            while let Some(smaller) = (point.iter().map(|&from| lowered(&point, from)))
                .find(|next| sides(next) == chamber && size(next) < size(&point))
            {
                point = smaller;
            }
        }
        let middle = point.iter().sum::<i32>() / point.len() as i32 / one * one;
        point.iter().map(|x| x - middle).collect()
    }
}

pub(crate) fn gcd(a: i32, b: i32) -> i32 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

/// The first `N` of some numbers, and the next `N`.
pub(crate) fn sides<const N: usize>(all: &[i32]) -> Sides<i32, N> {
    [0, N].map(|first| std::array::from_fn(|at| all[first + at]))
}

/// The sum of the alphas less that of the betas.
#[inline(always)]
pub(crate) fn excess<const N: usize>([alphas, betas]: &Sides<i32, N>) -> i32 {
    (0..N).map(|at| alphas[at] - betas[at]).sum()
}

/// Stirs a number into a hash.
pub(crate) fn mix(hash: u64, more: u64) -> u64 {
    let product = (hash ^ more).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 29
}
