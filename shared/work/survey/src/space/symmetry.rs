//! The maps that take a direction to one with the same approximations.
//!
//! Parameters of one kind that start alike can be swapped, and one number can be added to all slopes. In rank 2
//! there are more: swaps of parameters that differ by an integer, the exchange of the alphas with the betas
//! if z is its own inverse, and at z = 1 Thomae's transformation. Those move the start by integers, so they
//! count only where that crosses no singular point.

use std::array::from_fn;
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::sync::OnceLock;

use crate::Field;
use crate::field::{MAX_ALPHAS, gcd};

/// The parameters of a field of rank 2, with zeros after them.
type Six = [i32; 6];
/// The least and the greatest value of each coordinate.
pub(super) type Bounds = [[i32; 2]];
pub(super) type Slopes = [i32; 2 * MAX_ALPHAS];

/// A map in a sorted list.
#[derive(Debug, Clone)]
struct Map {
    rows: [Six; 6],
    /// At k, how many maps from this one on share its first k + 1 rows.
    alike: [usize; 6],
}

/// The symmetries of one field and start.
#[derive(Debug, Clone)]
pub(super) struct Symmetry {
    field: Field,
    /// The pairs of parameters that start alike.
    swaps: Vec<[usize; 2]>,
    /// In rank 2, each map as the rows that give the slopes, of which the last is 0.
    group: Vec<[Six; 6]>,
    /// By the signs of a direction's forms: the maps that leave it regular from the start.
    regular: Vec<OnceLock<Vec<Map>>>,
}

/// Thomae's transformation, up to a number that is added to all.
fn thomae([a, b, c, x, y, z]: Six) -> Six {
    let (old, new) = (a + b + c - x - y - z, a - x);
    [x + new, b + new - old, c + new - old, a - old, y, z]
}

fn dot(row: &Six, slopes: &Slopes) -> i32 {
    (0..6).map(|k| row[k] * slopes[k]).sum()
}

pub(super) fn image(rows: &[Six; 6], slopes: &Slopes) -> Slopes {
    from_fn(|k| rows.get(k).map_or(0, |row| dot(row, slopes)))
}

/// All maps of a field of rank 2.
pub(super) fn maps(field: &Field) -> Vec<[Six; 6]> {
    let (n, last) = (field.alphas(), field.start.len() - 1);
    let pinned = |x: Six| -> Six { from_fn(|k| if k < last { x[k] - x[last] } else { 0 }) };
    let images = |x: Six| {
        let swapped =
            |at: usize| from_fn(|k| x[if k == at { k + 1 } else { k - usize::from(k == at + 1) }]);
        let mut all = Vec::from_iter((0..last).filter(|&at| at != n - 1).map(swapped));
        all.extend((field.z[0].abs() == field.z[1]).then(|| from_fn(|k| -x[(k + n) % (2 * n)])));
        all.extend(field.drops_a_rank().then(|| thomae(x)));
        Vec::from_iter(all.into_iter().map(pinned))
    };
    // A map is first held as the images of the unit vectors.
    let mut next = vec![from_fn(|at| pinned(from_fn(|k| i32::from(k == at))))];
    let mut maps = BTreeSet::<[Six; 6]>::new();
    while let Some(map) = next.pop() {
        if maps.insert(map) {
            let images = map.map(images);
            next.extend((0..images[0].len()).map(|which| from_fn(|at| images[at][which])));
        }
    }
    maps.iter().map(|map| from_fn(|k| from_fn(|at| map[at][k]))).collect()
}

/// Those of them that keep the start modulo 1.
fn group(field: &Field) -> Vec<[Six; 6]> {
    let last = field.start.len() - 1;
    let start: Slopes = from_fn(|k| field.start.get(k).copied().unwrap_or(0));
    let keeps_start = |rows: &[Six; 6]| {
        (0..last).all(|k| (dot(&rows[k], &start) - start[k] + start[last]) % field.denominator == 0)
    };
    maps(field).into_iter().filter(keeps_start).collect()
}

impl Symmetry {
    pub(super) fn new(field: &Field) -> Self {
        let (n, start) = (field.alphas(), &field.start);
        let pairs = (0..2 * n).flat_map(|high| (high / n * n..high).map(move |low| [low, high]));
        let swaps = pairs.filter(|&[low, high]| start[low] == start[high]).collect();
        let group = if field.rank() == 2 { group(field) } else { Vec::new() };
        let patterns = if group.is_empty() { 0 } else { 1 << field.forms(start).count() };
        Self { field: field.clone(), swaps, group, regular: vec![OnceLock::new(); patterns] }
    }

