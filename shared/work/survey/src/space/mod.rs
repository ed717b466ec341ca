//! How the directions of a box are numbered, and cut into tiles. This is part of the wire protocol.
//!
//! Coordinates of one kind with the same start and range are a *group*, whose values are only taken in rising
//! order. A box with open ends is a list of *shells*, each of which reaches one further. The numbers of a shell are
//! shuffled, so that all its tiles take about the same time.

mod plan;
mod starts;
mod symmetry;

pub use self::plan::{Interval, Plan};
pub use self::starts::{Start, multisets, starts};
use self::symmetry::Symmetry;
use crate::field::{MAX_ALPHAS, MAX_COORDINATE};
use crate::surveyor::prices;
use crate::{Chart, Error, Surveyed, Surveyor};

/// The cost model's time for one tile.
pub const TILE_SECONDS: f64 = 1e-3;
/// The first shell of an open box reaches this far.
const FIRST_REACH: i32 = 2;
/// An open box ends before its steepest form, times the denominator, can pass this. The kernel has primes for all
/// directions up to there.
const MAX_OPEN_FINENESS: i32 = 800;
/// A batch counts its tiles in a signed word.
const MAX_NUMBERS: u64 = 1 << 62;

#[derive(Debug, Clone)]
struct Shell {
    reach: i32,
    bounds: Vec<[i32; 2]>,
    /// For each group, the ways to choose its values within the bounds.
    ways: Vec<u64>,
    /// How many numbers it has, and a stride that is coprime to that.
    count: u64,
    stride: u64,
    first_tile: u64,
}

/// The numbering of a survey's tiles.
#[derive(Debug, Clone)]
pub struct Tiles {
    plan: Plan,
    symmetry: Symmetry,
    groups: Vec<Vec<usize>>,
    /// At `[k][m]`, the ways to choose k + 1 of m values, with repeats and in no order.
    choices: Vec<Vec<u64>>,
    shells: Vec<Shell>,
    count: u64,
}

/// The first number from the golden share of `count` on that is coprime to it.
fn stride(count: u64) -> u64 {
    fn is_coprime(a: u64, b: u64) -> bool {
        if b == 0 { a == 1 } else { is_coprime(b, a % b) }
    }
    let golden = ((u128::from(count) * 0x9e37_79b9) >> 32) as u64;
    (golden..=count).find(|&stride| is_coprime(count, stride)).unwrap_or(1)
}

impl Tiles {
    /// Open ends reach as far as the limits allow.
    pub fn new(plan: Plan) -> Result<Self, Error> {
        plan.check()?;
        let (field, mut groups) = (&plan.field, Vec::<Vec<usize>>::new());
        let sort = |at: usize| (at / field.alphas(), field.start[at], plan.ranges[at]);
        for at in 0..plan.ranges.len() {
            match groups.iter_mut().find(|group| sort(group[0]) == sort(at)) {
                Some(group) => group.push(at),
                None => groups.push(vec![at]),
            }
        }
        let sums = |row: &Vec<u64>| {
            Some(
                row.iter()
                    .scan(0, |sum: &mut u64, &x| {
                        *sum = sum.saturating_add(x);
                        Some(*sum)
                    })
                    .collect(),
            )
        };
        let singles = Some(Vec::from_iter(0..=2 * MAX_COORDINATE as u64 + 1));
        let choices = std::iter::successors(singles, sums).take(MAX_ALPHAS).collect();
        let symmetry = Symmetry::new(field);
        let mut tiles = Self { plan, symmetry, groups, choices, shells: Vec::new(), count: 0 };
        tiles.add(FIRST_REACH).ok_or(Error::TooLarge)?;
        let reaches = FIRST_REACH + 1..=if tiles.plan.is_open() { MAX_COORDINATE } else { 0 };
        let field = &tiles.plan.field;
        let steepest = |reach: &i32| {
            let sizes = tiles
                .plan
                .ranges
                .iter()
                .map(|range| range.within(*reach))
                .map(|[low, high]| high.max(-low));
            if field.drops_a_rank() { sizes.sum() } else { 2 * sizes.max().unwrap_or(0) }
        };
        let reaches =
            reaches.take_while(|reach| steepest(reach) * field.denominator <= MAX_OPEN_FINENESS);
        let mut reaches = Vec::from_iter(reaches).into_iter();
        while reaches.next().and_then(|reach| tiles.add(reach)).is_some() {}
        Ok(tiles)
    }

    fn add(&mut self, reach: i32) -> Option<()> {
        let bounds = Vec::from_iter(self.plan.ranges.iter().map(|range| range.within(reach)));
        let ways = Vec::from_iter(self.groups.iter().map(|group| {
            let [low, high] = bounds[group[0]];
            self.choices[group.len() - 1][(high - low + 1) as usize]
        }));
        let all = ways.iter().try_fold(1_u64, |all, &ways| all.checked_mul(ways));
        let inner = self.shells.last().map_or(0, |shell| shell.ways.iter().product());
        let count = all.filter(|&all| all <= MAX_NUMBERS)? - inner;
        let first_tile = self.count;
        self.count += count.div_ceil(self.plan.tile.into());
        self.shells.push(Shell { reach, bounds, ways, count, stride: stride(count), first_tile });
        Some(())
    }

