//! The sieve itself: the ANDs over a patch, and then look-ups for the few that are left.
//!
//! A word holds 64 values of `u`, and a vector holds that word for several values of `v`. A prime's
//! words repeat with `v`, so one short column of them serves a whole strip of the patch.

use std::collections::HashMap;

use pulp::{Arch, Simd, WithSimd, bytemuck};

use crate::modular::has_lone_irrational_roots;
use crate::tables::{Modulus, PRIMES, Table};
use crate::tiles::Patch;
use crate::{Fraction, Plan, Tiles, finer};

/// Vectors in one step. Their two accumulators each leave registers to spare on AVX2.
const UNROLLED: usize = 4;
/// A period of words, and room to read one step of the widest vectors from anywhere in it.
const COLUMN: usize = 64 + 8 * UNROLLED;
/// When a thread's tables take this much, they are dropped.
const TABLE_BYTES: usize = 48 << 20;
/// The model's times in nanoseconds: to look a near hit up in one table, and to list one that is left.
const LOOK_UP: u64 = 8;
const LISTING: u64 = 300;

/// An instruction set. All give the same results.
#[derive(Debug, Clone, Copy, Default)]
pub struct Vectors(pub(crate) Arch);

impl Vectors {
    /// All that this processor has, with their names, the widest first.
    pub fn available() -> Vec<(&'static str, Self)> {
        let mut all = Vec::new();
        #[cfg(target_arch = "x86_64")]
        all.extend(pulp::x86::V4::try_new().map(|simd| ("avx512", Self(Arch::V4(simd)))));
        #[cfg(target_arch = "x86_64")]
        all.extend(pulp::x86::V3::try_new().map(|simd| ("avx2", Self(Arch::V3(simd)))));
        #[cfg(target_arch = "aarch64")]
        all.push(("neon", Self(Arch::new())));
        all.push(("portable", Self(Arch::Scalar)));
        all
    }
}

/// What sieving gave.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Sifted {
    /// A hash of the near hits, and of how many further primes each one passed.
    pub trace: u64,
    /// The members that passed every table, or all but one. Those whose `a` is zero, or whose `b`
    /// has a lower degree than the family's, are left out.
    pub survivors: Vec<Fraction>,
    /// How many members were left out because they were seen to end. Others may be among the survivors.
    pub ending: u64,
    /// False if `b` alone ruled everything out.
    pub is_sieved: bool,
}

/// A point of a patch that is still in the running.
#[derive(Clone, Copy)]
struct Near {
    u: u32,
    v: u32,
    has_failed: bool,
}

/// One thread's sieve for one family. It keeps the tables that it has made.
pub struct Sieve {
    vectors: Vectors,
    /// By the prime's place, the axes, and the residues of the other parameters.
    places: HashMap<(u8, [u8; 2], u128), usize>,
    tables: Vec<Table>,
    bytes: usize,
    near: Vec<Near>,
    /// The last `b` that a whole patch had, whether it ends, and whether it rules a hit out.
    last_b: (Vec<i64>, bool, bool),
    spent: u64,
}

impl Sieve {
    /// A sieve with no tables yet.
    pub fn new(vectors: Vectors) -> Self {
        Self {
            vectors,
            places: HashMap::new(),
            tables: Vec::new(),
            bytes: 0,
            near: Vec::new(),
            last_b: Default::default(),
            spent: 0,
        }
    }

    /// Sieves a tile. Every call must be for the same `tiles`.
    pub fn tile(&mut self, tiles: &Tiles, tile: u64) -> Sifted {
        let mut sifted = Sifted::default();
        self.spent = 0;
        tiles.patches(tile).for_each(|patch| self.patch(tiles.plan(), &patch, &mut sifted));
        sifted
    }