    /// The first direction of a box with these slopes, up to a number that is added to all.
    #[inline(always)]
    fn placed(&self, slopes: &Slopes, bounds: &Bounds) -> Option<Slopes> {
        let length = bounds.len();
        let direction: Slopes = match self.field.is_meijer {
            true => {
                let lift = (0..length).map(|k| bounds[k][0] + slopes[k]).max()?;
                slopes.map(|slope| lift - slope)
            }
            false => slopes.map(|slope| slope - slopes[length]),
        };
        let is_inside = |(x, [low, high]): (&i32, &[i32; 2])| (low..=high).contains(&x);
        direction.iter().zip(bounds).all(is_inside).then_some(direction)
    }

    /// For the forms that can be zero, one bit each: whether they rise with these slopes. `None` if one stays.
    fn signs(&self, slopes: &[i32]) -> Option<usize> {
        let Self { field, .. } = self;
        let whole = field.forms(&field.start).zip(field.forms(slopes));
        let mut whole = whole.filter(|(start, _)| start % field.denominator == 0);
        whole.try_fold(0, |bits, (_, slope)| {
            (slope != 0).then_some(bits << 1 | usize::from(slope > 0))
        })
    }

    /// The maps whose image of a direction meets no singular point from the start.
    fn regular(&self, slopes: &Slopes) -> Option<&Vec<Map>> {
        let list = || {
            // A form that starts at 0 lies on the lower side.
            let lean = |(at, x): (usize, &i32)| 4 * x + i32::from(at >= self.field.alphas());
            let outward = Vec::from_iter(self.field.start.iter().enumerate().map(lean));
            let wanted = self.signs(&outward);
            let suits = |rows: &&[Six; 6]| self.signs(&image(rows, slopes)) == wanted;
            let mut all = Vec::from_iter(self.group.iter().filter(suits));
            all.sort_unstable();
            let map = |(at, &&rows): (usize, &&[Six; 6])| {
                let alike =
                    from_fn(|k| all[at..].partition_point(|other| other[..=k] == rows[..=k]));
                Map { rows, alike }
            };
            all.iter().enumerate().map(map).collect()
        };
        Some(self.regular.get(self.signs(slopes)?)?.get_or_init(list))
    }

    /// Whether an equivalent direction comes first: in the `inner` box, or earlier in the `outer` one.
    pub(super) fn has_better(
        &self,
        direction: &[i32],
        inner: Option<&Bounds>,
        outer: &Bounds,
    ) -> bool {
        let (slopes, count) = (self.field.slopes(direction), self.field.start.len());
        let comes_first = |image: &Slopes| {
            self.placed(image, outer).is_some_and(|placed| {
                placed[..direction.len()] < *direction
                    || inner.is_some_and(|inner| self.placed(image, inner).is_some())
            })
        };
        let swapped = |&[low, high]: &[usize; 2]| {
            let mut image = slopes;
            image.swap(low, high);
            image
        };
        if comes_first(&slopes) || self.swaps.iter().any(|pair| comes_first(&swapped(pair))) {
            return true;
        }
        let common = slopes[..count].iter().fold(0, |all, slope| gcd(slope - slopes[0], all));
        let shorter = || slopes.map(|slope| (slope - slopes[0]) / common);
        if common == 0 || common > 1 && self.placed(&shorter(), outer).is_some() {
            return true;
        }
        let maps = (!self.group.is_empty()).then(|| self.regular(&slopes)).flatten();
        let mut maps = maps.map_or(&[][..], Vec::as_slice);
        while let Some(Map { rows, alike }) = maps.first() {
            // The first coordinate that rules an image out does so for all maps that begin alike.
            let (mut order, mut is_inner) = (Ordering::Equal, inner.is_some());
            let rules_out = |k: &usize| {
                let x = dot(&rows[*k], &slopes);
                let is_in = |bounds: &Bounds| (bounds[*k][0]..=bounds[*k][1]).contains(&x);
                (order, is_inner) =
                    (order.then(x.cmp(&direction[*k])), is_inner && inner.is_some_and(is_in));
                !is_in(outer) || order.is_gt() && !is_inner
            };
            match (0..if self.field.is_meijer { 0 } else { outer.len() }).find(rules_out) {
                None if comes_first(&image(rows, &slopes)) => return true,
                place => maps = &maps[place.map_or(1, |k| alike[k])..],
            }
        }
        false
    }
}
