//! Telling from a sample that a family's hits are too common to be worth storing.

use std::collections::HashSet;

use ramanujan_sieve::{Sieve, TILE_SECONDS, Tiles, Vectors};

use super::examine::{Nature, Tests};

/// A family with this many kinds of hit has a pattern.
pub const FLOOD: u64 = 20_000;
/// So has one with a twentieth as many, if they lie as densely as one in this many members. Small
/// boxes with an `a` of degree 1 have one in 30.
const MEMBERS_A_KIND: f64 = 1000.0;
/// A batch of more tiles than this must not have a hit in half of them.
const SMALL_BATCH: u64 = 10_000;
/// The sample is drawn from this many first tiles, until it has taken this long by the cost model and
/// has this many tiles. Of each tile's survivors, only so many are tested.
const FIRST_TILES: u64 = 1_000_000;
const SAMPLE_SECONDS: f64 = 0.25;
const LEAST_TILES: u64 = 32;
const SURVIVORS_A_TILE: usize = 32;
/// Fewer tiles with hits than this are luck, unless they are a quarter of the sample.
const TELLING_TILES: u64 = 4;

/// What some tiles hold.
#[derive(Default)]
struct Sample {
    tiles: u64,
    tiles_with_hits: u64,
    members: f64,
    /// An estimate, since not all survivors are tested.
    kinds: f64,
}

impl Sample {
    /// Multiples of the golden ratio spread evenly over the first `reach` tiles, wherever they end.
    fn take(tiles: &Tiles, reach: u64) -> Self {
        let spread = |draw: u64| {
            (u128::from(draw.wrapping_mul(0x9e37_79b9_7f4a_7c15)) * u128::from(reach)) >> 64
        };
        let (mut drawn, mut seen) = (HashSet::new(), HashSet::new());
        let order =
            (1..=4 * reach).map(|draw| spread(draw) as u64).filter(|&tile| drawn.insert(tile));
        let (mut sieve, mut sample, mut seconds) =
            (Sieve::new(Vectors::default()), Self::default(), 0.0);
        for tile in order {
            let (survivors, mut tests) = (sieve.tile(tiles, tile).survivors, Tests::default());
            let step = survivors.len().div_ceil(SURVIVORS_A_TILE).max(1);
            let (mut hits, _) = tests.sort(survivors.into_iter().step_by(step));
            hits.retain(|hit| hit.nature == Nature::Rare);
            sample.tiles += 1;
            sample.tiles_with_hits += u64::from(!hits.is_empty());
            sample.members +=
                (tiles.fractions_before(tile + 1) - tiles.fractions_before(tile)) as f64;
            sample.kinds +=
                (step * hits.iter().filter(|hit| seen.insert(hit.kind())).count()) as f64;
            seconds += TILE_SECONDS.max((sieve.spent() + tests.spent) as f64 * 1e-9);
            if sample.tiles >= LEAST_TILES && seconds > SAMPLE_SECONDS {
                break;
            }
        }
        sample
    }
}

/// What a sample says of a family, if it shows a flood.
pub fn flood(tiles: &Tiles) -> Option<String> {
    // Hits that lie in a few planes crowd the first tiles, and a wider sample passes them by.
    let wide = tiles.count().min(FIRST_TILES);
    flood_within(tiles, wide)
        .or_else(|| flood_within(tiles, (wide > SMALL_BATCH).then_some(SMALL_BATCH)?))
}

fn flood_within(tiles: &Tiles, reach: u64) -> Option<String> {
    let sample = Sample::take(tiles, reach);
    if reach > SMALL_BATCH && 2 * sample.tiles_with_hits >= sample.tiles {
        return Some("most tiles of this family have hits".into());
    }
    // An endless family with sparse hits gives the smallest first, and is paused when it has enough.
    let most = match sample.kinds * MEMBERS_A_KIND > sample.members {
        true => FLOOD / 20,
        false if reach > SMALL_BATCH && tiles.plan().family.is_open() => return None,
        false => FLOOD,
    };
    let kinds = sample.kinds * reach as f64 / sample.tiles as f64;
    let is_telling = sample.tiles_with_hits >= TELLING_TILES.min(sample.tiles.div_ceil(4));
    (is_telling && kinds > most as f64)
        .then(|| format!("by a sample, this family has over {most} different hits"))
}