    /// The model's time in nanoseconds for that work on the last tile which no estimate foresees: finer
    /// tables, and near hits. It is the same on every machine, whatever was sieved before.
    #[doc(hidden)]
    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub(crate) fn patch(&mut self, plan: &Plan, patch: &Patch, sifted: &mut Sifted) {
        let (family, corner) = (&plan.family, patch.member(&plan.family, 0, 0));
        if family.leading_terms().all(|term| patch.fixes(term)) && corner.b.last() == Some(&0) {
            return;
        }
        if family.b.iter().all(|term| patch.fixes(term)) {
            if self.last_b.0 != corner.b {
                self.last_b =
                    (corner.b.clone(), corner.ends_early(), has_lone_irrational_roots(&corner.b));
            }
            match self.last_b {
                (_, true, _) => return sifted.ending += u64::from(patch.size[0] * patch.size[1]),
                (_, _, true) => return,
                _ => {}
            }
        }
        sifted.is_sieved = true;
        if self.bytes > TABLE_BYTES {
            *self = Self { spent: self.spent, ..Self::new(self.vectors) };
        }
        self.vectors.0.dispatch(Pass { sieve: self, plan, patch, sifted });
    }
}

struct Pass<'a> {
    sieve: &'a mut Sieve,
    plan: &'a Plan,
    patch: &'a Patch,
    sifted: &'a mut Sifted,
}

/// One prime's part in a strip.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Column {
    words: [u64; COLUMN],
    /// Each row of the patch's first period, repeated to fill two words.
    rows: [u128; 64],
    p: usize,
    /// The residue of `u` at the strip's start.
    shift: usize,
    /// Where the next step reads, and how far it then moves, modulo `p`.
    at: usize,
    stride: usize,
    /// Whether everything passes.
    is_full: bool,
}

impl Column {
    #[inline(always)]
    fn new(p: u32, first_rows: &[u64], shift: u32, step: usize) -> Self {
        let (p, mut rows) = (p as usize, [0; 64]);
        let repeats = (0..128).step_by(p).fold(0, |ones, at| ones | 1_u128 << at);
        rows.iter_mut()
            .zip(first_rows)
            .for_each(|(row, &bits)| *row = u128::from(bits).wrapping_mul(repeats));
        let is_full = first_rows.iter().all(|bits| bits.count_ones() as usize == p);
        Self {
            words: [0; COLUMN],
            rows,
            p,
            shift: shift as usize,
            at: 0,
            stride: step % p,
            is_full,
        }
    }
}