    /// What they are cut from.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// How many tiles there are.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// How many directions the box has, with all their equivalents, unless it is open.
    pub fn size(&self) -> Option<u128> {
        let mut widths =
            self.plan.ranges.iter().map(|range| Some((range.high? - range.low? + 1) as u128));
        widths.try_fold(1_u128, |all, width| all.checked_mul(width?))
    }

    /// The largest box that lies wholly in the tiles before this one, if there is one.
    pub fn complete(&self, tile: u64) -> Option<Vec<Interval>> {
        let begun = self.shells.partition_point(|shell| shell.first_tile <= tile);
        let whole = if tile >= self.count { begun } else { begun - 1 };
        let closed = |&[low, high]: &[i32; 2]| Interval { low: Some(low), high: Some(high) };
        Some(self.shells[..whole].last()?.bounds.iter().map(closed).collect())
    }

    /// How far the open ends reach in each shell, and the first tile after it.
    pub fn shells(&self) -> Vec<(u64, u64)> {
        self.shells.iter().map(|shell| (shell.reach as u64, self.first_past(shell.reach))).collect()
    }

    /// The first tile that lies past a reach.
    pub fn first_past(&self, reach: i32) -> u64 {
        self.shells.iter().find(|shell| shell.reach > reach).map_or(self.count, |it| it.first_tile)
    }

    /// Writes the direction that has a number in a shell. In the shell's k-th part, the k-th group is the first
    /// whose values do not fit the shell before.
    fn write(&self, shell: usize, mut number: u64, direction: &mut [i32]) {
        let outer = &self.shells[shell].ways;
        let inner = |group: usize| shell.checked_sub(1).map_or(0, |at| self.shells[at].ways[group]);
        let ways = |part: usize, group: usize| match group.cmp(&part) {
            std::cmp::Ordering::Less => 0..inner(group),
            std::cmp::Ordering::Equal => inner(group)..outer[group],
            std::cmp::Ordering::Greater => 0..outer[group],
        };
        let size =
            |part| (0..outer.len()).map(|at| ways(part, at)).map(|x| x.end - x.start).product();
        let mut part = 0;
        while let Some(rest) = number.checked_sub(size(part)) {
            (part, number) = (part + 1, rest);
        }
        for (at, group) in self.groups.iter().enumerate() {
            let (ways, range) = (ways(part, at), self.plan.ranges[group[0]]);
            let mut way = ways.start + number % (ways.end - ways.start);
            number /= ways.end - ways.start;
            let (mut values, [low, high]) = ([0; MAX_ALPHAS], self.shells[shell].bounds[group[0]]);
            for k in (0..group.len()).rev() {
                let row = &self.choices[k][..=(high - low) as usize];
                let largest = row.partition_point(|&before| before <= way) - 1;
                way -= row[largest];
                values[k] = range.value(largest as i32);
            }
            values[..group.len()].sort_unstable();
            group.iter().zip(values).for_each(|(&coordinate, value)| direction[coordinate] = value);
        }
    }

    /// Shows `visit` the directions of a tile that no equivalent one comes before, each with its place.
    /// Returns how many numbers the tile has.
    pub fn each(&self, tile: u64, mut visit: impl FnMut(u16, &[i32])) -> u64 {
        let at = self.shells.partition_point(|shell| shell.first_tile <= tile) - 1;
        let (shell, size) = (&self.shells[at], u64::from(self.plan.tile));
        let inner = at.checked_sub(1).map(|before| &self.shells[before].bounds[..]);
        let first = (tile - shell.first_tile) * size;
        let mut number =
            (u128::from(first) * u128::from(shell.stride) % u128::from(shell.count)) as u64;
        let (mut direction, count) = (vec![0; shell.bounds.len()], size.min(shell.count - first));
        for place in 0..count {
            self.write(at, number, &mut direction);
            if !self.symmetry.has_better(&direction, inner, &shell.bounds) {
                visit(place as u16, &direction);
            }
            number = (number + shell.stride) % shell.count;
        }
        count
    }

    /// Surveys a tile, or only some places of it.
    pub fn survey(
        &self,
        (tile, places): (u64, Option<&[u16]>),
        surveyor: &Surveyor,
        chart: &Chart,
    ) -> Surveyed {
        let mut all = Surveyed::default();
        let numbers = self.each(tile, |place, direction| {
            if places.is_none_or(|places| places.contains(&place)) {
                surveyor.survey(place, direction, chart, &mut all);
            }
        });
        Surveyed { numbers, nanoseconds: all.nanoseconds + numbers * prices::NUMBER, ..all }
    }
}

#[cfg(test)]
mod tests;