impl Pass<'_> {
    /// The patch's table for a prime, and the residues of its corner.
    #[inline(always)]
    fn table(&mut self, place: usize) -> (&mut Table, [u32; 2]) {
        let (Patch { axes, corner, .. }, p) = (self.patch, PRIMES[place]);
        let residue = |at: usize| corner[at].rem_euclid(p.into());
        let outer = (0..corner.len()).filter(|at| !axes.contains(at));
        let key = (
            place as u8,
            axes.map(|axis| axis as u8),
            outer.fold(0, |key, at| key << 6 | residue(at) as u128),
        );
        let Sieve { places, tables, bytes, .. } = &mut *self.sieve;
        let index = *places.entry(key).or_insert(tables.len());
        if index == tables.len() {
            let point: Vec<_> = (0..corner.len()).map(residue).collect();
            let modulus = Modulus::new(p, self.plan.level);
            tables.push(Table::new(&self.plan.family, modulus, *axes, &point));
            *bytes += tables[index].bytes();
        }
        (&mut tables[index], axes.map(|axis| residue(axis) as u32))
    }

    #[inline(always)]
    fn column(&mut self, place: usize, step: usize) -> Column {
        let (p, height) = (PRIMES[place], self.patch.size[1]);
        let (table, [u, v]) = self.table(place);
        let mut rows = [0; 64];
        for (at, row) in (v..).zip(&mut rows[..p.min(height) as usize]) {
            *row = table.row(at.min(at.wrapping_sub(p)));
        }
        Column::new(p, &rows[..p.min(height) as usize], u, step)
    }

    /// Lists the points that fail at most one of the first primes.
    #[inline(always)]
    fn find_near_hits<S: Simd>(&mut self, simd: S) {
        let (step, [width, height]) = (UNROLLED * S::U64_LANES, self.patch.size);
        let mut columns = Vec::with_capacity(self.plan.depth.into());
        for place in 0..self.plan.depth.into() {
            columns.push(self.column(place, step));
        }
        if 2 * columns.iter().filter(|column| column.is_full).count() > columns.len() {
            for column in columns.iter_mut().filter(|column| column.is_full) {
                let spent = &mut self.sieve.spent;
                if let Some(rows) = finer::table(self.plan, self.patch, column.p as u32, spent) {
                    *column = Column::new(column.p as u32, &rows, 0, step);
                }
            }
        }
        for left in (0..width).step_by(64) {
            for Column { words, rows, p, shift, at, .. } in &mut columns {
                for (word, row) in words.iter_mut().zip(&rows[..*p]) {
                    *word = (row >> (*shift % 64)) as u64;
                }
                for place in *p..*p + step {
                    words[place] = words[place - *p];
                }
                (*shift, *at) = ((*shift as u32 + 64).rem_euclid(*p as u32) as usize, 0);
            }
            let inside = simd.splat_u64s(u64::MAX >> (64 - (width - left).min(64)));
            for top in (0..height).step_by(step) {
                let (mut all, mut most) = ([inside; UNROLLED], [inside; UNROLLED]);
                for Column { words, p, at, stride, .. } in &mut columns {
                    let passes = S::as_simd_u64s(&words[*at % 64..][..step]).0;
                    for i in 0..UNROLLED {
                        most[i] = simd.or_u64s(simd.and_u64s(most[i], passes[i]), all[i]);
                        all[i] = simd.and_u64s(all[i], passes[i]);
                    }
                    *at = (*at + *stride).min((*at + *stride).wrapping_sub(*p));
                }
                let any =
                    simd.or_u64s(simd.or_u64s(most[0], most[1]), simd.or_u64s(most[2], most[3]));
                if bytemuck::cast_slice::<_, u64>(&[any]).iter().fold(0, |any, word| any | word)
                    != 0
                {
                    let (all, most) = (all, most);
                    self.list([left, top], bytemuck::cast_slice(&all), bytemuck::cast_slice(&most));
                }
            }
        }
    }

    #[inline(always)]
    fn list(&mut self, [left, top]: [u32; 2], all: &[u64], most: &[u64]) {
        let mut rows = most
            .iter()
            .enumerate()
            .fold(0_u64, |rows, (at, &word)| rows | u64::from(word != 0) << at);
        rows &= u64::MAX >> (64 - (self.patch.size[1] - top).min(64));
        while rows != 0 {
            let row = rows.trailing_zeros();
            let mut word = most[row as usize];
            while word != 0 {
                let bit = word.trailing_zeros();
                self.sieve.near.push(Near {
                    u: left + bit,
                    v: top + row,
                    has_failed: all[row as usize] >> bit & 1 == 0,
                });
                word &= word - 1;
            }
            rows &= rows - 1;
        }
    }

    /// Drops the near hits that fail a second time, at this prime.
    #[inline(always)]
    fn look_up(&mut self, place: usize, near: &mut Vec<Near>) {
        let ((table, [u, v]), p) = (self.table(place), PRIMES[place]);
        let mut kept = 0;
        for at in 0..near.len() {
            let point = near[at];
            let passes = table.row((v + point.v) % p) >> ((u + point.u) % p) & 1 == 1;
            near[kept] = Near { has_failed: point.has_failed | !passes, ..point };
            kept += usize::from(passes | !point.has_failed);
        }
        near.truncate(kept);
    }
}

/// The last steps of SplitMix64, which spread each bit over the word.
pub(crate) fn mix(x: u64) -> u64 {
    let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ x >> 31
}

impl WithSimd for Pass<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        self.find_near_hits(simd);
        let mut near = std::mem::take(&mut self.sieve.near);
        let hash = |near: &[Near]| {
            near.iter()
                .map(|at| mix(u64::from(at.u + 1) << 32 | u64::from(at.v)))
                .fold(0, u64::wrapping_add)
        };
        self.sifted.trace = mix(self.sifted.trace ^ hash(&near));
        for place in self.plan.depth.into()..PRIMES.len() {
            if near.is_empty() {
                break;
            }
            self.sieve.spent += LOOK_UP * near.len() as u64;
            self.look_up(place, &mut near);
            self.sifted.trace = mix(self.sifted.trace ^ hash(&near));
        }
        self.sieve.spent += LISTING * near.len() as u64;
        // The order in which they were listed depends on the width of the vectors.
        near.sort_unstable_by_key(|at| (at.v, at.u));
        for Near { u, v, .. } in near.drain(..) {
            match self.patch.member(&self.plan.family, u, v) {
                member if member.b.last() == Some(&0) || member.a.iter().all(|&c| c == 0) => {}
                member if member.ends_early() => self.sifted.ending += 1,
                member => self.sifted.survivors.push(member),
            }
        }
        self.sieve.near = near;
    }
}
